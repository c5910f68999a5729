/* The kind of tree whose finest bricks are made on demand, from a small volume and from points. */
#ifndef SQ_TREE_HYBRID_H
#define SQ_TREE_HYBRID_H

#include "tree/tree.h"

/* If a stored tree has nodes that are made from points, loads those points and turns the tree into
 * a hybrid. Otherwise it does nothing. */
squall_status sq_load_points(squall_tree *tree, squall_job *job);

bool sq_is_hybrid(const squall_tree *tree);
bool sq_has_rounded_points(const squall_tree *tree);

/* Returns the tree that squall_tree_with_detail made this one from, or else the tree itself. */
const squall_tree *sq_whole_tree(const squall_tree *tree);

#endif
