/* The nodes that a view needs, from front to back, and the list of them for each tile. */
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
  double box[6]; /* in grid space */
} sq_visit;

/* Starts zeroed, and keeps its memory between frames. */
typedef struct {
  sq_visit *visits;
  size_t count, capacity;
  sq_fork *forks; /* the tree above the visits */
  size_t fork_count, fork_capacity;
  sq_link root;
  int columns, rows; /* of tiles */
  size_t *starts;    /* tile i has lists[starts[i]] up to lists[starts[i + 1]] */
  uint32_t *lists;
  size_t start_capacity, list_capacity;
} sq_cut;

/* Returns false if out of memory. */
bool sq_cut_tree(const squall_tree *tree, const sq_eye *eye, const sq_frame *frame,
                 const sq_lookup *table, double quality, sq_cut *cut);

/* Makes the lists of the tiles. Likewise. */
bool sq_cut_bin(sq_cut *cut, const sq_frame *frame);

/* Sets the slabs of the Globe frame, so that no chord strays by more than a fifth of a pixel. */
void sq_cut_slabs(const sq_cut *cut, const sq_eye *eye, sq_globe *globe);
/* The first and last column and row that any visit covers. */
void sq_cut_outline(const sq_cut *cut, int pixels[4]);
void sq_cut_free(sq_cut *cut);

#endif
