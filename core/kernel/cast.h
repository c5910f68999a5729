/* The data that the ray caster's kernel works on.
 *
 * Positions are in grid space, less an anchor that keeps floats precise near the camera. On the CPU
 * that is the eye. A device keeps its boxes from frame to frame, so its anchor moves seldom. The
 * parameter along a ray, t, is the depth in front of the eye. */
#ifndef SQ_CAST_H
#define SQ_CAST_H

#include "kernel/voxel.h"

#include <stdalign.h>

typedef int32_t sq_flag;

/* These are the limits of squall/render.h. */
enum { SQ_MOST_CLIPS = 16, SQ_MOST_SURFACES = 8 };

/* The pre-integrated transfer function has an entry for each pair of bins. The entry holds the mean
 * extinction and the mean colour of a ray segment whose value runs from the one bin to the other.
 *
 * Its low 11 bits are the extinction, as a float with 5 bits of exponent and 6 of mantissa. Shifted
 * left by SQ_EXTINCTION_SHIFT they are an ordinary float under 2^-95, and SQ_EXTINCTION_GAIN scales
 * that to the range from 2^-21 to 1024. Red, green and blue follow, with 7 bits each. */
enum { SQ_TRANSFER_BINS = 256, SQ_EXTINCTION_SHIFT = 23 - 6 };
enum { SQ_TABLE_ENTRIES = (SQ_TRANSFER_BINS + 1) * SQ_TRANSFER_BINS };
#define SQ_EXTINCTION_GAIN 0x1p105F

/* In the two-field mode a second field gives the colours, through one more row of the table. */
typedef enum {
  SQ_MODE_COMPOSITE,
  SQ_MODE_SHADED,
  SQ_MODE_MAXIMUM,
  SQ_MODE_TWO_FIELD,
  SQ_MODE_SURFACES,
  SQ_MODE_LIT,
  SQ_MODE_LIT_TWO_FIELD
} sq_mode;

/* A light brick holds the factor of the colours at the corners of a node's voxels. This code is a
 * factor of 1. */
enum { SQ_FULL_LIGHT = 160 };

/* A shell is a surface of the Lit look. Its optical depth is spread over a narrow range of bins, so
 * that a ray which only grazes it gets a part, and its outline is smooth. */
typedef struct {
  float start, per_bin; /* The range starts at this bin, and is 1 / per_bin long. */
  /* These are the optical depths of a crossing towards higher values, and towards lower ones. */
  float rising, falling;
  float rgb[3];
} sq_shell;

/* The air that one radar saw, near one box. At a distance of r voxels from `at`, it lies between
 * the heights low[0] + r * (low[1] + r * curve) and the same for `high`. */
typedef struct {
  float at[2], low[2], high[2], curve;
} sq_beam_limit;

enum { SQ_MOST_LIMITS = 6 };

/* Echo fades out over this many layers at the edge of what the radars saw. It is a whole number of
 * steps at both of the finest levels, so the fade sums to the same wherever the samples fall. */
#define SQ_FADE_LAYERS 2.0F

/* In the Globe frame a ray is curved in grid space. Depth is cut into slabs, and within each slab
 * the ray is marched as a straight chord. */
enum { SQ_MOST_SLABS = 96 };
typedef struct {
  int slab_count; /* This is 0 in the Map frame. */
  float slabs[SQ_MOST_SLABS + 1];
  /* This leads from eye space to the axes of sq_compass, in radii of the globe. */
  float to_earth[3][4];
  float top, per_radius; /* These are the radius of the grid's top, and the layers in one radius. */
  float anchor[3];
} sq_globe;

/* Maximum intensity finds a code at sample (code - first_code) * per_code of the transfer
 * function. */
typedef struct {
  float first_code, per_code, last_sample;
  sq_flag radar;
} sq_sampling;

/* All that stays the same for every ray of a frame. */
typedef struct {
  int width, height;
  /* In eye space, a ray starts at x = origin[0][0] + origin[0][1] * column, and moves by
   * x = slope[0][0] + slope[0][1] * column for each unit of t. Likewise y, by rows. */
  float origin[2][2], slope[2][2];
  float to_grid[3][3]; /* This turns a direction of eye space into one of grid space. */
  float eye[3];
  float near; /* Rays start at this t. */
  /* A value of 1 - e in `depth` lies at t = ([0] + [1] * e) / ([2] + [3] * e). */
  float depth_terms[4];
  /* A device has buffers for these three, and reads only whether `depth` is set. */
  SQ_POINTER(const float) depth;
  SQ_POINTER(uint8_t) rgba;
  SQ_POINTER(const uint32_t) table;

  sq_mode mode;
  sq_flag wide;        /* The bricks have codes of 16 bits. */
  float step;          /* Samples lie this many voxels apart. */
  float plane_spacing; /* In the Lit look they lie on planes this many voxels apart. */
  /* A box of each level has the one above blended in by the fraction [0] + [1] * t. */
  float fades[SQ_MAX_LEVELS][2];
  float bin_gain, bin_bias; /* A code falls in bin code * bin_gain + bin_bias. */
  float specular;
  float per_unit; /* This is 1 over the unit distance of opacity. */
  sq_flag shade, two_field;

  int clip_count, surface_count;
  float clips[SQ_MOST_CLIPS][4]; /* These planes are in eye space. */
  /* Each isosurface has red, green, blue, opacity and its code. The codes ascend. */
  float surfaces[SQ_MOST_SURFACES][5];
  sq_sampling sampling;
  sq_globe globe;

  /* The rest is for the Lit look. */
  int cutaway_count; /* The first this many clipping planes cut the volume open. */
  int shell_count;
  sq_shell shells[SQ_MOST_SURFACES]; /* These ascend. */
  sq_flag holes_are_unknown;         /* Clear air is no hole, as in reflectivity. */
  sq_flag caps;                      /* Echo that reaches the highest beam gets a grey cap. */
} sq_cast_params;

/* The place of a brick in the pool. On either back end, `voxels` is NULL if there is no brick. */
typedef union {
  SQ_POINTER(const uint8_t) voxels;
  struct {
    uint16_t corner[3];
    uint16_t gain; /* The texels hold the codes times this. */
  } in_atlas;
} sq_brick;

/* Places in a brick are in fixed point, with 16 bits of fraction. */
enum { SQ_SUBVOXELS = 1 << 16 };

/* A position times `gain` plus `bias` is a place in the brick, in units of 1 / SQ_SUBVOXELS of a
 * voxel. */
typedef struct {
  sq_brick brick;
  float gain[3], bias[3];
} sq_sampler;

/* A box that rays are marched through: the part of one cut node that can show. */
typedef struct {
  float low[3], high[3];
  /* Outside this inner box the echo is faint, and samples lie `strides` times as far apart along
   * each axis. It may be empty. */
  float dense_low[3], dense_high[3], strides[3];
  float dense_stride; /* In the Lit look, this is the factor within the inner box. */
  sq_sampler fine;    /* A constant box has no brick here. */
  /* This is the brick of the level above, which is blended in as `fades` says for `level`.
   * In the two-field mode it is the brick of colours. */
  sq_sampler coarse;
  int level;
  /* On the globe, the voxels here are this many times narrower than at the centre of the map. */
  float stretch;
  sq_flag holes; /* One of the bricks has voxels that must not be blended. */
  /* `code` is the highest in the box. A constant box also has the other two. */
  float code, extinction, rgb[3];
  sq_flag nearest;  /* Maximum intensity takes the nearest voxel, which no filter has lowered. */
  uint32_t packets; /* The box may touch these packets of the rays. */
  sq_sampler light;
  /* The box lies at the edge of what these radars saw. The nearest comes first. */
  int limit_count;
  sq_beam_limit limits[SQ_MOST_LIMITS];
} sq_box;

/* A link is the index of an inner node, the complement of the index of a cut node, or
 * SQ_NO_LINK. */
typedef int32_t sq_link;
#define SQ_NO_LINK INT32_MIN

/* A node of the tree above the cut, under which at least two children show. */
typedef struct {
  float middle[3]; /* This is infinite along an axis that is not split. */
  sq_link children[8];
} sq_inner_node;

/* A screen tile is 4 by 4 packets, and a packet is 4 by 4 rays. Both are numbered by rows, and the
 * 16 rays of a packet lie together. So the bits of a ray's index are, from the lowest, two each of:
 * its column in the packet, its row in the packet, the packet's column, and the packet's row. */
enum {
  SQ_SCREEN_TILE = 16,
  SQ_PACKET_RAYS = 16,
  SQ_SCREEN_TILE_RAYS = SQ_SCREEN_TILE * SQ_SCREEN_TILE
};

/* This many rays are held together, which makes a batch on the CPU. In OpenCL each thread holds its
 * own. */
#ifdef __OPENCL_VERSION__
#define SQ_RAYS_HELD 1
#else
#define SQ_RAYS_HELD SQ_SCREEN_TILE_RAYS
#endif

/* The rays of one screen tile. On the CPU they are a batch of as many, from any pixels. */
typedef struct {
  alignas(64) float origin[3][SQ_RAYS_HELD];
  float direction[3][SQ_RAYS_HELD], inverse[3][SQ_RAYS_HELD];
  float length[SQ_RAYS_HELD]; /* One unit of t is this many unit distances long. */
  /* A ray is marched from `begin` to `end`. On the globe those are the ends of its present chord,
   * and the ray itself goes on to `stop`. */
  float begin[SQ_RAYS_HELD], end[SQ_RAYS_HELD], stop[SQ_RAYS_HELD];
  float rgb[3][SQ_RAYS_HELD];        /* The ray has gathered this light. */
  float transmittance[SQ_RAYS_HELD]; /* This fraction of the light behind gets through. */
  /* This is the highest code so far, or -1. With isosurfaces it is -2 minus the code at `begin`, or
   * -1 if that is not known. Being negative, it then never culls a box. */
  float maximum[SQ_RAYS_HELD];
  float face[SQ_RAYS_HELD]; /* The ray enters through a cut face at this t, if at all. */
#ifndef SQ_ON_DEVICE
  /* These are the highest code that the ray has composited, and the t up to which it has. The CPU
   * casts some rays first, and tells from these whether they have missed anything. */
  float peak[SQ_RAYS_HELD], reach[SQ_RAYS_HELD];
#endif
  uint32_t live; /* Each packet that can still change has its bit set. */
} sq_rays;

SQ_INLINE int sq_ray_column(int ray) {
  return (ray >> 2 & 12) | (ray & 3);
}

SQ_INLINE int sq_ray_row(int ray) {
  return (ray >> 4 & 12) | (ray >> 2 & 3);
}

#endif
