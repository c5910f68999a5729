/* What one radar sees over a column: a sample from each tilt. */
#ifndef SQ_PROFILE_H
#define SQ_PROFILE_H

#include "mosaic/radar.h"

typedef struct {
  const sq_radar *radar;
  sq_crossing crossing;
  uint32_t known, echoes;
  sq_per_tilt value;
  float weight;
  int level;
  const sq_band *band; /* or NULL */
  float band_share;    /* which falls to 0 where the beams are deep enough to leave no gaps */
} profile;

/* The nearest gate decides the state, and the four round the point the value. */
SQ_INLINE void sample_tilt(profile *p, int index, int bin, bool wide) {
  const sq_tilt *tilt = &p->radar->stack.tilts[index];
  sq_bearing bearing = tilt->bearings[bin];
  float at = p->crossing.gate[index];
  unsigned gate = (unsigned)(int)(at + 0.5F);
  sq_ray ray = {0, 0, 0};
  if (bearing.nearest != SQ_NO_RAY)
    ray = tilt->rays[bearing.nearest];
  unsigned code = sq_ray_code(tilt, wide, ray, gate);
  p->known &= ~((uint32_t)(code == SQ_CODE_UNKNOWN) << index);
  if (code < SQ_FIRST_ECHO)
    return;
  float along = fabsf(at - (float)gate), across = (float)bearing.weight / 256;
  unsigned next = at < (float)gate ? gate - 1 : gate + 1;
  sq_ray other = tilt->rays[bearing.other];
  const unsigned codes[3] = {sq_ray_code(tilt, wide, ray, next),
                             sq_ray_code(tilt, wide, other, gate),
                             sq_ray_code(tilt, wide, other, next)};
  const float weights[3] = {along * (1 - across), (1 - along) * across, along * across};
  float sum = 0, total = (1 - along) * (1 - across);
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++) {
    float difference = (float)((int)codes[k] - (int)code);
    float weight =
        weights[k] * (float)((codes[k] >= SQ_FIRST_ECHO) & (fabsf(difference) <= tilt->fold));
    sum += weight * difference;
    total += weight;
  }
  p->value[index] = (float)code + sum / total;
  p->echoes |= 1U << index;
}

SQ_INLINE float distance_weight(const sq_radar *radar, float ground_m) {
  float q = 1 + ground_m * ground_m * (1 / (50e3F * 50e3F));
  return radar->stack.freshness / (q * q);
}

/* Reads the gates of the `busy` tilts. The others are clear. */
SQ_INLINE void take_profile(profile *p, const sq_radar *radar, float ground_m, int bin, int level,
                            int own, uint32_t busy) {
  p->radar = radar;
  sq_cross(radar, ground_m, level, own, &p->crossing);
  p->known = p->crossing.present;
  p->echoes = 0;
  p->level = level;
  p->band_share = 5 * (1 - ground_m * (1.0F / (SQ_BAND_RINGS * SQ_BAND_RING_M)));
  p->band =
      radar->bands && p->band_share > 1e-3F ? radar->bands + (int)ground_m / SQ_BAND_RING_M : NULL;
  p->weight = distance_weight(radar, ground_m);
  for (busy &= p->known; busy; busy &= busy - 1)
    if (radar->stack.encoding.bits == 16)
      sample_tilt(p, SQ_LOWEST_BIT(busy), bin, true);
    else
      sample_tilt(p, SQ_LOWEST_BIT(busy), bin, false);
}

SQ_INLINE uint32_t busy_at(const sq_radar *radar, float ground_m, int bin) {
  return radar
      ->busy[(unsigned)bin / (SQ_AZIMUTH_BINS / SQ_SECTORS)][(unsigned)(int)ground_m / SQ_RING_M];
}

typedef enum { ALL_CLEAR, SOME_UNKNOWN, SOME_ECHO } finding;

SQ_INLINE finding finding_of(const profile *p) {
  return p->echoes ? SOME_ECHO : p->known != p->crossing.present ? SOME_UNKNOWN : ALL_CLEAR;
}

/* Adds the voxels that a radar sees to `seen`. If it has echoes, `p` is set. */
SQ_INLINE finding survey(profile *p, const sq_radar *radar, float ground_m, int bin, int level,
                         int own, sq_layers *seen) {
  uint32_t busy = busy_at(radar, ground_m, bin);
  if (busy)
    take_profile(p, radar, ground_m, bin, level, own, busy);
  sq_layers covered = busy ? sq_seen(radar, &p->crossing, p->known, SQ_EARTH_LAYERS >> level)
                           : radar->cover[level][(unsigned)(int)ground_m / SQ_COVER_M];
  seen->words[0] |= covered.words[0];
  seen->words[1] |= covered.words[1];
  return busy ? finding_of(p) : ALL_CLEAR;
}

/* A radar that sees only clear air is left out below this weight, where its pull is under 0.1 dB.
 * `lightest` is the least weight of a radar with echoes. The result moves in steps, so that
 * neighbouring columns mostly share it. */
SQ_INLINE float negligible_weight(float lightest) {
  uint32_t bits;
  memcpy(&bits, &lightest, sizeof bits);
  bits &= ~0U << 21;
  memcpy(&lightest, &bits, sizeof bits);
  return 0.1F * lightest;
}

/* No voxel from here up gets an echo from the profile. */
SQ_INLINE int echo_top(const profile *p, int layers) {
  int i = SQ_HIGHEST_BIT(p->echoes);
  bool joined = (p->known >> 1 & p->radar->bridges) >> i & 1;
  const sq_crossing *c = &p->crossing;
  return sq_layer_from(joined ? c->height[i + 1] : c->height[i] + c->half_depth[i], layers);
}

#endif
