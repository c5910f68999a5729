/* The nodes of a tree, in an array sorted by key: children first, the root last. */
#ifndef SQ_NODE_H
#define SQ_NODE_H

#include "grid/grid.h"

enum {
  SQ_HAS_BRICK = 1, /* Without this flag, every voxel is `constant`. */
  SQ_LEAF = 2,      /* Nothing finer was made. */
  /* In a hybrid, its brick is made from an ancestor's and from points. `constant` is then the
   * highest rank of a point in that brick. */
  SQ_MADE = 4,
  SQ_HAS_POINTS = 8, /* The store has points under this key, in the place of a brick. */
  SQ_ROUNDED = 16    /* Those points have rounded errors, and their own stored form. */
};

/* Where a node that is no leaf lacks a child, there are no values, and the node's own brick tells
 * clear from unknown. These 16 bytes, little-endian, are also the stored form. */
typedef struct {
  uint64_t key;
  /* This is the range of the blended codes here and below, aprons included. If there are none, min
   * > max. */
  uint16_t min, max;
  uint16_t constant;
  uint16_t flags;
} sq_node;

typedef struct {
  sq_node *nodes;
  size_t count, capacity;
} sq_node_list;

/* Links are indices into the array of nodes, or SQ_NO_NODE. */
enum { SQ_NO_NODE = -1 };
typedef struct {
  int32_t parent, children[8];
} sq_links;

enum { SQ_MAX_NODES = 50000000 };

/* Fills `links`. Returns false unless the nodes are one tree in the grid. */
bool sq_link_nodes(const sq_grid *grid, const sq_node *nodes, size_t count, sq_links *links);

/* Sorts freshly built nodes, carries ranges up, and drops those that add nothing to their parent.
 */
squall_status sq_finish_nodes(const sq_grid *grid, const sq_encoding *encoding, sq_node *nodes,
                              size_t *count, squall_job *job);

#endif
