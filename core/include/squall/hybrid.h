/* The hybrid form of a tree: a small volume, and a point for each voxel where that is wrong.
 * squall_store_add_image and its kin make one, and squall_render draws it as any other tree. */
#ifndef SQUALL_HYBRID_H
#define SQUALL_HYBRID_H

#include "squall/tree.h"

/* Automatic allows a point for one voxel in 40, up to 20 million. */
typedef enum {
  SQUALL_GOAL_AUTOMATIC,
  SQUALL_GOAL_ERROR,    /* no voxel errs by more, in the unit of the values */
  SQUALL_GOAL_POINTS,   /* no more than this */
  SQUALL_GOAL_MEGABYTES /* the store grows by no more million bytes */
} squall_goal;

typedef enum {
  SQUALL_FILTER_CUBIC,
  SQUALL_FILTER_BOUNDED /* never above a voxel by more than the goal's error, or else at all */
} squall_filter;

/* Zero is the default for each. */
typedef struct {
  squall_goal goal;
  double amount;
  squall_filter filter;
  int reduction; /* of the small volume along each axis: 2 or 4 (the default) */
} squall_hybrid_options;

typedef enum { SQUALL_VOLUME_AND_POINTS, SQUALL_VOLUME_ALONE, SQUALL_POINTS_ALONE } squall_parts;

/* A square point corrects its own voxel. A Gaussian one is a disc that faces along its normal, and
 * also moves the voxels round it that have no point, by no more than they can err. */
typedef enum { SQUALL_SQUARE, SQUALL_GAUSSIAN } squall_point_shape;

typedef struct {
  double share; /* of the points to use, from 0 to 1; those of the largest errors come first */
  squall_parts parts;
  squall_point_shape shape;
} squall_detail;

/* The hybrid of a tree, in memory. One that is a hybrid already is only retained. */
SQUALL_API squall_status squall_tree_hybrid(squall_tree *tree, const squall_hybrid_options *options,
                                            squall_tree **hybrid, squall_job *job);

/* Those that the tree uses; 0 unless it is a hybrid. */
SQUALL_API int64_t squall_tree_point_count(const squall_tree *tree);

/* Another view of the same data, which takes next to no time or memory. Its `max_error` is that of
 * the points left out. */
SQUALL_API squall_status squall_tree_with_detail(squall_tree *hybrid, const squall_detail *detail,
                                                 squall_tree **tree, squall_job *job);

#endif
