/* Each column mixes four coarse ones, and is then stretched along z. */
#include "tree/upsample.h"

#include "tree/voxels.h"

/* Weights are in eighths, which is exact for two levels. */
typedef struct {
  /* This is the weight of the element after `lower`. */
  int32_t lower[SQ_WIDEST_BLOCK], weight[SQ_WIDEST_BLOCK];
  int count;
} taps;

static void find_taps(int shift, int coarse_first, int begin, int end, taps *t) {
  t->count = end - begin;
  for (int i = 0; i < t->count; i++) {
    int eighths = (int)((((int64_t)(begin + i) * 8 + 4) >> shift) - 4 - (int64_t)coarse_first * 8);
    /* Rounding down means that the last element needs none after it. */
    t->lower[i] = (eighths - 1) / 8;
    t->weight[i] = eighths - 8 * t->lower[i];
  }
}

SQ_INLINE void fill_column(const uint16_t *const from[4], const int32_t weights[4],
                           const uint16_t *nearest, int first_blended, bool holes, const taps *z,
                           uint16_t *restrict out) {
  int32_t sums[SQ_WIDEST_BLOCK + 1], totals[SQ_WIDEST_BLOCK + 1];
  const int low = z->lower[0], count = z->lower[z->count - 1] + 2 - low;
  for (int i = 0; i < count; i++) {
    int32_t sum = 0, total = 0;
    for (int k = 0; k < 4; k++) {
      int32_t code = from[k][low + i], weight = !holes || code >= first_blended ? weights[k] : 0;
      sum += weight * code;
      total += weight;
    }
    sums[i] = sum;
    totals[i] = total;
  }
  for (int i = 0; i < z->count; i++) {
    const int at = z->lower[i] - low, w = z->weight[i];
    /* NOLINTBEGIN(clang-analyzer-core.UndefinedBinaryOperatorResult): taps ascend */
    const int32_t sum = (8 - w) * sums[at] + w * sums[at + 1];
    const int32_t total = holes ? (8 - w) * totals[at] + w * totals[at + 1] : 512;
    /* NOLINTEND(clang-analyzer-core.UndefinedBinaryOperatorResult) */
    out[i] = holes && nearest[z->lower[i] + (w > 4)] < first_blended
                 ? 0
                 : (uint16_t)((uint32_t)(sum + total / 2) / (uint32_t)total);
  }
}

SQ_VECTORISED void sq_upsample(const sq_grid *grid, const sq_block *coarse, int first_blended,
                               const sq_block *fine, const int begin[3], const int end[3]) {
  taps t[3];
  for (int axis = 0; axis < 3; axis++) {
    if (begin[axis] >= end[axis])
      return;
    find_taps(sq_shift(grid, coarse->level, axis) - sq_shift(grid, fine->level, axis),
              coarse->first[axis], begin[axis], end[axis], &t[axis]);
  }
  for (int y = 0; y < t[1].count; y++)
    for (int x = 0; x < t[0].count; x++) {
      const int wx = t[0].weight[x], wy = t[1].weight[y];
      const int32_t weights[4] = {(8 - wx) * (8 - wy), wx * (8 - wy), (8 - wx) * wy, wx * wy};
      const uint16_t *from[4];
      for (int k = 0; k < 4; k++)
        from[k] = sq_block_column(coarse, t[0].lower[x] + k % 2, t[1].lower[y] + k / 2);
      uint16_t *out =
          sq_block_column(fine, begin[0] + x - fine->first[0], begin[1] + y - fine->first[1]) +
          (begin[2] - fine->first[2]);
      if (first_blended > 0)
        fill_column(from, weights, from[(wx > 4) + 2 * (wy > 4)], first_blended, true, &t[2], out);
      else
        fill_column(from, weights, NULL, 0, false, &t[2], out);
    }
}
