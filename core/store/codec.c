/* Differences between neighbouring columns, then zstd with a checksum. */
#include "store/codec.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

enum { KEY_BYTES = 8, PLANE = SQ_BRICK * SQ_BRICK };

struct sq_codec {
  ZSTD_CCtx *packer; /* made on first use, like the next */
  ZSTD_DCtx *unpacker;
  uint8_t plain[2 * SQ_BRICK_VOXELS + KEY_BYTES];
  uint8_t packed[SQ_MAX_PACKED_BYTES];
};

sq_codec *sq_codec_create(void) {
  sq_codec *codec = malloc(sizeof *codec);
  if (codec) {
    codec->packer = NULL;
    codec->unpacker = NULL;
  }
  return codec;
}

void sq_codec_destroy(sq_codec *codec) {
  if (!codec)
    return;
  ZSTD_freeCCtx(codec->packer);
  ZSTD_freeDCtx(codec->unpacker);
  free(codec);
}

uint8_t *sq_codec_buffer(sq_codec *codec) {
  return codec->packed;
}

/* The column before, along x; at the start of a row, along y. */
static const uint16_t *predictor(const uint16_t *codes, int column) {
  static const uint16_t zeros[SQ_BRICK];
  return column == 0 ? zeros : codes + (column - (column % SQ_BRICK ? 1 : SQ_BRICK)) * SQ_BRICK;
}

/* With 128 added, the high byte of a small difference is 0 whatever its sign. */
SQ_VECTORISED static void subtract(const uint16_t *restrict codes, bool wide,
                                   uint8_t *restrict plain) {
  for (int column = 0; column < PLANE; column++, plain += SQ_BRICK) {
    const uint16_t *before = predictor(codes, column), *own = codes + column * SQ_BRICK;
    for (int z = 0; z < SQ_BRICK; z++)
      plain[z] = (uint8_t)(own[z] - before[z] + 128);
    for (int z = 0; wide && z < SQ_BRICK; z++)
      plain[SQ_BRICK_VOXELS + z] = (uint8_t)((uint16_t)(own[z] - before[z] + 128) >> 8);
  }
}

SQ_INLINE void add_column(const uint8_t *restrict plain, bool wide, const uint16_t *restrict before,
                          uint16_t *restrict own) {
#pragma omp simd
  for (int z = 0; z < SQ_BRICK; z++) {
    uint16_t sum = (uint16_t)(before[z] + plain[z] - 128);
    own[z] = (uint16_t)(wide ? sum + (plain[SQ_BRICK_VOXELS + z] << 8) : sum & 255);
  }
}

SQ_VECTORISED static void add(const uint8_t *plain, bool wide, uint16_t *codes) {
  for (int column = 0; wide && column < PLANE; column++)
    add_column(plain + column * SQ_BRICK, true, predictor(codes, column),
               codes + column * SQ_BRICK);
  for (int column = 0; !wide && column < PLANE; column++)
    add_column(plain + column * SQ_BRICK, false, predictor(codes, column),
               codes + column * SQ_BRICK);
}

const void *sq_brick_pack(sq_codec *codec, const uint16_t *codes, int bits, uint64_t key,
                          size_t *size) {
  if (!codec->packer) {
    codec->packer = ZSTD_createCCtx();
    if (!codec->packer)
      return NULL;
    ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_hashLog, 8); /* matches are runs, or very near */
    ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_minMatch, 7);
    ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_checksumFlag, 1);
  }
  size_t length = (size_t)SQ_BRICK_VOXELS * (size_t)bits / 8;
  subtract(codes, bits == 16, codec->plain);
  memcpy(codec->plain + length, &key, KEY_BYTES);
  *size = ZSTD_compress2(codec->packer, codec->packed, sizeof codec->packed, codec->plain,
                         length + KEY_BYTES);
  return ZSTD_isError(*size) ? NULL : codec->packed;
}

bool sq_brick_unpack(sq_codec *codec, size_t size, int bits, uint64_t key, uint16_t *codes) {
  if (!codec->unpacker)
    codec->unpacker = ZSTD_createDCtx();
  size_t length = (size_t)SQ_BRICK_VOXELS * (size_t)bits / 8;
  if (!codec->unpacker ||
      ZSTD_decompressDCtx(codec->unpacker, codec->plain, sizeof codec->plain, codec->packed,
                          size) != length + KEY_BYTES ||
      memcmp(codec->plain + length, &key, KEY_BYTES) != 0)
    return false;
  if (codes)
    add(codec->plain, bits == 16, codes);
  return true;
}
