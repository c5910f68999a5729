/* Regions of a sweep, and the votes for the folds between them. */
#ifndef SQ_VOTES_H
#define SQ_VOTES_H

#include "storm/sweep_array.h"

/* A region has `folds` more than its parent. */
typedef struct {
  int32_t parent, folds;
} sq_region;

/* That `b` needs `folds` more than `a`. */
typedef struct {
  int32_t a, b, folds;
  float weight;
} sq_vote;

typedef struct {
  sq_sweep_array *array;
  int32_t *labels;
  sq_region *regions;
  int32_t *gates;   /* of each root */
  int32_t *patches; /* of each region, as the root that it had once the sure votes were settled */
  sq_vote *votes;
  size_t region_count, vote_count, vote_capacity;
} sq_region_graph;

static inline sq_region sq_root_of(sq_region *regions, int32_t index) {
  int32_t folds = 0;
  while (regions[index].parent != index) {
    sq_region *own = &regions[index];
    *own = (sq_region){regions[own->parent].parent, own->folds + regions[own->parent].folds};
    folds += own->folds;
    index = own->parent;
  }
  return (sq_region){index, folds};
}

/* Merges two regions, unless the vote is too weak for their size. `v.weight` is its margin. */
void sq_merge_regions(sq_region_graph *g, sq_vote v);

/* Merges regions by their votes, the clearest first, and sets `patches`. Returns false if out of
 * memory. */
bool sq_settle_votes(sq_region_graph *g);

#endif
