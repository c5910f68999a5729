/* Each filter is separable. A plane of the result is made along y, then x, then z. */
#include "hybrid/filter.h"

#include <math.h>
#include <stdlib.h>

/* The weights of an axis add up to 256. Tap 0 is `margin` before a coarse voxel's first fine one.
 */
typedef struct {
  int ratio, margin, count;
  int32_t weights[16];
} kernel;

static kernel kernel_of(const sq_grid *grid, int level, int axis) {
  static const kernel kernels[] = {
      {1, 0, 1, {256}},
      {2, 3, 8, {-3, -9, 29, 111, 111, 29, -9, -3}},
      {4, 6, 16, {0, -3, -5, -3, 6, 25, 46, 62, 62, 46, 25, 6, -3, -5, -3, 0}}};
  return kernels[sq_shift(grid, level, axis)];
}

sq_block sq_filter_input(const sq_grid *grid, const sq_block *small, uint16_t *codes) {
  sq_block fine = {.codes = codes};
  for (int axis = 0; axis < 3; axis++) {
    const kernel k = kernel_of(grid, small->level, axis);
    const int wanted = SQ_MIN(small->size[axis], small->end[axis] + 1);
    fine.first[axis] = small->first[axis] * k.ratio - k.margin;
    fine.size[axis] = wanted * k.ratio + 2 * k.margin;
    fine.begin[axis] = SQ_MAX(0, -fine.first[axis]);
    fine.end[axis] = SQ_MIN(fine.size[axis], grid->size[axis] - fine.first[axis]);
  }
  fine.ceiling = fine.size[2];
  return fine;
}

/* What is filtered: the codes with holes as 0, 1 for all but holes, or the least code. */
typedef enum { SUM, COVER, LEAST, CHANNELS } channel;

typedef struct {
  int32_t plane[SQ_WIDEST_BLOCK * SQ_WIDEST_BLOCK];
  int32_t results[CHANNELS][SQ_WIDEST_BLOCK][SQ_WIDEST_BLOCK]; /* by x and z */
} workspace;

/* A coarse voxel has weight in the fine ones under the positive taps. */
SQ_INLINE int32_t mix(channel c, int32_t so_far, int32_t weight, int32_t value) {
  return c != LEAST ? so_far + weight * value : weight > 0 ? SQ_MIN(so_far, value) : so_far;
}

/* Sums keep 4 bits of fraction between the axes. */
SQ_INLINE void filter_plane(channel c, const kernel k[3], const sq_block *fine, int first_value,
                            const sq_block *small, int y, workspace *w) {
  const int32_t start = c == LEAST ? SQ_UNBOUNDED : 0, hole = c == LEAST ? SQ_UNBOUNDED : 0;
  const int depth = fine->size[2], area = fine->size[0] * depth;
  int32_t *restrict plane = w->plane;
  for (int i = 0; i < area; i++)
    plane[i] = start;
  for (int tap = 0; tap < k[1].count; tap++) {
    const uint16_t *restrict from = sq_block_column(fine, 0, y * k[1].ratio + tap);
    const int32_t weight = k[1].weights[tap];
    for (int i = 0; weight != 0 && i < area; i++)
      plane[i] = mix(c, plane[i], weight,
                     from[i] < first_value ? hole
                     : c == COVER          ? 32768
                                           : from[i]);
  }
  for (int x = small->begin[0]; x < small->end[0]; x++) {
    int32_t column[SQ_WIDEST_BLOCK];
    for (int z = 0; z < SQ_WIDEST_BLOCK; z++)
      column[z] = start;
    for (int tap = 0; tap < k[0].count; tap++) {
      const int32_t *from = plane + (x * k[0].ratio + tap) * depth, weight = k[0].weights[tap];
      for (int z = 0; z < depth; z++)
        column[z] = mix(c, column[z], weight, c == LEAST ? from[z] : (from[z] + 8) >> 4);
    }
    for (int z = small->begin[2]; z < small->end[2]; z++) {
      int32_t result = start;
      for (int tap = 0; tap < k[2].count; tap++) {
        const int32_t value = column[z * k[2].ratio + tap];
        result = mix(c, result, k[2].weights[tap], c == LEAST ? value : (value + 128) >> 8);
      }
      w->results[c][x][z] = result;
    }
  }
}

SQ_VECTORISED bool sq_filter_block(const sq_grid *grid, const sq_encoding *encoding,
                                   const sq_block *fine, int bound, const sq_block *small) {
  workspace *w = malloc(sizeof *w);
  if (!w)
    return false;
  const kernel k[3] = {kernel_of(grid, small->level, 0), kernel_of(grid, small->level, 1),
                       kernel_of(grid, small->level, 2)};
  const int first = sq_first_in_small(encoding), highest = (1 << encoding->bits) - 1;
  for (int y = small->begin[1]; y < small->end[1]; y++) {
    filter_plane(SUM, k, fine, first, small, y, w);
    if (first > 0)
      filter_plane(COVER, k, fine, first, small, y, w);
    if (bound < SQ_UNBOUNDED)
      filter_plane(LEAST, k, fine, first, small, y, w);
    for (int x = small->begin[0]; x < small->end[0]; x++)
      for (int z = small->begin[2]; z < small->end[2]; z++) {
        const double cover = first > 0 ? w->results[COVER][x][z] * 0x1p-27 : 1;
        int code = cover < 0.5 ? 0 : (int)(w->results[SUM][x][z] * 0x1p-12 / cover + 0.5);
        if (bound < SQ_UNBOUNDED)
          code = SQ_MIN(code, w->results[LEAST][x][z] + bound);
        sq_block_column(small, x, y)[z] =
            cover < 0.5 ? 0 : (uint16_t)SQ_CLAMP(code, encoding->first_blended, highest);
      }
  }
  free(w);
  sq_block_pad(small);
  return true;
}
