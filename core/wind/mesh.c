/* Lists the boxes first, which numbers the nodes that they use. */
#include "wind/mesh.h"

#include "base/base.h"
#include "geo/globe.h"

#include <stdlib.h>

enum { CORNERS = 8 };

/* `numbers` gets each node's place among the points, counting from 1. */
static bool list_boxes(const sq_wind *wind, sq_wind_state least, int32_t *numbers,
                       sq_wind_mesh *mesh) {
  const size_t width = (size_t)wind->grid.size[0], rows = (size_t)wind->grid.size[1],
               plane = width * rows;
  const size_t offsets[CORNERS] = {0,     1,         width + 1,         width,
                                   plane, plane + 1, plane + width + 1, plane + width};
  size_t capacity = 0;
  for (size_t node = 0; node + plane < sq_wind_node_count(&wind->grid); node++) {
    bool whole = node % width + 1 < width && node / width % rows + 1 < rows;
    for (int k = 0; whole && k < CORNERS; k++)
      whole = wind->states[node + offsets[k]] >= least;
    if (whole && !SQ_RESERVE(mesh->corners, capacity, CORNERS * (mesh->cell_count + 1)))
      return false;
    for (size_t k = 0; whole && k < CORNERS; k++) {
      int32_t *number = &numbers[node + offsets[k]];
      *number = *number ? *number : (int32_t)++mesh->point_count;
      mesh->corners[CORNERS * mesh->cell_count + k] = *number - 1;
    }
    mesh->cell_count += whole;
  }
  return true;
}

static void set_point(const sq_wind *wind, size_t node, size_t index, sq_wind_mesh *mesh) {
  const sq_wind_grid *g = &wind->grid;
  double km[3];
  for (int axis = 0; axis < 3; node /= (size_t)g->size[axis++])
    km[axis] = g->first_km[axis] + (double)(node % (size_t)g->size[axis]) * g->step_km[axis];
  const sq_wind_sample s = sq_wind_at(wind, km);
  const sq_place place = sq_map_place(&g->map, km);
  memcpy(mesh->points + 3 * index,
         (double[]){place.longitude_deg, place.latitude_deg, 1000 * km[2]}, sizeof km);
  memcpy(mesh->vectors + 3 * index, (double[]){s.m_s[0], s.m_s[1], s.m_s[2]}, sizeof km);
  const float values[SQ_MESH_ARRAYS] = {s.m_s[0], s.m_s[1], s.m_s[2], s.vorticity_per_s,
                                        (float)s.state};
  for (size_t k = 0; k < SQ_MESH_ARRAYS; k++)
    mesh->values[k * mesh->point_count + index] = values[k];
}

squall_status sq_wind_mesh_make(const sq_wind *wind, const squall_frame *frame, sq_wind_state least,
                                sq_wind_mesh *mesh, squall_job *job) {
  *mesh = (sq_wind_mesh){0};
  const size_t nodes = sq_wind_node_count(&wind->grid);
  int32_t *numbers = calloc(nodes, sizeof *numbers);
  if (numbers && list_boxes(wind, least, numbers, mesh)) {
    mesh->points = malloc((6 * mesh->point_count + 1) * sizeof *mesh->points);
    mesh->values = malloc((SQ_MESH_ARRAYS * mesh->point_count + 1) * sizeof *mesh->values);
  }
  const bool ready = numbers && mesh->points && mesh->values;
  mesh->vectors = ready ? mesh->points + 3 * mesh->point_count : NULL;
  for (size_t node = 0; ready && node < nodes; node++)
    if (numbers[node])
      set_point(wind, node, (size_t)numbers[node] - 1, mesh);
  free(numbers);
  return ready ? squall_georeference(frame, mesh->point_count, mesh->points, mesh->vectors, job)
               : SQ_NO_MEMORY(job);
}

void sq_wind_mesh_free(sq_wind_mesh *mesh) {
  free(mesh->points);
  free(mesh->values);
  free(mesh->corners);
  *mesh = (sq_wind_mesh){0};
}
