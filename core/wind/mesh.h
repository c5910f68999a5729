/* The known part of a wind, as boxes in a scene. */
#ifndef SQ_WIND_MESH_H
#define SQ_WIND_MESH_H

#include "wind/wind.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The arrays are the wind towards the east, the north and up, its vorticity, and its state. */
enum { SQ_MESH_ARRAYS = 5 };

typedef struct {
  size_t point_count, cell_count;
  double *points, *vectors; /* These are triples in the frame, as squall_georeference gives them. */
  float *values;            /* One array follows another. */
  int32_t *corners; /* A box has its four lower corners anticlockwise, and then the upper four. */
} sq_wind_mesh;

/* Takes the boxes whose corners all have at least the state `least`. The mesh must be freed in any
 * case. */
squall_status sq_wind_mesh_make(const sq_wind *wind, const squall_frame *frame, sq_wind_state least,
                                sq_wind_mesh *mesh, squall_job *job);
void sq_wind_mesh_free(sq_wind_mesh *mesh);

#ifdef __cplusplus
}
#endif

#endif
