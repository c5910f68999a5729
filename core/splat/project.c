/* A batch is projected in one loop without branches, which the compiler turns into vectors. */
#include "splat/project.h"

sq_projector sq_projector_of(const sq_eye *eye, const sq_cast_params *params, double per_unit) {
  sq_projector p = {.last = {(float)(params->width - 1), (float)(params->height - 1)},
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
    p.origin[k / 2][k % 2] = (float)(params->origin[k / 2][k % 2] / scale);
    p.slope[k / 2][k % 2] = params->slope[k / 2][k % 2];
  }
  p.near = (float)(params->near / scale);
  p.scale = (float)scale;
  p.per_volume = (float)fmin(scale * per_unit / (2 * M_PI), 1e20);
  return p;
}

/* The variance, in square pixels, of the filter against aliasing. */
#define LOW_PASS 0.3F

/* Returns the logarithm to base 2, to within 0.09. */
SQ_INLINE float rough_log2(float x) {
  const union {
    float number;
    int32_t bits;
  } both = {x};
  return (float)both.bits * (1.0F / (1 << 23)) - 127;
}

/* What sq_splat and sq_spot hold, for a batch. */
typedef struct {
  float centre[2][SQ_BATCH], half[2][SQ_BATCH], per_width[SQ_BATCH], per_height[SQ_BATCH];
  float shear[SQ_BATCH], half_width[SQ_BATCH], peak[SQ_BATCH];
  float depth[SQ_BATCH], per_u[SQ_BATCH], per_v[SQ_BATCH], thickness[SQ_BATCH];
  int32_t coarseness[SQ_BATCH];
} footprints;

#define DOT(row, vectors)                                                                          \
  ((row)[0] * (vectors)[0][i] + (row)[1] * (vectors)[1][i] + (row)[2] * (vectors)[2][i])

SQ_INLINE void find_footprint(const sq_projector *p, const sq_batch *b, int i, footprints *f) {
  const float(*m)[4] = p->to_eye;
  const float t = -(DOT(m[2], b->at) + m[2][3]);
  float per_pixel[2], slope[2], rows[3][3]; /* `rows` are the axes along x, y and depth. */
#pragma GCC unroll 3
  for (int a = 0; a < 3; a++)
    rows[2][a] = -SQ_WIDENING * DOT(m[2], b->axes[a]);
#pragma GCC unroll 2
  for (int k = 0; k < 2; k++) {
    per_pixel[k] = 1 / (p->origin[k][1] + p->slope[k][1] * t);
    f->centre[k][i] =
        (DOT(m[k], b->at) + m[k][3] - p->origin[k][0] - p->slope[k][0] * t) * per_pixel[k];
    slope[k] = p->slope[k][0] + p->slope[k][1] * f->centre[k][i];
#pragma GCC unroll 3
    for (int a = 0; a < 3; a++)
      rows[k][a] = (SQ_WIDENING * DOT(m[k], b->axes[a]) - slope[k] * rows[2][a]) * per_pixel[k];
  }
  const float xx = sq_dot(rows[0], rows[0]) + LOW_PASS, xy = sq_dot(rows[0], rows[1]);
  const float yy = sq_dot(rows[1], rows[1]) + LOW_PASS, zy = sq_dot(rows[2], rows[1]);
  const float zz = sq_dot(rows[2], rows[2]), shear = xy / yy, height = sqrtf(yy);
  const float width = sqrtf(SQ_MAX(xx - shear * xy, LOW_PASS)), per_area = 1 / (width * height);
  /* Round the eye, no ellipse is a fair picture of a Gaussian. */
  const float fade = p->parallel ? 1 : t / sqrtf(zz) - 1;
  const float peak = b->matter[i] * p->per_volume * fabsf(per_pixel[0] * per_pixel[1]) * per_area *
                     sqrtf(1 + slope[0] * slope[0] + slope[1] * slope[1]) * SQ_MIN(fade, 1.0F);
  /* Beyond 2.7 deviations lies 1.4% of a splat. A dense one goes on until it is down to 1/200. */
  const float square = 1.3863F * rough_log2(peak) + 10.7F;
  const float reach = sqrtf(SQ_CLAMP(square, 2.7F * 2.7F, SQ_FARTHEST_REACH * SQ_FARTHEST_REACH));
  /* Rows that are 0.9 deviations apart along a column give the others to within 3.5% of the peak.
   * At 1.3 it is 12%, which in a faint splat is under one level in 255. */
  const float coarseness = rough_log2((peak > 0.03F ? 0.81F : 1.69F) * yy * width * width / xx) / 2;
  f->coarseness[i] = (int32_t)SQ_CLAMP(coarseness, 0.0F, (float)SQ_COARSEST);
  f->half[0][i] = reach * sqrtf(xx);
  f->half[1][i] = reach * height;
  f->half_width[i] = reach * width;
  f->per_width[i] = height * per_area;
  f->per_height[i] = width * per_area;
  f->shear[i] = shear;
  f->peak[i] = peak;
  f->depth[i] = t;
  f->per_v[i] = zy * width * per_area;
  f->per_u[i] = (sq_dot(rows[2], rows[0]) - shear * zy) * height * per_area;
  const float rest = zz - f->per_u[i] * f->per_u[i] - f->per_v[i] * f->per_v[i];
  f->thickness[i] = sqrtf(SQ_MAX(rest, 1e-30F));
}

SQ_VECTORISED int sq_project(const sq_projector *projector, const sq_batch *batch, sq_splat *splats,
                             sq_spot *spots) {
  const sq_projector p = *projector;
  footprints f;
  for (int i = 0; i < SQ_BATCH; i++)
    find_footprint(&p, batch, i, &f);
  int count = 0;
  for (int i = 0; i < batch->count; i++) {
    bool shows = f.depth[i] > p.near && f.peak[i] > 0;
    for (size_t k = 0; k < 2; k++)
      shows = shows && f.centre[k][i] - f.half[k][i] <= p.last[k] &&
              f.centre[k][i] + f.half[k][i] >= 0 && f.half[k][i] < 1e7F;
    if (!shows)
      continue;
    for (size_t k = 0; k < 2; k++) {
      spots[count].pixels[2 * k] = (uint16_t)(int)ceilf(SQ_MAX(f.centre[k][i] - f.half[k][i], 0));
      spots[count].pixels[2 * k + 1] =
          (uint16_t)(int)SQ_MIN(f.centre[k][i] + f.half[k][i], p.last[k]);
    }
    spots[count].depth = f.depth[i];
    const float *rgb = batch->rgb[i];
    splats[count++] = (sq_splat){f.centre[0][i],
                                 f.centre[1][i],
                                 f.per_width[i],
                                 f.per_height[i],
                                 f.shear[i],
                                 f.half_width[i],
                                 f.half[1][i],
                                 f.coarseness[i],
                                 SQ_MIN(f.peak[i], 1e4F),
                                 {rgb[0], rgb[1], rgb[2]},
                                 f.depth[i],
                                 f.per_u[i],
                                 f.per_v[i],
                                 f.thickness[i]};
  }
  return count;
}
