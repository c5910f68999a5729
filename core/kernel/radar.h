/* One radar, in the form that the gridder reads. mosaic/tilt_set.c, vpr.c and radar.c make it. */
#ifndef SQ_KERNEL_RADAR_H
#define SQ_KERNEL_RADAR_H

#include "kernel/earth.h"
#include "kernel/source.h"

/* The tilts of a column are the bits of a word, and a radial's index has 12 bits. */
enum { SQ_MAX_TILTS = 32, SQ_NO_RADIAL = 0xFFF };

/* The gridder loads 32 bits at a time, and so reads a little past the last code. */
enum { SQ_SPARE_BYTES = 4 };

typedef struct {
  uint32_t start;  /* The radial's first gate has this index among the tilt's codes. */
  uint16_t stored; /* The gates from here up to `count` are clear. */
  uint16_t count;
} sq_tilt_radial;

/* The two radials on either side of an azimuth bin. */
typedef struct {
  uint32_t nearest : 12; /* This is SQ_NO_RADIAL in a gap. */
  uint32_t other : 12;
  uint32_t weight : 8; /* This is the weight of `other`, in 256ths. */
} sq_bearing;

/* The radials of one elevation, with one set of gates. */
typedef struct {
  double elevation_deg;
  squall_gate_layout layout;
  /* Neighbours that differ by more codes than this lie across a fold, and are not blended. */
  float fold;
  void *codes; /* These are in the field's encoding. */
  sq_tilt_radial *radials;
  int radial_count;
  /* The radials' azimuths and their usual gap are in bins. Only the host has them. */
  float *headings, spacing;
  sq_bearing bearings[SQ_AZIMUTH_BINS];
} sq_tilt;

/* One field of one radar at one time. */
typedef struct {
  sq_source source;
  bool simulated;
  double beam_width_deg;
  sq_encoding encoding;
  /* This factor of the weight is under 1 if the scans are far from the wanted time. */
  float freshness;
  int tilt_count;
  sq_tilt *tilts; /* The lowest comes first. */
} sq_tilt_set;

/* Between an echo and a clear gate, reflectivity falls towards `stand_in`, and turns clear once it
 * is both past halfway and below `floor`. Other fields keep their value as far as halfway. */
typedef struct {
  float stand_in, floor; /* All four members are codes. */
  float weak, strong;
} sq_fading;

/* A radar has one VPR for each annulus of 2 km, out to 100 km. */
enum { SQ_VPR_ANNULI = 50, SQ_VPR_ANNULUS_M = 2000, SQ_VPR_HEIGHTS = 2 * SQ_EARTH_LAYERS + 2 };

/* A vertical profile of reflectivity (VPR), in codes, as the beam blurs it at one range. */
typedef struct {
  float at[SQ_VPR_HEIGHTS]; /* It has a value every half layer, from sea level. */
} sq_vpr;

enum {
  /* The ground round a radar is cut into cells by these sectors and annuli. The radar's gates are
   * gridded at one of the SQ_LEAF_LEVELS finest levels. */
  SQ_SECTORS = 256,
  SQ_ANNULUS_M = 2000,
  SQ_ANNULI = (int)SQ_MAX_RANGE_M / SQ_ANNULUS_M + 1,
  SQ_LEAF_LEVELS = 3
};

/* A column's layers are bits of a few words. A word has 24, so that a whole number of words covers
 * each of the three levels, with 96, 48 and 24 layers. */
enum { SQ_WORD_LAYERS = 24, SQ_LAYER_WORDS = SQ_EARTH_LAYERS / SQ_WORD_LAYERS };

/* An array with one value for each tilt. */
typedef float sq_per_tilt[SQ_MAX_TILTS];

typedef struct {
  sq_tilt_set tilt_set;
  uint64_t recipe;          /* This is a hash of the files and the time that it was made from. */
  struct sq_motion *motion; /* It was advected by this, or else this is NULL. */
  int extra_owners;
  float reach_m; /* Its beams are under the top of the grid out to this distance. */
  float half_beam;
  sq_vpr *vprs; /* This is NULL unless it sees widespread rain. */
  sq_per_tilt sine, cosine, first_gate_m, per_metre, gate_count, per_quarter;
  uint32_t bridges; /* Bit i says that tilts i and i + 1 are near enough to interpolate between. */
  /* Bit i says that tilt i has an echo or a hole somewhere in the cell. Elsewhere no gate need be
   * read. */
  uint32_t busy[SQ_SECTORS][SQ_ANNULI];
} sq_radar;

/* Where the columns of a block lie, as a radar sees them. */
typedef struct {
  const sq_radar *radar;
  int own;             /* The radar is read at the columns of this level. */
  float corners[4][2]; /* The block's corners lie these many metres east and north of the radar. */
} sq_radar_view;

#endif
