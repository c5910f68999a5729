/* bzip2's CRC-32, which takes the most significant bit first and so is not zlib's. */
#include "reader/io/bzip2/block.h"

#ifdef __x86_64__
#include <immintrin.h>
#elif defined(__aarch64__)
#include "base/system.h"
#endif

static uint32_t times_x(uint32_t remainder, int power) {
  for (int i = 0; i < power; i++)
    remainder = remainder << 1 ^ (remainder >> 31) * 0x04C11DB7U;
  return remainder;
}

void sq_crc_prepare(sq_crc *crc, bool tuned) {
  static const int powers[] = {128, 192, 512, 576};
  for (uint32_t byte = 0; byte < 256; byte++)
    crc->table[byte] = times_x(byte << 24, 8);
  for (int i = 0; i < 4; i++)
    crc->fold[i] = times_x(1, powers[i]);
#ifdef __aarch64__
  tuned = tuned && sq_has_arm_crc();
#endif
  crc->tuned = tuned;
}

static uint32_t update(const sq_crc *crc, uint32_t state, const uint8_t *data, size_t size) {
  for (size_t i = 0; i < size; i++)
    state = state << 8 ^ crc->table[state >> 24 ^ data[i]];
  return state;
}

#ifdef __x86_64__
#define CARRYLESS __attribute__((target("pclmul,avx2")))

CARRYLESS SQ_INLINE __m128i reverse(__m128i bytes) {
  return _mm_shuffle_epi8(bytes,
                          _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
}

/* Moves a 128-bit polynomial ahead by a power of x, keeping its remainder, and adds `next`. */
CARRYLESS SQ_INLINE __m128i fold(__m128i sum, const uint64_t powers[2], __m128i next) {
  __m128i by = _mm_loadu_si128((const __m128i *)powers);
  return _mm_clmulepi64_si128(sum, by, 0x00) ^ _mm_clmulepi64_si128(sum, by, 0x11) ^ next;
}

/* The state after `lines` times 64 bytes. */
CARRYLESS static uint32_t fold_lines(const sq_crc *crc, const uint8_t *data, size_t lines) {
  const __m128i *in = (const __m128i *)data;
  __m128i sums[4];
  for (int k = 0; k < 4; k++)
    sums[k] = reverse(_mm_loadu_si128(in++));
  sums[0] ^= _mm_set_epi32(-1, 0, 0, 0);
  for (size_t line = 1; line < lines; line++)
    for (int k = 0; k < 4; k++)
      sums[k] = fold(sums[k], crc->fold + 2, reverse(_mm_loadu_si128(in++)));
  for (int k = 1; k < 4; k++)
    sums[0] = fold(sums[0], crc->fold, sums[k]);
  uint8_t rest[16];
  _mm_storeu_si128((__m128i *)rest, reverse(sums[0]));
  return update(crc, 0, rest, sizeof rest);
}
#elif defined(__aarch64__)
/* Arm's instruction has the same polynomial, but takes the least significant bit first. So the bits
 * of each byte are reversed on the way in, and those of the state on the way out. */
static uint32_t fold_lines(const sq_crc *crc, const uint8_t *data, size_t lines) {
  (void)crc;
  uint32_t state = 0xFFFFFFFFU;
  for (const uint8_t *end = data + 64 * lines; data < end; data += 8) {
    uint64_t word;
    memcpy(&word, data, sizeof word);
    word = __builtin_bswap64(word);
    /* The compilers disagree on how to allow their built-in forms in one function. */
    __asm__(".arch_extension crc\n\trbit %x1, %x1\n\tcrc32x %w0, %w0, %x1"
            : "+r"(state), "+r"(word));
  }
  __asm__("rbit %w0, %w0" : "+r"(state));
  return state;
}
#endif

uint32_t sq_crc_of(const sq_crc *crc, const uint8_t *data, size_t size) {
#if defined(__x86_64__) || defined(__aarch64__)
  if (crc->tuned && size >= 64)
    return ~update(crc, fold_lines(crc, data, size / 64), data + size / 64 * 64, size % 64);
#endif
  return ~update(crc, 0xFFFFFFFFU, data, size);
}
