/* The frame of a bzip2 stream, and its last stage: runs of four bytes and a count. */
#include "reader/io/bzip2/block.h"

#include "base/cpu.h"

#include <stdlib.h>

#ifdef __SSE2__
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

enum { PADDED = SQ_BLOCK_MAX + SQ_BLOCK_SLACK };

struct sq_bzip2 {
  uint32_t *rows;
  uint8_t *scratch, *text;
  sq_crc crc;
  bool tuned;
};

sq_bzip2 *sq_bzip2_create(void) {
  sq_bzip2 *decoder = malloc(sizeof *decoder);
  if (!decoder)
    return NULL;
  decoder->rows = sq_allocate_large((size_t)4 << 20); /* whole huge pages */
  decoder->scratch = malloc((size_t)SQ_CHAINS * PADDED);
  decoder->text = malloc(PADDED);
  decoder->tuned = sq_choose_isa() != SQ_PORTABLE;
  sq_crc_prepare(&decoder->crc, decoder->tuned);
  if (decoder->rows && decoder->scratch && decoder->text)
    return decoder;
  sq_bzip2_destroy(decoder);
  return NULL;
}

void sq_bzip2_destroy(sq_bzip2 *decoder) {
  if (!decoder)
    return;
  free(decoder->rows);
  free(decoder->scratch);
  free(decoder->text);
  free(decoder);
}

static bool has_signature(const uint8_t *data, size_t size) {
  return size >= 4 && memcmp(data, "BZh", 3) == 0 && data[3] >= '1' && data[3] <= '9';
}

bool sq_bzip2_starts(const uint8_t *data, size_t size) {
  return size >= 10 && has_signature(data, size) && memcmp(data + 4, "1AY&SY", 6) == 0;
}

/* The first of 29 places from `text` at which four equal bytes start, or 29. */
SQ_INLINE unsigned find_run(const uint8_t *text) {
  uint32_t pairs = 0;
#ifdef __SSE2__
  for (int half = 0; half < 32; half += 16)
    pairs |= (uint32_t)_mm_movemask_epi8(
                 _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)(text + half)),
                                _mm_loadu_si128((const __m128i *)(text + half + 1))))
             << half;
#elif defined(__aarch64__)
  /* Each byte keeps one bit, and three rounds of adding neighbours pack those. */
  const uint8x16_t bits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
  uint8x16_t packed = vpaddq_u8(vceqq_u8(vld1q_u8(text), vld1q_u8(text + 1)) & bits,
                                vceqq_u8(vld1q_u8(text + 16), vld1q_u8(text + 17)) & bits);
  packed = vpaddq_u8(packed, packed);
  pairs = vgetq_lane_u32((uint32x4_t)vpaddq_u8(packed, packed), 0);
#else
  for (int i = 0; i < 32; i++)
    pairs |= (uint32_t)(text[i] == text[i + 1]) << i;
#endif
  return (unsigned)__builtin_ctz((pairs & pairs >> 1 & pairs >> 2) | 1U << 29);
}

static sq_unpack_result expand_runs(const uint8_t *text, size_t size, sq_buffer *out) {
  const size_t widest_step = 29 + 4 + 255 + 32;
  const uint8_t *end = text + size;
  while (text < end) {
    if (!SQ_RESERVE(out->data, out->capacity, out->size + (size_t)(end - text) + 2 * widest_step))
      return SQ_OUT_OF_MEMORY;
    uint8_t *to = out->data + out->size, *full = out->data + out->capacity - widest_step;
    while (text < end && to < full) {
      size_t plain = find_run(text), left = (size_t)(end - text);
      memcpy(to, text, 32);
      if (plain == 29 || plain + 4 > left) {
        plain = SQ_MIN(plain == 29 ? 29 : left, left);
        text += plain;
        to += plain;
        continue;
      }
      if (plain + 4 == left)
        return SQ_DAMAGED;
      size_t repeat = text[plain + 4];
      uint8_t byte = text[plain];
      to += plain + 4;
      memset(to, byte, 32);
      for (size_t done = 32; done < repeat; done += 32)
        memset(to + done, byte, 32);
      to += repeat;
      text += plain + 5;
    }
    out->size = (size_t)(to - out->data);
  }
  return SQ_UNPACKED;
}

static sq_unpack_result unpack_block(sq_bzip2 *decoder, sq_bits *bits, uint32_t max_size,
                                     sq_buffer *out, size_t *produced) {
  bool randomised = sq_bits_take(bits, 1); /* no encoder has done this since 1999 */
  uint32_t origin = sq_bits_take(bits, 24);
  sq_column column = {.rows = decoder->rows};
  if (randomised || !sq_read_column(bits, max_size, decoder->tuned, &column) ||
      origin >= column.size) {
    *produced += column.size;
    return SQ_DAMAGED;
  }
  sq_invert_column(&column, origin, decoder->scratch, decoder->text);
  memset(decoder->text + column.size, 0, SQ_BLOCK_SLACK);
  size_t start = out->size;
  sq_unpack_result result = expand_runs(decoder->text, column.size, out);
  *produced += out->size - start;
  return result;
}

sq_unpack_result sq_bzip2_unpack(sq_bzip2 *decoder, const uint8_t *data, size_t size, size_t limit,
                                 sq_buffer *out, sq_bzip2_usage *usage) {
  *usage = (sq_bzip2_usage){0};
  if (!has_signature(data, size))
    return size < 4 ? SQ_CUT_SHORT : SQ_DAMAGED;
  sq_bits bits = {data, size, 32};
  uint32_t combined = 0;
  for (;;) {
    uint64_t magic = sq_bits_peek(&bits) >> 16;
    bits.position += 48;
    uint32_t crc = sq_bits_take(&bits, 32);
    if (magic == 0x177245385090 && crc == combined && bits.position <= 8 * size) {
      usage->read = (bits.position + 7) / 8;
      return SQ_UNPACKED;
    }
    size_t start = out->size;
    sq_unpack_result result =
        magic == 0x314159265359
            ? unpack_block(decoder, &bits, 100000U * (data[3] - '0'), out, &usage->produced)
            : SQ_DAMAGED;
    if (result == SQ_UNPACKED &&
        sq_crc_of(&decoder->crc, out->data + start, out->size - start) != crc)
      result = SQ_DAMAGED;
    if (result != SQ_UNPACKED) {
      out->size = start;
      return result == SQ_DAMAGED && bits.position > 8 * size ? SQ_CUT_SHORT : result;
    }
    if (out->size > limit)
      return SQ_PAST_LIMIT;
    combined = (combined << 1 | combined >> 31) ^ crc;
  }
}
