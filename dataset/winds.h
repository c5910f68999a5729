/* The winds of a time step. */
#ifndef SQ_DATASET_WINDS_H
#define SQ_DATASET_WINDS_H

#include "squall/dataset.h"
#include "wind/profile.h"
#include "wind/wind.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Zero is the default for each. */
typedef struct {
  double box_km[4];  /* These are west, east, south and north in the Map frame. The default is all
                        that two radars see. */
  double spacing_km; /* The default is 1 km, or as much wider as a large box needs. */
  double freezing_km;
} sq_wind_options;

/* Fails at once if no step can have a wind, and says why. */
squall_status sq_check_winds(const squall_dataset *dataset, squall_job *job);

/* `wind` must be freed in any case. */
squall_status sq_dataset_wind(squall_dataset *dataset, int step, const sq_wind_options *options,
                              sq_wind *wind, squall_job *job);

/* The profile has no levels if the site has no scan near the step. */
squall_status sq_dataset_profile(squall_dataset *dataset, int step, int site,
                                 sq_wind_profile *profile, squall_job *job);

#ifdef __cplusplus
}
#endif

#endif
