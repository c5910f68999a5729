/* A product is found on the finest columns that a tile has. Far from a radar those are wider than a
 * product's own, and are interpolated as a sample would be. */
#include "product/tiles.h"

#include "tree/build.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Under this composite reflectivity, shear is mostly the noise of insects and clutter. */
#define RAIN_DBZ 25.0

typedef struct {
  sq_stack stack;
  sq_packed reduced[SQ_PRODUCT_COUNT][SQ_STACK_COLUMNS];
  sq_product_tile tiles[SQ_PRODUCT_COUNT];
} worker;

typedef struct {
  sq_formulas formulas, of_rain;
  const int *range;
  sq_tile_taker take;
  void *context;
  worker *workers;
} making;

static int finest_level(const squall_tree *tree, int32_t node) {
  int level = sq_address_of(tree->nodes[node].key).level;
  for (int octant = 0; octant < 8; octant++) {
    const int32_t child = tree->links[node].children[octant];
    const int below = child == SQ_NO_NODE ? level : finest_level(tree, child);
    level = SQ_MIN(level, below);
  }
  return level;
}

/* Copies the columns of a stack of `level` to their place in a tile, whose first is at `x`, `y`. */
static void paint(const sq_packed *reduced, int level, int x, int y, sq_product_tile *tile) {
  sq_packed *out = tile->columns + y * SQ_TILE_SIDE + x;
  const int side = (SQ_CORE << level) + 2;
  const float scale = 1.0F / (float)(1 << level);
  for (int row = 0; row < side; row++, out += SQ_TILE_SIDE) {
    if (level == 0) {
      memcpy(out, reduced + row * SQ_BRICK, SQ_BRICK * sizeof *out);
      continue;
    }
    const float along = ((float)row - 0.5F) * scale + 0.5F;
    const sq_packed *from = reduced + (int)along * SQ_BRICK;
    for (int column = 0; column < side; column++) {
      const float across = ((float)column - 0.5F) * scale + 0.5F;
      out[column] = sq_blend_packed(from + (int)across, SQ_BRICK, across - (float)(int)across,
                                    along - (float)(int)along);
    }
  }
}

/* Fills a tile with the states of its coarsest stack. A column with any echo counts as clear. */
static void paint_states(const sq_packed *reduced, sq_product_tile *tile) {
  enum { SHIFT = 2, LEAD = (1 << SHIFT) - 1 };
  for (int row = 0; row < SQ_TILE_SIDE; row++) {
    const sq_packed *from = reduced + ((row + LEAD) >> SHIFT) * SQ_BRICK;
    sq_packed *out = tile->columns + row * SQ_TILE_SIDE;
    if (row > 0 && (row + LEAD) & LEAD)
      memcpy(out, out - SQ_TILE_SIDE, SQ_TILE_SIDE * sizeof *out);
    else
      for (int column = 0; column < SQ_TILE_SIDE; column++)
        out[column] = from[(column + LEAD) >> SHIFT] != SQUALL_UNKNOWN;
  }
}

/* Leaves `stack.layers` empty if the stack has nothing to say. */
static squall_status reduce(const sq_formulas *f, worker *w, sq_address address, squall_job *job) {
  w->stack.address = address;
  sq_choose_layers(f, &w->stack);
  SQ_TRY(sq_stack_read(&w->stack, f->tree, job));
  if (w->stack.layers[1] > 0)
    sq_reduce_stack(f, &w->stack, w->reduced);
  return SQUALL_OK;
}

static squall_status make_tile(const sq_formulas *f, worker *w, sq_address tile,
                               sq_product_tile *tiles, squall_job *job) {
  const int32_t node = sq_node_over(f->tree, tile);
  const bool is_slice = !sq_is_product(f->quantities[0]);
  const bool has_echo = sq_stack_ceiling(f->tree, tile) > 0;
  const int level = f->tree->nodes[node].key == sq_key(tile) && (has_echo || is_slice)
                        ? finest_level(f->tree, node)
                        : tile.level;
  if (!is_slice && (level < tile.level || !has_echo)) {
    SQ_TRY(reduce(f, w, tile, job));
    paint_states(w->reduced[0], tiles);
    for (int k = 1; k < f->count; k++)
      tiles[k] = tiles[0];
  }
  const int side = has_echo || is_slice ? 1 << (tile.level - level) : 0;
  for (int i = 0; i < side * side; i++) {
    const int x = i % side, y = i / side;
    SQ_TRY(reduce(f, w, (sq_address){level, {tile.at[0] * side + x, tile.at[1] * side + y}}, job));
    for (int k = 0; w->stack.layers[1] > 0 && k < f->count; k++)
      paint(w->reduced[k], level, x * SQ_CORE << level, y * SQ_CORE << level, &tiles[k]);
  }
  return SQUALL_OK;
}

static squall_status keep_to_rain(const making *m, worker *w, sq_address tile, squall_job *job) {
  const sq_quantity_info composite = sq_quantity_describe(SQ_COMPOSITE_REFLECTIVITY);
  const sq_packed least = sq_pack(&composite, RAIN_DBZ, false);
  const squall_tree *rain = m->of_rain.tree;
  const sq_encoding *e = &rain->head.encoding;
  sq_packed *shear = w->tiles[0].columns, *echo = w->tiles[1].columns;
  if (e->offset + e->scale * rain->nodes[sq_node_over(rain, tile)].max >= RAIN_DBZ)
    SQ_TRY(make_tile(&m->of_rain, w, tile, &w->tiles[1], job));
  else
    memset(echo, 0, sizeof w->tiles[1]);
  for (size_t i = 0; i < SQ_COUNT(w->tiles->columns); i++)
    shear[i] = echo[i] >= least ? shear[i] : SQ_MIN(shear[i], SQUALL_CLEAR);
  return SQUALL_OK;
}

static squall_status tile_task(void *context, size_t item, int thread, squall_job *job) {
  const making *m = context;
  const size_t width = (size_t)(m->range[1] - m->range[0]);
  const sq_address tile = {sq_tile_level(&m->formulas.tree->head.grid),
                           {m->range[0] + (int)(item % width), m->range[2] + (int)(item / width)}};
  worker *w = &m->workers[thread];
  SQ_TRY(make_tile(&m->formulas, w, tile, w->tiles, job));
  if (m->of_rain.tree && sq_stack_ceiling(m->formulas.tree, tile) > 0)
    SQ_TRY(keep_to_rain(m, w, tile, job));
  return m->take(m->context, tile.at, w->tiles, job);
}

squall_status sq_make_product_tiles(sq_formulas formulas, const int range[4], const char *stage,
                                    sq_tile_taker take, void *context, squall_job *job) {
  SQ_TRY(sq_formulas_prepare(&formulas, job));
  const size_t threads = (size_t)sq_thread_count(job);
  const squall_tree *rain = formulas.quantities[0] == SQ_ROTATION_TRACK ? formulas.rain : NULL;
  making m = {formulas, {rain, NULL, formulas.options, 1, {SQ_COMPOSITE_REFLECTIVITY}, NULL},
              range,    take,
              context,  calloc(threads, sizeof(worker))};
  const size_t count = (size_t)(range[1] - range[0]) * (size_t)(range[3] - range[2]);
  const squall_status status =
      m.workers ? sq_parallel(job, stage, count, tile_task, &m) : SQ_NO_MEMORY(job);
  for (size_t i = 0; m.workers && i < threads; i++)
    sq_stack_free(&m.workers[i].stack);
  free(m.workers);
  free(formulas.contents);
  return status;
}

typedef struct {
  const sq_formulas *formulas;
  const double *const *axes;
  const int *counts;
  sq_packed *const *results;
} sampling;

static double in_voxels(const sampling *s, int axis, int index) {
  const sq_grid *grid = &s->formulas->tree->head.grid;
  return (s->axes[axis][index] - grid->origin[axis]) / grid->voxel[axis];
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

static squall_status sample_tile(void *context, const int at[2], const sq_product_tile *tiles,
                                 squall_job *job) {
  (void)job;
  const sampling *s = context;
  const int left = first_in(s, 0, at[0]), right = first_in(s, 0, at[0] + 1);
  for (int j = first_in(s, 1, at[1]), end = first_in(s, 1, at[1] + 1); j < end; j++) {
    const float y = (float)(in_voxels(s, 1, j) - at[1] * SQ_TILE_CORE);
    for (int i = left; i < right; i++) {
      const float x = (float)(in_voxels(s, 0, i) - at[0] * SQ_TILE_CORE);
      for (int k = 0; k < s->formulas->count; k++)
        s->results[k][(size_t)j * s->counts[0] + i] = sq_tile_at(&tiles[k], x, y);
    }
  }
  return SQUALL_OK;
}

squall_status sq_products_at(sq_formulas formulas, const double *const axes[2], const int counts[2],
                             sq_packed *const *results, squall_job *job) {
  sampling s = {&formulas, axes, counts, results};
  int range[4];
  for (int side = 0; side < 4; side++) {
    const int axis = side / 2, end = side % 2;
    const double tile = floor(in_voxels(&s, axis, end * (counts[axis] - 1)) / SQ_TILE_CORE) + end;
    const int tiles = SQ_EARTH_SIDE / SQ_TILE_CORE;
    range[side] = (int)SQ_CLAMP(tile, 0, tiles);
  }
  return sq_make_product_tiles(formulas, range, NULL, sample_tile, &s, job);
}
