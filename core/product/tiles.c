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
  double reach_km; /* This is for the tile that is being made. */
  sq_stack stack;
  sq_packed reduced[SQ_PRODUCT_COUNT][SQ_STACK_COLUMNS];
  sq_product_tile tiles[SQ_PRODUCT_COUNT];
} worker;

/* The rotation track has the second pass, since it keeps to the rain that the first has found. The
 * composite is then the first pass's first quantity. */
enum { PASSES = 2 };

enum { MOST_STACKS = (SQ_TILE_CORE / SQ_CORE) * (SQ_TILE_CORE / SQ_CORE) };

typedef struct {
  uint32_t quantities;
  const int *range;
  sq_tile_taker take;
  void *context;
  worker *workers;
  sq_formulas passes[PASSES];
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
SQ_VECTORISED static void paint(const sq_packed *reduced, int level, int x, int y,
                                sq_product_tile *tile) {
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

static squall_status reduce(const sq_formulas *f, worker *w, sq_address address, squall_job *job) {
  w->stack.address = address;
  sq_choose_layers(f, w->reach_km, &w->stack);
  SQ_TRY(sq_stack_read(&w->stack, f->tree, job));
  sq_reduce_stack(f, &w->stack, w->reduced);
  return SQUALL_OK;
}

/* Returns whether a square of a tile's composite, with its apron, has rain in it. */
SQ_VECTORISED static bool has_rain(const sq_product_tile *composite, sq_packed least, int x, int y,
                                   int side) {
  sq_packed most = 0;
  for (int row = y; row < y + side + 2; row++)
    for (int column = x; column < x + side + 2; column++)
      most = SQ_MAX(most, composite->columns[row * SQ_TILE_SIDE + column]);
  return most >= least;
}

/* If a `composite` is given, only its rain has values. */
static squall_status make_tile(const sq_formulas *f, worker *w, sq_address tile,
                               const sq_product_tile *composite, sq_product_tile *tiles,
                               squall_job *job) {
  const sq_quantity_info of_composite = sq_quantity_describe(SQ_COMPOSITE_REFLECTIVITY);
  const sq_packed rain = sq_pack(&of_composite, RAIN_DBZ, false);
  const int32_t node = sq_node_over(f->tree, tile);
  const sq_node *over = &f->tree->nodes[node];
  /* No radar comes near such a tile. */
  if (!(over->flags & (SQ_HAS_BRICK | SQ_MADE)) && over->constant == SQ_CODE_UNKNOWN &&
      over->key != sq_key(tile)) {
    memset(tiles, 0, (size_t)f->count * sizeof *tiles);
    return SQUALL_OK;
  }
  w->reach_km = sq_reach_km(f, tile);
  const bool is_slice = !sq_is_product(f->quantities[0]);
  const bool has_echo = sq_stack_ceiling(f->tree, tile) > 0 &&
                        (!composite || has_rain(composite, rain, 0, 0, SQ_TILE_CORE));
  const int level = over->key == sq_key(tile) && (has_echo || is_slice)
                        ? finest_level(f->tree, node)
                        : tile.level;
  const int count = has_echo || is_slice ? 1 << (tile.level - level) : 0, side = SQ_CORE << level;
  sq_address stacks[MOST_STACKS];
  int needed = 0;
  for (int i = 0; i < count * count; i++) {
    const int x = i % count, y = i / count;
    stacks[needed] = (sq_address){level, {tile.at[0] * count + x, tile.at[1] * count + y}};
    needed += is_slice || (sq_stack_ceiling(f->tree, stacks[needed]) > 0 &&
                           (!composite || has_rain(composite, rain, x * side, y * side, side)));
  }
  if (needed == 0 || needed < count * count) {
    SQ_TRY(reduce(f, w, tile, job));
    paint_states(w->reduced[0], tiles);
    for (int k = 1; k < f->count; k++)
      tiles[k] = tiles[0];
  }
  for (const sq_address *stack = stacks; stack < stacks + needed; stack++) {
    SQ_TRY(reduce(f, w, *stack, job));
    for (int k = 0; k < f->count; k++)
      paint(w->reduced[k], level, stack->at[0] % count * side, stack->at[1] % count * side,
            &tiles[k]);
  }
  for (size_t i = 0; composite && has_echo && i < SQ_COUNT(tiles->columns); i++)
    if (composite->columns[i] < rain)
      tiles->columns[i] = SQ_MIN(tiles->columns[i], SQUALL_CLEAR);
  return SQUALL_OK;
}

static squall_status tile_task(void *context, size_t item, int thread, squall_job *job) {
  const making *m = context;
  const size_t width = (size_t)(m->range[1] - m->range[0]);
  worker *w = &m->workers[thread];
  sq_product_tile *tiles = w->tiles;
  for (const sq_formulas *f = m->passes; f < m->passes + PASSES; tiles += f++->count) {
    if (f->count == 0)
      continue;
    const sq_address tile = {
        sq_tile_level(&f->tree->head.grid),
        {m->range[0] + (int)(item % width), m->range[2] + (int)(item / width)}};
    SQ_TRY(make_tile(f, w, tile, tiles > w->tiles ? w->tiles : NULL, tiles, job));
    for (int k = 0; k < f->count; k++)
      if (m->quantities >> f->quantities[k] & 1)
        SQ_TRY(m->take(m->context, tile.at, f->quantities[k], &tiles[k], job));
  }
  return SQUALL_OK;
}

static squall_status make_tiles(making *m, const sq_product_order *order, const char *stage,
                                squall_job *job) {
  const uint32_t track = order->quantities >> SQ_ROTATION_TRACK & 1;
  for (sq_quantity q = 0; q < SQ_QUANTITY_COUNT; q++) {
    sq_formulas *pass = &m->passes[q == SQ_ROTATION_TRACK];
    const squall_tree *tree = order->trees[sq_source_field(q)];
    if (tree && (order->quantities | track << SQ_COMPOSITE_REFLECTIVITY) >> q & 1) {
      pass->tree = tree;
      pass->options = order->options;
      pass->quantities[pass->count++] = q;
    }
  }
  SQ_TRY(sq_formulas_prepare(&m->passes[0], job));
  const size_t count = (size_t)(m->range[1] - m->range[0]) * (size_t)(m->range[3] - m->range[2]);
  return sq_parallel(job, stage, count, tile_task, m);
}

squall_status sq_make_product_tiles(const sq_product_order *order, const int range[4],
                                    const char *stage, sq_tile_taker take, void *context,
                                    squall_job *job) {
  const size_t threads = (size_t)sq_thread_count(job);
  making m = {order->quantities, range, take, context, .workers = calloc(threads, sizeof(worker))};
  if (!m.workers)
    return SQ_NO_MEMORY(job);
  const squall_status status = make_tiles(&m, order, stage, job);
  for (size_t i = 0; i < threads; i++)
    sq_stack_free(&m.workers[i].stack);
  free(m.workers);
  sq_formulas_free(&m.passes[0]);
  return status;
}
