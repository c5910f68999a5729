/* Retrieves a wind from the tilts of several radars. */
#ifndef SQ_RETRIEVAL_H
#define SQ_RETRIEVAL_H

#include "mosaic/tilt_set.h"
#include "wind/wind.h"

/* One radar at one time. Without reflectivity, nothing is taken to fall. */
typedef struct {
  const sq_tilt_set *velocity, *reflectivity;
} sq_doppler_radar;

/* `wind` has its grid set, and must be freed in any case. */
squall_status sq_retrieve_wind(const sq_doppler_radar *radars, size_t count, double freezing_km,
                               sq_wind *wind, squall_job *job);

/* Returns how far from its site a tilt set has gates that count. */
double sq_wind_reach_km(const sq_tilt_set *velocity);

#endif
