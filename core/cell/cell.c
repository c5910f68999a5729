/* A cell's core is the top of a basin. It counts if it is strong, deep and large enough, which a
 * bright band or clutter is not. Its numbers are those of the column products, at their full
 * resolution. */
#include "cell/cell.h"

#include "cell/basins.h"
#include "geo/geodesy.h"
#include "polar/polar.h"
#include "polar/tilts.h"
#include "product/tiles.h"

#include <stdlib.h>

#define CORE_DB 15.0
#define LEAST_PEAK_DBZ 40.0
#define LEAST_DEPTH_KM 3.0
#define LEAST_VOLUME_KM3 30.0

/* In the place of a cell, a voxel counts half as much as one that is this much lower. So the place
 * is where the rain falls, and no anvil draws it away. */
#define HALVING_KM 1.5

#define LAYER_KM (SQ_LAYER_M / 1000 * (1 << SQ_BASIN_LEVEL))

enum { PRODUCTS = SQ_MESH + 1 - SQ_COMPOSITE_REFLECTIVITY };
typedef struct {
  sq_packed of[PRODUCTS];
} readings;

typedef struct {
  sq_basins basins;
  readings *columns; /* The lowest voxel of each column has the column's greatest. */
} finding;

static bool is_in_column(const sq_basins *b, size_t i, const int32_t at[3]) {
  return i < b->count && b->voxels[i].at[0] == at[0] && b->voxels[i].at[1] == at[1];
}

static squall_status take_tile(void *context, const int tile_at[2], sq_quantity quantity,
                               const sq_product_tile *tile, squall_job *job) {
  (void)job;
  enum { SIDE = 1 << SQ_BASIN_LEVEL };
  const finding *f = context;
  for (int i = 0; i < SQ_CORE * SQ_CORE; i++) {
    const int x = i % SQ_CORE, y = i / SQ_CORE;
    const sq_packed *first =
        tile->columns + (ptrdiff_t)(y * SIDE + 1) * SQ_TILE_SIDE + x * SIDE + 1;
    const int32_t at[3] = {tile_at[0] * SQ_CORE + x, tile_at[1] * SQ_CORE + y, 0};
    sq_packed most = 0;
    for (int k = 0; k < SIDE * SIDE; k++)
      most = SQ_MAX(most, first[k / SIDE * SQ_TILE_SIDE + k % SIDE]);
    const size_t lowest =
        most >= SQ_FIRST_PACKED_ECHO ? sq_basin_voxel_from(&f->basins, at) : SIZE_MAX;
    if (is_in_column(&f->basins, lowest, at))
      f->columns[lowest].of[quantity - SQ_COMPOSITE_REFLECTIVITY] = most;
  }
  return SQUALL_OK;
}

/* The sums over the core of one basin. */
typedef struct {
  size_t peak;
  double weight, x, y;
  int voxels, columns, layers[2];
  readings most;
} core;

static int by_peak(const void *a, const void *b) {
  return SQ_ORDER(((const core *)a)->peak, ((const core *)b)->peak);
}

static double excess_of(const sq_basins *b, const sq_basin_voxel *v) {
  return v->dbz - fmax(b->voxels[v->peak].dbz - CORE_DB, SQ_BASIN_FLOOR_DBZ - 1);
}

/* Adds the column that starts at voxel `first`, and returns where the next starts. Its products go
 * to the core that has its strongest voxel. */
static size_t add_column(const finding *f, size_t first, core *cores, size_t count) {
  const sq_basins *b = &f->basins;
  core *owner = NULL;
  float strongest = 0;
  size_t i = first;
  for (; is_in_column(b, i, b->voxels[first].at); i++) {
    const sq_basin_voxel *v = &b->voxels[i];
    core *c = excess_of(b, v) > 0
                  ? bsearch(&(core){.peak = v->peak}, cores, count, sizeof *c, by_peak)
                  : NULL;
    if (!c)
      continue;
    const double weight = excess_of(b, v) * exp2(-v->at[2] * LAYER_KM / HALVING_KM);
    c->weight += weight;
    c->x += weight * (v->at[0] + 0.5);
    c->y += weight * (v->at[1] + 0.5);
    c->voxels++;
    c->layers[0] = SQ_MIN(c->layers[0], v->at[2]);
    c->layers[1] = SQ_MAX(c->layers[1], v->at[2] + 1);
    owner = v->dbz > strongest ? c : owner;
    strongest = SQ_MAX(strongest, v->dbz);
  }
  for (int k = 0; owner && k < PRODUCTS; k++)
    owner->most.of[k] = SQ_MAX(owner->most.of[k], f->columns[first].of[k]);
  if (owner)
    owner->columns++;
  return i;
}

static sq_reading reading_of(const core *c, sq_quantity product) {
  const sq_quantity_info info = sq_quantity_describe(product);
  return sq_unpack(&info, c->most.of[product - SQ_COMPOSITE_REFLECTIVITY]);
}

static sq_cell describe(const squall_tree *tree, const core *c) {
  const double per_voxel = (double)(1 << SQ_BASIN_LEVEL) / SQ_EARTH_SIDE;
  const sq_place place =
      sq_on_grid(&tree->head.info.map,
                 sq_mercator_inverse(c->x / c->weight * per_voxel, c->y / c->weight * per_voxel));
  const double width_km =
      2 * M_PI * SQUALL_GLOBE_RADIUS_KM * per_voxel * cos(place.latitude_deg * SQ_RADIAN);
  return (sq_cell){.time_ms = tree->head.info.time_ms,
                   .latitude_deg = place.latitude_deg,
                   .longitude_deg = remainder(place.longitude_deg, 360),
                   .base_km = c->layers[0] * LAYER_KM,
                   .core_top_km = c->layers[1] * LAYER_KM,
                   .radius_km = sqrt(c->columns / M_PI) * width_km,
                   .volume_km3 = c->voxels * width_km * width_km * LAYER_KM,
                   .max_dbz = reading_of(c, SQ_COMPOSITE_REFLECTIVITY).value,
                   .top_km = reading_of(c, SQ_ECHO_TOP).value,
                   .vil_kg_m2 = reading_of(c, SQ_VIL).value,
                   .mesh_mm = reading_of(c, SQ_MESH).value,
                   .top_unseen = reading_of(c, SQ_ECHO_TOP).top_unseen,
                   .rotation_m_s = NAN,
                   .m_s = {NAN, NAN}};
}

static int strongest_first(const void *left, const void *right) {
  const sq_cell *a = left, *b = right;
  return a->vil_kg_m2 != b->vil_kg_m2 ? SQ_ORDER(b->vil_kg_m2, a->vil_kg_m2)
                                      : SQ_ORDER(a->longitude_deg, b->longitude_deg);
}

static bool list_cells(const finding *f, const squall_tree *tree, sq_cells *out) {
  const sq_basins *b = &f->basins;
  core *cores = NULL;
  size_t count = 0, capacity = 0;
  bool done = true;
  for (size_t i = 0; done && i < b->count; i++)
    if (b->voxels[i].peak == i && b->voxels[i].dbz >= LEAST_PEAK_DBZ &&
        (done = SQ_RESERVE(cores, capacity, count + 1)))
      cores[count++] = (core){.peak = i, .layers = {SQ_EARTH_LAYERS, 0}};
  done = done && SQ_RESERVE(out->cells, out->capacity, out->count + count + 1);
  for (size_t i = 0; done && count > 0 && i < b->count;)
    i = add_column(f, i, cores, count);
  const size_t first = out->count;
  for (size_t i = 0; done && i < count; i++) {
    const sq_cell cell = describe(tree, &cores[i]);
    /* A core that lies wholly over or under a stronger one has no products of its own. */
    if (cell.core_top_km - cell.base_km >= LEAST_DEPTH_KM && cell.volume_km3 >= LEAST_VOLUME_KM3 &&
        cell.max_dbz >= LEAST_PEAK_DBZ)
      out->cells[out->count++] = cell;
  }
  if (done)
    qsort(out->cells + first, out->count - first, sizeof *out->cells, strongest_first);
  free(cores);
  return done;
}

static squall_status measure(finding *f, squall_tree *tree, const sq_product_options *options,
                             sq_cells *cells, squall_job *job) {
  SQ_TRY(sq_find_basins(tree, &f->basins, job));
  if (f->basins.count == 0)
    return SQUALL_OK;
  f->columns = calloc(f->basins.count, sizeof *f->columns);
  if (!f->columns)
    return SQ_NO_MEMORY(job);
  squall_tree *trees[SQ_FIELD_SLOTS] = {[SQUALL_REFLECTIVITY] = tree};
  const sq_product_order order = {trees, *options,
                                  1U << SQ_COMPOSITE_REFLECTIVITY | 1U << SQ_ECHO_TOP |
                                      1U << SQ_VIL |
                                      (uint32_t)sq_has_isotherms(options) << SQ_MESH};
  SQ_TRY(sq_make_product_tiles(&order, f->basins.tiles, NULL, take_tile, f, job));
  return list_cells(f, tree, cells) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

squall_status sq_find_cells(squall_tree *reflectivity, const sq_product_options *options,
                            sq_cells *cells, squall_job *job) {
  finding f = {0};
  const squall_status status = measure(&f, reflectivity, options, cells, job);
  free(f.basins.voxels);
  free(f.columns);
  return status;
}

static int64_t time_at_azimuth(const sq_sweep *sweep, double azimuth_deg) {
  const sq_radial *nearest = sweep->radials;
  for (const sq_radial *r = nearest; r < sweep->radials + sweep->info.radial_count; r++)
    if (fabs(remainder(r->azimuth_deg - azimuth_deg, 360)) <
        fabs(remainder(nearest->azimuth_deg - azimuth_deg, 360)))
      nearest = r;
  return nearest->time_ms;
}

void sq_find_delay(const squall_volume *scan, sq_cell *cell) {
  const squall_site *site = &scan->info.site;
  double at[2], total = 0, sum = 0, seconds = 0;
  sq_offset_to((sq_place){site->latitude_deg, site->longitude_deg},
               (sq_place){cell->latitude_deg, cell->longitude_deg}, at);
  const double ground_m = hypot(at[0], at[1]);
  for (int i = 0, last = -1; i * SQ_LAYER_M < 1000 * (cell->core_top_km - cell->base_km); i++) {
    const double height_m = 1000 * cell->base_km + (i + 0.5) * SQ_LAYER_M - site->height_m;
    const double elevation = atan2(height_m, ground_m) - ground_m / (2 * SQ_EFFECTIVE_RADIUS_M);
    const int sweep = sq_choose_sweep(scan, SQUALL_REFLECTIVITY, elevation / SQ_RADIAN, 0);
    if (sweep != last)
      seconds = (double)(time_at_azimuth(&scan->sweeps[sweep], atan2(at[0], at[1]) / SQ_RADIAN) -
                         cell->time_ms) /
                1000;
    last = sweep;
    const double weight = height_m > 0 ? exp2(-i * SQ_LAYER_M / 1000 / HALVING_KM) : 0;
    total += weight;
    sum += weight * seconds;
  }
  cell->delay_s = total > 0 ? sum / total : 0;
}
