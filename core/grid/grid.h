/* The shape of a tree: its levels, and the addresses and keys of its nodes. */
#ifndef SQ_GRID_H
#define SQ_GRID_H

#include "base/base.h"
#include "kernel/earth.h"
#include "squall/tree.h"

enum { SQ_MAX_SIDE = 1 << 20 };

/* A voxel's value is offset + scale * code. */
typedef struct {
  int bits;        /* A code has 8 or 16 bits. */
  int first_value; /* This is SQ_FIRST_ECHO, or 0 for an image in which every voxel has a value. */
  /* Filters take in the codes from this one up, and a lower code is a hole. Reflectivity blends
   * with clear air, so that an echo fades out at its edge. The other fields do not. */
  int first_blended;
  double scale, offset;
} sq_encoding;

/* Voxel i of level 0, the finest, spans [i, i + 1] of grid space. */
typedef struct {
  int size[3];
  int64_t halvings[3]; /* Bit L says that the axis is halved between levels L and L + 1. */
  double origin[3];    /* This and `voxel` lead from grid space to data space. */
  double voxel[3];
  double inset; /* The volume ends this far inside the grid. That is 0.5 for point data. */
} sq_grid;

/* The grid of every radar tree. Its data space is the Map frame about the map's centre. */
sq_grid sq_earth_grid(const squall_map *map);

/* Returns the grid of an image. Each level halves the axes with the smallest voxels, until one
 * brick holds everything. */
sq_grid sq_image_grid(const squall_lattice *lattice, bool cell_data);

bool sq_grid_is_valid(const sq_grid *grid);
int sq_root_level(const sq_grid *grid);

/* A voxel of `level` is 2 to this power voxels of level 0 long. */
static inline int sq_shift(const sq_grid *grid, int level, int axis) {
  return __builtin_popcountll((uint64_t)grid->halvings[axis] & ((1ULL << level) - 1));
}

/* Returns 1 if the nodes of `level` have two children along the axis, and 0 if they have one. */
static inline int sq_splits(const sq_grid *grid, int level, int axis) {
  return level > 0 && (grid->halvings[axis] >> (level - 1) & 1);
}

static inline int sq_voxels_along(const sq_grid *grid, int level, int axis) {
  return ((grid->size[axis] - 1) >> sq_shift(grid, level, axis)) + 1;
}

static inline int sq_bricks_along(const sq_grid *grid, int level, int axis) {
  return (sq_voxels_along(grid, level, axis) + SQ_CORE - 1) / SQ_CORE;
}

typedef struct {
  int level;
  int at[3]; /* These count bricks of that level. */
} sq_address;

/* A key holds the level, y, x and z, from its highest bits down, with 18 bits for each axis. */
static inline uint64_t sq_key(sq_address a) {
  const uint64_t side = 1 << 18;
  return (((uint64_t)a.level * side + (uint64_t)a.at[1]) * side + (uint64_t)a.at[0]) * side +
         (uint64_t)a.at[2];
}

static inline sq_address sq_address_of(uint64_t key) {
  const uint64_t mask = (1 << 18) - 1;
  return (sq_address){(int)(key >> 54),
                      {(int)(key >> 18 & mask), (int)(key >> 36 & mask), (int)(key & mask)}};
}

/* `octant` gets bit `axis` set where the node is the upper of two children. */
sq_address sq_parent(const sq_grid *grid, sq_address node, int *octant);

/* Returns false if the grid has no such child. */
bool sq_child(const sq_grid *grid, sq_address node, int octant, sq_address *child);

/* Finds the box of a node in grid space, without its apron. It can reach past the grid. */
void sq_node_box(const sq_grid *grid, sq_address node, double box[6]);

/* Returns the lowest code that is no hole in a hybrid's small volume. Reflectivity has no holes
 * there, since unknown counts as clear. */
static inline int sq_first_in_small(const sq_encoding *encoding) {
  return encoding->first_blended == SQ_CODE_CLEAR ? 0 : encoding->first_blended;
}

/* Returns the encoding of a radar field, which has the range and the precision of a WSR-88D's. */
sq_encoding sq_field_encoding(squall_field field);

#endif
