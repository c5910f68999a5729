/* Radix sorts, and Morton's order by them. */
#include "splat/sort.h"

#include <stdlib.h>

enum { DIGITS = 1 << SQ_DIGIT_BITS, SHORT_LIST = 48, DEEPEST = 200 };

uint64_t *sq_sort_items(uint64_t *items, uint64_t *spare, size_t count, int passes) {
  if (count < SHORT_LIST) {
    for (size_t i = 1; i < count; i++) {
      uint64_t item = items[i];
      size_t k = i;
      for (; k > 0 && items[k - 1] >> 32 > item >> 32; k--)
        items[k] = items[k - 1];
      items[k] = item;
    }
    return items;
  }
  for (int shift = 32; shift < 32 + passes * SQ_DIGIT_BITS; shift += SQ_DIGIT_BITS) {
    uint32_t starts[DIGITS] = {0}, sum = 0;
    for (size_t i = 0; i < count; i++)
      starts[items[i] >> shift & (DIGITS - 1)]++;
    for (int digit = 0; digit < DIGITS; digit++) {
      uint32_t own = starts[digit];
      starts[digit] = sum;
      sum += own;
    }
    for (size_t i = 0; i < count; i++)
      spare[starts[items[i] >> shift & (DIGITS - 1)]++] = items[i];
    uint64_t *sorted = spare;
    spare = items;
    items = sorted;
  }
  return items;
}

bool sq_leaves_reserve(sq_leaf_list *list, size_t more) {
  return SQ_RESERVE(list->leaves, list->capacities[0], list->count + more);
}

/* Returns false if the leaves all lie in one place. */
SQ_VECTORISED static bool make_keys(const sq_leaf *leaves, size_t count, uint64_t *items) {
  float low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
  for (size_t i = 0; i < count; i++)
    for (int axis = 0; axis < 3; axis++) {
      low[axis] = SQ_MIN(low[axis], leaves[i].at[axis]);
      high[axis] = SQ_MAX(high[axis], leaves[i].at[axis]);
    }
  float side = fmaxf(fmaxf(high[0] - low[0], high[1] - low[1]), high[2] - low[2]);
  if (!(side > 1e-30F))
    return false;
  /* Cells are nearly cubes, and a whole number of them spans the leaves along each axis. A sliver
   * beside wider cells would show as a line, where their splats stand for the leaves. */
  float gain[3];
  for (int axis = 0; axis < 3; axis++) {
    const float extent = fmaxf(high[axis] - low[axis], side / DIGITS);
    gain[axis] = (DIGITS - 0.01F) / ldexpf(extent, ilogbf(side / extent * (float)M_SQRT2));
  }
  for (size_t i = 0; i < count; i++) {
    uint32_t key = 0;
    for (int axis = 0; axis < 3; axis++)
      key |= sq_spread_bits((uint32_t)(int)((leaves[i].at[axis] - low[axis]) * gain[axis])) << axis;
    items[i] = (uint64_t)key << 32 | i;
  }
  return true;
}

/* Leaves the split before the first as it is. */
static void sort_run(sq_leaf_list *list, size_t first, size_t count, int depth) {
  sq_leaf *leaves = list->leaves + first;
  uint8_t *splits = list->splits + first;
  if (depth > DEEPEST || !make_keys(leaves, count, list->items))
    return;
  const uint64_t *items = sq_sort_items(list->items, list->items + count, count, 3);
  for (size_t i = 0; i < count; i++)
    list->spare[i] = leaves[(uint32_t)items[i]];
  memcpy(leaves, list->spare, count * sizeof *leaves);
  for (size_t i = 1; i < count; i++)
    splits[i] = sq_split_between((uint32_t)(items[i - 1] >> 32), (uint32_t)(items[i] >> 32), depth);
  for (size_t start = 0, end = 1; end <= count; end++) {
    if (end < count && splits[end] == SQ_COINCIDENT)
      continue;
    if (end - start > 8)
      sort_run(list, first + start, end - start, depth + SQ_DIGIT_BITS);
    start = end;
  }
}

bool sq_leaves_sort(sq_leaf_list *list) {
  if (list->count == 0)
    return true;
  if (!SQ_RESERVE(list->spare, list->capacities[1], list->count) ||
      !SQ_RESERVE(list->items, list->capacities[2], 2 * list->count) ||
      !SQ_RESERVE(list->splits, list->capacities[3], list->count))
    return false;
  memset(list->splits, SQ_COINCIDENT, list->count);
  sort_run(list, 0, list->count, 0);
  return true;
}

void sq_leaves_free(sq_leaf_list *list) {
  free(list->leaves);
  free(list->spare);
  free(list->items);
  free(list->splits);
  *list = (sq_leaf_list){0};
}
