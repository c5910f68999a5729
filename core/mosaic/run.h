/* Reads a sweep along a run, which is a short straight line in azimuth and range. It is all inline,
 * so that it takes the instruction set of the loop that calls it. */
#ifndef SQ_RUN_H
#define SQ_RUN_H

#include "mosaic/tilt_set.h"

/* A run is whole groups of gates, and each loop over a group becomes a few vector instructions. */
enum { GROUP = 8, LONGEST_RUN = 4 * GROUP };

/* Where one sweep saw the echo of one end of a run. */
typedef struct {
  float bin, gate, height_m, ground_m, seconds;
  float gain; /* A velocity grows by this many codes, as the beam now looks at it differently. */
} source;

/* `bin` may be up to two turns before north, and any number after. */
SQ_INLINE int whole_bin(float bin) {
  return (int)(bin + 2 * SQ_AZIMUTH_BINS) & (SQ_AZIMUTH_BINS - 1);
}

SQ_INLINE float wrap_bins(float bins) {
  const float turn = SQ_AZIMUTH_BINS;
  return bins - (bins > turn / 2 ? turn : 0) + (bins < -turn / 2 ? turn : 0);
}

/* Four points are read at once. Every processor has vectors of that size, and no compiler makes
 * them of plain loops with so many choices. A comparison sets all the bits of a lane. */
typedef float quad __attribute__((vector_size(16)));
typedef int32_t whole_quad __attribute__((vector_size(16)));

SQ_INLINE quad keep(whole_quad where, quad x) {
  return (quad)(where & (whole_quad)x);
}

SQ_INLINE quad choose(whole_quad where, quad a, quad b) {
  return (quad)((where & (whole_quad)a) | (~where & (whole_quad)b));
}

SQ_INLINE quad magnitude(quad x) {
  return keep((whole_quad){0} + INT32_MAX, x);
}

SQ_INLINE quad wrap_quad(quad bins) {
  const quad turn = (quad){0} + SQ_AZIMUTH_BINS;
  return bins - keep(bins > turn / 2, turn) + keep(bins < -turn / 2, turn);
}

/* What the radial on one side of each point has there. */
typedef struct {
  quad heading, near, far; /* The last two are the codes of two gates. */
} side;

SQ_INLINE side fetch(const sq_tilt *tilt, int bits, const unsigned radials[4], whole_quad gates) {
  whole_quad codes, stored, count;
  quad heading;
  SQ_UNROLLED
  for (int i = 0; i < 4; i++) {
    const sq_tilt_radial radial = tilt->radials[radials[i]];
    const size_t at = (size_t)radial.start + (size_t)SQ_MIN(gates[i], radial.stored);
    int32_t pair;
    memcpy(&pair, (const char *)tilt->codes + (at << bits / 16), sizeof pair);
    codes[i] = pair;
    stored[i] = radial.stored;
    count[i] = radial.count;
    heading[i] = tilt->headings[radials[i]];
  }
  quad both[2];
  SQ_UNROLLED
  for (int k = 0; k < 2; k++) {
    const whole_quad is_stored = gates + k < stored, code = codes >> k * bits & ((1 << bits) - 1);
    both[k] = __builtin_convertvector(
        (is_stored & code) | (~is_stored & (gates + k < count) & (int)SQ_CODE_CLEAR), quad);
  }
  return (side){heading, both[0], both[1]};
}

typedef struct {
  int bits;
  float fold;
  sq_fading fading;
} run_coding;

/* Reads four points, at these shares of a run. The value is bilinear among the four gates round
 * each, less those that are unknown or lie across a fold. The nearest gate decides the state,
 * except that reflectivity fades into clear air. */
SQ_INLINE quad read_quad(const sq_tilt *tilt, run_coding coding, const source ends[2],
                         quad shares) {
  const quad zero = {0}, bins = ends[0].bin + shares * wrap_bins(ends[1].bin - ends[0].bin),
             places = ends[0].gate + shares * (ends[1].gate - ends[0].gate),
             ahead = keep(places > 0, places);
  const whole_quad gates = __builtin_convertvector(ahead, whole_quad);
  whole_quad there;
  unsigned radials[2][4];
  SQ_UNROLLED
  for (int i = 0; i < 4; i++) {
    const sq_bearing bearing = tilt->bearings[whole_bin(bins[i])];
    there[i] = -(SQ_NEAREST_RADIAL(bearing) != SQ_NO_RADIAL);
    radials[0][i] = SQ_NEAREST_RADIAL(bearing) & (unsigned)there[i];
    radials[1][i] = SQ_OTHER_RADIAL(bearing);
  }
  const side own = fetch(tilt, coding.bits, radials[0], gates),
             other = fetch(tilt, coding.bits, radials[1], gates);
  const quad gap = wrap_quad(other.heading - own.heading),
             share = wrap_quad(bins - own.heading) / gap;
  const quad across = keep((share > 0) & (share < 1) & (magnitude(gap) < 2 * tilt->spacing), share),
             along = ahead - __builtin_convertvector(gates, quad);
  const quad nearest = keep(there & (places >= -0.5F), choose(along < 0.5F, own.near, own.far));
  const quad clear =
      zero + (coding.fading.floor < INFINITY ? coding.fading.stand_in : SQ_CODE_UNKNOWN);
  const quad codes[4] = {own.near, own.far, other.near, other.far};
  quad sum = zero, total = zero + 1e-9F;
  SQ_UNROLLED
  for (int k = 0; k < 4; k++) {
    const quad code = choose(codes[k] == (float)SQ_CODE_CLEAR, clear, codes[k]);
    const quad weight = keep((code > 0) & (magnitude(code - nearest) <= coding.fold),
                             (k & 1 ? along : 1 - along) * (k & 2 ? across : 1 - across));
    sum += weight * code;
    total += weight;
  }
  const quad value = sum / total + ends[0].gain + shares * (ends[1].gain - ends[0].gain),
             least = zero + (float)SQ_FIRST_ECHO;
  return choose((nearest >= least) | ((nearest > 0) & (value >= coding.fading.floor)),
                choose(value > least, value, least), nearest);
}

/* Reads `count` gates of a sweep, from one source up to the next. */
SQ_INLINE void read_run(const sq_tilt *tilt, run_coding coding, const source ends[2], int count,
                        float *codes) {
  const float per_gate = 1 / (float)count;
  for (int first = 0; first < count; first += 4) {
    const quad read = read_quad(tilt, coding, ends, ((quad){0, 1, 2, 3} + (float)first) * per_gate);
    memcpy(codes + first, &read, sizeof read);
  }
}

#endif
