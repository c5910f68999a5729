/* The wind over one radar at each height, by velocity-azimuth display (Browning and Wexler, 1968).
 */
#ifndef SQ_WIND_PROFILE_H
#define SQ_WIND_PROFILE_H

#include "squall/volume.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SQ_PROFILE_LAYER_M = 250, SQ_PROFILE_LAYERS = 64 };

typedef struct {
  double height_m; /* This is above sea level. */
  double east_m_s, north_m_s;
  double rms_m_s; /* The sectors lie this far from the fit. */
} sq_profile_level;

/* It has only the layers with enough echo round the radar, from the lowest. */
typedef struct {
  squall_site site;
  int64_t time_ms;
  bool simulated;
  int count;
  sq_profile_level levels[SQ_PROFILE_LAYERS];
} sq_wind_profile;

enum { SQ_PROFILE_FIELDS = 1 << SQUALL_REFLECTIVITY | 1 << SQUALL_DEALIASED_VELOCITY };

squall_status sq_find_profile(const squall_volume *volume, sq_wind_profile *profile,
                              squall_job *job);

/* Returns where a wind comes from, in degrees clockwise from north. */
double sq_wind_from_deg(const sq_profile_level *level);

#ifdef __cplusplus
}
#endif

#endif
