/* Makes the branches over sorted leaves, and writes both into a cloud's pages. */
#ifndef SQ_GROW_H
#define SQ_GROW_H

#include "splat/sort.h"

/* A subtree is a branch that is not yet in a page, with what its parent needs at full precision. */
typedef struct {
  sq_branch branch;
  float covariance[6], mean, variance, low[3], high[3];
} sq_subtree;

/* One thread's open pages. Starts zeroed but for the cloud. */
typedef struct {
  squall_cloud *cloud;
  sq_pin pins[SQ_STREAMS];
  size_t used[SQ_STREAMS];
  int64_t leaf_count, branch_count;
} sq_grower;

/* Grows the subtree over sorted leaves, of which there must be at least one. */
squall_status sq_grow(sq_grower *grower, const sq_leaf *leaves, const uint8_t *splits, size_t count,
                      sq_subtree *subtree, squall_job *job);

/* Where the cell that starts at `first` ends, among the children of a cell of `count` items that
 * first splits at `depth`. Items in one place are dealt out evenly. */
int sq_first_split(const uint8_t *splits, size_t count);
size_t sq_cell_end(const uint8_t *splits, size_t count, int depth, size_t first);

/* Joins the subtrees, of which there may be none, under the cloud's root, and describes the cloud.
 */
squall_status sq_finish_cloud(sq_grower *growers, int grower_count, const sq_subtree *subtrees,
                              const uint8_t *splits, size_t count, squall_job *job);

#endif
