/* What the kernel is given. Positions are in grid space, less the eye's; the distance along a ray,
 * t, is depth in front of the eye. */
#ifndef SQ_CAST_H
#define SQ_CAST_H

#include "kernel/macros.h"
#include "squall/render.h"

#include <stdalign.h>

/* The pre-integrated transfer function has an entry for each pair of bins: the mean extinction of
 * a segment that runs from one to the other, and its mean colour. From the lowest bit, an entry is
 * a float of 5 + 6 bits, and 7 bits each of red, green and blue. */
enum { SQ_TRANSFER_BINS = 256 };
#define SQ_EXTINCTION_GAIN 0x1p105F /* from that float, in the low exponents of an ordinary one */

/* A two-field frame takes its colours from a second field, through one more row of the table. */
typedef enum {
  SQ_MODE_COMPOSITE,
  SQ_MODE_SHADED,
  SQ_MODE_MAXIMUM,
  SQ_MODE_TWO_FIELD,
  SQ_MODE_SURFACES
} sq_mode;

/* In the Globe frame a ray is curved in grid space, and is marched as a chord in each slab of t. */
enum { SQ_MOST_SLABS = 96 };
typedef struct {
  int slab_count; /* 0 in the Map frame */
  float slabs[SQ_MOST_SLABS + 1];
  float to_earth[3][4];  /* from eye space, to the axes of sq_compass in radii of the globe */
  float top, per_radius; /* the radius of the grid's top, and layers to a radius */
  float eye[3];          /* what is taken from positions in grid space */
} sq_globe;

typedef struct {
  int width, height;
  /* In eye space, a ray starts at x = origin[0][0] + origin[0][1] * column, and moves by
   * x = slope[0][0] + slope[0][1] * column for each unit of t. Likewise y, by rows. */
  float origin[2][2], slope[2][2];
  float to_grid[3][3];   /* from eye space */
  float near;            /* where rays start */
  double depth_terms[4]; /* t = ([0] + [1] * depth) / ([2] + [3] * depth) */
  const float *depth;
  uint8_t *rgba;

  sq_mode mode;
  bool wide;  /* codes have 16 bits */
  float step; /* in voxels */
  const uint32_t *table;
  float bin_gain, bin_bias; /* code to bin */
  float specular;
  float per_unit; /* 1 over the unit distance */
  bool shade, two_field;

  int clip_count, surface_count;
  float clips[SQUALL_MOST_CLIPS][4];       /* in eye space */
  float surfaces[SQUALL_MOST_SURFACES][5]; /* colour, opacity and code, which ascends */
  sq_globe globe;
} sq_cast_params;

/* Where a brick is. Either way, `voxels` is NULL for none. */
typedef union {
  const uint8_t *voxels;
  uint16_t corner[4]; /* in a device's texture, and then 1 */
} sq_brick;

/* Position times `gain` plus `bias` is the place in the brick, in voxels of 65536. */
typedef struct {
  sq_brick brick;
  float gain[3], bias[3];
} sq_sampler;

/* A box to march through. */
typedef struct {
  float low[3], high[3];
  uint32_t packets; /* of the screen tile, that it may touch */
  sq_sampler fine;  /* without a brick for a constant box */
  /* The level above, if it is blended in by a fraction of `fade[0] + fade[1] * t`. Or else the
   * colours of a two-field frame. */
  sq_sampler coarse;
  float fade[2];
  float stretch; /* on the globe, voxels are this many times narrower than at its centre */
  bool holes;    /* either brick has voxels that must not be blended */
  float code, extinction, rgb[3]; /* of a constant box */
} sq_box;

/* The index of a inner node, the complement of a cut node's index, or nothing. */
typedef int32_t sq_link;
#define SQ_NO_LINK INT32_MIN

/* A node of the cut under which at least two children show. */
typedef struct {
  float middle[3]; /* infinite along an axis that is not split */
  sq_link children[8];
} sq_inner_node;

/* A screen tile is 4 by 4 packets, and a packet 4 by 4 rays. */
enum {
  SQ_SCREEN_TILE = 16,
  SQ_PACKET_RAYS = 16,
  SQ_SCREEN_TILE_RAYS = SQ_SCREEN_TILE * SQ_SCREEN_TILE
};

typedef struct {
  alignas(64) float origin[3][SQ_SCREEN_TILE_RAYS];
  float direction[3][SQ_SCREEN_TILE_RAYS], inverse[3][SQ_SCREEN_TILE_RAYS];
  float length[SQ_SCREEN_TILE_RAYS]; /* in unit distances, for each unit of t */
  float begin[SQ_SCREEN_TILE_RAYS], end[SQ_SCREEN_TILE_RAYS],
      stop[SQ_SCREEN_TILE_RAYS]; /* a chord ends before the ray stops */
  float rgb[3][SQ_SCREEN_TILE_RAYS],
      transmittance[SQ_SCREEN_TILE_RAYS]; /* the light gathered, and what still gets by */
  /* Between isosurfaces this is -2 less the code at `begin`, or -1 if that is not known. */
  float maximum[SQ_SCREEN_TILE_RAYS];
  uint32_t live; /* the packets that can still change */
} sq_rays;

SQ_INLINE int sq_ray_column(int ray) {
  return (ray >> 2 & 12) | (ray & 3);
}

SQ_INLINE int sq_ray_row(int ray) {
  return (ray >> 4 & 12) | (ray >> 2 & 3);
}

#endif
