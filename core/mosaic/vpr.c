/* The VPR is measured near the radar, where the beam is thin and steep, and then blurred as the
 * beam would blur it at each range. */
#include "mosaic/vpr.h"

#include <stdlib.h>

#define STEP_M (SQ_LAYER_M / 2)
#define NEAREST_M 5000.0
#define FARTHEST_M 30000.0
#define TYPICAL_M 18000.0 /* The measured VPR already has the blur of this range. */
/* Rain starts at 10 dBZ. Reflectivity has 2 codes to a decibel, and 0 dBZ at 66. */
enum { RAIN_CODE = 66 + 2 * 10, LEAST_GATES = 300 };

typedef struct {
  double sum, rain, all;
} layer;

static void add_tilt(const sq_tilt *tilt, double antenna_m, layer layers[SQ_VPR_HEIGHTS]) {
  for (int gate = 0; gate < tilt->layout.gate_count; gate++) {
    double range_m = tilt->layout.first_gate_m + gate * tilt->layout.gate_spacing_m;
    if (range_m < NEAREST_M || range_m > FARTHEST_M)
      continue;
    double at = (antenna_m + sq_beam_at_range(tilt->elevation_deg, range_m).height_m) / STEP_M;
    unsigned sum = 0, rain = 0;
    for (int i = 0; i < tilt->radial_count; i++) {
      unsigned code = sq_tilt_code(tilt, false, tilt->radials[i], (unsigned)gate);
      sum += code >= RAIN_CODE ? code : 0;
      rain += code >= RAIN_CODE;
    }
    if (at < 0 || at >= SQ_VPR_HEIGHTS - 1)
      continue;
    layer *l = &layers[(int)(at + 0.5)];
    *l = (layer){l->sum + sum, l->rain + rain, l->all + tilt->radial_count};
  }
}

/* Finds the mean reflectivity of the rain at each height, as power. A height counts if three tenths
 * of its gates have rain. The VPR is linear between such heights, and constant beyond them. Returns
 * false unless they add up to 2 km. Codes are half a decibel apart, so 20 of them make a factor of
 * 10. */
static bool measure(const sq_tilt_set *tilt_set, double power[SQ_VPR_HEIGHTS]) {
  layer layers[SQ_VPR_HEIGHTS] = {{0}};
  for (const sq_tilt *tilt = tilt_set->tilts; tilt < tilt_set->tilts + tilt_set->tilt_count; tilt++)
    if (tilt->elevation_deg > 2.8) /* Lower tilts see clutter. */
      add_tilt(tilt, tilt_set->source.site.height_m, layers);
  int last = -1, found = 0;
  double before = 0;
  for (int i = 0; i < SQ_VPR_HEIGHTS; i++) {
    bool rainy = layers[i].rain >= LEAST_GATES && layers[i].rain >= 0.3 * layers[i].all;
    if (!rainy && i + 1 < SQ_VPR_HEIGHTS)
      continue;
    double mean = rainy ? layers[i].sum / layers[i].rain : before;
    before = last < 0 ? mean : before;
    for (int k = last + 1; k <= i; k++)
      power[k] = exp(M_LN10 / 20 * (before + (mean - before) * (k - last) / (i - last)));
    found += rainy;
    last = i;
    before = mean;
  }
  return found * STEP_M >= 2000;
}

static void blur(const double power[SQ_VPR_HEIGHTS], double deviation_m, sq_vpr *vpr) {
  enum { REACH = 12 };
  double weights[REACH + 1], total = 0;
  for (int k = 0; k <= REACH; k++) {
    weights[k] = exp(-0.5 * pow(k * STEP_M / deviation_m, 2));
    total += (k ? 2 : 1) * weights[k];
  }
  for (int i = 0; i < SQ_VPR_HEIGHTS; i++) {
    double sum = 0;
    for (int k = -REACH; k <= REACH; k++)
      sum += weights[abs(k)] * power[SQ_CLAMP(i + k, 0, SQ_VPR_HEIGHTS - 1)];
    vpr->at[i] = (float)(20 * log10(sum / total));
  }
}

bool sq_find_vprs(const sq_tilt_set *tilt_set, float half_beam, sq_vpr **vprs) {
  double power[SQ_VPR_HEIGHTS];
  *vprs = NULL;
  if (!measure(tilt_set, power))
    return true;
  *vprs = malloc(SQ_VPR_ANNULI * sizeof **vprs);
  for (int annulus = 0; *vprs && annulus < SQ_VPR_ANNULI; annulus++) {
    double range_m = (annulus + 0.5) * SQ_VPR_ANNULUS_M;
    double lever_m = sqrt(fmax(range_m * range_m - TYPICAL_M * TYPICAL_M, 1));
    /* The two-way pattern has a deviation of 0.6 half beams. */
    blur(power, 0.6 * half_beam * lever_m, *vprs + annulus);
  }
  return *vprs != NULL;
}
