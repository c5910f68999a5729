/* A thread sorts one square's splats and lays them down from the front. A vector holds a block of
 * 2 by 4 pixels, since gates are mostly taller than wide. */
#include "splat/raster.h"

#include "render/pixel.h"
#include "splat/sort.h"

#include <stdlib.h>

#pragma GCC diagnostic ignored "-Wpsabi" /* every function that takes a vector is inlined */

typedef float block __attribute__((vector_size(32)));
typedef int32_t block_bits __attribute__((vector_size(32)));

enum { WIDE = 2, HIGH = 4, ACROSS = SQ_SQUARE / WIDE, DOWN = SQ_SQUARE / HIGH };
enum { BETWEEN_CHECKS = 128, AHEAD = 6 };
#define OPAQUE (1.0F / 400)

typedef struct {
  struct {
    block rgb[3], clear;
  } light[DOWN][ACROSS];
  block end[DOWN][ACROSS]; /* the depth of the scene */
  uint32_t live[DOWN];     /* a bit for each block that can still change */
  float x, y;              /* of the first pixel */
  float nearest_end, farthest_end;
} square;

SQ_INLINE block positive(block x) {
  return (block)((block_bits)x & ~((block_bits)x >> 31));
}

/* e^(-8 x) for x from 0 up, to within 0.0003. */
SQ_INLINE block decay(block x) {
  block e = positive(1.0F + x * (-1.0F + x * (0.4985F + x * -0.145F)));
  e *= e;
  e *= e;
  return e * e;
}

SQ_INLINE void lay(square *q, const sq_splat *s, bool clipped) {
  const block lane_x = {0, 1, 0, 1, 0, 1, 0, 1}, lane_y = {0, 0, 1, 1, 2, 2, 3, 3};
  const float x = s->x - q->x, y = s->y - q->y, half_height = s->reach * s->height;
  const float per_width = 0.25F / s->width, per_height = 0.25F / s->height; /* u and v over 4 */
  const float half_width = s->reach * s->width + fabsf(s->shear) * (HIGH - 1) / 2;
  const int bottom = (int)SQ_CLAMP(y - half_height + 0.999F, 0, SQ_SQUARE) / HIGH;
  const int top = (int)SQ_CLAMP(y + half_height, 0, SQ_SQUARE - 1) / HIGH;
  const float peak = s->peak / 8, red = s->rgb[0], green = s->rgb[1], blue = s->rgb[2];
  const float sharpness = clipped ? 0.3F / s->thickness : 0;
  for (int row = bottom; row <= top; row++) {
    const float dy = (float)(row * HIGH) - y, middle = x + s->shear * (dy + (HIGH - 1) / 2.0F);
    const int left = (int)SQ_CLAMP(middle - half_width + 0.999F, 0, SQ_SQUARE) / WIDE;
    const int right = (int)SQ_CLAMP(middle + half_width + WIDE, 0, SQ_SQUARE + 1) / WIDE;
    const uint32_t blocks = ((1U << right) - 1) & ~((1U << left) - 1) & q->live[row];
    if (!blocks)
      continue;
    const int first = SQ_LOWEST_BIT(blocks), last = SQ_HIGHEST_BIT(blocks);
    const block v = (lane_y + dy) * per_height, vv = v * v;
    block u = (lane_x + ((float)(first * WIDE) - x) - s->shear * (lane_y + dy)) * per_width;
    for (int column = first; column <= last; column++, u += WIDE * per_width) {
      block depth = peak * decay(u * u + vv);
      if (clipped) { /* by the share of the Gaussian that lies before the scene */
        block gap =
            q->end[row][column] - s->depth - 4 * s->depth_per_u * u - 4 * s->depth_per_v * v;
        depth *= positive(1.0F - positive(0.5F - gap * sharpness));
      }
      block *rgb = q->light[row][column].rgb, *clear = &q->light[row][column].clear;
      const block behind = *clear * decay(depth), weight = *clear - behind;
      rgb[0] += weight * red;
      rgb[1] += weight * green;
      rgb[2] += weight * blue;
      *clear = behind;
    }
  }
}

SQ_INLINE bool find_live(square *q) {
  uint32_t any = 0;
  for (int row = 0; row < DOWN; row++) {
    for (uint32_t rest = q->live[row]; rest; rest &= rest - 1) {
      const block_bits open = (block_bits)(OPAQUE - q->light[row][SQ_LOWEST_BIT(rest)].clear);
      uint64_t signs[4];
      memcpy(signs, &open, sizeof signs);
      bool live = (signs[0] | signs[1] | signs[2] | signs[3]) & 0x8000000080000000U;
      q->live[row] &= ~((uint32_t)!live << SQ_LOWEST_BIT(rest));
    }
    any |= q->live[row];
  }
  return any;
}

SQ_VECTORISED static void lay_all(square *q, const sq_splat *splats, const uint64_t *entries,
                                  size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (i % BETWEEN_CHECKS == BETWEEN_CHECKS - 1 && !find_live(q))
      return;
    const sq_splat *later = &splats[(uint32_t)entries[SQ_MIN(i + AHEAD, count - 1)]];
    __builtin_prefetch(later);
    __builtin_prefetch(&later->thickness);
    const sq_splat *s = &splats[(uint32_t)entries[i]];
    const float half = s->reach * (fabsf(s->depth_per_u) + fabsf(s->depth_per_v) + s->thickness);
    if (s->depth + half < q->nearest_end)
      lay(q, s, false);
    else if (s->depth - half < q->farthest_end)
      lay(q, s, true);
  }
}

#define PIXEL(plane, column, row, member)                                                          \
  (plane)[(row) / HIGH][(column) / WIDE] member[(row) % HIGH * WIDE + (column) % WIDE]

static void start(square *q, const sq_frame *frame, float scale, int x, int y) {
  const float far = 1e12F;
  q->x = (float)x;
  q->y = (float)y;
  for (int row = 0; row < DOWN; row++) {
    q->live[row] = (1U << ACROSS) - 1;
    memset(q->light[row], 0, sizeof q->light[row]);
    for (int column = 0; column < ACROSS; column++)
      q->light[row][column].clear += 1.0F;
  }
  q->nearest_end = INFINITY;
  q->farthest_end = -INFINITY;
  for (int row = 0; frame->depth && row < SQ_SQUARE; row++)
    for (int column = 0; column < SQ_SQUARE; column++) {
      float end = sq_scene_depth(frame, SQ_MIN(x + column, frame->width - 1),
                                 SQ_MIN(y + row, frame->height - 1)) /
                  scale;
      PIXEL(q->end, column, row, ) = end = SQ_MIN(end, far);
      q->nearest_end = SQ_MIN(q->nearest_end, end);
      q->farthest_end = SQ_MAX(q->farthest_end, end);
    }
}

/* A square without light is transparent. */
static void write_pixels(const square *q, const sq_frame *frame, int x, int y) {
  const int width = SQ_MIN(SQ_SQUARE, frame->width - x);
  for (int row = 0; row < SQ_SQUARE && y + row < frame->height; row++) {
    uint32_t line[SQ_SQUARE] = {0};
    for (int column = 0; q && column < width; column++)
      line[column] = sq_to_byte(PIXEL(q->light, column, row, .rgb[0])) |
                     sq_to_byte(PIXEL(q->light, column, row, .rgb[1])) << 8 |
                     sq_to_byte(PIXEL(q->light, column, row, .rgb[2])) << 16 |
                     sq_to_byte(1 - PIXEL(q->light, column, row, .clear)) << 24;
    memcpy(frame->rgba + 4 * ((size_t)(y + row) * frame->width + x), line, 4 * (size_t)width);
  }
}

SQ_INLINE float depth_of(uint64_t entry) {
  const uint32_t bits = (uint32_t)(entry >> 32);
  float depth;
  memcpy(&depth, &bits, sizeof depth);
  return depth;
}

/* Turns each depth into 20 bits of the range that the entries span. */
SQ_VECTORISED static void rank_depths(uint64_t *entries, size_t count) {
  float low = INFINITY, high = -INFINITY;
#pragma omp simd reduction(min : low) reduction(max : high)
  for (size_t i = 0; i < count; i++) {
    low = SQ_MIN(low, depth_of(entries[i]));
    high = SQ_MAX(high, depth_of(entries[i]));
  }
  const float gain = ((1 << 2 * SQ_DIGIT_BITS) - 2) / SQ_MAX(high - low, 1e-20F);
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    entries[i] =
        (uint64_t)(uint32_t)(int)((depth_of(entries[i]) - low) * gain) << 32 | (uint32_t)entries[i];
}

typedef struct {
  uint64_t *entries;
  size_t capacity;
} spare;

typedef struct {
  const sq_sheet *sheet;
  const sq_frame *frame;
  float scale;
  spare *spares; /* of each thread */
} drawing;

static squall_status square_task(void *context, size_t index, int thread, squall_job *job) {
  const drawing *d = context;
  const sq_sheet *sheet = d->sheet;
  const int x = (int)index % sheet->columns * SQ_SQUARE,
            y = (int)index / sheet->columns * SQ_SQUARE;
  const size_t count = sheet->starts[index + 1] - sheet->starts[index];
  if (count == 0) {
    write_pixels(NULL, d->frame, x, y);
    return SQUALL_OK;
  }
  spare *room = &d->spares[thread];
  if (!SQ_RESERVE(room->entries, room->capacity, count))
    return SQ_NO_MEMORY(job);
  uint64_t *entries = sheet->entries + sheet->starts[index];
  rank_depths(entries, count);
  square q;
  start(&q, d->frame, d->scale, x, y);
  lay_all(&q, sheet->splats, sq_sort_items(entries, room->entries, count, 2), count);
  write_pixels(&q, d->frame, x, y);
  return SQUALL_OK;
}

squall_status sq_rasterise(sq_sheet *sheet, const sq_frame *frame, float scale, squall_job *job) {
  const size_t threads = (size_t)sq_thread_count(job);
  drawing d = {sheet, frame, scale, calloc(threads, sizeof(spare))};
  if (!d.spares)
    return SQ_NO_MEMORY(job);
  squall_status status =
      sq_parallel(job, "Drawing", (size_t)sheet->columns * (size_t)sheet->rows, square_task, &d);
  for (size_t i = 0; i < threads; i++)
    free(d.spares[i].entries);
  free(d.spares);
  return status;
}
