/* The points of one finest node of a hybrid, and their stored form, which docs/store.md defines. */
#ifndef SQ_POINTS_H
#define SQ_POINTS_H

#include "grid/grid.h"

#include <math.h>

/* A point's value is the small volume's there, plus or less its error. */
typedef struct {
  uint16_t place; /* twice the voxel's index in the node's core, z fastest; 1 more to subtract */
  uint16_t error; /* in codes */
  uint8_t rank;
  uint8_t normal;
} sq_point;

enum {
  SQ_MOST_POINTS = SQ_CORE * SQ_CORE * SQ_CORE,
  SQ_MAX_POINT_BYTES = 6 * SQ_MOST_POINTS + 2048
};

/* Ranks ascend with the error, 16 to an octave. The top one turns a hole into a value or back. */
enum { SQ_STATE_RANK = 255, SQ_RANKS = 256 };

SQ_INLINE int sq_rank_of(unsigned error) {
  const int shift = SQ_MAX(SQ_HIGHEST_BIT(error | 1) - 4, 0);
  return 16 * shift + (int)(error >> shift);
}

SQ_INLINE unsigned sq_least_error(int rank) {
  return rank < 32               ? (unsigned)rank
         : rank == SQ_STATE_RANK ? 0
                                 : (16U + rank % 16) << (rank / 16 - 1);
}

/* A direction or its opposite, on 15 by 15 points of the upper half of an octahedron. */
enum { SQ_NO_NORMAL = 255 };

SQ_INLINE uint8_t sq_pack_normal(int x, int y, int z) {
  const float length = fabsf((float)x) + fabsf((float)y) + fabsf((float)z);
  if (length == 0)
    return SQ_NO_NORMAL;
  const float gain = (z < 0 ? -7.0F : 7.0F) / length;
  return (uint8_t)((int)((float)(x + y) * gain + 7.5F) * 16 + (int)((float)(x - y) * gain + 7.5F));
}

static inline void sq_unpack_normal(int packed, float normal[3]) {
  const int a = packed / 16 - 7, b = packed % 16 - 7;
  const float x = (float)(a + b) / 14, y = (float)(a - b) / 14, z = 1 - fabsf(x) - fabsf(y);
  const float gain = packed == SQ_NO_NORMAL ? 0 : 1 / sqrtf(x * x + y * y + z * z);
  normal[0] = x * gain, normal[1] = y * gain, normal[2] = z * gain;
}

/* Work space for one thread. */
typedef struct sq_point_codec sq_point_codec;

sq_point_codec *sq_point_codec_create(void);
void sq_point_codec_destroy(sq_point_codec *codec);

/* Room for SQ_MAX_POINT_BYTES. */
uint8_t *sq_point_buffer(sq_point_codec *codec);

/* `points` are in order of place, and are stored in descending order of rank. Returns the size of
 * what is then in the buffer, or 0 if out of memory. */
size_t sq_points_pack(sq_point_codec *codec, const sq_point *points, int count, uint64_t key);

/* Unpacks the buffer into room for SQ_MOST_POINTS. Returns the count, or 0 if it is damaged. */
int sq_points_unpack(sq_point_codec *codec, size_t size, uint64_t key, sq_point *points);

/* These two do the same for points whose errors are mostly whole multiples of `step`. They take
 * far fewer bytes where points are dense, and keep no normals. */
size_t sq_rounded_points_pack(sq_point_codec *codec, const sq_point *points, int count, int step,
                              uint64_t key);
int sq_rounded_points_unpack(sq_point_codec *codec, size_t size, uint64_t key, sq_point *points);

#endif
