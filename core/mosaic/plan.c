/* Finds the tiles that the radars reach, and how fine each must be. */
#include "mosaic/plan.h"

#include "mosaic/cpu.h"

#include <stdlib.h>

/* Returns the width of the finest voxels in a row of tiles. 6378137 m is the radius of Web
 * Mercator. */
static double voxel_m(int row) {
  double latitude_deg = sq_mercator_inverse(0, (row + 0.5) / SQ_TILES_ROUND).latitude_deg;
  return 2 * M_PI * 6378137 * cos(latitude_deg * SQ_RADIAN) / SQ_EARTH_SIDE;
}

/* Returns the coarsest level whose voxels are no wider than a gate's footprint. Level 2 would do
 * from 4 times the finest width, but it is also a kilometre high, so it waits until 6, where the
 * beams are well apart. */
static int level_for(double footprint_m, double finest_m) {
  return footprint_m >= 6 * finest_m ? 2 : footprint_m >= 2 * finest_m;
}

/* Lists the tiles that a radar reaches. A circle of 1.45 half sides, which is a little over the
 * root of 2, holds a tile. */
static bool add_contacts(sq_plan *p, const sq_radar *radar, size_t index, sq_region within) {
  const squall_site *site = &radar->tilt_set.source.site;
  const sq_place place = sq_site_on_grid(&p->map, site);
  const sq_region region = sq_region_round(&p->map, site, radar->tables.reach_m, within);
  for (int y = region.low[1]; y < region.high[1]; y++)
    for (int x = region.low[0]; x < region.high[0]; x++) {
      double offset[2], finest_m = voxel_m(y), half_m = finest_m * (SQ_BRICK << SQ_TILE_LEVEL) / 2;
      sq_offset_to(place,
                   sq_mercator_inverse((x + 0.5) / SQ_TILES_ROUND, (y + 0.5) / SQ_TILES_ROUND),
                   offset);
      double ground_m = hypot(offset[0], offset[1]);
      if (ground_m - 1.45 * half_m > radar->tables.reach_m)
        continue;
      if (!SQ_RESERVE(p->contacts, p->contact_capacity, p->contact_count + 1))
        return false;
      p->contacts[p->contact_count++] = (sq_contact){
          sq_key((sq_address){SQ_TILE_LEVEL, {x, y, 0}}), index,
          level_for(sq_radar_footprint_m(radar, fmax(ground_m - half_m, 0)), finest_m),
          sq_radar_is_busy(radar, offset, 1.45 * half_m),
          radar->motion ? sq_hash_motion(radar->recipe, radar->motion, offset, 1.45 * half_m)
                        : radar->recipe};
    }
  return true;
}

static int compare_contacts(const void *left, const void *right) {
  const sq_contact *a = left, *b = right;
  return a->key != b->key ? SQ_ORDER(a->key, b->key) : SQ_ORDER(a->radar, b->radar);
}

bool sq_plan_tiles(sq_plan *p, const squall_map *map, const sq_radar *const *radars, size_t count,
                   sq_region region) {
  *p = (sq_plan){.map = *map, .radars = radars, .radar_count = count};
  for (size_t i = 0; i < count; i++)
    if (p->radars[i]->tables.reach_m > 0 && !add_contacts(p, p->radars[i], i, region))
      return false;
  p->empty = p->contact_count == 0;
  if (p->empty) { /* A tree needs a tile, even if all of it is unknown. */
    if (!SQ_RESERVE(p->contacts, p->contact_capacity, 1))
      return false;
    p->contacts[p->contact_count++] =
        (sq_contact){.key = sq_key((sq_address){.level = SQ_TILE_LEVEL}), .level = SQ_TILE_LEVEL};
  }
  qsort(p->contacts, p->contact_count, sizeof *p->contacts, compare_contacts);
  p->tiles = malloc(p->contact_count * sizeof *p->tiles);
  p->starts = malloc((p->contact_count + 1) * sizeof *p->starts);
  if (!p->tiles || !p->starts)
    return false;
  for (size_t i = 0; i < p->contact_count;) {
    sq_tile tile = {sq_address_of(p->contacts[i].key), SQ_TILE_LEVEL, SQ_HASH_START};
    bool busy = false;
    p->starts[p->tile_count] = i;
    for (; i < p->contact_count && p->contacts[i].key == sq_key(tile.address); i++) {
      tile.leaf_level = SQ_MIN(tile.leaf_level, p->contacts[i].level);
      busy |= p->contacts[i].busy;
      tile.input_hash = SQ_HASH(tile.input_hash, p->contacts[i].input_hash);
    }
    /* Clear air keeps no bricks of the finest level. */
    tile.leaf_level = SQ_MAX(tile.leaf_level, !busy);
    p->tiles[p->tile_count++] = tile;
  }
  p->starts[p->tile_count] = p->contact_count;
  return true;
}

void sq_plan_views(const sq_plan *p, size_t tile, const sq_block *block, sq_radar_view *views,
                   size_t *radars) {
  for (int own = SQ_LEAF_LEVELS - 1; own >= block->level; own--)
    for (const sq_contact *c = p->contacts + p->starts[tile]; c < p->contacts + p->starts[tile + 1];
         c++) {
      if (SQ_MAX(c->level, block->level) != own)
        continue;
      *views++ = sq_radar_view_of(&p->map, p->radars[c->radar], own, block);
      if (radars)
        *radars++ = c->radar;
    }
}

squall_status sq_fill_on_cpu(const sq_plan *p, size_t tile, squall_merge merge,
                             const sq_block *block, int *top, squall_job *job) {
  sq_radar_view *views = malloc(sq_radars_at(p, tile) * sizeof *views);
  if (!views)
    return SQ_NO_MEMORY(job);
  sq_plan_views(p, tile, block, views, NULL);
  const squall_status status =
      sq_fill_columns(views, sq_radars_at(p, tile), merge, block, top, job);
  free(views);
  return status;
}

void sq_plan_free(sq_plan *plan) {
  free(plan->contacts);
  free(plan->tiles);
  free(plan->starts);
}
