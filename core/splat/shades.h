/* A transfer function in terms of a cloud's codes. A shade is red, green, blue and the extinction
 * for each unit distance. */
#ifndef SQ_SHADES_H
#define SQ_SHADES_H

#include "splat/cloud.h"

enum { SQ_SHADES = 2048 };

/* Starts zeroed. The first and last bins stand for all that lies beyond them. */
typedef struct {
  uint64_t made_from;
  float gain, bias; /* A code falls in bin code * gain + bias. */
  float bins[SQ_SHADES][4];
  /* These sum the extinction times each colour and times 1, before each bin. */
  double sums[SQ_SHADES][4];
  float densest[SQ_SHADES];     /* This is the greatest extinction in each bin or before it. */
  uint16_t seen[SQ_SHADES + 1]; /* This counts the bins before each that are not transparent. */
} sq_shades;

/* Does nothing if nothing has changed. */
void sq_shades_update(sq_shades *shades, const squall_cloud *cloud,
                      const squall_transfer *transfer);

SQ_INLINE int sq_shade_bin(const sq_shades *shades, float code) {
  float place = code * shades->gain + shades->bias;
  return (int)SQ_CLAMP(place, 0, SQ_SHADES - 1);
}

SQ_INLINE bool sq_branch_shows(const sq_shades *shades, const sq_branch *branch) {
  return shades->seen[sq_shade_bin(shades, branch->max) + 1] >
         shades->seen[sq_shade_bin(shades, branch->min)];
}

/* The mean over values that spread evenly, with the branch's own mean and deviation. The shade of
 * the mean value would make a branch brighter or fainter than its leaves. */
SQ_INLINE void sq_shade_branch(const sq_shades *shades, const sq_branch *branch, float shade[4]) {
  const float mean = branch->mean, half = 1.7320508F * (float)branch->deviation;
  const float ends[2] = {SQ_MAX(mean - half, branch->min), SQ_MIN(mean + half, branch->max)};
  const int low = sq_shade_bin(shades, ends[0]), high = sq_shade_bin(shades, ends[1]);
  const float *first = shades->bins[low], *last = shades->bins[high];
  if (low == high) {
    memcpy(shade, first, 4 * sizeof *shade);
    return;
  }
  const float before = (ends[0] * shades->gain + shades->bias - (float)low) * first[3],
              after = (ends[1] * shades->gain + shades->bias - (float)high) * last[3];
  float total = (float)(shades->sums[high][3] - shades->sums[low][3]) + after - before;
  const float per_total = 1 / SQ_MAX(total, 1e-20F);
  for (int k = 0; k < 3; k++)
    shade[k] = ((float)(shades->sums[high][k] - shades->sums[low][k]) + after * last[k] -
                before * first[k]) *
               per_total;
  shade[3] = total / ((ends[1] - ends[0]) * shades->gain);
}

#endif
