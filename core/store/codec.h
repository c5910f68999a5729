/* The stored form of a brick. docs/store.md defines it. */
#ifndef SQ_CODEC_H
#define SQ_CODEC_H

#include "grid/grid.h"

/* Work space for one thread. */
typedef struct sq_codec sq_codec;

sq_codec *sq_codec_create(void);
void sq_codec_destroy(sq_codec *codec);

/* No packed brick is longer. */
enum { SQ_MAX_PACKED_BYTES = 2 * SQ_BRICK_VOXELS + 1024 };

/* Room for one packed brick. */
uint8_t *sq_codec_buffer(sq_codec *codec);

/* Returns the codec's buffer, or NULL if out of memory. */
const void *sq_brick_pack(sq_codec *codec, const uint16_t *codes, int bits, uint64_t key,
                          size_t *size);

/* Unpacks the codec's buffer. Returns false if it is damaged, or belongs to another node. With
 * `codes` NULL it only checks. */
bool sq_brick_unpack(sq_codec *codec, size_t size, int bits, uint64_t key, uint16_t *codes);

#endif
