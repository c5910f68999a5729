/* Air that no beam saw adds nothing to a sum, so VIL and MESH are lower bounds there. */
#include "product/formulas.h"

#include "geo/geodesy.h"
#include "tree/build.h"

#include <stdlib.h>

/* Stronger echo is hail, which VIL does not count as more liquid. */
#define VIL_CAP_DBZ 56.0

/* Witt et al. count no hail up to the first of these, and only hail from the second. */
#define RAIN_DBZ 40.0
#define HAIL_DBZ 50.0

/* Clear air above an echo top stands for the weakest echo that a WSR-88D reports. */
#define CLEAR_DBZ (-14.0)

/* The low levels of a rotation track reach this far above the nearest radar. */
#define LOW_LEVELS_KM 2.0

#define KG_PER_MICROGRAM 1e-9

squall_status sq_check_product(sq_quantity quantity, const sq_product_options *options,
                               squall_job *job) {
  const double *isotherms = options->isotherms_km;
  if (quantity == SQ_MESH && !sq_has_isotherms(options))
    return SQ_FAIL(
        job, SQUALL_BAD_ARGUMENT,
        "MESH needs the isotherms, which are the heights of 0 and -20 °C in km above sea "
        "level, such as 4.1,7.2");
  if (quantity == SQ_MESH &&
      !(isotherms[0] >= 0 && isotherms[1] > isotherms[0] && isotherms[1] < SQ_GRID_TOP_KM))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the isotherms are at %g and %g km. That of -20 °C must lie above that of 0 °C, "
                   "and both from 0 to %g km",
                   isotherms[0], isotherms[1], SQ_GRID_TOP_KM);
  if (sq_is_product(quantity) && !(options->echo_top_dbz > CLEAR_DBZ && options->echo_top_dbz < 95))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the echo top's threshold is %g dBZ. It must lie between %g and 95",
                   options->echo_top_dbz, CLEAR_DBZ);
  if (!sq_is_product(quantity) && !(options->height_km >= 0 && options->height_km < SQ_GRID_TOP_KM))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the height is %g km. It must be from 0 to %g km",
                   options->height_km, SQ_GRID_TOP_KM);
  return SQUALL_OK;
}

squall_status sq_formulas_prepare(sq_formulas *f, squall_job *job) {
  if (f->count == 0 || !sq_is_product(f->quantities[0]) || f->quantities[0] == SQ_ROTATION_TRACK)
    return SQUALL_OK;
  const sq_encoding *e = &f->tree->head.encoding;
  f->liquid = calloc(UINT16_MAX + 1, sizeof *f->liquid);
  f->hail = calloc(UINT16_MAX + 1, sizeof *f->hail);
  if (!f->liquid || !f->hail)
    return SQ_NO_MEMORY(job);
  for (int code = SQ_FIRST_ECHO; code < 1 << e->bits; code++) {
    const double dbz = fmin(e->offset + e->scale * code, 100);
    const double share = SQ_CLAMP((dbz - RAIN_DBZ) / (HAIL_DBZ - RAIN_DBZ), 0, 1);
    const double kg = 3.44e-6 * pow(10, fmin(dbz, VIL_CAP_DBZ) / 10 * 4 / 7);
    f->liquid[code] = (uint32_t)lround(kg / KG_PER_MICROGRAM);
    f->hail[code] = (float)(5e-6 * pow(10, 0.084 * dbz) * share);
  }
  return SQUALL_OK;
}

void sq_formulas_free(sq_formulas *f) {
  free(f->liquid);
  free(f->hail);
}

static double layer_km(const sq_formulas *f, const sq_stack *stack) {
  return ldexp(SQ_LAYER_M / 1000, sq_shift(&f->tree->head.grid, stack->address.level, 2));
}

static double nearest_radar_km(const squall_tree *tree, sq_address address) {
  const sq_grid *grid = &tree->head.grid;
  double box[6], least = INFINITY, height_km = 0;
  sq_node_box(grid, address, box);
  const sq_place middle = sq_mercator_inverse((box[0] + box[1]) / 2 / SQ_EARTH_SIDE,
                                              (box[2] + box[3]) / 2 / SQ_EARTH_SIDE);
  const double narrowing = cos(middle.latitude_deg * SQ_RADIAN);
  for (const sq_source *s = tree->sources; s < tree->sources + tree->head.info.source_count; s++) {
    const sq_place site = sq_site_on_grid(&tree->head.info.map, &s->site);
    const double east = (site.longitude_deg - middle.longitude_deg) * narrowing,
                 north = site.latitude_deg - middle.latitude_deg;
    if (east * east + north * north < least) {
      least = east * east + north * north;
      height_km = s->site.height_m / 1000;
    }
  }
  return height_km;
}

double sq_reach_km(const sq_formulas *f, sq_address tile) {
  /* A whole kilometre is whole layers on every level of a tile, so its levels agree. */
  return f->quantities[0] == SQ_ROTATION_TRACK
             ? round(nearest_radar_km(f->tree, tile) + LOW_LEVELS_KM)
             : SQ_GRID_TOP_KM;
}

void sq_choose_layers(const sq_formulas *f, double reach_km, sq_stack *stack) {
  const sq_grid *grid = &f->tree->head.grid;
  const int all = sq_voxels_along(grid, stack->address.level, 2);
  int *layers = stack->layers;
  if (!sq_is_product(f->quantities[0])) {
    layers[0] = SQ_CLAMP((int)floor(f->options.height_km / layer_km(f, stack) - 0.5), 0, all - 2);
    layers[1] = layers[0] + 2;
    return;
  }
  const bool coarsest = stack->address.level == sq_tile_level(grid);
  const int ceiling = coarsest ? all : sq_stack_ceiling(f->tree, stack->address);
  layers[0] = 0;
  /* One more layer says whether the radar saw the top of the echo. */
  const int reach = SQ_CLAMP((int)lround(reach_km / layer_km(f, stack)), 1, all);
  layers[1] = SQ_MIN(ceiling + 1, reach);
}

/* What is the same for all the columns of a stack. */
typedef struct {
  const sq_formulas *formulas;
  const sq_encoding *encoding;
  int layers;
  double layer_km;
  int threshold;               /* This is the lowest code that reaches the echo top's dBZ. */
  float cold[SQ_EARTH_LAYERS]; /* This weighs each layer's hail, from 0 at 0 °C to 1 at -20 °C. */
  uint16_t masks[SQ_EARTH_LAYERS]; /* These keep the code of a layer, and none past the last. */
} reducing;

/* A loop of a constant length becomes a few vector instructions. */
enum { RUN = 32 };
_Static_assert(SQ_EARTH_LAYERS % RUN == 0, "a column is whole runs");

SQ_INLINE int greatest_code(const reducing *r, const uint16_t *column) {
  uint16_t most = 0;
  for (const uint16_t *masks = r->masks; masks < r->masks + r->layers; masks += RUN, column += RUN)
    for (int z = 0; z < RUN; z++) {
      const uint16_t code = column[z] & masks[z];
      most = code > most ? code : most;
    }
  return most;
}

/* Returns the number of layers up to and with the highest whose code is at least `least`. */
SQ_INLINE int top_of(const reducing *r, const uint16_t *column, uint16_t least) {
  for (ptrdiff_t first = (r->layers - 1) & -RUN; first >= 0; first -= RUN) {
    uint16_t top = 0;
    for (int z = 0; z < RUN; z++) {
      const uint16_t code = column[first + z] & r->masks[first + z];
      const uint16_t count = (uint16_t)(z + 1) & (uint16_t) - (code >= least);
      top = count > top ? count : top;
    }
    if (top > 0)
      return (int)first + top;
  }
  return 0;
}

/* Returns the height at which the echo falls to the threshold, above its layer `z`. */
static double crossing_km(const reducing *r, const uint16_t *column, int z) {
  const int above = z + 1 < r->layers ? column[z + 1] : SQ_CODE_UNKNOWN;
  if (above == SQ_CODE_UNKNOWN)
    return (z + 1) * r->layer_km;
  const sq_encoding *e = r->encoding;
  const double inside = e->offset + e->scale * column[z];
  const double outside = above == SQ_CODE_CLEAR ? CLEAR_DBZ : e->offset + e->scale * above;
  return (z + 0.5 + (inside - r->formulas->options.echo_top_dbz) / (inside - outside)) *
         r->layer_km;
}

/* What has been found for each column of a stack. */
typedef struct {
  uint16_t most[SQ_STACK_COLUMNS], top_unseen[SQ_STACK_COLUMNS];
  float echo_top_km[SQ_STACK_COLUMNS], liquid[SQ_STACK_COLUMNS], hail_mm[SQ_STACK_COLUMNS];
} findings;

SQ_INLINE void reduce_column(const reducing *r, const uint16_t *column, int i, findings *found) {
  const sq_formulas *f = r->formulas;
  const int most = found->most[i] = (uint16_t)greatest_code(r, column);
  if (most < SQ_FIRST_ECHO || !f->liquid)
    return;
  const int echo_top = top_of(r, column, SQ_FIRST_ECHO);
  uint32_t liquid = 0;
#pragma GCC unroll 4
  for (int z = 0; z < echo_top; z++)
    liquid += f->liquid[column[z]];
  found->liquid[i] = (float)liquid;
  if (most >= r->threshold) {
    int top = top_of(r, column, (uint16_t)r->threshold);
    found->echo_top_km[i] = (float)crossing_km(r, column, top - 1);
    while (top < r->layers && column[top] == SQ_CODE_UNKNOWN)
      top++;
    found->top_unseen[i] = top == r->layers;
  }
  if (f->hail[most] > 0) {
    float flux = 0;
    for (int z = 0; z < echo_top; z++)
      flux += f->hail[column[z]] * r->cold[z];
    found->hail_mm[i] = 2.54F * sqrtf(0.1F * flux * 1000 * (float)r->layer_km);
  }
}

/* Packs `gain` times each value, plus `offset`. A column whose greatest code is an echo under
 * `least` is clear. */
SQ_INLINE void pack_all(sq_quantity product, const float *values, double gain, double offset,
                        int least, const findings *found, sq_packed *results) {
  const sq_quantity_info info = sq_quantity_describe(product);
  const float slope = (float)(gain / info.step),
              lead = (float)((offset - info.middle) / info.step + SQ_PACKED_MIDDLE + 1);
#pragma omp simd
  for (int i = 0; i < SQ_STACK_COLUMNS; i++) {
    const int most = found->most[i], state = SQ_MIN(most, SQUALL_CLEAR);
    const int whole =
        (int)SQ_CLAMP(values[i] * slope + lead, (float)SQ_FIRST_PACKED_ECHO, (float)UINT16_MAX);
    const int echo = (whole & ~1) | found->top_unseen[i];
    results[i] = (sq_packed)(most >= least ? echo : state);
  }
}

static void slice(const sq_formulas *f, const sq_stack *stack, sq_packed *results) {
  const sq_encoding *e = &f->tree->head.encoding;
  const sq_quantity_info info = sq_quantity_describe(f->quantities[0]);
  const double up =
      SQ_CLAMP(f->options.height_km / layer_km(f, stack) - 0.5 - stack->layers[0], 0, 1);
  for (int i = 0; i < SQ_STACK_COLUMNS; i++) {
    const uint16_t *pair = stack->columns[i] + stack->layers[0];
    const int nearest = pair[up >= 0.5];
    const bool both = pair[0] >= SQ_FIRST_ECHO && pair[1] >= SQ_FIRST_ECHO;
    const double code = both ? pair[0] + (pair[1] - pair[0]) * up : nearest;
    results[i] = nearest < SQ_FIRST_ECHO ? (sq_packed)nearest
                                         : sq_pack(&info, e->offset + e->scale * code, false);
  }
}

SQ_VECTORISED void sq_reduce_stack(const sq_formulas *f, const sq_stack *stack,
                                   sq_packed results[][SQ_STACK_COLUMNS]) {
  if (!sq_is_product(f->quantities[0])) {
    slice(f, stack, results[0]);
    return;
  }
  const sq_encoding *e = &f->tree->head.encoding;
  const double threshold = ceil((f->options.echo_top_dbz - e->offset) / e->scale - 1e-6);
  reducing r = {f, e, stack->layers[1], layer_km(f, stack),
                .threshold = (int)SQ_CLAMP(threshold, SQ_FIRST_ECHO, UINT16_MAX)};
  const double *isotherms = f->options.isotherms_km;
  for (int z = 0; isotherms[1] > isotherms[0] && z < r.layers; z++)
    r.cold[z] = (float)SQ_CLAMP(
        ((z + 0.5) * r.layer_km - isotherms[0]) / (isotherms[1] - isotherms[0]), 0, 1);
  for (int z = 0; z < r.layers; z++)
    r.masks[z] = UINT16_MAX;
  findings found = {0};
  for (int i = 0; i < SQ_STACK_COLUMNS; i++)
    reduce_column(&r, stack->columns[i], i, &found);
  float greatest[SQ_STACK_COLUMNS];
  for (int i = 0; i < SQ_STACK_COLUMNS; i++)
    greatest[i] = found.most[i];
  for (int k = 0; k < f->count; k++) {
    const sq_quantity q = f->quantities[k];
    if (q == SQ_ECHO_TOP)
      pack_all(q, found.echo_top_km, 1, 0, r.threshold, &found, results[k]);
    else if (q == SQ_VIL)
      pack_all(q, found.liquid, KG_PER_MICROGRAM * 1000 * r.layer_km, 0, SQ_FIRST_ECHO, &found,
               results[k]);
    else if (q == SQ_MESH)
      pack_all(q, found.hail_mm, 1, 0, SQ_FIRST_ECHO, &found, results[k]);
    else
      pack_all(q, greatest, e->scale, e->offset, SQ_FIRST_ECHO, &found, results[k]);
  }
}
