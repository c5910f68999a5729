/* The nodes that a view needs, from front to back, and the list of them for each screen tile. */
#ifndef SQ_CUT_H
#define SQ_CUT_H

#include "render/eye.h"
#include "render/lookup.h"

typedef struct {
  int32_t node;
  int32_t second; /* the parent that it fades into, or its colours, or SQ_NO_NODE */
  float fade[2];
  int pixels[4];
  float near, far;
  double bounds[6]; /* in grid space */
} sq_cut_node;

/* Starts zeroed, and keeps its memory between frames. */
typedef struct {
  sq_cut_node *cut_nodes;
  size_t count, capacity;
  sq_inner_node *inner_nodes; /* the tree above the cut nodes */
  size_t inner_node_count, inner_node_capacity;
  sq_link root;
  int columns, rows; /* of screen tiles */
  size_t *starts;    /* screen tile i has lists[starts[i]] up to lists[starts[i + 1]] */
  uint32_t *lists;
  size_t start_capacity, list_capacity;
} sq_tree_cut;

/* Returns false if out of memory. */
bool sq_cut_tree(const squall_tree *tree, const sq_eye *eye, const sq_cast_params *params,
                 const sq_lookup *table, double quality, sq_tree_cut *cut);

/* Makes the lists of the screen tiles. Likewise. */
bool sq_cut_bin(sq_tree_cut *cut, const sq_cast_params *params);

/* Sets the slabs of the Globe frame, so that no chord strays by more than a fifth of a pixel. */
void sq_cut_slabs(const sq_tree_cut *cut, const sq_eye *eye, sq_globe *globe);
/* The first and last column and row that any cut node covers. */
void sq_cut_outline(const sq_tree_cut *cut, int pixels[4]);
void sq_cut_free(sq_tree_cut *cut);

#endif
