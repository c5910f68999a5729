/* Measures a brick as it enters the pool, and lays it out for the CPU. */
#include "render/slot.h"

#include <string.h>

typedef uint16_t column[SQ_BRICK];

/* Widens a column's range by another column. `low` counts from the first blended code, so that
 * holes wrap round to the top and never lower it. */
SQ_INLINE void widen(uint16_t *restrict low, uint16_t *restrict high,
                     const uint16_t *restrict codes, uint16_t first) {
#pragma omp simd
  for (int z = 0; z < SQ_BRICK; z++) {
    uint16_t less = (uint16_t)(codes[z] - first);
    low[z] = SQ_MIN(low[z], less);
    high[z] = SQ_MAX(high[z], codes[z]);
  }
}

SQ_INLINE void find_ranges(sq_slot *slot, const uint16_t *codes, uint16_t first) {
  /* These are indexed by the axis, by x or y, and by z. */
  column low[2][SQ_BRICK], high[2][SQ_BRICK];
  memset(low, 0xFF, sizeof low);
  memset(high, 0, sizeof high);
  for (int y = 0; y < SQ_BRICK; y++)
    for (int x = 0; x < SQ_BRICK; x++) {
      widen(low[0][x], high[0][x], codes + SQ_VOXEL(x, y, 0), first);
      widen(low[1][y], high[1][y], codes + SQ_VOXEL(x, y, 0), first);
    }
  memset(slot->min, 0xFF, sizeof slot->min);
  memset(slot->max, 0, sizeof slot->max);
  for (int i = 0; i < SQ_BRICK; i++) {
    for (int axis = 0; axis < 2; axis++)
      for (int z = 0; z < SQ_BRICK; z++) {
        slot->min[axis][i] = SQ_MIN(slot->min[axis][i], low[axis][i][z]);
        slot->max[axis][i] = SQ_MAX(slot->max[axis][i], high[axis][i][z]);
      }
    for (int z = 0; z < SQ_BRICK; z++) {
      slot->min[2][z] = SQ_MIN(slot->min[2][z], low[0][i][z]);
      slot->max[2][z] = SQ_MAX(slot->max[2][z], high[0][i][z]);
    }
  }
  for (int axis = 0; axis < 3; axis++)
    for (int i = 0; i < SQ_BRICK; i++)
      slot->min[axis][i] =
          slot->max[axis][i] >= first ? (uint16_t)(slot->min[axis][i] + first) : 0xFFFF;
}

SQ_INLINE void find_part_maxima(sq_slot *slot, const uint16_t *codes) {
  for (int square = 0; square < SQ_PARTS * SQ_PARTS; square++) {
    const uint16_t *corner =
        codes + SQ_VOXEL(square % SQ_PARTS * SQ_PART, square / SQ_PARTS * SQ_PART, 0);
    column high = {0};
    for (int y = 0; y < SQ_PART; y++)
      for (int x = 0; x < SQ_PART; x++)
#pragma omp simd
        for (int z = 0; z < SQ_BRICK; z++)
          high[z] = SQ_MAX(high[z], corner[SQ_VOXEL(x, y, z)]);
    for (int part = 0; part < SQ_PARTS; part++) {
      uint16_t highest = 0;
      for (int z = part * SQ_PART; z < (part + 1) * SQ_PART; z++)
        highest = SQ_MAX(highest, high[z]);
      slot->part_max[square * SQ_PARTS + part] = highest;
    }
  }
}

SQ_VECTORISED void sq_slot_measure(sq_slot *slot, uint16_t *codes, const sq_encoding *encoding) {
  const uint16_t first = (uint16_t)encoding->first_blended;
  uint16_t lowest = 0xFFFF;
  for (int i = 0; i < SQ_BRICK_VOXELS; i++) {
    lowest = SQ_MIN(lowest, codes[i]);
    codes[i] = codes[i] < first ? 0 : codes[i];
  }
  slot->holes = lowest < first;
  slot->tight = slot->dense = 0;
  find_ranges(slot, codes, first);
  find_part_maxima(slot, codes);
}

SQ_VECTORISED void sq_slot_arrange(const uint16_t *codes, const sq_encoding *encoding,
                                   uint8_t *voxels) {
  const bool wide = encoding->bits == 16;
  for (int y = 0; y < SQ_BRICK; y++)
    for (int x = 0; x < SQ_BRICK; x++) {
      const uint16_t *own = codes + SQ_VOXEL(x, y, 0);
      const uint16_t *next = codes + SQ_VOXEL(SQ_MIN(x + 1, SQ_BRICK - 1), y, 0);
      uint16_t *out = (uint16_t *)(voxels + (size_t)y * SQ_SLOT_Y + (size_t)x * SQ_SLOT_X);
#pragma omp simd
      for (int z = 0; z < SQ_BRICK; z++)
        out[z] = (uint16_t)(wide ? own[z] ^ 0x8000 : (own[z] | next[z] << 8) ^ 0x8080);
    }
}

/* Says whether a range of codes counts. */
typedef bool (*range_test)(const void *context, unsigned min, unsigned max);

SQ_INLINE bool layer_counts(const sq_slot *slot, range_test counts, const void *context, int axis,
                            int i) {
  return counts(context, SQ_MIN(slot->min[axis][i], slot->min[axis][i + 1]),
                SQ_MAX(slot->max[axis][i], slot->max[axis][i + 1]));
}

/* Finds the box outside which no codes count, unless the cache has it under this key. */
SQ_INLINE bool find_box(const sq_slot *slot, _Atomic uint64_t *cache, uint32_t key,
                        range_test counts, const void *context, int box[6]) {
  uint64_t sides = atomic_load_explicit(cache, memory_order_relaxed);
  if (sides >> 32 != key) {
    sides = (uint64_t)key << 32;
    for (int axis = 0; axis < 3; axis++) {
      int low = 0, high = SQ_BRICK - 1;
      while (low < high && !layer_counts(slot, counts, context, axis, low))
        low++;
      while (low < high && !layer_counts(slot, counts, context, axis, high - 1))
        high--;
      sides |= (uint64_t)(low | high << 5) << 10 * axis;
    }
    atomic_store_explicit(cache, sides, memory_order_relaxed);
  }
  for (int side = 0; side < 6; side++)
    box[side] = (int)(sides >> 5 * side & 31);
  return box[0] < box[1] && box[2] < box[3] && box[4] < box[5];
}

static bool shows(const void *table, unsigned min, unsigned max) {
  return sq_lookup_shows(table, min, max);
}

bool sq_slot_bounds(sq_slot *slot, const sq_lookup *table, int box[6]) {
  return find_box(slot, &slot->tight, table->serial, shows, table, box);
}

static bool reaches(const void *code, unsigned min, unsigned max) {
  (void)min;
  return max >= *(const unsigned *)code;
}

bool sq_slot_dense(sq_slot *slot, unsigned code, int box[6]) {
  return find_box(slot, &slot->dense, code, reaches, &code, box);
}
