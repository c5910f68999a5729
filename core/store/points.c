/* Exact points are six planes of bytes, each a zstd block with its own statistics. Rounded points
 * are a byte for every voxel, so that they need no places. */
#include "store/points.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

enum { RANK, GAP_LOW, GAP_HIGH, ERROR_LOW, ERROR_HIGH, NORMAL, PLANES, KEY_BYTES = 8 };

struct sq_point_codec {
  ZSTD_CCtx *packer;
  ZSTD_DCtx *unpacker;
  uint8_t plain[PLANES * SQ_MOST_POINTS + KEY_BYTES];
  uint8_t packed[SQ_MAX_POINT_BYTES];
};

sq_point_codec *sq_point_codec_create(void) {
  sq_point_codec *codec = malloc(sizeof *codec);
  if (!codec)
    return NULL;
  codec->packer = ZSTD_createCCtx();
  codec->unpacker = ZSTD_createDCtx();
  if (!codec->packer || !codec->unpacker) {
    sq_point_codec_destroy(codec);
    return NULL;
  }
  ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_minMatch, 7); /* short matches are mere chance */
  ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_checksumFlag, 1);
  return codec;
}

void sq_point_codec_destroy(sq_point_codec *codec) {
  if (!codec)
    return;
  ZSTD_freeCCtx(codec->packer);
  ZSTD_freeDCtx(codec->unpacker);
  free(codec);
}

uint8_t *sq_point_buffer(sq_point_codec *codec) {
  return codec->packed;
}

size_t sq_points_pack(sq_point_codec *codec, const sq_point *points, int count, uint64_t key) {
  const size_t n = (size_t)count;
  int starts[SQ_RANKS] = {0}, before[SQ_RANKS] = {0};
  uint8_t *plain = codec->plain;
  for (int i = 0; i < count; i++)
    starts[points[i].rank]++;
  memset(plain, 0, n);
  for (int rank = SQ_RANKS - 1, sum = 0, above = rank; rank >= 0; rank--) {
    int own = starts[rank];
    starts[rank] = sum;
    if (own > 0) {
      plain[sum] = (uint8_t)(above - rank);
      above = rank;
    }
    sum += own;
  }
  for (const sq_point *p = points; p < points + count; p++) {
    uint8_t *to = plain + starts[p->rank]++;
    const unsigned gap = (unsigned)(p->place - before[p->rank]),
                   rest = p->error - sq_least_error(p->rank);
    before[p->rank] = p->place & ~1;
    to[GAP_LOW * n] = (uint8_t)gap;
    to[GAP_HIGH * n] = (uint8_t)(gap >> 8);
    to[ERROR_LOW * n] = (uint8_t)rest;
    to[ERROR_HIGH * n] = (uint8_t)(rest >> 8);
    to[NORMAL * n] = p->normal;
  }
  memcpy(plain + PLANES * n, &key, KEY_BYTES);
  ZSTD_CCtx_setPledgedSrcSize(codec->packer, PLANES * n + KEY_BYTES);
  ZSTD_outBuffer out = {codec->packed, sizeof codec->packed, 0};
  for (size_t plane = count < 64 ? NORMAL : 0, done = 0; plane < PLANES; plane++) {
    const bool last = plane == NORMAL;
    ZSTD_inBuffer in = {plain, (plane + 1) * n + (last ? KEY_BYTES : 0), done};
    if (ZSTD_compressStream2(codec->packer, &out, &in, last ? ZSTD_e_end : ZSTD_e_flush) != 0)
      return 0;
    done = in.pos;
  }
  return out.pos;
}

int sq_points_unpack(sq_point_codec *codec, size_t size, uint64_t key, sq_point *points) {
  const uint8_t *plain = codec->plain;
  size =
      ZSTD_decompressDCtx(codec->unpacker, codec->plain, sizeof codec->plain, codec->packed, size);
  if (ZSTD_isError(size) || size < KEY_BYTES || (size - KEY_BYTES) % PLANES != 0 ||
      memcmp(plain + size - KEY_BYTES, &key, KEY_BYTES) != 0)
    return 0;
  const size_t n = (size - KEY_BYTES) / PLANES;
  int rank = SQ_RANKS - 1, place = 0;
  for (size_t i = 0; i < n; i++) {
    const uint8_t *from = plain + i;
    rank -= *from;
    place = (*from ? 0 : place & ~1) + from[GAP_LOW * n] + 256 * from[GAP_HIGH * n];
    if (rank < 0 || place >= 2 * SQ_MOST_POINTS)
      return 0;
    const unsigned error = sq_least_error(rank) + from[ERROR_LOW * n] + 256U * from[ERROR_HIGH * n];
    points[i] = (sq_point){(uint16_t)place, (uint16_t)error, (uint8_t)rank, from[NORMAL * n]};
  }
  return (int)n;
}

/* A voxel's byte is 0 for no point, twice the multiple of the step less 1 if it is subtracted, or
 * ESCAPE. Each escape has its error and its kind in a list that follows the bytes. */
enum { ESCAPE = 255, MOST_STEPS = (ESCAPE - 1) / 2, STEP_BYTES = 4, ESCAPE_BYTES = 3 };
enum { SUBTRACTS = 1, CHANGES_STATE = 2 };

size_t sq_rounded_points_pack(sq_point_codec *codec, const sq_point *points, int count, int step,
                              uint64_t key) {
  uint8_t *end = sq_put((uint8_t *)memset(codec->plain, 0, SQ_MOST_POINTS) + SQ_MOST_POINTS,
                        &(uint32_t){(uint32_t)step}, STEP_BYTES);
  for (const sq_point *p = points; p < points + count; p++) {
    const bool state = p->rank == SQ_STATE_RANK;
    const bool escapes = state || p->error % step != 0 || p->error / step > MOST_STEPS;
    codec->plain[p->place / 2] = (uint8_t)(escapes ? ESCAPE : 2 * (p->error / step) - p->place % 2);
    if (!escapes)
      continue;
    end = sq_put(end, &p->error, sizeof p->error);
    *end++ = (uint8_t)(p->place % 2 * SUBTRACTS | state * CHANGES_STATE);
  }
  end = sq_put(end, &key, KEY_BYTES);
  /* Runs of zeros are most of these bytes. Level 9 finds more of them than level 1, and
   * level 15 takes twice as long for 7% fewer bytes. */
  ZSTD_CCtx_setParameter(codec->packer, ZSTD_c_compressionLevel, 9);
  const size_t size = ZSTD_compress2(codec->packer, codec->packed, sizeof codec->packed,
                                     codec->plain, (size_t)(end - codec->plain));
  return ZSTD_isError(size) ? 0 : size;
}

/* Reads the point of a voxel whose byte is not 0, and moves past its escape. Its rank is 0 if it is
 * damaged. */
static sq_point rounded_point(int voxel, unsigned byte, uint32_t step, const uint8_t **escape) {
  uint64_t error = (uint64_t)(byte + 1) / 2 * step;
  unsigned kind = byte % 2 * SUBTRACTS;
  if (byte == ESCAPE) {
    error = (*escape)[0] + 256U * (*escape)[1];
    kind = (*escape)[2];
    *escape += ESCAPE_BYTES;
  }
  const int rank = kind & CHANGES_STATE ? SQ_STATE_RANK
                   : error > UINT16_MAX ? 0
                                        : sq_rank_of((unsigned)error);
  return (sq_point){(uint16_t)(2 * voxel + (kind & SUBTRACTS)), (uint16_t)error, (uint8_t)rank,
                    SQ_NO_NORMAL};
}

int sq_rounded_points_unpack(sq_point_codec *codec, size_t size, uint64_t key, sq_point *points) {
  const uint8_t *plain = codec->plain, *first_escape = plain + SQ_MOST_POINTS + STEP_BYTES;
  size =
      ZSTD_decompressDCtx(codec->unpacker, codec->plain, sizeof codec->plain, codec->packed, size);
  size_t expected = SQ_MOST_POINTS + STEP_BYTES + KEY_BYTES;
  for (int voxel = 0; !ZSTD_isError(size) && size >= SQ_MOST_POINTS && voxel < SQ_MOST_POINTS;
       voxel++)
    expected += plain[voxel] == ESCAPE ? ESCAPE_BYTES : 0;
  if (size != expected || memcmp(plain + size - KEY_BYTES, &key, KEY_BYTES) != 0)
    return 0;
  uint32_t step;
  memcpy(&step, plain + SQ_MOST_POINTS, STEP_BYTES);
  /* The first pass counts each rank, and the second puts the points in descending order of it. */
  int starts[SQ_RANKS] = {0}, count = 0;
  const uint8_t *escape = first_escape;
  for (int voxel = 0; voxel < SQ_MOST_POINTS; voxel++)
    if (plain[voxel])
      starts[rounded_point(voxel, plain[voxel], step, &escape).rank]++;
  if (starts[0] > 0)
    return 0;
  for (int rank = SQ_RANKS - 1; rank > 0; rank--) {
    count += starts[rank];
    starts[rank] = count - starts[rank];
  }
  escape = first_escape;
  for (int voxel = 0; voxel < SQ_MOST_POINTS; voxel++)
    if (plain[voxel]) {
      const sq_point p = rounded_point(voxel, plain[voxel], step, &escape);
      points[starts[p.rank]++] = p;
    }
  return count;
}
