/* The air's density, and how fast precipitation falls through it. */
#ifndef SQ_AIR_H
#define SQ_AIR_H

#include "base/base.h"
#include "geo/globe.h"
#include "wind/wind.h"

/* This stands in where the user gives no height for 0 C. */
#define SQ_USUAL_FREEZING_KM 4.5

/* Returns the density as a fraction of that at sea level. */
static inline float sq_density(float height_km) {
  const float scale_height_km = 10;
  return expf(-height_km / scale_height_km);
}

/* Rain falls at 2.6 Z^0.107 m/s (Joss and Waldvogel, 1970), and snow at 0.817 Z^0.063 (Atlas,
 * Srivastava and Sekhon, 1973). Both fall faster in thin air (Foote and du Toit, 1969). Above the
 * freezing level, echo from 30 dBZ up is more and more graupel and hail, which fall as fast as
 * rain. */
static inline float sq_fall_speed(float dbz, float height_km, float freezing_km) {
  const float log_z = (float)M_LN10 / 10 * SQ_MIN(dbz, 60.0F), rain = 2.6F * expf(0.107F * log_z),
              snow = 0.817F * expf(0.063F * log_z);
  const float melted = SQ_MAX(freezing_km - height_km, (dbz - 30) / 15);
  return (snow + (rain - snow) * SQ_CLAMP(melted, 0.0F, 1.0F)) * powf(sq_density(height_km), -0.4F);
}

/* Returns how far apart a grid's columns are on the earth, at its middle. */
static inline double sq_true_step_m(const sq_wind_grid *g) {
  const sq_place middle =
      sq_map_place(&g->map, (double[]){0, g->first_km[1] + g->step_km[1] * (g->size[1] - 1) / 2});
  return 1000 * g->step_km[0] * cos(middle.latitude_deg * SQ_RADIAN) /
         cos(g->map.latitude_deg * SQ_RADIAN);
}

#endif
