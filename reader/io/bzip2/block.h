/* The stages that turn one bzip2 block back into its bytes. */
#ifndef SQ_BZIP2_BLOCK_H
#define SQ_BZIP2_BLOCK_H

#include "reader/io/bzip2/bzip2.h"

enum {
  SQ_BLOCK_MAX = 900000,
  SQ_BLOCK_SLACK = 64, /* vector loops may touch this many items past the end of an array */
  SQ_CHAINS = 8,       /* walked side by side, so that their cache misses overlap */
  SQ_CHAIN_SHIFT = 9   /* a chain starts at every 512th row */
};

/* Reads the most significant bit first, and zeros past the end. */
typedef struct {
  const uint8_t *data;
  size_t size;
  size_t position; /* in bits */
} sq_bits;

/* At least 57 bits, left-aligned. */
SQ_INLINE uint64_t sq_bits_peek(const sq_bits *bits) {
  size_t byte = bits->position >> 3;
  uint64_t word = 0;
  if (byte + 8 <= bits->size)
    memcpy(&word, bits->data + byte, 8);
  else if (byte < bits->size)
    memcpy(&word, bits->data + byte, bits->size - byte);
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  word = __builtin_bswap64(word);
#endif
  return word << (bits->position & 7);
}

/* `count` is from 1 to 32. */
static inline uint32_t sq_bits_take(sq_bits *bits, unsigned count) {
  uint32_t value = (uint32_t)(sq_bits_peek(bits) >> (64 - count));
  bits->position += count;
  return value;
}

/* The last column of the Burrows-Wheeler matrix. A row holds its byte, and above that how often
 * the byte has occurred in earlier rows. */
typedef struct {
  uint32_t *rows;
  uint32_t size;
  uint32_t counts[256];
} sq_column;

/* Undoes the Huffman, zero-run and move-to-front codes. Returns false if the block is damaged.
 * `tuned` allows AVX2 or NEON. */
bool sq_read_column(sq_bits *bits, uint32_t max_size, bool tuned, sq_column *column);

/* Undoes the transform into `text`. Marks the rows. `scratch` holds SQ_CHAINS blocks, with slack.
 */
void sq_invert_column(sq_column *column, uint32_t origin, uint8_t *scratch, uint8_t *text);

typedef struct {
  uint32_t table[256];
  uint64_t fold[4]; /* x^128, x^192, x^512 and x^576, modulo the polynomial */
  bool tuned;       /* The processor multiplies without carries, or has instructions for a CRC. */
} sq_crc;

void sq_crc_prepare(sq_crc *crc, bool tuned);
uint32_t sq_crc_of(const sq_crc *crc, const uint8_t *data, size_t size);

#endif
