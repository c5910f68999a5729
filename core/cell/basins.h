/* Divides the strong echo of a tree into basins, one round each peak that stands out. */
#ifndef SQ_BASINS_H
#define SQ_BASINS_H

#include "product/stack.h"

/* Basins are made of the voxels of this level, which are a kilometre high and about as wide. */
enum { SQ_BASIN_LEVEL = 2 };
#define SQ_BASIN_FLOOR_DBZ 35.0

typedef struct {
  int32_t at[3];
  float dbz;
  size_t peak; /* This is the index of the strongest voxel of its basin. */
} sq_basin_voxel;

/* The voxels are in order of y, x and z. */
typedef struct {
  sq_basin_voxel *voxels; /* The caller frees these, after a failure too. */
  size_t count, capacity;
  int tiles[4]; /* They lie in this range of tiles, as sq_make_product_tiles takes it. */
} sq_basins;

squall_status sq_find_basins(const squall_tree *reflectivity, sq_basins *basins, squall_job *job);

/* Returns the index of the first voxel that does not come before a place. */
size_t sq_basin_voxel_from(const sq_basins *basins, const int32_t at[3]);

#endif
