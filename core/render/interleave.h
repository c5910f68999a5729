/* Blends a volume with a translucent surface inside it, after that surface has been drawn. */
#ifndef SQ_INTERLEAVE_H
#define SQ_INTERLEAVE_H

#include <stddef.h>
#include <stdint.h>

/* Prepares the depths at which the front part of the volume ends. Where no translucent surface lies
 * before the opaque scene, whose depths may be NULL, it clears the surface and leaves no front
 * part. */
static inline void sq_front_depths(const float *opaque, size_t count, float *depths,
                                   uint8_t *surface) {
  for (size_t i = 0; i < count; i++)
    if (depths[i] >= (opaque ? opaque[i] : 1)) {
      depths[i] = 0;
      surface[4 * i + 3] = 0;
    }
}

/* The screen holds the surface S over the scene. With F the front part of the volume and W the
 * whole, all premultiplied, laying W + (alpha_W - alpha_F) S - alpha_S (W - F) over that screen
 * gives F over S over the rest of the volume over the scene. This turns `whole` into that.
 * `surface` is not premultiplied. */
static inline void sq_interleave(const uint8_t *front, const uint8_t *surface, size_t count,
                                 uint8_t *whole) {
  for (size_t i = 0; i < 4 * count; i += 4)
    for (size_t k = 0; surface[i + 3] > 0 && k < 3; k++) {
      const int behind =
          (whole[i + 3] - front[i + 3]) * surface[i + k] - (whole[i + k] - front[i + k]) * 255;
      const int level = whole[i + k] + behind * surface[i + 3] / (255 * 255);
      whole[i + k] = (uint8_t)(level < 0 ? 0 : level > 255 ? 255 : level);
    }
}

#endif
