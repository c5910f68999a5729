/* Pads, filters, copies and measures dense blocks. */
#include "tree/block.h"

#include <string.h>

sq_block sq_block_under(const sq_grid *grid, sq_address node, int level, uint16_t *codes) {
  sq_block block = {.codes = codes, .level = level};
  for (int axis = 0; axis < 3; axis++) {
    int ratio = 1 << (sq_shift(grid, node.level, axis) - sq_shift(grid, level, axis));
    block.first[axis] = (node.at[axis] * SQ_CORE - 1) * ratio;
    block.size[axis] = SQ_BRICK * ratio;
    block.begin[axis] = SQ_MAX(0, -block.first[axis]);
    block.end[axis] =
        SQ_MIN(block.size[axis], sq_voxels_along(grid, level, axis) - block.first[axis]);
  }
  block.ceiling = block.size[2];
  return block;
}

enum { WIDTH = 16 };
typedef uint16_t run __attribute__((vector_size(2 * WIDTH), aligned(2), may_alias));

/* Fills a run with stores of one width, the last of which may overlap the one before. */
SQ_INLINE void fill_run(uint16_t *to, int count, uint16_t code) {
  const run all = (run){0} + code;
  if (count == 4) /* This is the margin under a tile's finest level. */
    memcpy(to, &all, 4 * sizeof *to);
  else if (count >= WIDTH)
    for (int z = 0; z < count; z += WIDTH)
      *(run *)(to + SQ_MIN(z, count - WIDTH)) = all;
  else
    for (int z = 0; z < count; z++)
      to[z] = code;
}

SQ_VECTORISED void sq_block_pad(const sq_block *block) {
  const sq_block b = *block;
  size_t column_bytes = (size_t)b.size[2] * sizeof *b.codes;
  for (int y = b.begin[1]; y < b.end[1]; y++) {
    for (int x = b.begin[0]; x < b.end[0]; x++) {
      uint16_t *column = sq_block_column(&b, x, y);
      fill_run(column, b.begin[2], column[b.begin[2]]);
      fill_run(column + b.end[2], b.size[2] - b.end[2], column[b.end[2] - 1]);
    }
    for (int x = 0; x < b.size[0]; x++)
      if (x < b.begin[0] || x >= b.end[0])
        memcpy(sq_block_column(&b, x, y),
               sq_block_column(&b, SQ_CLAMP(x, b.begin[0], b.end[0] - 1), y), column_bytes);
  }
  for (int y = 0; y < b.size[1]; y++)
    if (y < b.begin[1] || y >= b.end[1])
      memcpy(sq_block_column(&b, 0, y),
             sq_block_column(&b, 0, SQ_CLAMP(y, b.begin[1], b.end[1] - 1)),
             column_bytes * (size_t)b.size[0]);
}

/* Packs a fine voxel so that adding eight of them gives three sums at once. The low 24 bits sum the
 * blended codes, the next 4 count those, and the top 4 count the known voxels. */
SQ_INLINE uint32_t pack_vote(uint32_t code, uint32_t first_blended) {
  return (code >= first_blended ? code + (1U << 24) : 0) + (code != 0 ? 1U << 28 : 0);
}

/* Returns the mean of eight votes if at least four can be blended. Otherwise the voxel is clear if
 * at least four are known, and else unknown. */
SQ_INLINE uint16_t filtered_code(uint32_t sum) {
  int32_t blended = (int32_t)(sum >> 24 & 15), known = (int32_t)(sum >> 28);
  float mean = (float)(int32_t)(sum & 0xFFFFFF) / (float)SQ_MAX(blended, 1);
  return (uint16_t)(blended >= 4 ? (int32_t)(mean + 0.5F) : known >= 4);
}

/* Filters 32 coarse voxels from four fine columns. Along an axis that is not halved, each fine
 * voxel counts twice. */
SQ_INLINE void reduce_run(const uint16_t *const from[4], int at, bool halves,
                          uint32_t first_blended, uint16_t *restrict to) {
  const uint16_t *a = from[0] + at, *b = from[1] + at, *c = from[2] + at, *d = from[3] + at;
  const int length = halves ? 2 * SQ_BRICK : SQ_BRICK;
  uint32_t sums[2 * SQ_BRICK];
  uint16_t any = 0;
  for (int z = 0; z < length; z++)
    any |= a[z] | b[z] | c[z] | d[z];
  /* Most of the sky has no echo, and needs only a count. */
  if (any <= SQ_CODE_CLEAR && first_blended > 0) {
    uint16_t known[2 * SQ_BRICK];
    for (int z = 0; z < length; z++)
      known[z] = (uint16_t)(a[z] + b[z] + c[z] + d[z]);
    for (int z = 0; z < SQ_BRICK; z++)
      to[z] = halves ? (uint16_t)(known[2 * z] + known[2 * z + 1]) >= 4 : known[z] >= 2;
    return;
  }
  for (int z = 0; z < length; z++)
    sums[z] = pack_vote(a[z], first_blended) + pack_vote(b[z], first_blended) +
              pack_vote(c[z], first_blended) + pack_vote(d[z], first_blended);
  for (int z = 0; z < SQ_BRICK; z++)
    to[z] = filtered_code(halves ? sums[2 * z] + sums[2 * z + 1] : 2 * sums[z]);
}

SQ_VECTORISED void sq_block_reduce(const sq_block *fine, const sq_encoding *encoding,
                                   const sq_block *coarse) {
  int dx = fine->size[0] > coarse->size[0], dy = fine->size[1] > coarse->size[1];
  bool dz = fine->size[2] > coarse->size[2];
  uint32_t first_blended = (uint32_t)encoding->first_blended;
  for (int y = 0; y < coarse->size[1]; y++)
    for (int x = 0; x < coarse->size[0]; x++) {
      const uint16_t *from[4];
      for (int k = 0; k < 4; k++)
        from[k] = sq_block_column(fine, (x << dx) + (k & dx), (y << dy) + (k >> 1 & dy));
      uint16_t *to = sq_block_column(coarse, x, y);
      for (int z = 0; z < coarse->size[2]; z += SQ_BRICK)
        if (dz)
          reduce_run(from, 2 * z, true, first_blended, to + z);
        else
          reduce_run(from, z, false, first_blended, to + z);
    }
}

SQ_VECTORISED void sq_block_copy(const sq_block *from, const sq_block *to) {
  int low[3], high[3];
  for (int axis = 0; axis < 3; axis++) {
    low[axis] = SQ_MAX(from->first[axis], to->first[axis]);
    high[axis] = SQ_MIN(from->first[axis] + from->size[axis], to->first[axis] + to->size[axis]);
  }
  const int length = high[2] - low[2], count = high[0] - low[0];
  const int in_step = from->size[2], out_step = to->size[2];
  for (int y = low[1]; y < high[1] && length > 0 && count > 0; y++) {
    uint16_t *out =
        sq_block_column(to, low[0] - to->first[0], y - to->first[1]) + low[2] - to->first[2];
    const uint16_t *in = sq_block_column(from, low[0] - from->first[0], y - from->first[1]) +
                         low[2] - from->first[2];
    for (int x = 0; x < count; x++, in += in_step, out += out_step)
      if (length == 2 * WIDTH) {
        ((run *)out)[0] = ((const run *)in)[0];
        ((run *)out)[1] = ((const run *)in)[1];
      } else {
        memcpy(out, in, (size_t)length * sizeof *in);
      }
  }
}

SQ_VECTORISED sq_code_range sq_block_range(const sq_block *block, const sq_block *brick,
                                           int first_blended) {
  /* `shifted` holds codes less `first_blended`, so that the holes wrap round to the top and never
   * lower it. */
  uint16_t low[SQ_BRICK], shifted[SQ_BRICK], high[SQ_BRICK] = {0}, bias = (uint16_t)first_blended;
  memset(low, 0xFF, sizeof low);
  memset(shifted, 0xFF, sizeof shifted);
  const ptrdiff_t step = block->size[2];
  /* The results go through memory, so four columns are taken at once. */
  for (int y = 0; y < SQ_BRICK; y++)
    for (int x = 0; x < SQ_BRICK; x += 4) {
      const uint16_t *column = sq_block_column(block, brick->first[0] - block->first[0] + x,
                                               brick->first[1] - block->first[1] + y) +
                               brick->first[2] - block->first[2];
#pragma omp simd
      for (int z = 0; z < SQ_BRICK; z++) {
        uint16_t least = low[z], least_less = shifted[z], most = high[z];
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++) {
          const uint16_t code = column[k * step + z], less = (uint16_t)(code - bias);
          least = SQ_MIN(least, code);
          least_less = SQ_MIN(least_less, less);
          most = SQ_MAX(most, code);
        }
        low[z] = least, shifted[z] = least_less, high[z] = most;
      }
    }
  for (int z = 1; z < SQ_BRICK; z++) {
    low[0] = SQ_MIN(low[0], low[z]);
    shifted[0] = SQ_MIN(shifted[0], shifted[z]);
    high[0] = SQ_MAX(high[0], high[z]);
  }
  return (sq_code_range){low[0], high[0] >= bias ? (uint16_t)(shifted[0] + bias) : 0xFFFF, high[0]};
}
