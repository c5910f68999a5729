/* Turns a pixel into a ray, and a finished ray into the pixel's colour. */
#ifndef SQ_PIXEL_H
#define SQ_PIXEL_H

#include "kernel/cast.h"
#include "kernel/transfer.h"

/* A ray in eye space, which starts at (x, y, 0) and runs along (dx, dy, -1). */
typedef struct {
  float x, y, dx, dy;
} sq_eye_ray;

SQ_INLINE sq_eye_ray sq_eye_ray_of(SQ_CONSTANT sq_cast_params *params, int column, int row) {
  const sq_eye_ray s = {params->origin[0][0] + params->origin[0][1] * (float)column,
                        params->origin[1][0] + params->origin[1][1] * (float)row,
                        params->slope[0][0] + params->slope[0][1] * (float)column,
                        params->slope[1][0] + params->slope[1][1] * (float)row};
  return s;
}

/* Returns a finite reciprocal. A ray that runs along the face between two boxes is then in just one
 * of them. */
SQ_INLINE float sq_inverse(float direction) {
  return 1 / (fabsf(direction) > 1e-25F ? direction : 1e-25F);
}

SQ_INLINE void sq_start_ray(SQ_CONSTANT sq_cast_params *params, int column, int row, sq_rays *rays,
                            int i) {
  const sq_eye_ray s = sq_eye_ray_of(params, column, row);
  SQ_UNROLLED
  for (int axis = 0; axis < 3; axis++) {
    SQ_CONSTANT float *m = params->to_grid[axis];
    float direction = m[0] * s.dx + m[1] * s.dy - m[2];
    rays->origin[axis][i] = params->eye[axis] + m[0] * s.x + m[1] * s.y;
    rays->direction[axis][i] = direction;
    rays->inverse[axis][i] = sq_inverse(direction);
    rays->rgb[axis][i] = 0;
  }
  rays->length[i] = sqrtf(s.dx * s.dx + s.dy * s.dy + 1) * params->per_unit;
  rays->begin[i] = params->near;
  rays->end[i] = 1e30F;
  rays->transmittance[i] = 1;
  rays->maximum[i] = -1;
  rays->face[i] = -1e30F;
}

/* Shortens a ray to the side of a plane on which its equation is positive. */
SQ_INLINE void sq_clip_ray(SQ_CONSTANT float *plane, sq_eye_ray s, sq_rays *rays, int i) {
  const float rate = plane[0] * s.dx + plane[1] * s.dy - plane[2];
  const float inverse = sq_inverse(rate),
              t = -(plane[0] * s.x + plane[1] * s.y + plane[3]) * inverse;
  rays->begin[i] = inverse > 0 && t > rays->begin[i] ? t : rays->begin[i];
  rays->end[i] = inverse < 0 && t < rays->end[i] ? t : rays->end[i];
}

/* Applies clipping plane `k`, and notes the face that it leaves if it cuts the volume open. */
SQ_INLINE void sq_apply_clip(SQ_CONSTANT sq_cast_params *params, int k, sq_eye_ray s, sq_rays *rays,
                             int i) {
  sq_clip_ray(params->clips[k], s, rays, i);
  const bool cuts = k < params->cutaway_count && rays->begin[i] > params->near;
  rays->face[i] = cuts ? rays->begin[i] : rays->face[i];
}

/* Returns the t of the opaque scene at a pixel. Most depths are close to 1, so the terms are in
 * their distance from it, which a float holds exactly. */
SQ_INLINE float sq_scene_depth(SQ_CONSTANT sq_cast_params *params, SQ_GLOBAL const float *depths,
                               int column, int row) {
  const float e = 1 - depths[(size_t)row * params->width + column];
  SQ_CONSTANT float *k = params->depth_terms;
  return e > 0 ? (k[0] + k[1] * e) / (k[2] + k[3] * e) : 1e30F;
}

/* As in ParaView, the maximum is drawn with its own opacity, whatever the unit distance. */
SQ_INLINE void sq_colour_maximum(SQ_CONSTANT sq_sampling *sampling, SQ_GLOBAL const float *samples,
                                 sq_rays *rays, int i) {
  const float code = rays->maximum[i];
  if (code < 0)
    return;
  const float at =
      fminf(fmaxf((code - sampling->first_code) * sampling->per_code, 0.0F), sampling->last_sample);
  float rgba[4];
  sq_mix_samples(samples, (size_t)at, at - floorf(at), rgba);
  rgba[3] *= sampling->radar ? sq_echo_fraction(code) : 1;
  for (int k = 0; k < 3; k++)
    rays->rgb[k][i] = rgba[k] * rgba[3];
  rays->transmittance[i] = 1 - rgba[3];
}

SQ_INLINE uint32_t sq_to_byte(float x) {
  x = x > 0 ? x : 0;
  return (uint32_t)(int)((x < 1 ? x : 1) * 255 + 0.5F);
}

SQ_INLINE uint32_t sq_pixel_of(const sq_rays *rays, int i) {
  return sq_to_byte(rays->rgb[0][i]) | sq_to_byte(rays->rgb[1][i]) << 8 |
         sq_to_byte(rays->rgb[2][i]) << 16 | sq_to_byte(1 - rays->transmittance[i]) << 24;
}

#endif
