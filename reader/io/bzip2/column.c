/* The entropy-coded part of a bzip2 block. Radar noise makes every branch on a symbol a coin toss,
 * so the two inner loops have almost none. */
#include "reader/io/bzip2/block.h"

#ifdef __x86_64__
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

enum {
  MAX_TABLES = 6,
  MAX_SYMBOLS = 258,
  MAX_LENGTH = 20,
  MAX_SELECTORS = 18002,
  GROUP = 50, /* symbols that share a table */
  FAST_BITS = 11,
  BATCH = 2048 /* tokens that pass from one loop to the other while they are in the cache */
};

typedef struct {
  uint16_t fast[1 << FAST_BITS];  /* symbol << 6 | length; 0 for a longer code or the last symbol */
  uint32_t limit[MAX_LENGTH + 1]; /* the first code past those of each length */
  int32_t first[MAX_LENGTH + 1];  /* index in `sorted`, less the first code */
  uint16_t sorted[MAX_SYMBOLS];
} table;

typedef struct {
  _Alignas(32) uint8_t recent[256]; /* the move-to-front list */
  unsigned end_symbol, selector_count;
  uint8_t selectors[MAX_SELECTORS];
  table tables[MAX_TABLES];
  /* A token is a place in the list, and how many times in a row its byte occurs. */
  uint8_t places[BATCH + GROUP + 2];
  uint32_t repeats[BATCH + GROUP + 2];
} coder;

static bool read_table(sq_bits *bits, unsigned end_symbol, table *t) {
  uint8_t lengths[MAX_SYMBOLS];
  unsigned next[MAX_LENGTH + 1] = {0}, length = sq_bits_take(bits, 5);
  for (unsigned symbol = 0; symbol <= end_symbol; symbol++) {
    while (length - 1 < MAX_LENGTH && sq_bits_take(bits, 1))
      length += 1 - 2 * sq_bits_take(bits, 1);
    if (length - 1 >= MAX_LENGTH)
      return false;
    lengths[symbol] = (uint8_t)length;
    next[length]++;
  }
  uint32_t code = 0, index = 0;
  for (length = 1; length <= MAX_LENGTH; length++) {
    unsigned count = next[length];
    next[length] = index;
    t->first[length] = (int32_t)index - (int32_t)code;
    t->limit[length] = code + count;
    if (code + count > 1U << length)
      return false;
    code = (code + count) << 1;
    index += count;
  }
  memset(t->fast, 0, sizeof t->fast);
  for (unsigned symbol = 0; symbol <= end_symbol; symbol++) {
    length = lengths[symbol];
    index = next[length]++;
    t->sorted[index] = (uint16_t)symbol;
    if (length > FAST_BITS || symbol == end_symbol)
      continue;
    uint16_t *entries = t->fast + (((int32_t)index - t->first[length]) << (FAST_BITS - length));
    for (unsigned i = 0; i < 1U << (FAST_BITS - length); i++)
      entries[i] = (uint16_t)(symbol << 6 | length);
  }
  return true;
}

static bool read_header(sq_bits *bits, coder *c) {
  unsigned used = 0, ranges = sq_bits_take(bits, 16);
  memset(c->recent, 0, sizeof c->recent);
  for (unsigned range = 0; range < 16; range++) {
    unsigned present = ranges & 0x8000U >> range ? sq_bits_take(bits, 16) : 0;
    for (unsigned i = 0; i < 16; i++)
      if (present & 0x8000U >> i)
        c->recent[used++] = (uint8_t)(16 * range + i);
  }
  c->end_symbol = used + 1;
  unsigned table_count = sq_bits_take(bits, 3), selectors = sq_bits_take(bits, 15);
  if (used == 0 || table_count < 2 || table_count > MAX_TABLES)
    return false;
  uint32_t order = 0x543210; /* a move-to-front list of nibbles */
  for (unsigned i = 0; i < selectors; i++) {
    unsigned place = (unsigned)__builtin_clzll(~sq_bits_peek(bits) | 1);
    if (place >= table_count)
      return false;
    bits->position += place + 1;
    uint32_t chosen = order >> 4 * place & 15, before = (1U << 4 * place) - 1;
    order = (order & ~(before << 4 | 15)) | (order & before) << 4 | chosen;
    if (i < MAX_SELECTORS) /* some encoders write spare ones */
      c->selectors[i] = (uint8_t)chosen;
  }
  c->selector_count = SQ_MIN(selectors, MAX_SELECTORS);
  for (unsigned i = 0; i < table_count; i++)
    if (!read_table(bits, c->end_symbol, &c->tables[i]))
      return false;
  return true;
}

/* An entry as in `fast`, or 0 if no code matches. */
static unsigned find_slowly(const table *t, uint64_t window, unsigned shortest) {
  for (unsigned length = shortest; length <= MAX_LENGTH; length++) {
    uint32_t code = (uint32_t)(window >> (64 - length));
    if (code < t->limit[length])
      return (unsigned)t->sorted[t->first[length] + (int32_t)code] << 6 | length;
  }
  return 0;
}

typedef struct {
  size_t last;     /* the open token, which a run may still lengthen */
  uint64_t repeat; /* its length so far */
  uint64_t weight; /* of the run's next digit */
  bool ended;
} tokenizer;

/* Symbols 0 and 1 are the digits 1 and 2 of a run's length; any other opens a token. */
SQ_INLINE bool read_group(sq_bits *stream, coder *c, const table *t, tokenizer *state) {
  sq_bits bits = *stream;
  size_t last = state->last;
  uint64_t repeat = state->repeat, weight = state->weight, largest = 0;
  for (int five = 0; five < GROUP / 5; five++) {
    uint64_t window = sq_bits_peek(&bits);
#pragma GCC unroll 5
    for (int i = 0; i < 5; i++) {
      uint64_t entry = t->fast[window >> (64 - FAST_BITS)];
      if (__builtin_expect(entry != 0, 1)) {
        window <<= entry & 63;
        bits.position += entry & 63;
      } else {
        window = sq_bits_peek(&bits);
        bool may_be_short = window >> (64 - FAST_BITS) < t->limit[FAST_BITS];
        entry = find_slowly(t, window, may_be_short ? 1 : FAST_BITS + 1);
        bits.position += entry & 63;
        if (entry == 0 || entry >> 6 == c->end_symbol) {
          *stream = bits;
          *state = (tokenizer){last, repeat, weight, true};
          return entry != 0 && largest < 1U << 21;
        }
        window = sq_bits_peek(&bits);
      }
      uint64_t symbol = entry >> 6, in_run = -(uint64_t)(symbol < 2);
      c->places[last + 1] = (uint8_t)(symbol - 1);
      last += 1 + in_run;
      repeat = ((repeat - 1 + (weight << (symbol & 1))) & in_run) + 1;
      weight = ((2 * weight - 1) & in_run) + 1;
      c->repeats[last] = (uint32_t)repeat;
    }
    largest |= repeat; /* five digits cannot take a run from under 2^21 past 2^32 */
  }
  *stream = bits;
  *state = (tokenizer){last, repeat, weight, false};
  return largest < 1U << 21;
}

/* A run is written eight rows at a time, or with NEON four. */
#ifdef __aarch64__
#define ROW_NUMBERS                                                                                \
  { 0, 1, 2, 3 }
#else
#define ROW_NUMBERS                                                                                \
  { 0, 1, 2, 3, 4, 5, 6, 7 }
#endif
enum { ROWS_AT_ONCE = SQ_COUNT(((uint32_t[])ROW_NUMBERS)) };
typedef uint32_t row_vector __attribute__((vector_size(4 * ROWS_AT_ONCE), aligned(4), may_alias));

/* Returns the new size, which is past `max_size` if the run does not fit. */
SQ_INLINE uint32_t append(sq_column *column, uint32_t *rows, uint32_t size, uint32_t max_size,
                          unsigned byte, uint32_t repeat) {
  if (__builtin_expect(repeat > max_size - size, 0))
    return max_size + 1;
  row_vector run = (row_vector)ROW_NUMBERS * 256 + (column->counts[byte] << 8 | byte);
  column->counts[byte] += repeat;
  *(row_vector *)(rows + size) = run;
  for (uint32_t done = ROWS_AT_ONCE; __builtin_expect(done < repeat, 0); done += ROWS_AT_ONCE)
    *(row_vector *)(rows + size + done) = run + done * 256;
  return size + repeat;
}

static void expand_portable(coder *c, size_t count, uint32_t max_size, sq_column *column) {
  for (size_t i = 0; i < count && column->size <= max_size; i++) {
    uint8_t byte = c->recent[c->places[i]];
    memmove(c->recent + 1, c->recent, c->places[i]);
    c->recent[0] = byte;
    column->size = append(column, column->rows, column->size, max_size, byte, c->repeats[i]);
  }
}

static bool read_group_portable(sq_bits *bits, coder *c, const table *t, tokenizer *state) {
  return read_group(bits, c, t, state);
}

#ifdef __x86_64__
#define AVX2 __attribute__((target("avx2,bmi2")))

/* Shifts one 32-byte piece of the list up by a byte, as far as the place whose mask is `keep`. */
AVX2 SQ_INLINE __m256i shift_in(__m256i piece, __m256i before, __m256i keep) {
  __m256i shifted = _mm256_alignr_epi8(piece, _mm256_permute2x128_si256(before, piece, 0x21), 15);
  return _mm256_blendv_epi8(shifted, piece, keep);
}

AVX2 static void expand_tuned(coder *c, size_t count, uint32_t max_size, sq_column *column) {
  _Alignas(32) uint8_t masks[512]; /* from masks + 255 - place, set past `place` */
  memset(masks, 0, 256);
  memset(masks + 256, 255, 256);
  __m256i *list = (__m256i *)c->recent, front = list[0];
  uint32_t size = column->size, *rows = column->rows;
  for (size_t i = 0; i < count && size <= max_size; i++) {
    unsigned place = c->places[i], byte = c->recent[place];
    const __m256i *keep = (const __m256i *)(masks + 255 - place);
    __m256i before = front;
    front = shift_in(front, _mm256_set1_epi8((char)c->recent[place]), _mm256_loadu_si256(keep));
    list[0] = front;
    if (place >= 32) {
#pragma GCC unroll 7
      for (int k = 1; k < 8; k++) {
        __m256i piece = list[k];
        list[k] = shift_in(piece, before, _mm256_loadu_si256(keep + k));
        before = piece;
      }
    }
    size = append(column, rows, size, max_size, byte, c->repeats[i]);
  }
  column->size = size;
}

AVX2 static bool read_group_tuned(sq_bits *bits, coder *c, const table *t, tokenizer *state) {
  return read_group(bits, c, t, state);
}
#elif defined(__aarch64__)
/* The front of the list stays in a register. Most places lie in it, and take one table lookup. */
static void expand_tuned(coder *c, size_t count, uint32_t max_size, sq_column *column) {
  const uint8x16_t order = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  uint8x16_t moves[16], front = vld1q_u8(c->recent);
  for (uint8_t place = 0; place < 16; place++)
    moves[place] = vsetq_lane_u8(place, order + (uint8x16_t)(order <= place), 0);
  uint32_t size = column->size, *rows = column->rows;
  for (size_t i = 0; i < count && size <= max_size; i++) {
    const unsigned place = c->places[i];
    if (place < 16) {
      front = vqtbl1q_u8(front, moves[place]);
    } else {
      uint8x16_t before = front;
      front = vextq_u8(vdupq_n_u8(c->recent[place]), front, 15);
      uint8_t *at = c->recent + 16;
      for (; at + 16 <= c->recent + place; at += 16) {
        const uint8x16_t piece = vld1q_u8(at);
        vst1q_u8(at, vextq_u8(before, piece, 15));
        before = piece;
      }
      const uint8x16_t last = vld1q_u8(at);
      vst1q_u8(at,
               vbslq_u8(vcleq_u8(order, vdupq_n_u8(place % 16)), vextq_u8(before, last, 15), last));
    }
    size = append(column, rows, size, max_size, vgetq_lane_u8(front, 0), c->repeats[i]);
  }
  vst1q_u8(c->recent, front);
  column->size = size;
}

#define read_group_tuned read_group_portable
#else
#define expand_tuned expand_portable
#define read_group_tuned read_group_portable
#endif

bool sq_read_column(sq_bits *bits, uint32_t max_size, bool tuned, sq_column *column) {
  coder c;
  if (!read_header(bits, &c))
    return false;
  column->size = 0;
  memset(column->counts, 0, sizeof column->counts);
  tokenizer state = {.weight = 1};
  c.places[0] = 0; /* a block can open with a run */
  c.repeats[0] = 0;
  for (unsigned group = 0; !state.ended; group++) {
    if (group == c.selector_count || !(tuned ? read_group_tuned : read_group_portable)(
                                         bits, &c, &c.tables[c.selectors[group]], &state))
      return false;
    if (state.last < BATCH && !state.ended)
      continue;
    (tuned ? expand_tuned : expand_portable)(&c, state.last + state.ended, max_size, column);
    if (column->size > max_size)
      return false;
    c.places[0] = c.places[state.last];
    c.repeats[0] = c.repeats[state.last];
    state.last = 0;
  }
  return true;
}
