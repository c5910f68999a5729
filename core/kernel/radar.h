/* Where the columns of a block lie, as a radar sees them. */
#ifndef SQ_KERNEL_RADAR_H
#define SQ_KERNEL_RADAR_H

#include "kernel/earth.h"
#include "squall/tree.h"

enum { SQ_MAX_TILTS = 32, SQ_NO_RADIAL = 0xFFF };

/* The gridder reads radials, bearings and codes 32 bits at a time, and so a little past the last
 * code.
 */
enum { SQ_SPARE_BYTES = 4 };

typedef struct {
  uint32_t start;  /* in the tilt's codes */
  uint16_t stored; /* the gates from here to `count` are clear */
  uint16_t count;
} sq_tilt_radial;

/* The two radials round an azimuth. */
typedef struct {
  uint32_t nearest : 12; /* SQ_NO_RADIAL in a gap */
  uint32_t other : 12;
  uint32_t weight : 8; /* of the other, in 256ths */
} sq_bearing;

typedef struct {
  double elevation_deg;
  squall_gate_layout layout;
  float fold;  /* neighbours that differ by more codes lie across a fold, and are not blended */
  void *codes; /* in the field's encoding */
  sq_tilt_radial *radials;
  int radial_count;
  float *headings, spacing; /* of the radials, in bins; only on the host */
  sq_bearing bearings[SQ_AZIMUTH_BINS];
} sq_tilt;

typedef struct {
  squall_source source;
  bool simulated;
  double beam_width_deg;
  sq_encoding encoding;
  float freshness; /* 1, or less for a radar whose scans are far from the wanted time */
  int tilt_count;
  sq_tilt *tilts; /* from the lowest */
} sq_tilt_set;

/* Between an echo and a clear gate, reflectivity falls towards `stand_in`, and turns clear once it
 * is both past halfway and below `floor`. Other fields keep their value as far as halfway. */
typedef struct {
  float stand_in, floor; /* codes, like the next two */
  float weak, strong;
} sq_fading;

enum { SQ_VPR_ANNULI = 50, SQ_VPR_ANNULUS_M = 2000, SQ_VPR_HEIGHTS = 2 * SQ_EARTH_LAYERS + 2 };

/* In codes, as the beam blurs it at one range. */
typedef struct {
  float at[SQ_VPR_HEIGHTS]; /* every half layer, from sea level */
} sq_vpr;

enum {
  SQ_SECTORS = 256,
  SQ_ANNULUS_M = 2000,
  SQ_ANNULI = (int)SQ_MAX_RANGE_M / SQ_ANNULUS_M + 1,
  SQ_LEAF_LEVELS = 3
};

enum { SQ_WORD_LAYERS = 24, SQ_LAYER_WORDS = SQ_EARTH_LAYERS / SQ_WORD_LAYERS };

/* One value for each tilt. */
typedef float sq_per_tilt[SQ_MAX_TILTS];

typedef struct {
  sq_tilt_set tilt_set;
  uint64_t recipe;  /* a hash of what it was made from, where that matters */
  int extra_owners; /* besides its first owner; each destroys it */
  float reach_m;    /* along the ground, under the top of the grid */
  float half_beam;
  sq_vpr *vprs; /* or NULL */
  sq_per_tilt sine, cosine, first_gate_m, per_metre, gate_count, per_quarter;
  uint32_t bridges; /* bit i: tilts i and i + 1 are near enough to interpolate between */
  /* Bit i: somewhere in the cell, tilt i has an echo or a hole. Elsewhere no gate need be read. */
  uint32_t busy[SQ_SECTORS][SQ_ANNULI];
} sq_radar;

typedef struct {
  const sq_radar *radar;
  int own;             /* the level at whose columns it is read */
  float corners[4][2]; /* of the block: metres east and north of the radar */
} sq_radar_view;

#endif
