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

#define GRID_TOP_KM (SQ_EARTH_LAYERS * SQ_LAYER_M / 1000)

squall_status sq_check_product(sq_quantity quantity, const sq_product_options *options,
                               squall_job *job) {
  const double *isotherms = options->isotherms_km;
  if (quantity == SQ_MESH && isotherms[0] == 0 && isotherms[1] == 0)
    return SQ_FAIL(
        job, SQUALL_BAD_ARGUMENT,
        "MESH needs the isotherms, which are the heights of 0 and -20 °C in km above sea "
        "level, such as 4.1,7.2");
  if (quantity == SQ_MESH &&
      !(isotherms[0] >= 0 && isotherms[1] > isotherms[0] && isotherms[1] < GRID_TOP_KM))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the isotherms are at %g and %g km. That of -20 °C must lie above that of 0 °C, "
                   "and both from 0 to %g km",
                   isotherms[0], isotherms[1], GRID_TOP_KM);
  if (sq_is_product(quantity) && !(options->echo_top_dbz > CLEAR_DBZ && options->echo_top_dbz < 95))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the echo top's threshold is %g dBZ. It must lie between %g and 95",
                   options->echo_top_dbz, CLEAR_DBZ);
  if (!sq_is_product(quantity) && !(options->height_km >= 0 && options->height_km < GRID_TOP_KM))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the height is %g km. It must be from 0 to %g km",
                   options->height_km, GRID_TOP_KM);
  return SQUALL_OK;
}

squall_status sq_formulas_prepare(sq_formulas *f, squall_job *job) {
  const sq_encoding *e = &f->tree->head.encoding;
  f->contents = NULL;
  if (!sq_is_product(f->quantities[0]) || f->quantities[0] == SQ_ROTATION_TRACK)
    return SQUALL_OK;
  f->contents = calloc(UINT16_MAX + 1, sizeof *f->contents);
  if (!f->contents)
    return SQ_NO_MEMORY(job);
  for (int code = SQ_FIRST_ECHO; code < 1 << e->bits; code++) {
    const double dbz = fmin(e->offset + e->scale * code, 100);
    const double hail = SQ_CLAMP((dbz - RAIN_DBZ) / (HAIL_DBZ - RAIN_DBZ), 0, 1);
    f->contents[code][0] = (float)(3.44e-6 * pow(10, fmin(dbz, VIL_CAP_DBZ) / 10 * 4 / 7));
    f->contents[code][1] = (float)(5e-6 * pow(10, 0.084 * dbz) * hail);
  }
  return SQUALL_OK;
}

static double layer_km(const sq_formulas *f, const sq_stack *stack) {
  return ldexp(SQ_LAYER_M / 1000, sq_shift(&f->tree->head.grid, stack->address.level, 2));
}

static double nearest_radar_km(const squall_tree *tree, sq_address address) {
  const sq_grid *grid = &tree->head.grid;
  double box[6], least = INFINITY, height_km = 0;
  sq_node_box(grid, address, box);
  for (const sq_source *s = tree->sources; s < tree->sources + tree->head.info.source_count; s++) {
    double xy[2];
    sq_mercator(sq_site_on_grid(&tree->head.info.map, &s->site), xy);
    const double east = xy[0] * SQ_EARTH_SIDE - (box[0] + box[1]) / 2,
                 north = xy[1] * SQ_EARTH_SIDE - (box[2] + box[3]) / 2;
    if (east * east + north * north < least) {
      least = east * east + north * north;
      height_km = s->site.height_m / 1000;
    }
  }
  return height_km;
}

void sq_choose_layers(const sq_formulas *f, sq_stack *stack) {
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
  layers[1] = ceiling > 0 ? SQ_MIN(ceiling + 1, all) : 0;
  if (f->quantities[0] == SQ_ROTATION_TRACK) {
    /* A whole kilometre is whole layers on every level of a tile, so its levels agree. */
    const double top_km = round(nearest_radar_km(f->tree, stack->address) + LOW_LEVELS_KM);
    layers[1] = ceiling > 0 ? SQ_CLAMP((int)lround(top_km / layer_km(f, stack)), 1, all) : 0;
  }
}

/* Each top is the number of layers up to and with the highest of its kind. */
typedef struct {
  int most;
  int known_top, echo_top, threshold_top;
} extent;

SQ_INLINE extent extent_of(const uint16_t *column, uint16_t layers, uint16_t threshold) {
  uint16_t most = 0, known = 0, echo = 0, reached = 0;
  /* Whole vectors are read, and what lies past the layers counts as unknown. */
  const uint16_t length = (uint16_t)((layers + 15) & ~15);
#pragma omp simd reduction(max : most, known, echo, reached)
  for (uint16_t z = 0; z < length; z++) {
    const uint16_t any = column[z], code = z < layers ? any : 0, top = z + 1;
    most = SQ_MAX(most, code);
    known = SQ_MAX(known, (uint16_t)(code > SQ_CODE_UNKNOWN ? top : 0));
    echo = SQ_MAX(echo, (uint16_t)(code >= SQ_FIRST_ECHO ? top : 0));
    reached = SQ_MAX(reached, (uint16_t)(code >= threshold ? top : 0));
  }
  return (extent){most, known, echo, reached};
}
_Static_assert(SQ_EARTH_LAYERS % 16 == 0, "a column is whole vectors");

/* What is the same for all the columns of a stack. */
typedef struct {
  const sq_formulas *formulas;
  const sq_encoding *encoding;
  int layers;
  double layer_km;
  int threshold;               /* This is the lowest code that reaches the echo top's dBZ. */
  float cold[SQ_EARTH_LAYERS]; /* This weighs each layer's hail, from 0 at 0 °C to 1 at -20 °C. */
} reducing;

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

/* Sets the echo top, VIL and MESH, in `values`, which has the order of the products. */
SQ_INLINE void reduce_reflectivity(const reducing *r, const uint16_t *column, extent x,
                                   double values[SQ_PRODUCT_COUNT]) {
  float(*contents)[2] = r->formulas->contents;
  const int hail_top = contents[x.most][1] > 0 ? x.echo_top : 0;
  float liquid = 0, hail = 0;
  for (int z = 0; z < x.echo_top; z++)
    liquid += contents[column[z]][0];
  for (int z = 0; z < hail_top; z++)
    hail += contents[column[z]][1] * r->cold[z];
  const double metres = 1000 * r->layer_km;
  values[1] = x.threshold_top > 0 ? crossing_km(r, column, x.threshold_top - 1) : NAN;
  values[2] = liquid * metres;
  values[3] = hail > 0 ? 2.54 * sqrt(0.1 * hail * metres) : 0;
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
  sq_quantity_info infos[SQ_PRODUCT_COUNT];
  for (int k = 0; k < f->count; k++)
    infos[k] = sq_quantity_describe(f->quantities[k]);
  for (int i = 0; i < SQ_STACK_COLUMNS; i++) {
    const extent x = extent_of(stack->columns[i], (uint16_t)r.layers, (uint16_t)r.threshold);
    const int most = x.most;
    /* The composite and the rotation track are both the column's greatest value. */
    const double greatest = e->offset + e->scale * most;
    double values[SQ_PRODUCT_COUNT] = {greatest,
                                       [SQ_ROTATION_TRACK - SQ_COMPOSITE_REFLECTIVITY] = greatest};
    if (most >= SQ_FIRST_ECHO && f->contents)
      reduce_reflectivity(&r, stack->columns[i], x, values);
    const bool top_unseen = f->contents && x.threshold_top == x.known_top;
    for (int k = 0; k < f->count; k++) {
      const double value = values[f->quantities[k] - SQ_COMPOSITE_REFLECTIVITY];
      results[k][i] = most < SQ_FIRST_ECHO ? (sq_packed)most
                      : isnan(value)       ? (sq_packed)SQUALL_CLEAR
                                           : sq_pack(&infos[k], value, top_unseen);
    }
  }
}
