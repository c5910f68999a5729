/* Makes the bricks of a hybrid from its small volume and its points. */
#ifndef SQ_DETAIL_H
#define SQ_DETAIL_H

#include "store/points.h"
#include "tree/tree.h"

/* The points of a hybrid, in memory. */
typedef struct {
  sq_point **lists; /* Each node has NULL, or a list that ends in a point of rank 0. */
  int64_t counts[SQ_RANKS];
  bool rounded;
} sq_points;

/* The state of a hybrid tree: its points, and how it uses them. */
typedef struct {
  squall_tree *whole; /* The tree as it is stored, which owns the points. It may be this tree. */
  sq_points *points;  /* This is NULL in a view of a tree that is no hybrid. */
  int least_rank;     /* Points of lower ranks are left out. */
  bool points_alone, gaussian;
} sq_detail;

/* Turns the brick that the reader holds into the brick of `node`. That brick belongs to `stored`,
 * which is the node itself or its nearest ancestor in the small volume. */
squall_status sq_add_detail(sq_brick_reader *reader, const squall_tree *tree,
                            const sq_detail *detail, int32_t stored, int32_t node, squall_job *job);

#endif
