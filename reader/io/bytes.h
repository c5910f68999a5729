/* Big-endian fields, byte buffers, and the limits past which input is refused. */
#ifndef SQ_BYTES_H
#define SQ_BYTES_H

#include "base/base.h"

#include <string.h>

/* The largest real volume unpacks to about 120 MB. */
enum {
  SQ_MAX_VOLUME_BYTES = 512 << 20,
  SQ_MAX_WRAPPERS = 6,
  SQ_MAX_FOLDER_DEPTH = 32,
  SQ_MAX_FILES = 1000000
};
#define SQ_MAX_ARCHIVE_BYTES ((int64_t)32 << 30)

/* Real volumes of clear air pack to a fiftieth. Archives may unpack to this many times their size,
 * and to a fixed amount besides. */
enum { SQ_MAX_PACKING_RATIO = 100, SQ_MAX_EXCESS_BYTES = 1 << 30 };

typedef struct {
  uint8_t *data;
  size_t size, capacity;
} sq_buffer;

/* How unpacking ended. What came before the trouble is in the output. */
typedef enum {
  SQ_UNPACKED,
  SQ_CUT_SHORT,
  SQ_DAMAGED,
  SQ_PAST_LIMIT,
  SQ_OUT_OF_MEMORY
} sq_unpack_result;

static inline unsigned sq_u16(const uint8_t *at) {
  return (unsigned)at[0] << 8 | at[1];
}

static inline int sq_s16(const uint8_t *at) {
  return (int16_t)sq_u16(at);
}

static inline uint32_t sq_u32(const uint8_t *at) {
  return sq_u16(at) << 16 | sq_u16(at + 2);
}

static inline float sq_f32(const uint8_t *at) {
  uint32_t bits = sq_u32(at);
  float value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

#endif
