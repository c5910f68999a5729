/* The inside of a squall_cloud. Leaves and branches lie in the cloud's own space, about its origin.
 * Each stands for a body of some volume and covariance. */
#ifndef SQ_CLOUD_H
#define SQ_CLOUD_H

#include "grid/grid.h"
#include "splat/pages.h"
#include "squall/splats.h"

#include <math.h>
#include <string.h>

typedef struct {
  float at[3];
  uint16_t code;
  /* This is the index of a gate's sq_gate_shape, or the top bits of a point's side. */
  uint16_t shape;
  float volume; /* Where several leaves lie in one place, each has a fraction of its volume. */
} sq_leaf;

typedef struct {
  float at[3], volume;
  float radius; /* A sphere of this radius holds all that is drawn for it, at any level. */
  float size;   /* This is the longest side of the box round its leaves' centres. */
  uint32_t count;
  /* Its children lie together in this page: first the branches, and then the leaves. */
  uint32_t page;
  uint16_t offset;
  uint8_t branch_count, leaf_count;
  /* This is the Cholesky factor of the covariance, by rows, in SQ_SPREAD_UNIT radii. */
  int16_t spread[6];
  uint16_t mean, deviation, min, max; /* These describe the codes, weighted by volume. */
  uint16_t error;                     /* This is the largest deviation here or below. */
} sq_branch;

#define SQ_SPREAD_UNIT (1.0F / (5 * 32767))

/* Cells of at most this many leaves have no branch of their own. */
enum { SQ_LOOSE_LEAVES = 2, SQ_MOST_LEAVES = 8 * SQ_LOOSE_LEAVES };

/* A box has a variance of 1/12 of its side squared. Drawn with 3 times that, Gaussians on a lattice
 * add up to within 1.5% of a constant. */
#define SQ_WIDENING 1.7320508F
/* No splat reaches more standard deviations than this. */
#define SQ_FARTHEST_REACH 3.5F

/* The shape of the gates of one tilt of one radar. At a distance g from the antenna along the
 * ground, a gate's cell is `length` long, `width` g wide and `rise` g high. */
typedef struct {
  float antenna[3], up[3];
  float length, width, rise;
} sq_gate_shape;

struct squall_cloud {
  squall_cloud_info info;
  sq_grid grid; /* Only its origin and voxel are set, which lead to data space. */
  sq_encoding encoding;
  sq_gate_shape *gate_shapes; /* This is NULL unless the points are gates. */
  bool weighed; /* Each volume is multiplied by the extinction that a second field gives it. */
  sq_pages *pages;
  sq_branch root; /* Its count is 0 if the cloud is empty. */
};

squall_status sq_cloud_create(size_t pool_bytes, squall_cloud **cloud, squall_job *job);

/* This limits the extinction in a unit distance. A Gaussian has no edge, so a denser one would only
 * look larger. */
#define SQ_DENSEST 6.0F
/* Returns the factor of a leaf's volume, from the value of its second field. */
float sq_weight_of(const squall_transfer *opacity, double value);

/* Branches of like count share pages, so that a far view needs few. */
enum { SQ_STREAMS = 8 };
SQ_INLINE int sq_stream_of(uint32_t count) {
  return SQ_CLAMP(SQ_HIGHEST_BIT(count | 1) / 2 - 1, 0, SQ_STREAMS - 1);
}

SQ_INLINE uint16_t sq_shape_of_side(float side) {
  uint32_t bits;
  memcpy(&bits, &side, sizeof bits);
  return (uint16_t)((bits + (1U << 14)) >> 15);
}

SQ_INLINE float sq_side_of_shape(uint16_t shape) {
  uint32_t bits = (uint32_t)shape << 15;
  float side;
  memcpy(&side, &bits, sizeof side);
  return side;
}

/* Three vectors whose outer products add up to a covariance. */
typedef struct {
  float of[3][3];
} sq_axes;

SQ_INLINE float sq_dot(const float a[3], const float b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

SQ_INLINE sq_axes sq_leaf_axes(const sq_gate_shape *gate_shapes, const sq_leaf *leaf) {
  const float per_side = 0.28867513F; /* This is the root of 1/12. */
  if (!gate_shapes) {
    float s = sq_side_of_shape(leaf->shape) * per_side;
    return (sq_axes){{{s, 0, 0}, {0, s, 0}, {0, 0, s}}};
  }
  const sq_gate_shape *beam = &gate_shapes[leaf->shape];
  const float *up = beam->up;
  const float d[3] = {leaf->at[0] - beam->antenna[0], leaf->at[1] - beam->antenna[1],
                      leaf->at[2] - beam->antenna[2]};
  const float across[3] = {up[1] * d[2] - up[2] * d[1], up[2] * d[0] - up[0] * d[2],
                           up[0] * d[1] - up[1] * d[0]};
  float ground = sqrtf(sq_dot(across, across) + 1e-6F);
  float a = beam->length * per_side / ground, b = beam->width * per_side,
        c = beam->rise * per_side * ground;
  return (sq_axes){{{a * d[0], a * d[1], a * d[2]},
                    {b * across[0], b * across[1], b * across[2]},
                    {c * up[0], c * up[1], c * up[2]}}};
}

SQ_INLINE sq_axes sq_branch_axes(const sq_branch *branch) {
  const int16_t *l = branch->spread;
  const float u = branch->radius * SQ_SPREAD_UNIT;
  return (sq_axes){{{u * (float)l[0], u * (float)l[1], u * (float)l[3]},
                    {0, u * (float)l[2], u * (float)l[4]},
                    {0, 0, u * (float)l[5]}}};
}

#endif
