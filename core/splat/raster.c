/* A thread sorts one screen tile's splats into thin slabs of depth. The splats of a slab run into
 * each other, so their optical depths are added up, and the slabs are composited from the front. A
 * sum can be taken at any resolution, so a tall splat goes into a layer with fewer rows. */
#include "splat/raster.h"

#include "kernel/pixel.h"
#include "splat/sort.h"

#include <stdlib.h>

#pragma GCC diagnostic ignored "-Wpsabi" /* Every function that takes a vector is inlined. */

/* A vector is one register of NEON, or else of AVX2. */
#ifdef __aarch64__
enum { LANES = 4 };
#define LANE_NUMBERS                                                                               \
  { 0, 1, 2, 3 }
#else
enum { LANES = 8 };
#define LANE_NUMBERS                                                                               \
  { 0, 1, 2, 3, 4, 5, 6, 7 }
#endif

enum { WIDTH = SQ_SPLAT_TILE_WIDTH, HEIGHT = SQ_SPLAT_TILE_HEIGHT };
typedef float real __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t real_bits __attribute__((vector_size(4 * LANES)));
#define AT(address) (*(real *)(address))

#define OPAQUE (1.0F / 400)

/* Optical depth times red, green, blue and 1. A vector may start at any pixel. */
typedef struct {
  float of[4][WIDTH + LANES];
} sums;

/* Each layer has two more rows at each end, for the cubic that fills in the layer below. */
enum { APRON = 2, ALL_ROWS = 2 * HEIGHT + (SQ_COARSEST + 1) * (2 * APRON + 1) };

typedef struct {
  sums *rows;      /* Row j lies at pixel j 2^coarseness. */
  int first, last; /* All rows outside these are zero. */
} layer;

typedef struct {
  alignas(64) sums rows[ALL_ROWS];
  float light[HEIGHT][4][WIDTH];    /* These are red, green, blue and the transmittance. */
  float end[HEIGHT][WIDTH + LANES]; /* This is the depth of the opaque scene. */
  layer layers[SQ_COARSEST + 1];
  uint64_t live; /* Each row that can still change has its bit set. */
  float x, y;    /* The first pixel lies here. */
  float nearest_end, farthest_end;
  uint64_t *spare; /* Sorting needs this room. */
  size_t spare_capacity;
} screen_tile;

SQ_INLINE real positive(real x) {
  return (real)((real_bits)x & ~((real_bits)x >> 31));
}

/* Returns e^(-8 x) for x from 0 up, to within 0.0003. */
SQ_INLINE real decay(real x) {
  real e = positive((1.0F - x) + x * x * (0.4985F + x * -0.145F));
  e *= e;
  e *= e;
  return e * e;
}

/* Adds a splat to the layer of its coarseness. A clipped splat counts by the fraction of its
 * Gaussian that lies in front of the scene. */
SQ_INLINE void add(screen_tile *p, const sq_splat *s, bool clipped) {
  const int coarseness = clipped ? 0 : s->coarseness, apron = coarseness > 0 ? APRON : 0;
  const float stride = (float)(1 << coarseness), per_stride = 1 / stride;
  const float x = s->x - p->x, y = s->y - p->y;
  const int lowest = (int)ceilf((y - s->half_height) * per_stride),
            highest = (int)floorf((y + s->half_height) * per_stride);
  const int first = SQ_MAX(lowest, -apron),
            last = SQ_MIN(highest, coarseness > 0 ? (HEIGHT >> coarseness) + APRON : HEIGHT - 1);
  layer *l = &p->layers[coarseness];
  sums *const rows = l->rows;
  l->first = SQ_MIN(l->first, first);
  l->last = SQ_MAX(l->last, last);
  const float per_width = s->per_width / 4, per_height = s->per_height / 4, shear = s->shear;
  const float red = s->peak * s->rgb[0], green = s->peak * s->rgb[1], blue = s->peak * s->rgb[2];
  const float peak = s->peak, half_width = s->half_width,
              sharpness = clipped ? 0.3F / s->thickness : 0;
  const real lanes = LANE_NUMBERS;
  /* Rows are taken in bands, over which the splat drifts sideways by no more than half a vector. */
  const float drift = shear * stride, du = -drift * per_width, dv = stride * per_height;
  const int band = (int)SQ_MIN(1 + LANES / 2.0F / (fabsf(drift) + 1e-9F), 2.0F * HEIGHT);
  for (int bottom = first; bottom <= last; bottom += band) {
    const int count = SQ_MIN(band, last + 1 - bottom);
    const float dy = (float)bottom * stride - y, middle = x + shear * dy;
    const float across = drift * (float)(count - 1);
    const int left = (int)SQ_MAX(middle + SQ_MIN(across, 0) - half_width + 0.999F, 0);
    const int right = (int)SQ_MIN(middle + SQ_MAX(across, 0) + half_width + 1, WIDTH);
    for (int column = left; column < right; column += LANES) {
      real u = (lanes + ((float)column - middle)) * per_width; /* Here u and v are divided by 4. */
      real v = lanes * 0 + dy * per_height;
      sums *to = &rows[bottom];
      for (int row = bottom; row < bottom + count; row++, to++, u += du, v += dv) {
        real weight = decay(u * u + v * v);
        if (clipped) {
          real gap =
              AT(p->end[row] + column) - s->depth - 4 * (s->depth_per_u * u + s->depth_per_v * v);
          weight *= positive(1.0F - positive(0.5F - gap * sharpness));
        }
        AT(to->of[0] + column) += weight * red;
        AT(to->of[1] + column) += weight * green;
        AT(to->of[2] + column) += weight * blue;
        AT(to->of[3] + column) += weight * peak;
      }
    }
  }
}

SQ_INLINE void empty(layer *l) {
  if (l->first <= l->last)
    memset(l->rows + l->first, 0, (size_t)(l->last - l->first + 1) * sizeof *l->rows);
  l->first = HEIGHT;
  l->last = -HEIGHT;
}

/* Returns what a layer adds to a row of the next finer one. */
SQ_INLINE real between(const layer *coarse, int row, int k, int x) {
  const sums *c = &coarse->rows[row >> 1];
  if (row % 2 == 0)
    return AT(c->of[k] + x);
  return 0.5625F * (AT(c[0].of[k] + x) + AT(c[1].of[k] + x)) -
         0.0625F * (AT(c[-1].of[k] + x) + AT(c[2].of[k] + x));
}

SQ_INLINE void refine(layer *coarse, layer *fine, int most) {
  if (coarse->first > coarse->last)
    return;
  const int first = SQ_MAX(2 * coarse->first - 1, -APRON),
            last = SQ_MIN(2 * coarse->last + 1, most);
  for (int row = first; row <= last; row++)
    for (int k = 0; k < 4; k++)
      for (int x = 0; x < WIDTH; x += LANES)
        AT(fine->rows[row].of[k] + x) += between(coarse, row, k, x);
  fine->first = SQ_MIN(fine->first, first);
  fine->last = SQ_MAX(fine->last, last);
  empty(coarse);
}

SQ_VECTORISED static void composite_slab(screen_tile *p) {
  for (int k = SQ_COARSEST; k > 1; k--)
    refine(&p->layers[k], &p->layers[k - 1], (HEIGHT >> (k - 1)) + APRON);
  const layer fine = p->layers[0], coarse = p->layers[1];
  const int first = SQ_MAX(SQ_MIN(fine.first, 2 * coarse.first - 1), 0);
  const int last = SQ_MIN(SQ_MAX(fine.last, 2 * coarse.last + 1), HEIGHT - 1);
  for (int row = first; row <= last; row++) {
    real_bits open = {0};
    for (int x = 0; x < WIDTH; x += LANES) {
      real sum[4];
      for (int k = 0; k < 4; k++)
        sum[k] = AT(fine.rows[row].of[k] + x) + between(&coarse, row, k, x);
      const real depth = positive(sum[3]), clear = AT(p->light[row][3] + x);
      const real behind = clear * decay(depth * 0.125F),
                 weight = (clear - behind) / (depth + 1e-12F);
      for (int k = 0; k < 3; k++)
        AT(p->light[row][k] + x) += weight * sum[k];
      AT(p->light[row][3] + x) = behind;
      open |= (real_bits)(OPAQUE - behind);
    }
    uint64_t signs[LANES / 2];
    memcpy(signs, &open, sizeof signs);
    for (int k = 1; k < LANES / 2; k++)
      signs[0] |= signs[k];
    bool live = signs[0] & 0x8000000080000000U;
    p->live &= ~((uint64_t)!live << row);
  }
  empty(&p->layers[0]);
  empty(&p->layers[1]);
}

/* The order of faint splats hardly shows, so a slab takes in the next ones until it is full. That
 * is at this mean optical depth over the screen tile, or at one splat whose own is 1. */
#define FULL_SLAB 0.25F

SQ_INLINE float fullness_of(const sq_splat *s) {
  const float area = 2 * SQ_PI / (s->per_width * s->per_height);
  return s->peak * (area * (1 / (FULL_SLAB * WIDTH * HEIGHT)) + s->peak);
}

SQ_VECTORISED static void add_all(screen_tile *p, const sq_splat *splats, const uint64_t *entries,
                                  size_t count) {
  enum { AHEAD = 6 };
  float fullness = 0;
  for (size_t i = 0; i < count && p->live; i++) {
    __builtin_prefetch(&splats[(uint32_t)entries[SQ_MIN(i + AHEAD, count - 1)]]);
    const sq_splat *s = &splats[(uint32_t)entries[i]];
    const float half = 2.7F * (fabsf(s->depth_per_u) + fabsf(s->depth_per_v) + s->thickness);
    if (s->depth + half < p->nearest_end)
      add(p, s, false);
    else if (s->depth - half < p->farthest_end)
      add(p, s, true);
    fullness += fullness_of(s);
    if (i + 1 == count || (entries[i + 1] >> 32 != entries[i] >> 32 && fullness >= 1)) {
      composite_slab(p);
      fullness = 0;
    }
  }
}

static screen_tile *create_screen_tile(void) {
  screen_tile *p = aligned_alloc(alignof(screen_tile), sizeof *p);
  if (!p)
    return NULL;
  memset(p, 0, sizeof *p);
  sums *rows = p->rows;
  for (int k = 0; k <= SQ_COARSEST; k++) {
    p->layers[k].rows = rows + APRON;
    empty(&p->layers[k]);
    rows += (HEIGHT >> k) + 2 * APRON + 1;
  }
  return p;
}

static void start(screen_tile *p, const sq_cast_params *params, float scale, int x, int y) {
  const float far = 1e12F;
  p->x = (float)x;
  p->y = (float)y;
  p->live = UINT64_MAX >> (64 - SQ_MIN(HEIGHT, params->height - y));
  p->nearest_end = INFINITY;
  p->farthest_end = -INFINITY;
  memset(p->light, 0, sizeof p->light);
  for (int row = 0; row < HEIGHT; row++) {
    for (int column = 0; column < WIDTH; column++)
      p->light[row][3][column] = 1;
    for (int column = 0; params->depth && column < WIDTH; column++) {
      float end = sq_scene_depth(params, params->depth, SQ_MIN(x + column, params->width - 1),
                                 SQ_MIN(y + row, params->height - 1)) /
                  scale;
      p->end[row][column] = end = SQ_MIN(end, far);
      p->nearest_end = SQ_MIN(p->nearest_end, end);
      p->farthest_end = SQ_MAX(p->farthest_end, end);
    }
  }
}

/* Without a screen tile, they are transparent. */
SQ_VECTORISED static void write_pixels(const screen_tile *p, const sq_cast_params *params, int x,
                                       int y) {
  for (int row = 0; row < HEIGHT && y + row < params->height; row++) {
    uint32_t line[WIDTH] = {0};
    for (int i = 0; p && i < WIDTH; i++)
      line[i] = sq_to_byte(p->light[row][0][i]) | sq_to_byte(p->light[row][1][i]) << 8 |
                sq_to_byte(p->light[row][2][i]) << 16 | sq_to_byte(1 - p->light[row][3][i]) << 24;
    memcpy(params->rgba + 4 * ((size_t)(y + row) * params->width + x), line,
           4 * (size_t)SQ_MIN(WIDTH, params->width - x));
  }
}

/* In perspective the slabs thicken with depth, and a float's bits serve as its logarithm. */
SQ_INLINE double depth_of(uint64_t entry, bool parallel) {
  const int32_t bits = (int32_t)(entry >> 32);
  float depth;
  memcpy(&depth, &bits, sizeof depth);
  return parallel ? (double)depth : (double)bits;
}

/* Turns each depth into the number of its slab. Returns the passes that sort them. */
SQ_VECTORISED static int number_slabs(uint64_t *entries, size_t count, const sq_projector *p,
                                      double slab_pixels) {
  double low = INFINITY, high = -INFINITY;
  for (size_t i = 0; i < count; i++) {
    low = SQ_MIN(low, depth_of(entries[i], p->parallel));
    high = SQ_MAX(high, depth_of(entries[i], p->parallel));
  }
  double gain =
      (p->parallel ? 1 / p->origin[1][1] : M_LN2 / (1 << 23) / p->slope[1][1]) / slab_pixels;
  gain = fmin(fabs(gain), ((1 << 2 * SQ_DIGIT_BITS) - 2) / (high - low + 1e-30));
  const double first = floor(low * gain);
  for (size_t i = 0; i < count; i++)
    entries[i] = (uint64_t)(uint32_t)(int)(floor(depth_of(entries[i], p->parallel) * gain) - first)
                     << 32 |
                 (uint32_t)entries[i];
  return floor(high * gain) - first < 1 << SQ_DIGIT_BITS ? 1 : 2;
}

typedef struct {
  const sq_splat_bins *bins;
  const sq_cast_params *params;
  const sq_projector *projector;
  double slab_pixels;
  screen_tile *screen_tiles[SQUALL_MAX_THREADS];
} drawing;

static squall_status screen_tile_task(void *context, size_t index, int thread, squall_job *job) {
  drawing *d = context;
  const sq_splat_bins *bins = d->bins;
  const int x = (int)index % bins->columns * WIDTH, y = (int)index / bins->columns * HEIGHT;
  const size_t count = bins->starts[index + 1] - bins->starts[index];
  if (count == 0) {
    write_pixels(NULL, d->params, x, y);
    return SQUALL_OK;
  }
  screen_tile *p = d->screen_tiles[thread] =
      d->screen_tiles[thread] ? d->screen_tiles[thread] : create_screen_tile();
  if (!p || !SQ_RESERVE(p->spare, p->spare_capacity, count))
    return SQ_NO_MEMORY(job);
  uint64_t *entries = bins->entries + bins->starts[index];
  int passes = number_slabs(entries, count, d->projector, d->slab_pixels);
  start(p, d->params, d->projector->scale, x, y);
  add_all(p, bins->splats, sq_sort_items(entries, p->spare, count, passes), count);
  write_pixels(p, d->params, x, y);
  return SQUALL_OK;
}

/* As deep as the usual splat's cell, within which the order of centres says little. */
static double slab_pixels(const sq_splat_bins *bins, const sq_projector *p) {
  double logs = 0, count = 1e-9;
  for (const sq_run *run = bins->runs; run < bins->runs + bins->run_count; run++) {
    if (run->count == 0)
      continue;
    const sq_splat *s = &bins->splats[run->first];
    double deviation = hypotf(hypotf(s->depth_per_u, s->depth_per_v), s->thickness);
    logs += log(2 * deviation / fabsf(p->origin[1][1] + p->slope[1][1] * s->depth));
    count++;
  }
  return fmax(exp(logs / count), 2);
}

squall_status sq_rasterise(sq_splat_bins *bins, const sq_cast_params *params,
                           const sq_projector *projector, squall_job *job) {
  drawing d = {bins, params, projector, slab_pixels(bins, projector), {NULL}};
  squall_status status =
      sq_parallel(job, "Drawing", (size_t)bins->columns * (size_t)bins->rows, screen_tile_task, &d);
  for (int i = 0; i < SQUALL_MAX_THREADS; i++) {
    if (d.screen_tiles[i])
      free(d.screen_tiles[i]->spare);
    free(d.screen_tiles[i]);
  }
  return status;
}
