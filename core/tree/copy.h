/* Copies a tree from one store to another. */
#ifndef SQ_COPY_H
#define SQ_COPY_H

#include "tree/tree.h"

/* Checks a tree's bricks, and adds them to `store` under `head`, still packed. A failure adds
 * nothing. */
squall_status sq_copy_tree(sq_store *store, sq_head *head, const squall_tree *tree,
                           squall_job *job);

#endif
