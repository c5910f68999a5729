/* One field at one time, as a tree of bricks that are unpacked on demand. */
#ifndef SQUALL_TREE_H
#define SQUALL_TREE_H

#include "squall/map.h"
#include "squall/volume.h"

typedef struct squall_tree squall_tree;

/* A radar tree's data space is the Map frame with true heights, in km. An image's is its own
 * coordinates. Boxes are x0, x1, y0, y1, z0, z1. */
typedef struct {
  char field[64];
  int64_t time_ms;
  bool simulated;
  squall_map map;
  double value_bounds[6]; /* the part that holds values, or else all that the radars cover */
  double min, max;        /* of the values; NaN if there are none */
  double max_error;       /* that lossy storage may have added; 0 if it is lossless */
  int source_count;       /* the radars in it */
  int64_t brick_count;
  int64_t brick_bytes; /* compressed */
  SQUALL_RESERVED(16);
} squall_tree_info;

/* A radar that went into a tree. */
typedef struct {
  squall_site site;
  int64_t time_ms; /* of its scan nearest to the tree's time */
  int vcp;
} squall_source;

typedef enum {
  SQUALL_INT8,
  SQUALL_UINT8,
  SQUALL_INT16,
  SQUALL_UINT16,
  SQUALL_INT32,
  SQUALL_UINT32,
  SQUALL_INT64,
  SQUALL_UINT64,
  SQUALL_FLOAT32,
  SQUALL_FLOAT64
} squall_scalar_type;

/* Regularly spaced points, x fastest. */
typedef struct {
  int size[3];
  double origin[3];
  double spacing[3];
} squall_lattice;

/* A dense volume of at most 2^20 samples along an axis. NaN and infinity are unknown. */
typedef struct {
  const void *data;
  squall_scalar_type type;
  int components; /* per sample */
  int component;  /* the one to use, or -1 for the magnitude */
  squall_lattice lattice;
  bool cell_data; /* samples fill their cells, so the volume reaches half a cell past them */
} squall_image;

typedef struct {
  squall_state state;
  double value; /* NaN unless the state is SQUALL_ECHO */
} squall_sample;

/* Keeps 8 bits a sample if that loses nothing, and otherwise 16 over the range of the values. The
 * tree does not refer to the image afterwards. */
SQUALL_API squall_status squall_tree_from_image(const squall_image *image, squall_tree **tree,
                                                squall_job *job);

/* Trees are counted references, and any thread may use one. Each retain needs a release. */
SQUALL_API squall_tree *squall_tree_retain(squall_tree *tree);
SQUALL_API void squall_tree_release(squall_tree *tree);

SQUALL_API squall_tree_info squall_tree_describe(const squall_tree *tree);
SQUALL_API const squall_source *squall_tree_sources(const squall_tree *tree);

/* Samples the finest level at `count` x, y, z triples in data space. The state is the nearest
 * voxel's, and the value is trilinear among the voxels that hold one. */
SQUALL_API squall_status squall_tree_sample(const squall_tree *tree, size_t count,
                                            const double *points, squall_sample *samples,
                                            squall_job *job);

/* Finds a value that a radar's strongest echo reaches over some tens of cubic kilometres, so that
 * no speck of clutter counts. It is NaN if there is no echo. */
SQUALL_API squall_status squall_tree_peak(const squall_tree *tree, double *value, squall_job *job);

#define SQUALL_CLEAR_DBZ (-32.5F)
#define SQUALL_UNKNOWN_DBZ (-33.0F)

/* Fills `values` from the level that matches the lattice, rounded to the field's precision.
 * Reflectivity gives the two values above, so that contours close.
 * Other fields give NaN for both. */
SQUALL_API squall_status squall_tree_resample(const squall_tree *tree,
                                              const squall_lattice *lattice, float *values,
                                              squall_job *job);

/* Room for a value at each point, on huge pages where there are any. Release it with free(). */
SQUALL_API squall_status squall_lattice_allocate(const squall_lattice *lattice, float **values,
                                                 squall_job *job);

/* The lattice over a box (west, east, south, north) of the Map frame, from sea level to 20 km, in
 * step with x = y = 0. A spacing of 0 picks the finest at which `fields` arrays hold 2^25 points in
 * all. Fails past 2^31 points. */
SQUALL_API squall_status squall_lattice_over(const double box_km[4], double spacing_km, int fields,
                                             squall_lattice *lattice, squall_job *job);

/* The lattice of the Globe frame that holds one of the Map frame. Its z is divided by the
 * exaggeration, like the other's. `coarsen` lets it widen the spacing, to keep about the size. */
SQUALL_API squall_status squall_lattice_on_globe(const squall_frame *frame,
                                                 const squall_lattice *flat, bool coarsen,
                                                 squall_lattice *round, squall_job *job);
/* squall_tree_resample, for such a pair. */
SQUALL_API squall_status squall_tree_resample_on_globe(const squall_tree *tree,
                                                       const squall_frame *frame,
                                                       const squall_lattice *flat,
                                                       const squall_lattice *round, float *values,
                                                       squall_job *job);

#endif
