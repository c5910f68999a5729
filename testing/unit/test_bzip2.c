/* Our bzip2 decoder against libbz2. */
#include "support.h"

#include "reader/io/bzip2/bzip2.h"

#include <bzlib.h>
#include <ftw.h>

enum { ROOM = 32 << 20 };
static char theirs[ROOM];
static sq_bzip2 *decoders[2]; /* with vector instructions, and without */

static void make_decoders(void) {
  if (decoders[0])
    return;
  decoders[0] = sq_bzip2_create();
  setenv("SQUALL_ISA", "portable", 1);
  decoders[1] = sq_bzip2_create();
  require(decoders[0] && decoders[1], "out of memory");
}

static sq_unpack_result unpack(int decoder, const void *stream, size_t size, const void *expected,
                               size_t length) {
  make_decoders();
  sq_buffer out = {0};
  sq_bzip2_usage usage;
  sq_unpack_result result = sq_bzip2_unpack(decoders[decoder], stream, size, ROOM, &out, &usage);
  assert_true(result == SQ_UNPACKED ? out.size == length : out.size <= length);
  assert_true(out.size == 0 || memcmp(out.data, expected, out.size) == 0);
  free(out.data);
  return result;
}

static uint8_t *generate(int kind, size_t size) {
  uint8_t *data = allocate(size);
  for (size_t i = 0, run = 0; i < size; i++) {
    bool fresh = kind != 1 || run-- == 0;
    run = fresh ? (size_t)(random_fraction() * random_fraction() * 600) : run;
    data[i] = !fresh      ? data[i - 1]
              : kind <= 1 ? (uint8_t)(256 * random_fraction())         /* noise, and runs */
              : kind == 2 ? (uint8_t)(-9 * log(1 - random_fraction())) /* long Huffman codes */
              : kind == 3 ? (uint8_t)(i % 7)                           /* periodic */
              : kind == 4 ? (uint8_t)(i / 4 % 3)                       /* runs of exactly four */
                          : 251; /* a run's count is its byte */
  }
  return data;
}

static unsigned pack(const uint8_t *data, size_t size, int level) {
  unsigned length = ROOM;
  assert_int_equal(
      BZ2_bzBuffToBuffCompress(theirs, &length, (char *)data, (unsigned)size, level, 0, 0), BZ_OK);
  return length;
}

TEST(generated_streams_come_back) {
  static const size_t sizes[] = {0, 1, 3, 4, 5, 63, 64, 259, 513, 9000, 99981, 250000, 950000};
  for (int kind = 0; kind < 6; kind++)
    for (size_t i = 0; i < SQ_COUNT(sizes); i++) {
      uint8_t *data = generate(kind, sizes[i]);
      unsigned length = pack(data, sizes[i], sizes[i] > 900000 && kind < 3 ? 9 : 1);
      for (int decoder = 0; decoder < 2; decoder++)
        assert_int_equal(unpack(decoder, theirs, length, data, sizes[i]), SQ_UNPACKED);
      free(data);
    }
}

TEST(no_cut_or_flipped_bit_gives_wrong_bytes) {
  uint8_t *data = generate(2, 700);
  unsigned length = pack(data, 700, 1);
  for (unsigned size = 0; size < length; size++)
    assert_int_equal(unpack(size % 2, theirs, size, data, 700), SQ_CUT_SHORT);
  for (unsigned bit = 0; bit < 8 * length; bit++) {
    theirs[bit / 8] ^= (char)(1 << bit % 8);
    sq_unpack_result result = unpack(bit % 2, theirs, length, data, 700);
    bool in_a_crc =
        (bit / 8 >= 10 && bit / 8 < 14) || (bit / 8 + 4 >= length && bit / 8 + 1 < length);
    assert_true(!in_a_crc || result == SQ_DAMAGED);
    theirs[bit / 8] ^= (char)(1 << bit % 8);
  }
  free(data);
}

/* One record in eight is enough for the portable decoder, and under a sanitizer. */
#ifdef __SANITIZE_ADDRESS__
enum { SANITIZED = true };
#else
enum { SANITIZED = false };
#endif

static int record_count;

static int check_records(const char *path, const struct stat *status, int type) {
  static uint8_t data[ROOM];
  FILE *file = type == FTW_F ? fopen(path, "rb") : NULL;
  if (!file)
    return 0;
  size_t size = fread(data, 1, SQ_MIN((size_t)status->st_size, sizeof data), file);
  fclose(file);
  for (size_t at = memcmp(data, "AR2V", 4) == 0 ? 24 : 0;
       at + 8 < size && memcmp(data + at + 4, "BZh", 3) == 0;) {
    unsigned packed = (unsigned)abs((int32_t)sq_u32(data + at)), length = ROOM;
    require(at + 4 + packed <= size, "%s is cut short", path);
    uint8_t *stream = data + at + 4;
    at += 4 + packed;
    const bool sampled = record_count++ % 8 == 0;
    if (SANITIZED && !sampled)
      continue;
    assert_int_equal(BZ2_bzBuffToBuffDecompress(theirs, &length, (char *)stream, packed, 0, 0),
                     BZ_OK);
    assert_int_equal(unpack(0, stream, packed, theirs, length), SQ_UNPACKED);
    if (sampled)
      assert_int_equal(unpack(1, stream, packed, theirs, length), SQ_UNPACKED);
  }
  return 0;
}

TEST(every_real_record_matches) {
  const char *folder = getenv("SQUALL_TEST_DATA");
  if (!folder) {
    skip();
    return;
  }
  assert_int_equal(ftw(folder, check_records, 16), 0);
  assert_true(record_count > 1000);
}

RUN_TESTS(CASE(generated_streams_come_back), CASE(no_cut_or_flipped_bit_gives_wrong_bytes),
          CASE(every_real_record_matches))
