/* The kind of tree that joins two trees of one grid for drawing. One field gives the shape, and the
 * other the colours. */
#ifndef SQ_TWO_FIELD_H
#define SQ_TWO_FIELD_H

#include "tree/tree.h"

/* Makes a tree that is as fine as either part. Every node has a brick, and a twin node whose brick
 * holds the colours. The twins fill the first half of the nodes, which are in no order of key. */
squall_status sq_two_field_tree(squall_tree *shape, squall_tree *colours, squall_tree **two_field,
                                squall_job *job);

static inline int32_t sq_colours_of(const squall_tree *two_field, int32_t node) {
  return node - two_field->head.node_count / 2;
}

/* Returns the encoding of the twins' bricks, which spreads 8 bits over the range of the values. */
sq_encoding sq_colour_encoding(const squall_tree *colours);

bool sq_two_field_is_of(const squall_tree *two_field, const squall_tree *shape,
                        const squall_tree *colours);

#endif
