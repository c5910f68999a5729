/* Only the tiles that are not all clear or all unknown take memory. */
#include "product/raster.h"

#include "product/tiles.h"

#include <math.h>
#include <stdlib.h>

/* Each level of peaks has the greatest of a square with this many columns along its side. */
enum { PEAK_LEVELS = 4, PEAKS = 60 * 60 + 30 * 30 + 15 * 15 + 5 * 5 };
static const int peak_sides[PEAK_LEVELS] = {2, 4, 8, 24};
static const int peak_starts[PEAK_LEVELS] = {0, 60 * 60, 60 * 60 + 30 * 30, PEAKS - 5 * 5};
_Static_assert(SQ_TILE_CORE == 120, "the numbers of peaks are for this size of tile");

typedef struct {
  sq_product_tile tile;
  sq_packed peaks[PEAKS];
} detail;

typedef struct {
  detail *detail; /* If this is NULL, every column has the state. */
  sq_packed state;
} entry;

struct sq_raster {
  sq_quantity quantity;
  sq_grid grid;
  int range[4]; /* These are the tiles, as sq_make_product_tiles takes them. */
  entry *entries;
};

static size_t entry_count(const sq_raster *r) {
  return (size_t)(r->range[1] - r->range[0]) * (size_t)(r->range[3] - r->range[2]);
}

static entry *entry_at(const sq_raster *r, int x, int y) {
  return r->entries + (size_t)(y - r->range[2]) * (size_t)(r->range[1] - r->range[0]) +
         (x - r->range[0]);
}

squall_status sq_raster_create(sq_quantity quantity, const squall_map *map, const double box_km[4],
                               sq_raster **raster, squall_job *job) {
  sq_raster made = {quantity, sq_earth_grid(map), {0}, NULL};
  const int tiles = SQ_EARTH_SIDE / SQ_TILE_CORE;
  for (int side = 0; side < 4; side++) {
    const double at = (box_km[side] - made.grid.origin[side / 2]) / made.grid.voxel[side / 2];
    made.range[side] = (int)SQ_CLAMP(floor(at / SQ_TILE_CORE) + side % 2, 0, tiles);
  }
  made.entries = calloc(entry_count(&made) + 1, sizeof *made.entries);
  *raster = made.entries ? malloc(sizeof made) : NULL;
  if (!*raster) {
    free(made.entries);
    return SQ_NO_MEMORY(job);
  }
  **raster = made;
  return SQUALL_OK;
}

void sq_raster_destroy(sq_raster *raster) {
  if (!raster)
    return;
  for (size_t i = 0; i < entry_count(raster); i++)
    free(raster->entries[i].detail);
  free(raster->entries);
  free(raster);
}

static void find_peaks(detail *d) {
  const sq_packed *finer = d->tile.columns + SQ_TILE_SIDE + 1;
  for (int level = 0, row_length = SQ_TILE_SIDE; level < PEAK_LEVELS; level++) {
    const int count = SQ_TILE_CORE / peak_sides[level];
    const int ratio = peak_sides[level] / (level > 0 ? peak_sides[level - 1] : 1);
    sq_packed *peaks = d->peaks + peak_starts[level];
    for (int y = 0; y < count * ratio; y++)
      for (int x = 0; x < count; x++)
        for (int i = 0; i < ratio; i++) {
          sq_packed *peak = &peaks[y / ratio * count + x];
          *peak = SQ_MAX(*peak, finer[y * row_length + x * ratio + i]);
        }
    finer = peaks;
    row_length = count;
  }
}

static squall_status raise_tile(void *context, const int at[2], sq_quantity quantity,
                                const sq_product_tile *tile, squall_job *job) {
  const sq_raster *raster = context;
  entry *e = entry_at(raster, at[0], at[1]);
  sq_packed least = UINT16_MAX, most = 0;
  for (size_t i = 0; i < SQ_COUNT(tile->columns); i++) {
    least = SQ_MIN(least, tile->columns[i]);
    most = SQ_MAX(most, tile->columns[i]);
  }
  if (!e->detail && (least == most || most <= e->state)) {
    e->state = SQ_MAX(e->state, most);
    return SQUALL_OK;
  }
  e->detail = e->detail ? e->detail : calloc(1, sizeof *e->detail);
  if (!e->detail)
    return SQ_NO_MEMORY(job);
  sq_packed *columns = e->detail->tile.columns;
  for (size_t i = 0; i < SQ_COUNT(tile->columns); i++)
    columns[i] = SQ_MAX(SQ_MAX(columns[i], e->state), tile->columns[i]);
  if (sq_is_product(quantity))
    find_peaks(e->detail);
  return SQUALL_OK;
}

squall_status sq_raster_add(sq_raster *raster, squall_tree *const trees[SQ_FIELD_SLOTS],
                            const sq_product_options *options, squall_job *job) {
  SQ_TRY(sq_check_product(raster->quantity, options, job));
  const sq_product_order order = {trees, *options, 1U << raster->quantity};
  return sq_make_product_tiles(&order, raster->range, "Reading columns", raise_tile, raster, job);
}

sq_packed sq_raster_at(const sq_raster *r, double x_km, double y_km, double pixel_km) {
  const double x = (x_km - r->grid.origin[0]) / r->grid.voxel[0] / SQ_TILE_CORE,
               y = (y_km - r->grid.origin[1]) / r->grid.voxel[1] / SQ_TILE_CORE;
  if (!(x >= r->range[0] && x < r->range[1] && y >= r->range[2] && y < r->range[3]))
    return SQUALL_UNKNOWN;
  const entry *e = entry_at(r, (int)x, (int)y);
  if (!e->detail)
    return e->state;
  const double across = (x - (int)x) * SQ_TILE_CORE, along = (y - (int)y) * SQ_TILE_CORE;
  const double columns = pixel_km / r->grid.voxel[0];
  if (columns < 1.25 || !sq_is_product(r->quantity))
    return sq_tile_at(&e->detail->tile, (float)across, (float)along);
  int level = 0;
  while (level + 1 < PEAK_LEVELS && peak_sides[level] < columns)
    level++;
  const int side = peak_sides[level];
  return e->detail
      ->peaks[peak_starts[level] + (int)along / side * (SQ_TILE_CORE / side) + (int)across / side];
}
