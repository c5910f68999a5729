/* From a Gaussian in space to its footprint in the picture, after Zwicker, Pfister, van Baar and
 * Gross, "EWA volume splatting" (2001). */
#ifndef SQ_PROJECT_H
#define SQ_PROJECT_H

#include "render/eye.h"
#include "splat/cloud.h"

enum { SQ_COARSEST = 4 };

/* At an offset (dx, dy) in pixels from its centre, a splat has an optical depth of
 * `peak` exp(-(u² + v²) / 2), where v = dy per_height and u = (dx - shear dy) per_width. */
typedef struct {
  float x, y, per_width, per_height, shear;
  float half_width, half_height; /* These give the parallelogram that is drawn. */
  int32_t coarseness; /* The splat is smooth enough to be sampled in every 2^coarseness rows. */
  float peak, rgb[3];
  /* These give the mean and the deviation of the depth along each ray. */
  float depth, depth_per_u, depth_per_v, thickness;
} sq_splat;

/* The first and last column and row that a splat may touch, and its depth. */
typedef struct {
  uint16_t pixels[4];
  float depth;
} sq_spot;

typedef struct {
  float to_eye[3][4];
  float origin[2][2], slope[2][2]; /* These are as in sq_cast_params. */
  float last[2];                   /* This is the last column and row. */
  float near, per_volume;
  float scale; /* This turns depths here into those of the frame. */
  bool parallel;
} sq_projector;

/* `per_unit` is 1 over the unit distance. */
sq_projector sq_projector_of(const sq_eye *eye, const sq_cast_params *params, double per_unit);

/* Gaussians that wait to be projected together. */
enum { SQ_BATCH = 64 };
typedef struct {
  float at[3][SQ_BATCH], axes[3][3][SQ_BATCH];
  float matter[SQ_BATCH]; /* This is the volume times the extinction. */
  float rgb[SQ_BATCH][3];
  int count;
} sq_batch;

/* Adds a Gaussian to a batch, which must have room. */
SQ_INLINE void sq_batch_add(sq_batch *batch, const float at[3], const sq_axes *axes, float volume,
                            const float shade[4]) {
  const int i = batch->count++;
#pragma GCC unroll 9
  for (int k = 0; k < 9; k++)
    batch->axes[k / 3][k % 3][i] = axes->of[k / 3][k % 3];
  for (int k = 0; k < 3; k++) {
    batch->at[k][i] = at[k];
    batch->rgb[i][k] = shade[k];
  }
  batch->matter[i] = volume * shade[3];
}

/* Writes those that touch the picture, and returns how many. */
int sq_project(const sq_projector *projector, const sq_batch *batch, sq_splat *splats,
               sq_spot *spots);

#endif
