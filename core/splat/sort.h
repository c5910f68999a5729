/* Bin sorts, in linear time. */
#ifndef SQ_SORT_H
#define SQ_SORT_H

#include "splat/cloud.h"

/* A stable sort by bits 32 and up, in so many passes of SQ_DIGIT_BITS. The items end in whichever
 * of the two arrays it returns. */
enum { SQ_DIGIT_BITS = 10 };
uint64_t *sq_sort_items(uint64_t *items, uint64_t *spare, size_t count, int passes);

/* The leaves of a part of a cloud, and the room to sort them in. Starts zeroed. */
typedef struct {
  sq_leaf *leaves, *spare;
  uint64_t *items;
  /* The depth of the first cell that holds leaf i but not leaf i - 1, or SQ_COINCIDENT. */
  uint8_t *splits;
  size_t count, capacities[4];
} sq_leaf_list;

enum { SQ_COINCIDENT = 255 };

/* Makes room for so many more leaves. Both return false if out of memory. */
bool sq_leaves_reserve(sq_leaf_list *list, size_t more);

/* Orders the leaves by ever smaller cells, and sets `splits`. A cell that is wider than the leaves
 * along some axis has only 2 or 4 filled children. */
bool sq_leaves_sort(sq_leaf_list *list);

void sq_leaves_free(sq_leaf_list *list);

/* Bit i goes to bit 3 i, for 10 bits. */
SQ_INLINE uint32_t sq_spread_bits(uint32_t x) {
  x = (x | x << 16) & 0x030000FF;
  x = (x | x << 8) & 0x0300F00F;
  x = (x | x << 4) & 0x030C30C3;
  return (x | x << 2) & 0x09249249;
}

/* Returns the depth at which two such interleaved keys part. */
SQ_INLINE uint8_t sq_split_between(uint32_t a, uint32_t b, int depth) {
  return a == b ? SQ_COINCIDENT : (uint8_t)(depth + (29 - SQ_HIGHEST_BIT(a ^ b)) / 3);
}

#endif
