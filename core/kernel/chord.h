/* Turns a ray of the Globe frame into straight chords in grid space. */
#ifndef SQ_CHORD_H
#define SQ_CHORD_H

#include "kernel/earth.h"
#include "kernel/pixel.h"

/* This is atan2f, which does not vectorise. It follows formula 4.4.49 of Abramowitz and Stegun, and
 * is good to 3e-7. */
SQ_INLINE float sq_angle(float y, float x) {
  const float a = fabsf(x), b = fabsf(y), t = SQ_MIN(a, b) / (SQ_MAX(a, b) + 1e-30F), s = t * t;
  float angle = -0.0752896400F + s * (0.0429096138F + s * (-0.0161657367F + s * 0.0028662257F));
  angle = t + t * s *
                  (-0.3333314528F +
                   s * (0.1999355085F + s * (-0.1420889944F + s * (0.1065626393F + s * angle))));
  angle = b > a ? SQ_PI / 2 - angle : angle;
  return copysignf(x < 0 ? SQ_PI - angle : angle, y);
}

/* This is logf, to within 3e-7. It takes out the power of 2 that leaves m from 0.71 to 1.41, and
 * sums the series of ln m = 2 artanh((m - 1) / (m + 1)). */
SQ_INLINE float sq_logarithm(float x) {
  union {
    float number;
    int32_t bits;
  } both = {x};
  /* The constant is the bits of sqrt(1/2). */
  const int32_t exponent = (both.bits - 0x3F3504F3) >> 23;
  both.bits -= exponent * (1 << 23);
  const float t = (both.number - 1) / (both.number + 1), s = t * t;
  return (float)exponent * 0.69314718F + 2 * t * (1 + s * (1.0F / 3 + s * (0.2F + s * (1.0F / 7))));
}

typedef struct {
  float of[3];
} sq_triple;

SQ_INLINE sq_triple sq_to_earth(SQ_CONSTANT sq_globe *globe, float x, float y, float z, float w) {
  SQ_CONSTANT float(*m)[4] = globe->to_earth;
#define SQ_ROW(k) (m[k][0] * x + m[k][1] * y + m[k][2] * z + m[k][3] * w)
  const sq_triple p = {{SQ_ROW(0), SQ_ROW(1), SQ_ROW(2)}};
  return p;
}

/* Shortens a ray to the part that is inside the sphere of the grid's top, and in front of the
 * ground. */
SQ_INLINE void sq_confine_ray(SQ_CONSTANT sq_globe *globe, sq_eye_ray s, sq_rays *rays, int i) {
  const sq_triple from = sq_to_earth(globe, s.x, s.y, 0, 1),
                  along = sq_to_earth(globe, s.dx, s.dy, -1, 0);
  const float *o = from.of, *d = along.of,
              per_square = 1 / (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);
  const float nearest = -(o[0] * d[0] + o[1] * d[1] + o[2] * d[2]) * per_square;
  const float x = o[0] + nearest * d[0], y = o[1] + nearest * d[1], z = o[2] + nearest * d[2];
  const float miss = x * x + y * y + z * z;
  const float in_air = sqrtf(SQ_MAX(globe->top * globe->top - miss, 0.0F) * per_square);
  const float ground = nearest - sqrtf(SQ_MAX(1 - miss, 0.0F) * per_square);
  const float last = miss < 1 && ground > 0 ? ground : nearest + in_air;
  rays->begin[i] = SQ_MAX(rays->begin[i], nearest - in_air);
  rays->stop[i] = SQ_MIN(rays->end[i], last);
}

/* Returns where a ray is at `t`: x from the longitude, y from Mercator's ln((r + z) / sqrt(x^2 +
 * y^2)), and the layer from the radius. */
SQ_INLINE sq_triple sq_in_grid(SQ_CONSTANT sq_globe *globe, sq_eye_ray s, float t) {
  const sq_triple at = sq_to_earth(globe, s.x + s.dx * t, s.y + s.dy * t, -t, 1);
  const float *p = at.of, square = p[0] * p[0] + p[1] * p[1] + 1e-12F,
              radius = sqrtf(square + p[2] * p[2]);
  const float per_radian = (float)SQ_EARTH_SIDE / (2 * SQ_PI), middle = 0.5F * (float)SQ_EARTH_SIDE;
  const float north = copysignf(sq_logarithm((radius + fabsf(p[2])) / sqrtf(square)), p[2]);
  const sq_triple result = {{sq_angle(p[1], p[0]) * per_radian + (middle - globe->anchor[0]),
                             north * per_radian + (middle - globe->anchor[1]),
                             (radius - 1) * globe->per_radius - globe->anchor[2]}};
  return result;
}

/* Puts ray `i` on its chord between the depths `first` and `last`. */
SQ_INLINE void sq_bend_ray(SQ_CONSTANT sq_globe *globe, sq_eye_ray s, float first, float last,
                           sq_rays *rays, int i) {
  const sq_triple from = sq_in_grid(globe, s, first), to = sq_in_grid(globe, s, last);
  const float side = (float)SQ_EARTH_SIDE;
  SQ_UNROLLED
  for (int axis = 0; axis < 3; axis++) {
    float way = to.of[axis] - from.of[axis];
    /* The chord crosses the date line. */
    way -= axis == 0 && fabsf(way) > side / 2 ? copysignf(side, way) : 0;
    const float direction = way * (1 / (last - first));
    rays->origin[axis][i] = from.of[axis] - direction * first;
    rays->direction[axis][i] = direction;
    rays->inverse[axis][i] = sq_inverse(direction);
  }
  rays->maximum[i] = rays->maximum[i] < -1 && rays->begin[i] < first ? -1 : rays->maximum[i];
  rays->begin[i] = SQ_MAX(rays->begin[i], first);
  rays->end[i] = SQ_MIN(rays->stop[i], last);
}

#endif
