/* The plain kind of tree, all of whose bricks are in a store. */
#ifndef SQ_STORED_H
#define SQ_STORED_H

#include "tree/tree.h"

extern const sq_tree_kind sq_stored_kind;

/* Reads the nodes and the sources that the head of a new tree describes, and retains the store. */
squall_status sq_load_nodes(squall_tree *tree, sq_store *store, squall_job *job);

/* Reads and checks the brick of a node that has one in the store. With `codes` NULL it only checks.
 */
squall_status sq_unpack_stored(sq_codec *codec, const squall_tree *tree, int32_t node,
                               uint16_t *codes, squall_job *job);

#endif
