/* The points of a hybrid in memory, and the bricks that they and the small volume make. */
#ifndef SQ_DETAIL_H
#define SQ_DETAIL_H

#include "squall/hybrid.h"
#include "store/points.h"
#include "tree/tree.h"

struct sq_points {
  sq_point **lists; /* of each node, each ending in a point of rank 0; NULL without points */
  int64_t counts[SQ_RANKS];
};

/* Sets `tree->points` and `tree->detail`, if the tree is a hybrid. */
squall_status sq_load_points(squall_tree *tree, squall_job *job);
void sq_free_points(squall_tree *tree);

/* Turns the stored brick that the reader holds, of `node` or of the nearest ancestor that has one,
 * into the brick of `node`. */
squall_status sq_add_detail(sq_brick_reader *reader, const squall_tree *tree, int32_t stored,
                            int32_t node, squall_job *job);

#endif
