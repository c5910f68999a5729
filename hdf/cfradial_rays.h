/* The rays of a group: all of a CfRadial 1 file, or one sweep of CfRadial 2. */
#ifndef SQ_CFRADIAL_RAYS_H
#define SQ_CFRADIAL_RAYS_H

#include "netcdf_file.h"

/* A new one is all zeros, and is to be freed in any case. */
typedef struct {
  int group;
  variable azimuth, range;
  size_t count, gates;
  sq_ray *rays;
  double *ranges_m; /* It has a row for each sweep, or one for all. */
  /* Each ray has one of these. They are NaN unless the file has them. */
  double *first_gates_m, *spacings_m, *gate_counts, *starts;
} ray_table;

squall_status read_rays(reply *r, int root, int group, ray_table *table);
void free_rays(ray_table *table);

/* Sets the gates of a sweep, which is the file's `index`th and starts with the ray `first`. */
squall_status find_gates(reply *r, const ray_table *table, size_t index, size_t first,
                         sweep_shape *shape);

/* Sends the radar, and refuses one that moves. `sweep` is the group of its first sweep. */
squall_status send_platform(reply *r, int root, int sweep);

#endif
