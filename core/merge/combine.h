/* One mosaic from several of the same field and time. */
#ifndef SQ_COMBINE_H
#define SQ_COMBINE_H

#include "tree/tree.h"

/* `head` starts as that of one of them, in the map of the store. */
squall_status sq_combine_trees(sq_store *store, sq_head *head, squall_tree *const *trees,
                               size_t count, squall_job *job);

#endif
