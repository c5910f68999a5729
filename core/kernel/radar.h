/* One radar, in the form that the gridder reads. mosaic/radar.c makes it. */
#ifndef SQ_KERNEL_RADAR_H
#define SQ_KERNEL_RADAR_H

#include "kernel/earth.h"

/* The tilts of a column are the bits of a word, and a radial's index has 12 bits. */
enum { SQ_MAX_TILTS = 32, SQ_NO_RADIAL = 0xFFF };

/* The gridder loads 32 bits at a time, and so reads a little past the last code. */
enum { SQ_SPARE_BYTES = 4 };

typedef struct {
  uint32_t start;  /* The radial's first gate has this index among the tilt's codes. */
  uint16_t stored; /* The gates from here up to `count` are clear. */
  uint16_t count;
} sq_tilt_radial;

/* The two radials on either side of an azimuth bin. The lowest 12 bits are the nearest, or
 * SQ_NO_RADIAL in a gap. The next 12 are the other, and the top 8 the other's weight in 256ths. */
typedef uint32_t sq_bearing;
#define SQ_BEARING(nearest, other, weight) ((nearest) | (other) << 12 | (weight) << 24)
#define SQ_NEAREST_RADIAL(bearing) ((bearing)&0xFFF)
#define SQ_OTHER_RADIAL(bearing) ((bearing) >> 12 & 0xFFF)
#define SQ_OTHER_WEIGHT(bearing) ((bearing) >> 24)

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
  SQ_POINTER(const void) codes;
  SQ_POINTER(const sq_tilt_radial) radials;
  SQ_POINTER(const sq_bearing) bearings;
} sq_tilt_gates;

/* All that the gridder knows of a radar. Its pointers count from its own start. */
typedef struct {
  sq_tilt_gates tilts[SQ_MAX_TILTS];
  SQ_POINTER(sq_vpr) vprs; /* This is NULL unless it sees widespread rain. */
  int tilt_count, bits;
  float antenna_m, freshness, half_beam;
  float reach_m; /* Its beams are under the top of the grid out to this distance. */
  sq_fading fading;
  sq_per_tilt sine, cosine, first_gate_m, per_metre, gate_count, per_quarter, fold;
  uint32_t bridges; /* Bit i says that tilts i and i + 1 are near enough to interpolate between. */
  /* Bit i says that tilt i has an echo or a hole somewhere in the cell. Elsewhere no gate need be
   * read. */
  uint32_t busy[SQ_SECTORS * SQ_ANNULI];
} sq_radar_tables;

/* Where the columns of a block lie, as a radar sees them. */
typedef struct {
  SQ_POINTER(const sq_radar_tables) radar; /* This counts from the first radar. */
  int own;                                 /* The radar is read at the columns of this level. */
  float corners[4][2]; /* The block's corners lie these many metres east and north of the radar. */
} sq_radar_view;

#endif
