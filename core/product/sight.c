/* The ray is sampled on the finest level, so the answer does not depend on the size of the picture.
 */
#include "product/sight.h"

#include "geo/globe.h"
#include "render/steps.h"
#include "tree/tree.h"

#include <stdlib.h>
#include <string.h>

/* Samples are half a finest voxel apart, unless there would be more than this many. */
#define STEP_KM 0.125
enum { MOST_SAMPLES = 20000 };

/* A ray that gathers less opacity than this shows nothing to speak of. */
#define LEAST_OPACITY 0.02

void sq_frame_to_map(const squall_frame *frame, const double point[3], double xyz[3]) {
  double own[3] = {point[0], point[1], point[2]};
  if (frame->globe) {
    const sq_place place = sq_globe_under(&frame->map, point);
    squall_map_project(&frame->map, SQ_CLAMP(place.latitude_deg, -85, 85), place.longitude_deg,
                       own);
    own[2] = hypot(hypot(point[0], point[1]), point[2] + SQUALL_GLOBE_RADIUS_KM) -
             SQUALL_GLOBE_RADIUS_KM;
  }
  own[2] /= frame->exaggeration;
  memcpy(xyz, own, sizeof own);
}

void sq_frame_to_earth(const squall_frame *frame, const double point[3], double place[3]) {
  sq_frame_to_map(frame, point, place);
  const sq_place under = sq_map_place(&frame->map, place);
  place[0] = remainder(under.longitude_deg, 360);
  place[1] = under.latitude_deg;
  place[2] *= 1000;
}

static void point_at(const sq_sight *s, double t, double xyz[3]) {
  for (int axis = 0; axis < 3; axis++)
    xyz[axis] = s->start[axis] + t * s->way[axis];
  sq_frame_to_map(&s->frame, xyz, xyz);
}

static double opacity_of(const squall_transfer *t, double value) {
  const double at = (value - t->min) / (t->max - t->min) * (t->count - 1) + 0.5;
  return isnan(at) ? 0 : t->rgba[4 * (size_t)SQ_CLAMP(at, 0, t->count - 1) + 3];
}

/* Returns the index of the sample that is seen, or -1. `solid` says whether it hides the rest. */
static int choose(const squall_sample *samples, int count, double step_km,
                  const squall_transfer *opacity, const squall_render_options *o, bool *solid) {
  sq_step shells[SQUALL_MOST_SURFACES];
  int shell_count = o->look == SQUALL_LIT ? sq_find_steps(opacity, shells) : 0;
  if (o->blend == SQUALL_ISOSURFACES)
    for (shell_count = 0; shell_count < SQ_MIN(o->surface_count, SQUALL_MOST_SURFACES);
         shell_count++)
      shells[shell_count] = (sq_step){o->surfaces[shell_count],
                                      (float)opacity_of(opacity, o->surfaces[shell_count]), true};
  int best = -1;
  double passed = 1, most = -INFINITY;
  for (int i = 0; i < count && passed > 0.5; i++) {
    const double value = samples[i].value, own = opacity_of(opacity, value);
    double passes =
        o->blend == SQUALL_COMPOSITE ? pow(1 - own, step_km / opacity->unit_distance) : 1;
    for (const sq_step *s = shells;
         o->blend != SQUALL_MAXIMUM_INTENSITY && s < shells + shell_count; s++)
      if (s->rises && value >= s->value && !(i > 0 && samples[i - 1].value >= s->value))
        passes *= 1 - s->opacity;
    const double score = o->blend == SQUALL_MAXIMUM_INTENSITY ? value : passed * (1 - passes);
    passed *= passes;
    if (own > 0 && (score > most || passed <= 0.5)) {
      most = score;
      best = i;
    }
  }
  *solid = passed <= 0.5;
  return o->blend == SQUALL_MAXIMUM_INTENSITY || passed < 1 - LEAST_OPACITY ? best : -1;
}

squall_status sq_find_seen_point(const squall_tree *tree, const sq_sight *sight,
                                 const squall_transfer *opacity,
                                 const squall_render_options *options, double xyz[3],
                                 squall_job *job) {
  double box[6], near = sight->near, far = fmin(sight->far, sight->surface);
  squall_frame_bounds(&sight->frame, tree->head.info.value_bounds, box);
  for (size_t axis = 0; axis < 3; axis++) {
    const double a = (box[2 * axis] - sight->start[axis]) / sight->way[axis],
                 b = (box[2 * axis + 1] - sight->start[axis]) / sight->way[axis];
    near = fmax(near, fmin(a, b));
    far = fmin(far, fmax(a, b));
  }
  const double step_km = fmax(STEP_KM, (far - near) / MOST_SAMPLES);
  const int count = far > near && isfinite(far - near) ? (int)((far - near) / step_km) : 0;
  double(*points)[3] = calloc((size_t)count + 1, sizeof *points);
  squall_sample *samples = calloc((size_t)count + 1, sizeof *samples);
  for (int i = 0; points && i < count; i++)
    point_at(sight, near + (i + 0.5) * step_km, points[i]);
  const squall_status status =
      points && samples ? squall_tree_sample(tree, (size_t)count, points[0], samples, job)
                        : SQ_NO_MEMORY(job);
  bool solid = false;
  const int seen =
      status == SQUALL_OK ? choose(samples, count, step_km, opacity, options, &solid) : -1;
  for (int axis = 0; axis < 3; axis++)
    xyz[axis] = seen >= 0 ? points[seen][axis] : NAN;
  if (!isnan(sight->surface) && !solid)
    point_at(sight, sight->surface, xyz);
  free(points);
  free(samples);
  return status;
}
