/* The image that filters see in the Globe frame, made by bending that of the Map frame. */
#include "geo/globe.h"
#include "tree/tree.h"

#include <math.h>
#include <stdlib.h>

squall_status squall_lattice_on_globe(const squall_frame *frame, const squall_lattice *flat,
                                      bool coarsen, squall_lattice *round, squall_job *job) {
  double box[6];
  for (int axis = 0; axis < 3; axis++) {
    box[2 * axis] = flat->origin[axis];
    box[2 * axis + 1] = flat->origin[axis] + (flat->size[axis] - 1) * flat->spacing[axis];
  }
  squall_frame_bounds(frame, box, box);
  box[4] /= frame->exaggeration;
  box[5] /= frame->exaggeration;
  const double most =
      coarsen ? 1.5 * flat->size[0] * flat->size[1] * flat->size[2] + 1000 : INT32_MAX;
  for (int widening = 4; widening == 4 || coarsen; widening++) {
    double sizes[3];
    for (int axis = 0; axis < 3; axis++) {
      round->spacing[axis] = flat->spacing[axis] * widening / 4;
      const double first = floor(box[2 * axis] / round->spacing[axis]);
      round->origin[axis] = first * round->spacing[axis];
      sizes[axis] = ceil(box[2 * axis + 1] / round->spacing[axis]) - first + 1;
      round->size[axis] = (int)fmin(sizes[axis], INT32_MAX);
    }
    if (sizes[0] * sizes[1] * sizes[2] <= fmin(most, INT32_MAX))
      return SQUALL_OK;
  }
  return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                 "on the globe this grid spacing makes more than 2^31 points, which is the limit");
}

typedef struct {
  const squall_frame *frame;
  const squall_lattice *flat, *round;
  const float *from;
  float *to, unknown, least; /* `least` is the lowest value that is an echo. */
} warping;

/* As everywhere, the state is the nearest point's, and the value is trilinear among the echoes. */
static float read_flat(const warping *w, const float at[3]) {
  const int *size = w->flat->size;
  const size_t strides[3] = {1, (size_t)size[0], (size_t)size[0] * (size_t)size[1]};
  size_t corner = 0, nearest = 0;
  float fractions[3], sum = 0, total = 0;
  for (int axis = 0; axis < 3; axis++) {
    if (!(at[axis] >= 0 && at[axis] < (float)size[axis] - 1))
      return w->unknown;
    fractions[axis] = at[axis] - floorf(at[axis]);
    corner += (size_t)at[axis] * strides[axis];
    nearest += fractions[axis] > 0.5F ? strides[axis] : 0;
  }
  if (!(w->from[corner + nearest] >= w->least))
    return w->from[corner + nearest];
  for (int k = 0; k < 8; k++) {
    const float value =
        w->from[corner + (k & 1) + (k >> 1 & 1) * strides[1] + (k >> 2) * strides[2]];
    const float weight = (k & 1 ? fractions[0] : 1 - fractions[0]) *
                         (k & 2 ? fractions[1] : 1 - fractions[1]) *
                         (k & 4 ? fractions[2] : 1 - fractions[2]);
    sum += value >= w->least ? weight * value : 0;
    total += value >= w->least ? weight : 0;
  }
  return sum / total;
}

/* A column crosses the atmosphere between two heights, along all but a straight line of the map.
 * The half of the globe that faces away from the frame's centre is left out. */
typedef struct {
  double z[2];
  float at[2][3];
} crossing;

static crossing cross_at(const warping *w, double x, double y) {
  crossing c;
  for (int end = 0; end < 2; end++) {
    const double top = end * (w->flat->size[2] - 1),
                 radius =
                     SQUALL_GLOBE_RADIUS_KM + top * w->flat->spacing[2] * w->frame->exaggeration;
    double xy[2];
    c.z[end] = sqrt(radius * radius - x * x - y * y) - SQUALL_GLOBE_RADIUS_KM;
    const sq_place place = sq_globe_under(&w->frame->map, (double[]){x, y, c.z[end]});
    squall_map_project(&w->frame->map, place.latitude_deg, place.longitude_deg, xy);
    for (int axis = 0; axis < 2; axis++)
      c.at[end][axis] = (float)((xy[axis] - w->flat->origin[axis]) / w->flat->spacing[axis]);
    c.at[end][2] = (float)top;
  }
  return c;
}

SQ_VECTORISED static squall_status row_task(void *context, size_t row, int thread,
                                            squall_job *job) {
  (void)thread;
  const warping *w = context;
  const squall_lattice *l = w->round;
  crossing *columns = calloc((size_t)l->size[0], sizeof *columns);
  if (!columns)
    return SQ_NO_MEMORY(job);
  for (int x = 0; x < l->size[0]; x++)
    columns[x] =
        cross_at(w, l->origin[0] + x * l->spacing[0], l->origin[1] + (double)row * l->spacing[1]);
  for (int z = 0; z < l->size[2]; z++) {
    float *out = w->to + ((size_t)z * (size_t)l->size[1] + row) * (size_t)l->size[0];
    const double height = (l->origin[2] + z * l->spacing[2]) * w->frame->exaggeration;
    for (const crossing *c = columns; c < columns + l->size[0]; c++) {
      const float fraction = (float)((height - c->z[0]) / (c->z[1] - c->z[0]));
      float at[3];
      for (int axis = 0; axis < 3; axis++)
        at[axis] = c->at[0][axis] + fraction * (c->at[1][axis] - c->at[0][axis]);
      *out++ = read_flat(w, at);
    }
  }
  free(columns);
  return SQUALL_OK;
}

squall_status squall_tree_resample_on_globe(const squall_tree *tree, const squall_frame *frame,
                                            const squall_lattice *flat, const squall_lattice *round,
                                            float *values, squall_job *job) {
  const bool reflectivity = tree->head.encoding.first_blended == SQ_CODE_CLEAR;
  float *from;
  SQ_TRY(squall_lattice_allocate(flat, &from, job));
  warping w = {frame,
               flat,
               round,
               from,
               NULL,
               reflectivity ? SQUALL_UNKNOWN_DBZ : NAN,
               reflectivity ? SQUALL_CLEAR_DBZ + 0.25F : -INFINITY};
  w.to = values;
  squall_status status = squall_tree_resample(tree, flat, from, job);
  if (status == SQUALL_OK)
    status = sq_parallel(job, "Bending", (size_t)round->size[1], row_task, &w);
  free(from);
  return status;
}
