/* Checks that every row of a stored tree is there and sound. */
#ifndef SQ_VERIFY_H
#define SQ_VERIFY_H

#include "tree/tree.h"

/* Both give SQUALL_BAD_INPUT for damage. Opening a tree has checked all of it but its bricks. */
squall_status sq_verify_tree(const squall_tree *tree, squall_job *job);
squall_status sq_verify_stored(sq_store *store, const sq_head *head, squall_job *job);

#endif
