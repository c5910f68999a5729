/* A voxel takes the tree with the nearest radar, among those that know it. Where the trees do not
 * overlap, that is the voxel as it was. Clear air never replaces a strong echo, as in a mosaic. */
#include "merge/combine.h"

#include "geo/geodesy.h"
#include "mosaic/region.h"
#include "mosaic/tilt_set.h"
#include "tree/build.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  squall_tree *const *trees;
  size_t count;
  sq_tile *tiles;
  size_t tile_count, tile_capacity;
} combining;

/* For each column of a block, the square of the distance to a tree's nearest radar. */
static void measure(const squall_tree *tree, const sq_block *block, const int size[3],
                    float *squares) {
  for (int i = 0; i < size[0] * size[1]; i++)
    squares[i] = 1e30F;
  for (const sq_source *s = tree->sources; s < tree->sources + tree->head.info.source_count; s++) {
    double at[2];
    sq_mercator(sq_site_on_grid(&tree->head.info.map, &s->site), at);
    for (int axis = 0; axis < 2; axis++)
      at[axis] = ldexp(at[axis] * SQ_EARTH_SIDE, -block->level) - block->first[axis] -
                 block->begin[axis] - 0.5;
    for (int i = 0; ldexp(hypot(at[0], at[1]), block->level) < 5000 && i < size[0] * size[1]; i++) {
      const div_t own = div(i, size[0]);
      squares[i] = fminf(squares[i], (float)((own.rem - at[0]) * (own.rem - at[0]) +
                                             (own.quot - at[1]) * (own.quot - at[1])));
    }
  }
}

static bool replaces(uint16_t code, bool nearer, uint16_t old, float strong) {
  if (code == SQ_CODE_CLEAR && old >= SQ_FIRST_ECHO)
    return nearer && (float)old < strong;
  return nearer || (old == SQ_CODE_CLEAR && code >= SQ_FIRST_ECHO && (float)code >= strong);
}

static squall_status fill(void *context, size_t tile, int thread, sq_block *block,
                          squall_job *job) {
  (void)tile, (void)thread;
  const combining *c = context;
  squall_lattice lattice;
  for (int axis = 0; axis < 3; axis++)
    lattice.size[axis] = block->end[axis] - block->begin[axis];
  const size_t columns = (size_t)lattice.size[0] * (size_t)lattice.size[1],
               voxels = columns * (size_t)lattice.size[2];
  float *values = calloc(2 * voxels + columns, sizeof *values), *nearest = values + voxels,
        *squares = nearest + voxels;
  squall_status status = values ? SQUALL_OK : SQ_NO_MEMORY(job);
  const sq_fading fading = sq_fading_of(&c->trees[0]->head.encoding);
  const float strong = (fading.weak + fading.strong) / 2;
  for (size_t k = 0; status == SQUALL_OK && k < c->count; k++) {
    const sq_grid *grid = &c->trees[k]->head.grid;
    const sq_encoding *e = &c->trees[k]->head.encoding;
    for (int axis = 0; axis < 3; axis++) {
      lattice.spacing[axis] = ldexp(grid->voxel[axis], block->level);
      lattice.origin[axis] = grid->origin[axis] + (block->first[axis] + block->begin[axis] + 0.5) *
                                                      lattice.spacing[axis];
    }
    measure(c->trees[k], block, lattice.size, squares);
    status = sq_resample(c->trees[k], &lattice,
                         (float[]){(float)e->offset, (float)(e->offset + e->scale)}, values,
                         &(squall_job){.threads = 1});
    for (size_t column = 0; status == SQUALL_OK && column < columns; column++) {
      const div_t at = div((int)column, lattice.size[0]);
      uint16_t *out = sq_block_column(block, block->begin[0] + at.rem, block->begin[1] + at.quot) +
                      block->begin[2];
      for (size_t i = column; i < voxels; i += columns, out++) {
        const uint16_t code = (uint16_t)((values[i] - e->offset) / e->scale + 0.5);
        const float square = code == SQ_CODE_UNKNOWN ? INFINITY : squares[column];
        if (k == 0 || replaces(code, square < nearest[i], *out, strong)) {
          *out = code;
          nearest[i] = square;
        }
      }
    }
    if (status != SQUALL_OK)
      sq_set_message(job, "%s: the store is damaged: a brick cannot be read",
                     sq_store_name(c->trees[k]->store));
  }
  free(values);
  return status;
}

static bool add_tile(combining *c, int x, int y, int leaf_level) {
  if (!SQ_RESERVE(c->tiles, c->tile_capacity, c->tile_count + 1))
    return false;
  c->tiles[c->tile_count++] = (sq_tile){{SQ_TILE_LEVEL, {x, y, 0}}, leaf_level, 0};
  return true;
}

static int finest_first(const void *left, const void *right) {
  const sq_tile *a = left, *b = right;
  return sq_key(a->address) != sq_key(b->address) ? SQ_ORDER(sq_key(a->address), sq_key(b->address))
                                                  : a->leaf_level - b->leaf_level;
}

/* Clear air has no nodes of its own, so the tiles are all that a radar may reach. */
static bool list_tiles(combining *c, const squall_tree *tree) {
  bool done = true;
  for (const sq_source *s = tree->sources; s < tree->sources + tree->head.info.source_count; s++) {
    const sq_region region =
        sq_region_round(&tree->head.info.map, &s->site, SQ_MAX_RANGE_M, SQ_WHOLE_EARTH);
    for (int y = region.low[1]; y < region.high[1]; y++)
      for (int x = region.low[0]; x < region.high[0]; x++)
        done = done && add_tile(c, x, y, SQ_TILE_LEVEL);
  }
  for (const sq_node *node = tree->nodes; done && node < tree->nodes + tree->head.node_count;
       node++) {
    const sq_address a = sq_address_of(node->key);
    if (a.level < SQ_TILE_LEVEL)
      done = add_tile(c, a.at[0] >> (SQ_TILE_LEVEL - a.level), a.at[1] >> (SQ_TILE_LEVEL - a.level),
                      a.level);
  }
  return done;
}

squall_status sq_combine_trees(sq_store *store, sq_head *head, squall_tree *const *trees,
                               size_t count, squall_job *job) {
  combining c = {trees, count, .tiles = NULL};
  sq_source *sources = NULL;
  size_t source_count = 0, capacity = 0;
  double max_error = 0;
  bool ready = true;
  for (size_t k = 0; ready && k < count; k++) {
    const squall_tree_info *info = &trees[k]->head.info;
    ready = list_tiles(&c, trees[k]) &&
            SQ_RESERVE(sources, capacity, source_count + (size_t)info->source_count);
    for (int i = 0; ready && i < info->source_count; i++)
      sources[source_count++] = trees[k]->sources[i];
    head->info.simulated |= info->simulated;
    max_error = fmax(max_error, info->max_error);
  }
  squall_status status = ready && sources && c.tiles ? SQUALL_OK : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK) {
    size_t tiles = 1;
    qsort(c.tiles, c.tile_count, sizeof *c.tiles, finest_first);
    for (size_t i = 1; i < c.tile_count; i++)
      if (sq_key(c.tiles[i].address) != sq_key(c.tiles[tiles - 1].address))
        c.tiles[tiles++] = c.tiles[i];
    head->info.source_count = sq_unique_sources(sources, source_count);
    head->recipe = 0;
    head->info.max_error = max_error;
    status = sq_build_tree(store, head, sources,
                           &(sq_filler){c.tiles, tiles, fill, &c, .stage = "Combining"}, job);
  }
  free(sources);
  free(c.tiles);
  return status;
}
