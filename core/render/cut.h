/* The tree cut: the nodes that a view needs, from front to back, and the list of them for each
 * square of the picture. */
#ifndef SQ_CUT_H
#define SQ_CUT_H

#include "render/eye.h"
#include "render/lookup.h"

typedef struct {
  int32_t node;
  /* This is the parent that it fades into, the node of its colours, or SQ_NO_NODE. */
  int32_t second;
  int pixels[4];
  float near, far;
  double bounds[6]; /* This box is in grid space. */
} sq_cut_node;

/* A node of the tree above the cut. Its middle is in grid space itself, where a float is exact. */
typedef struct {
  int32_t node;
  sq_inner_node inner_node;
} sq_fork;

/* A new cut is all zeros. It keeps its memory between frames. */
typedef struct {
  sq_cut_node *cut_nodes;
  size_t count, capacity;
  sq_fork *forks; /* Each comes after those under it. */
  size_t fork_count, fork_capacity;
  sq_link root;
  int side, columns, rows; /* The picture is divided into squares of `side` pixels. */
  /* Square i has the cut nodes from lists[starts[i]] up to lists[starts[i + 1]]. */
  size_t *starts;
  uint32_t *lists;
  size_t start_capacity, list_capacity;
} sq_tree_cut;

/* Makes the cut for a view, and sets the fades between its levels. Returns false if out of memory.
 */
bool sq_cut_tree(const squall_tree *tree, const sq_eye *eye, sq_cast_params *params,
                 const sq_lookup *table, double quality, sq_tree_cut *cut);

/* Makes the lists of the squares. Each also serves the first column and row of the next square.
 * Returns false if out of memory. */
bool sq_cut_bin(sq_tree_cut *cut, const sq_cast_params *params, int side);

/* Sets the slabs of the Globe frame, so that no chord strays from its ray by more than a fifth of a
 * pixel. A chord of length L strays by L^2 / 8R. If that needs too many slabs, they are made
 * longer. */
void sq_cut_slabs(const sq_tree_cut *cut, const sq_eye *eye, sq_globe *globe);
/* Finds the first and last column and row that any cut node covers. */
void sq_cut_outline(const sq_tree_cut *cut, int pixels[4]);
void sq_cut_free(sq_tree_cut *cut);

#endif
