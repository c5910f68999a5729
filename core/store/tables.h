/* The schema of a store. store.h declares the functions that move trees in and out of it. */
#ifndef SQ_TABLES_H
#define SQ_TABLES_H

#include "store/database.h"

squall_status sq_store_create_tables(sq_store *store, squall_job *job);

#endif
