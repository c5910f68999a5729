/* Reads a sweep along a run, which is a short straight line in azimuth and range. It is all inline,
 * so that it takes the instruction set of the loop that calls it. */
#ifndef SQ_RUN_H
#define SQ_RUN_H

#include "mosaic/tilt_set.h"

enum { LONGEST_RUN = 32 };

/* Where one sweep saw the echo of one end of a run. */
typedef struct {
  float bin, gate, height_m, ground_m, seconds;
  float gain; /* A velocity grows by this many codes, as the beam now looks at it differently. */
} source;

SQ_INLINE sq_bearing bearing_at(const sq_tilt *tilt, float bin) {
  return tilt->bearings[(int)(bin + 2 * SQ_AZIMUTH_BINS) & (SQ_AZIMUTH_BINS - 1)];
}

SQ_INLINE float wrap_bins(float bins) {
  return bins > SQ_AZIMUTH_BINS / 2.0F    ? bins - SQ_AZIMUTH_BINS
         : bins < -SQ_AZIMUTH_BINS / 2.0F ? bins + SQ_AZIMUTH_BINS
                                          : bins;
}

/* The two radials on either side of an azimuth. */
typedef struct {
  unsigned nearest, other;
  sq_tilt_radial radials[2];
  float heading, per_bin; /* These turn an azimuth into the share of the other. */
} radial_pair;

SQ_INLINE radial_pair pair_at(const sq_tilt *tilt, sq_bearing bearing) {
  radial_pair pair = {bearing.nearest, .other = bearing.other};
  if (bearing.nearest == SQ_NO_RADIAL)
    return pair;
  pair.radials[0] = tilt->radials[bearing.nearest];
  pair.radials[1] = tilt->radials[bearing.other];
  pair.heading = tilt->headings[bearing.nearest];
  const float gap = wrap_bins(tilt->headings[bearing.other] - pair.heading);
  pair.per_bin = gap != 0 && fabsf(gap) < 2 * tilt->spacing ? 1 / gap : 0;
  return pair;
}

/* The four gates round each point of a run. The first is the nearest, the second is its neighbour
 * in range, and the other two are those of the other radial. */
typedef struct {
  float codes[4][LONGEST_RUN];
  float along[LONGEST_RUN], across[LONGEST_RUN]; /* These are the shares of the neighbours. */
} surroundings;

SQ_INLINE void gather_run(const sq_tilt *tilt, bool wide, const source ends[2], int count,
                          surroundings *s) {
  const float turn = wrap_bins(ends[1].bin - ends[0].bin) / (float)count,
              stride = (ends[1].gate - ends[0].gate) / (float)count;
  radial_pair pair = pair_at(tilt, bearing_at(tilt, ends[0].bin));
  for (int i = 0; i < count; i++) {
    const float bin = ends[0].bin + (float)i * turn, gate = ends[0].gate + (float)i * stride;
    const sq_bearing bearing = bearing_at(tilt, bin);
    if (bearing.nearest != pair.nearest || bearing.other != pair.other)
      pair = pair_at(tilt, bearing);
    /* A gate before the first has a negative number, which counts as one past the last. */
    const int nearest = (int)(gate + 2.5F) - 2, next = nearest + (gate > (float)nearest ? 1 : -1);
    s->along[i] = fabsf(gate - (float)nearest);
    s->across[i] = wrap_bins(bin - pair.heading) * pair.per_bin;
    SQ_UNROLLED
    for (int k = 0; k < 4; k++)
      s->codes[k][i] =
          (float)sq_tilt_code(tilt, wide, pair.radials[k >> 1], (unsigned)(k & 1 ? next : nearest));
  }
}

typedef struct {
  int bits;
  float fold;
  sq_fading fading;
} run_coding;

/* Reads `count` gates of a sweep, from one source up to the next. The value is bilinear among the
 * four gates round each point, less those that are unknown or lie across a fold. The nearest gate
 * decides the state, except that reflectivity fades into clear air. */
SQ_INLINE void read_run(const sq_tilt *tilt, run_coding coding, const source ends[2], int count,
                        float *restrict codes) {
  surroundings s;
  if (coding.bits == 16)
    gather_run(tilt, true, ends, count, &s);
  else
    gather_run(tilt, false, ends, count, &s);
  const float fold = coding.fold, floor = coding.fading.floor,
              clear = floor < INFINITY ? coding.fading.stand_in : SQ_CODE_UNKNOWN,
              gain = ends[0].gain, more = (ends[1].gain - gain) / (float)count;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const float nearest = s.codes[0][i], across = SQ_CLAMP(s.across[i], 0.0F, 0.75F);
    float sum = 0, total = 1e-9F;
    SQ_UNROLLED
    for (int k = 0; k < 4; k++) {
      const float code = s.codes[k][i] == SQ_CODE_CLEAR ? clear : s.codes[k][i];
      const float weight = (k & 1 ? s.along[i] : 1 - s.along[i]) * (k & 2 ? across : 1 - across);
      const float kept = (code > 0) & (fabsf(code - nearest) <= fold) ? weight : 0;
      sum += kept * code;
      total += kept;
    }
    const float value = SQ_MAX(sum / total + gain + (float)i * more, (float)SQ_FIRST_ECHO);
    codes[i] = (nearest >= SQ_FIRST_ECHO) | ((nearest > 0) & (value >= floor)) ? value : nearest;
  }
}

#endif
