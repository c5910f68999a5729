/* The graticule is the points of an export: evenly spaced in longitude, latitude and height. */
#ifndef SQ_GRATICULE_H
#define SQ_GRATICULE_H

#include "export/export.h"

typedef struct {
  int size[3];
  double first[3], step[3]; /* These are in degrees east, degrees north, and metres. */
  double *axes_km[3];       /* These are the same points in the Map frame. */
} sq_graticule;

/* `planes` counts how many fields and how many products there are over all times, for the limit on
 * the size. The caller frees `axes_km[0]`. */
squall_status sq_lay_out_graticule(const squall_dataset_info *dataset,
                                   const sq_export_options *options, const double planes[2],
                                   sq_graticule *graticule, squall_job *job);

/* A box of points, over all heights. */
typedef struct {
  int first[2], size[2];
} sq_window;

/* Returns whether any radar can see into a window. */
bool sq_is_in_reach(const squall_dataset_info *dataset, const sq_graticule *graticule,
                    sq_window window);

#endif
