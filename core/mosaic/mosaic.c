/* Fills each tile of the plan from the radars that reach it. */
#include "mosaic/mosaic.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
  sq_plan plan;
  sq_gridder *gridder;
  squall_merge merge;
  int threads;
} gridding;

static void begin(void *context, sq_tile_result *const *cached) {
  const gridding *g = context;
  sq_gridder_begin(g->gridder, &g->plan, g->merge, cached, g->threads);
}

static squall_status fill(void *context, size_t tile, int thread, sq_block *block,
                          squall_job *job) {
  (void)thread;
  const gridding *g = context;
  int top = 0;
  if (!sq_gridder_fill(g->gridder, tile, block, &top))
    SQ_TRY(sq_fill_on_cpu(&g->plan, tile, g->merge, block, &top, job));
  /* An echo in the top layer is repeated in the padding above it. */
  if (top < SQ_EARTH_LAYERS >> block->level)
    block->ceiling = block->begin[2] + top;
  return SQUALL_OK;
}

static void describe(const sq_mosaic *mosaic, const sq_source *sources, size_t count,
                     sq_head *head) {
  *head = (sq_head){.recipe = mosaic->recipe,
                    .info = {.time_ms = mosaic->time_ms,
                             .simulated = mosaic->simulated,
                             .map = mosaic->map,
                             .value_bounds = {INFINITY, -INFINITY, INFINITY, -INFINITY, 0, 20},
                             .max_error = mosaic->max_error,
                             .source_count = (int)count},
                    .grid = sq_earth_grid(&mosaic->map),
                    .encoding = sq_field_encoding(mosaic->field)};
  snprintf(head->info.field, sizeof head->info.field, "%s", squall_field_name(mosaic->field));
  snprintf(head->warning, sizeof head->warning, "%s", mosaic->warning);
  for (size_t i = 0; i < count; i++)
    sq_map_include(&mosaic->map, &sources[i].site, head->info.value_bounds);
}

squall_status sq_build_mosaic(sq_store *store, const sq_mosaic *mosaic,
                              const sq_radar *const *radars, size_t count, sq_head *head,
                              squall_job *job) {
  sq_source *sources = calloc(count, sizeof *sources);
  if (!sources)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < count; i++)
    sources[i] = radars[i]->tilt_set.source;
  describe(mosaic, sources, count, head);
  for (size_t i = 0; i < count; i++)
    head->info.simulated |= radars[i]->tilt_set.simulated;
  gridding g = {.gridder = mosaic->gridder,
                .merge = sq_merge_for(mosaic->field, mosaic->merge),
                .threads = sq_thread_count(job)};
  squall_status status = sq_plan_tiles(&g.plan, &mosaic->map, radars, count, mosaic->region)
                             ? SQUALL_OK
                             : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK && (store || !g.plan.empty))
    status = sq_update_tree(
        store, head, sources,
        &(sq_filler){g.plan.tiles, g.plan.tile_count, fill, &g, "Gridding", NULL, begin},
        mosaic->tile_cache, job);
  sq_gridder_end(g.gridder);
  free(sources);
  sq_plan_free(&g.plan);
  return status;
}

squall_status sq_join_mosaic(sq_store *store, const sq_mosaic *mosaic, const sq_source *sources,
                             size_t count, sq_head *head, squall_job *job) {
  const sq_tile_cache *tile_cache = mosaic->tile_cache;
  sq_tile *tiles = calloc(tile_cache->count, sizeof *tiles);
  if (!tiles)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < tile_cache->count; i++)
    tiles[i] = (sq_tile){sq_address_of(tile_cache->results[i]->key),
                         .input_hash = tile_cache->results[i]->input_hash};
  describe(mosaic, sources, count, head);
  squall_status status = sq_update_tree(store, head, sources,
                                        &(sq_filler){tiles, tile_cache->count, .stage = "Joining"},
                                        mosaic->tile_cache, job);
  free(tiles);
  return status;
}
