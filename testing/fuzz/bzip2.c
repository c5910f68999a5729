/* Our decoder against libbz2: on the input as a stream, and on a stream made from the input. */
#include "fuzz.h"

#include "reader/io/bzip2/bzip2.h"

#include <bzlib.h>

enum { ROOM = 2 << 20 };

static void compare(sq_bzip2 *decoder, const uint8_t *data, size_t size, bool sound) {
  static char expected[ROOM];
  unsigned length = ROOM;
  bool theirs =
      BZ2_bzBuffToBuffDecompress(expected, &length, (char *)data, (unsigned)size, 0, 0) == BZ_OK;
  sq_buffer out = {0};
  sq_bzip2_usage usage;
  bool ours = sq_bzip2_unpack(decoder, data, size, ROOM, &out, &usage) == SQ_UNPACKED;
  MUST(!sound || (ours && theirs));
  MUST(!ours || (theirs && usage.read <= size && out.size == length));
  MUST(!ours || length == 0 || memcmp(out.data, expected, length) == 0);
  free(out.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static sq_bzip2 *decoders[2];
  static char packed[ROOM];
  if (!decoders[0]) {
    decoders[0] = sq_bzip2_create();
    setenv("SQUALL_ISA", "portable", 1);
    decoders[1] = sq_bzip2_create();
  }
  sq_bzip2 *decoder = decoders[size % 2];
  compare(decoder, data, size, false);
  unsigned length = ROOM;
  if (size > 0 && data[0] != 'B' &&
      BZ2_bzBuffToBuffCompress(packed, &length, (char *)data, (unsigned)size, 1, 0, 0) == BZ_OK)
    compare(decoder, (const uint8_t *)packed, length, true);
  return 0;
}
