/* Grids any number of radars into one tree. */
#ifndef SQ_MOSAIC_H
#define SQ_MOSAIC_H

#include "mosaic/gridder.h"
#include "mosaic/region.h"
#include "store/store.h"
#include "tree/tile_cache.h"

typedef struct {
  squall_field field;
  int64_t time_ms;
  squall_map map;
  squall_merge merge;
  double max_error;
  int64_t recipe;
  const char *warning;
  sq_gridder *gridder; /* This is NULL for the CPU. */
  sq_region region;
  sq_tile_cache *tile_cache; /* This may be NULL. */
  bool simulated;            /* The tree is marked as simulated even if none of these radars is. */
} sq_mosaic;

/* Velocity and differential phase depend on where the radar stands, so they always take the nearest
 * radar. */
static inline squall_merge sq_merge_for(squall_field field, squall_merge wanted) {
  return sq_is_velocity(field) || field == SQUALL_DIFFERENTIAL_PHASE ? SQUALL_MERGE_NEAREST
                                                                     : wanted;
}

/* Grids radars into a tree, and sets `head`. `radars` are in order of site, and one without tilts
 * adds nothing. sq_update_tree says how the store and the tile cache are used. */
squall_status sq_build_mosaic(sq_store *store, const sq_mosaic *mosaic,
                              const sq_radar *const *radars, size_t count, sq_head *head,
                              squall_job *job);
/* Builds the tree from the tiles that the tile cache carries, with no gridding. There must be at
 * least one. */
squall_status sq_join_mosaic(sq_store *store, const sq_mosaic *mosaic, const sq_source *sources,
                             size_t count, sq_head *head, squall_job *job);

#endif
