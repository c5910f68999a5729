/* The hybrid of a tree. */
#ifndef SQ_RECODE_H
#define SQ_RECODE_H

#include "hybrid/decompose.h"

/* As sq_build_hybrid. `head` starts as the tree's own. */
squall_status sq_hybrid_of_tree(sq_store *store, sq_head *head, const squall_tree *tree,
                                const squall_hybrid_options *options, int64_t *points,
                                squall_job *job);

#endif
