/* Finds the tiles that the radars reach, and how fine each must be. */
#include "mosaic/mosaic.h"

#include "tree/build.h"

#include <stdio.h>
#include <stdlib.h>

enum { TILE_LEVEL = 2, TILES_ROUND = SQ_EARTH_SIDE / (SQ_CORE << TILE_LEVEL) };

/* A radar that reaches a tile. */
typedef struct {
  uint64_t key;
  size_t radar;
  int level; /* that its gates deserve there */
  bool busy;
} contact;

typedef struct {
  contact *contacts;
  size_t contact_count, contact_capacity;
  sq_tile *tiles;
  size_t tile_count;
  size_t *starts; /* tile i has the contacts from starts[i] to starts[i + 1] */
  const sq_radar *const *radars;
  sq_gridder *gridder;
  squall_merge merge;
} plan;

/* The finest voxel, at a row of tiles. */
static double voxel_m(int row) {
  double latitude_deg = sq_mercator_inverse(0, (row + 0.5) / TILES_ROUND).latitude_deg;
  return 2 * M_PI * 6378137 * cos(latitude_deg * SQ_RADIAN) / SQ_EARTH_SIDE;
}

/* A voxel is never larger than a gate's footprint. The coarsest level is also a kilometre high, so
 * it waits until the beams are well apart. */
static int level_for(double footprint_m, double finest_m) {
  return footprint_m >= 6 * finest_m ? 2 : footprint_m >= 2 * finest_m;
}

static bool add_contacts(plan *p, const sq_radar *radar, size_t index) {
  const squall_site *site = &radar->stack.source.site;
  sq_place place = {site->latitude_deg, site->longitude_deg};
  int low[2] = {TILES_ROUND, TILES_ROUND}, high[2] = {0, 0};
  for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 5) {
    double xy[2];
    sq_mercator(sq_travel(place, azimuth_deg, radar->reach_m + 5000), xy);
    for (int axis = 0; axis < 2; axis++) {
      int tile = (int)SQ_CLAMP(xy[axis] * TILES_ROUND, 0, TILES_ROUND - 1);
      low[axis] = SQ_MIN(low[axis], tile);
      high[axis] = SQ_MAX(high[axis], tile);
    }
  }
  for (int y = low[1]; y <= high[1]; y++)
    for (int x = low[0]; x <= high[0]; x++) {
      double offset[2], finest_m = voxel_m(y), half_m = finest_m * (SQ_BRICK << TILE_LEVEL) / 2;
      sq_offset_to(place, sq_mercator_inverse((x + 0.5) / TILES_ROUND, (y + 0.5) / TILES_ROUND),
                   offset);
      double ground_m = hypot(offset[0], offset[1]);
      if (ground_m - 1.45 * half_m > radar->reach_m)
        continue;
      if (!SQ_RESERVE(p->contacts, p->contact_capacity, p->contact_count + 1))
        return false;
      p->contacts[p->contact_count++] =
          (contact){sq_key((sq_address){TILE_LEVEL, {x, y, 0}}), index,
                    level_for(sq_radar_footprint_m(radar, fmax(ground_m - half_m, 0)), finest_m),
                    sq_radar_is_busy(radar, offset, 1.45 * half_m)};
    }
  return true;
}

static int compare_contacts(const void *left, const void *right) {
  const contact *a = left, *b = right;
  return a->key != b->key ? SQ_ORDER(a->key, b->key) : SQ_ORDER(a->radar, b->radar);
}

static bool make_plan(plan *p, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (p->radars[i]->reach_m > 0 && !add_contacts(p, p->radars[i], i))
      return false;
  if (p->contact_count == 0) { /* a tree needs a tile, even if all of it is unknown */
    if (!SQ_RESERVE(p->contacts, p->contact_capacity, 1))
      return false;
    p->contacts[p->contact_count++] =
        (contact){.key = sq_key((sq_address){.level = TILE_LEVEL}), .level = TILE_LEVEL};
  }
  qsort(p->contacts, p->contact_count, sizeof *p->contacts, compare_contacts);
  p->tiles = malloc(p->contact_count * sizeof *p->tiles);
  p->starts = malloc((p->contact_count + 1) * sizeof *p->starts);
  if (!p->tiles || !p->starts)
    return false;
  for (size_t i = 0; i < p->contact_count;) {
    sq_tile tile = {sq_address_of(p->contacts[i].key), TILE_LEVEL};
    bool busy = false;
    p->starts[p->tile_count] = i;
    for (; i < p->contact_count && p->contacts[i].key == sq_key(tile.address); i++) {
      tile.leaf_level = SQ_MIN(tile.leaf_level, p->contacts[i].level);
      busy |= p->contacts[i].busy;
    }
    tile.leaf_level = SQ_MAX(tile.leaf_level, !busy); /* clear air keeps no finest bricks */
    p->tiles[p->tile_count++] = tile;
  }
  p->starts[p->tile_count] = p->contact_count;
  return true;
}

static squall_status fill(void *context, size_t tile, int thread, sq_block *block,
                          squall_job *job) {
  const plan *p = context;
  size_t count = 0;
  sq_sight *sights = malloc((p->starts[tile + 1] - p->starts[tile]) * sizeof *sights);
  if (!sights)
    return SQ_NO_MEMORY(job);
  for (int own = SQ_LEAF_LEVELS - 1; own >= block->level; own--)
    for (const contact *c = p->contacts + p->starts[tile]; c < p->contacts + p->starts[tile + 1];
         c++)
      if (SQ_MAX(c->level, block->level) == own)
        sights[count++] = sq_sight_of(p->radars[c->radar], own, block);
  int top = 0;
  squall_status status = sq_gridder_fill(p->gridder, thread, sights, count, p->merge, block, &top)
                             ? SQUALL_OK
                             : sq_fill_columns(sights, count, p->merge, block, &top, job);
  if (top < SQ_EARTH_LAYERS >> block->level) /* or else padding repeats its values */
    block->ceiling = block->begin[2] + top;
  free(sights);
  return status;
}

squall_status sq_build_mosaic(sq_store *store, const sq_mosaic *mosaic,
                              const sq_radar *const *radars, size_t count, sq_head *head,
                              squall_job *job) {
  *head = (sq_head){.recipe = mosaic->recipe,
                    .info = {.time_ms = mosaic->time_ms,
                             .map = mosaic->map,
                             .value_bounds = {INFINITY, -INFINITY, INFINITY, -INFINITY, 0, 20},
                             .max_error = mosaic->max_error,
                             .source_count = (int)count},
                    .grid = sq_earth_grid(&mosaic->map),
                    .encoding = sq_field_encoding(mosaic->field)};
  snprintf(head->info.field, sizeof head->info.field, "%s", squall_field_name(mosaic->field));
  snprintf(head->warning, sizeof head->warning, "%s", mosaic->warning);
  squall_source *sources = malloc(count * sizeof *sources);
  for (size_t i = 0; sources && i < count; i++) {
    sources[i] = radars[i]->stack.source;
    head->info.simulated |= radars[i]->stack.simulated;
    sq_map_include(&mosaic->map, &sources[i].site, head->info.value_bounds);
  }
  bool relative = mosaic->field == SQUALL_VELOCITY || mosaic->field == SQUALL_DIFFERENTIAL_PHASE;
  plan p = {.radars = radars,
            .gridder = mosaic->gridder,
            .merge = relative ? SQUALL_MERGE_NEAREST : mosaic->merge};
  sq_gridder_load(p.gridder, radars, count, sq_thread_count(job));
  squall_status status =
      sources && make_plan(&p, count)
          ? sq_build_tree(store, head, sources,
                          &(sq_filler){p.tiles, p.tile_count, fill, &p, "Gridding"}, job)
          : SQ_NO_MEMORY(job);
  sq_gridder_unload(p.gridder);
  free(sources);
  free(p.contacts);
  free(p.tiles);
  free(p.starts);
  return status;
}
