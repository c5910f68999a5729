/* Opens a tree of a store as the kind that its nodes show it to be. */
#ifndef SQ_OPEN_H
#define SQ_OPEN_H

#include "tree/tree.h"

squall_status sq_tree_open(sq_store *store, const sq_head *head, squall_tree **tree,
                           squall_job *job);

#endif
