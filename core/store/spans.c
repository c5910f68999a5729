/* The frame is zstd's header of a skippable frame, a pair of floats for each radar in order of
 * site, and a hash of all that. */
#include "store/spans.h"

#include "base/base.h"

#include <math.h>
#include <string.h>
#include <zstd.h>

typedef uint32_t frame_header[2];

size_t sq_spans_size(int count) {
  return count > 0 ? sizeof(frame_header) + (size_t)count * sizeof(sq_beam_span) + sizeof(uint64_t)
                   : 0;
}

void sq_spans_pack(const sq_source *sources, int count, uint8_t *frame) {
  if (count == 0)
    return;
  const frame_header header = {ZSTD_MAGIC_SKIPPABLE_START,
                               (uint32_t)(sq_spans_size(count) - sizeof header)};
  memcpy(frame, header, sizeof header);
  uint8_t *at = frame + sizeof header;
  for (int i = 0; i < count; i++, at += sizeof(sq_beam_span))
    memcpy(at, &sources[i].span, sizeof(sq_beam_span));
  const uint64_t hash = sq_hash(SQ_HASH_START, frame, (size_t)(at - frame));
  memcpy(at, &hash, sizeof hash);
}

bool sq_spans_unpack(const uint8_t *row, size_t size, sq_source *sources, int count) {
  const size_t first = ZSTD_findFrameCompressedSize(row, size);
  if (first == size)
    return true;
  uint64_t hash;
  if (ZSTD_isError(first) || size - first != sq_spans_size(count))
    return false;
  memcpy(&hash, row + size - sizeof hash, sizeof hash);
  bool sound = hash == sq_hash(SQ_HASH_START, row + first, size - first - sizeof hash);
  const uint8_t *at = row + first + sizeof(frame_header);
  for (int i = 0; i < count; i++, at += sizeof(sq_beam_span)) {
    memcpy(&sources[i].span, at, sizeof(sq_beam_span));
    sound &= isfinite(sources[i].span.high_deg - sources[i].span.low_deg);
  }
  return sound;
}
