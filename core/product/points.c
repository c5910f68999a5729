/* Each tile is read at the points that fall in it, as soon as it is made. */
#include "product/points.h"

#include <math.h>

typedef struct {
  sq_grid grid;
  const double *const *axes;
  const int *counts;
  sq_packed *const *results;
} sampling;

static double in_voxels(const sampling *s, int axis, int index) {
  return (s->axes[axis][index] - s->grid.origin[axis]) / s->grid.voxel[axis];
}

/* Returns the first point along an axis that is not before a tile. */
static int first_in(const sampling *s, int axis, int tile) {
  int low = 0;
  for (int high = s->counts[axis]; low < high;) {
    const int middle = (low + high) / 2;
    if (in_voxels(s, axis, middle) < tile * SQ_TILE_CORE)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static squall_status sample_tile(void *context, const int at[2], sq_quantity product,
                                 const sq_product_tile *tile, squall_job *job) {
  (void)job;
  enum { RUN = 128 };
  const sampling *s = context;
  const int left = first_in(s, 0, at[0]), right = first_in(s, 0, at[0] + 1);
  const int bottom = first_in(s, 1, at[1]), top = first_in(s, 1, at[1] + 1);
  for (int i = left; i < right; i += RUN) {
    float xs[RUN];
    const int count = SQ_MIN(right - i, RUN);
    for (int k = 0; k < count; k++)
      xs[k] = (float)(in_voxels(s, 0, i + k) - at[0] * SQ_TILE_CORE);
    for (int j = bottom; j < top; j++) {
      const float y = (float)(in_voxels(s, 1, j) - at[1] * SQ_TILE_CORE);
      sq_packed *row = s->results[product] + (size_t)j * s->counts[0] + i;
      for (int k = 0; k < count; k++)
        row[k] = sq_tile_at(tile, xs[k], y);
    }
  }
  return SQUALL_OK;
}

squall_status sq_products_at(const sq_product_order *order, const squall_map *map,
                             const double *const axes[2], const int counts[2],
                             sq_packed *const results[SQ_QUANTITY_COUNT], squall_job *job) {
  sampling s = {sq_earth_grid(map), axes, counts, results};
  int range[4];
  for (int side = 0; side < 4; side++) {
    const int axis = side / 2, end = side % 2;
    const double tile = floor(in_voxels(&s, axis, end * (counts[axis] - 1)) / SQ_TILE_CORE) + end;
    const int tiles = SQ_EARTH_SIDE / SQ_TILE_CORE;
    range[side] = (int)SQ_CLAMP(tile, 0, tiles);
  }
  return sq_make_product_tiles(order, range, NULL, sample_tile, &s, job);
}
