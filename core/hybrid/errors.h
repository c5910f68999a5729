/* Compares the voxels of a tile with what the small volume gives for them. */
#ifndef SQ_ERRORS_H
#define SQ_ERRORS_H

#include "store/points.h"
#include "store/store.h"
#include "tree/block.h"

/* The error of a voxel that is a hole in only one of the two. */
enum { SQ_STATE_ERROR = 1 << 16 };

/* What one thread has counted. It starts as all zeros. */
typedef struct {
  int64_t histogram[SQ_STATE_ERROR + 1]; /* of the errors, from 1 */
  int64_t voxels;                        /* in nodes that hold values */
  int64_t point_count, bytes;
  int largest_left; /* error that got no point */
  sq_node *nodes;   /* under the small volume's */
  size_t node_count, node_capacity;
  sq_point_codec *codec;
  uint16_t brick[SQ_BRICK_VOXELS];
  sq_point points[SQ_MOST_POINTS];
} sq_errors;

typedef struct {
  const sq_head *head;
  const sq_block *fine, *small;
  sq_store *store; /* without one, only the histogram is made */
  int threshold;   /* larger errors get points */
  bool rounded;    /* A point leaves an error of up to the threshold, and takes far fewer bytes. */
} sq_comparison;

/* Rounded errors are multiples of this, so that none is off by more than `most`. */
static inline int sq_rounding_step(int most) {
  return 2 * most + 1;
}

/* Stores the points under a node of the tile, and lists the nodes that lead to them. */
squall_status sq_compare(const sq_comparison *comparison, sq_address node, sq_errors *errors,
                         squall_job *job);

#endif
