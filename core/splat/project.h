/* From a Gaussian in space to its footprint in the picture, after Zwicker, Pfister, van Baar and
 * Gross, "EWA volume splatting" (2001). */
#ifndef SQ_PROJECT_H
#define SQ_PROJECT_H

#include "render/eye.h"
#include "splat/cloud.h"

/* At an offset (dx, dy) in pixels from its centre, a splat has an optical depth of
 * `peak` exp(-(u² + v²) / 2), where v = dy / height and u = (dx - shear dy) / width. */
typedef struct {
  float x, y, width, height, shear;
  float reach; /* in u and v */
  float peak, rgb[3];
  float depth, depth_per_u, depth_per_v, thickness; /* the mean and deviation along each ray */
} sq_splat;

/* The first and last column and row that a splat may touch, and its depth. */
typedef struct {
  uint16_t pixels[4];
  float depth;
} sq_spot;

typedef struct {
  float to_eye[3][4];
  float origin[2][2], slope[2][2]; /* as in sq_frame */
  float last[2];                   /* pixel */
  float near, per_volume;
  float scale; /* from depths here to those of the frame */
  bool parallel;
} sq_projector;

/* `per_unit` is 1 over the unit distance. */
static inline sq_projector sq_projector_of(const sq_eye *eye, const sq_frame *frame,
                                           double per_unit) {
  sq_projector p = {.last = {(float)(frame->width - 1), (float)(frame->height - 1)},
                    .parallel = eye->parallel};
  const double(*m)[3] = eye->to_eye;
  /* Eye space is scaled to the cloud's, so that floats hold its volumes in any unit. */
  const double scale = cbrt(fabs(m[0][0] * (m[1][1] * m[2][2] - m[1][2] * m[2][1]) -
                                 m[0][1] * (m[1][0] * m[2][2] - m[1][2] * m[2][0]) +
                                 m[0][2] * (m[1][0] * m[2][1] - m[1][1] * m[2][0])));
  for (int i = 0; i < 3; i++) {
    double shift = 0;
    for (int k = 0; k < 3; k++) {
      p.to_eye[i][k] = (float)(m[i][k] / scale);
      shift -= m[i][k] / scale * eye->position[k];
    }
    p.to_eye[i][3] = (float)shift;
  }
  for (int k = 0; k < 4; k++) {
    p.origin[k / 2][k % 2] = (float)(frame->origin[k / 2][k % 2] / scale);
    p.slope[k / 2][k % 2] = frame->slope[k / 2][k % 2];
  }
  p.near = (float)(frame->near / scale);
  p.scale = (float)scale;
  p.per_volume = (float)fmin(scale * per_unit / (2 * M_PI), 1e20);
  return p;
}

/* The variance, in square pixels, of the filter against aliasing. */
#define SQ_LOW_PASS 0.3F

/* Beyond 2.7 deviations lies 1.4% of a splat. A dense one goes on until it is down to 1/200. */
SQ_INLINE float sq_reach_for(float peak) {
  int32_t bits;
  memcpy(&bits, &peak, sizeof bits);
  float square = (float)(bits - (127 << 23)) * (1.3863F / (1 << 23)) + 10.7F;
  return sqrtf(SQ_CLAMP(square, 2.7F * 2.7F, SQ_FARTHEST_REACH * SQ_FARTHEST_REACH));
}

/* Returns false if it touches no pixel. */
SQ_INLINE bool sq_project(const sq_projector *p, const float at[3], const sq_axes *axes,
                          float volume, const float shade[4], sq_splat *splat, sq_spot *spot) {
  const float(*m)[4] = p->to_eye;
  const float t = -(sq_dot(m[2], at) + m[2][3]);
  if (!(t > p->near))
    return false;
  float centre[2], per_pixel[2], slope[2], rows[3][3]; /* the axes along x, y and depth */
  for (int i = 0; i < 3; i++)
    rows[2][i] = -SQ_WIDENING * sq_dot(m[2], axes->of[i]);
#pragma GCC unroll 2
  for (int k = 0; k < 2; k++) {
    per_pixel[k] = 1 / (p->origin[k][1] + p->slope[k][1] * t);
    centre[k] = (sq_dot(m[k], at) + m[k][3] - p->origin[k][0] - p->slope[k][0] * t) * per_pixel[k];
    slope[k] = p->slope[k][0] + p->slope[k][1] * centre[k];
    for (int i = 0; i < 3; i++)
      rows[k][i] = (SQ_WIDENING * sq_dot(m[k], axes->of[i]) - slope[k] * rows[2][i]) * per_pixel[k];
  }
  const float xx = sq_dot(rows[0], rows[0]) + SQ_LOW_PASS, xy = sq_dot(rows[0], rows[1]),
              yy = sq_dot(rows[1], rows[1]) + SQ_LOW_PASS, zz = sq_dot(rows[2], rows[2]);
  const float shear = xy / yy, height = sqrtf(yy);
  const float width = sqrtf(SQ_MAX(xx - shear * xy, SQ_LOW_PASS)), per_area = 1 / (width * height);
  float peak = shade[3] * volume * p->per_volume * fabsf(per_pixel[0] * per_pixel[1]) * per_area *
               sqrtf(1 + slope[0] * slope[0] + slope[1] * slope[1]);
  if (!p->parallel && t * t < 4 * zz) /* round the eye, no ellipse is a fair picture of it */
    peak *= t / sqrtf(zz) - 1;
  const float reach = sq_reach_for(peak), half[2] = {reach * sqrtf(xx), reach * height};
  if (!(peak > 0))
    return false;
#pragma GCC unroll 2
  for (size_t k = 0; k < 2; k++) {
    const float low = centre[k] - half[k], high = centre[k] + half[k];
    if (!(low <= p->last[k] && high >= 0 && half[k] < 1e7F))
      return false;
    spot->pixels[2 * k] = (uint16_t)(int)ceilf(SQ_MAX(low, 0));
    spot->pixels[2 * k + 1] = (uint16_t)(int)SQ_MIN(high, p->last[k]);
  }
  const float zy = sq_dot(rows[2], rows[1]);
  const float per_v = zy * width * per_area,
              per_u = (sq_dot(rows[2], rows[0]) - shear * zy) * height * per_area;
  spot->depth = t;
  *splat = (sq_splat){centre[0],
                      centre[1],
                      width,
                      height,
                      shear,
                      reach,
                      SQ_MIN(peak, 1e4F),
                      {shade[0], shade[1], shade[2]},
                      t,
                      per_u,
                      per_v,
                      sqrtf(SQ_MAX(zz - per_u * per_u - per_v * per_v, 1e-30F))};
  return true;
}

#endif
