/* A cloud of the gates of range-height sweeps. Each ray has a shape of its own. */
#include "splat/gates.h"

#include "geo/ground_path.h"
#include "polar/range_height.h"
#include "splat/grow.h"

#include <stdlib.h>

/* One beam is too thin to be seen through a transfer function that suits storms. So each gate is as
 * opaque as it would be in a storm of this width. */
#define STORM_KM 40.0F

typedef struct {
  const sq_gathering *how;
  const squall_volume *volume;
  squall_field field, opacity_field;
  squall_cloud *cloud;
  sq_leaf_list list;
  size_t shape_count;
} gathering;

static float value_at(const sq_gates *gates, double range_m) {
  const double gate = (range_m - gates->first_gate_m) / gates->spacing_m + 0.5;
  return gate >= 0 && gate < gates->count
             ? sq_gate_value(gates->coding, (int)sq_gate_code(gates, (unsigned)gate))
             : NAN;
}

static sq_gate_shape shape_of(const gathering *g, const sq_rise *rise, const sq_ground_path *path) {
  const squall_frame *frame = &g->how->frame;
  const double stretch =
      frame->globe ? 1
                   : hypot(sq_ground_path_km(path, 0, 1000) - sq_ground_path_km(path, 0, 0),
                           sq_ground_path_km(path, 1, 1000) - sq_ground_path_km(path, 1, 0));
  const double cosine = fmax(cos(rise->radial->elevation_deg * SQ_RADIAN), 0.1);
  sq_gate_shape shape = {.up = {0, 0, 1},
                         (float)(rise->radial->gates[g->field].spacing_m / 1000 * cosine * stretch),
                         (float)(g->volume->info.beam_width_deg * SQ_RADIAN / cosine),
                         (float)((rise->high_deg - rise->low_deg) * SQ_RADIAN *
                                 frame->exaggeration / (cosine * cosine * stretch))};
  sq_ground_path_point(path, frame, 0, g->volume->info.site.height_m / 1000, shape.antenna);
  for (int axis = 0; frame->globe && axis < 3; axis++)
    shape.up[axis] = (float)sq_ground_path_km(path, 2 + axis, 0);
  return shape;
}

static bool gather_ray(gathering *g, const sq_rise *rise) {
  const sq_radial *radial = rise->radial;
  const sq_gates *gates = &radial->gates[g->field];
  const squall_site *site = &g->volume->info.site;
  if (!sq_leaves_reserve(&g->list, gates->stored + 1U))
    return false;
  const sq_ground_path path = sq_ground_path_from(&g->how->frame.map, site, radial->azimuth_deg);
  const sq_gate_shape shape = g->cloud->gate_shapes[g->shape_count++] = shape_of(g, rise, &path);
  const sq_encoding *e = &g->cloud->encoding;
  for (int i = 0; i < gates->stored; i++) {
    const double range_m = gates->first_gate_m + (double)i * gates->spacing_m,
                 value = value_at(gates, range_m);
    const double other = value_at(&radial->gates[g->opacity_field], range_m);
    const float weight = !g->how->opacity ? 1
                         : isnan(other)   ? 0
                                          : sq_weight_of(g->how->opacity, other);
    const sq_beam_point p = sq_beam_at_range(radial->elevation_deg, range_m);
    const double height_km = (site->height_m + p.height_m) / 1000, ground_km = p.ground_m / 1000;
    if (isnan(value) || weight <= 0 || p.ground_m < 1 || p.ground_m > SQ_MAX_RANGE_M ||
        height_km > SQ_GRID_TOP_KM)
      continue;
    sq_leaf *leaf = &g->list.leaves[g->list.count++];
    *leaf =
        (sq_leaf){.code = (uint16_t)SQ_CLAMP((value - e->offset) / e->scale + 0.5, 0, UINT16_MAX),
                  .shape = (uint16_t)(g->shape_count - 1)};
    leaf->volume = weight * shape.length * STORM_KM * shape.rise * (float)ground_km + 1e-20F;
    sq_ground_path_point(&path, &g->how->frame, p.ground_m, height_km, leaf->at);
  }
  return true;
}

static squall_status gather(gathering *g, sq_rise *rises, squall_job *job) {
  const squall_volume *volume = g->volume;
  if (volume->radial_count > UINT16_MAX)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: it has over %d rays, the limit for splats",
                   volume->name, UINT16_MAX);
  SQ_TRY(sq_cloud_create(g->how->pool_bytes, &g->cloud, job));
  const sq_encoding own = sq_field_encoding(g->field);
  g->cloud->encoding.offset = own.offset;
  g->cloud->encoding.scale = ldexp(own.scale, own.bits - 16);
  g->cloud->weighed = g->how->opacity != NULL;
  g->cloud->info.simulated = volume->info.simulated;
  g->cloud->gate_shapes = malloc(volume->radial_count * sizeof *g->cloud->gate_shapes);
  bool done = rises && g->cloud->gate_shapes;
  for (const sq_sweep *s = volume->sweeps; done && s < volume->sweeps + volume->info.sweep_count;
       s++)
    for (int i = 0, count = sq_list_rises(s, rises); done && i < count; i++)
      done = gather_ray(g, &rises[i]);
  if (!done || !sq_leaves_sort(&g->list))
    return SQ_NO_MEMORY(job);
  sq_grower grower = {.cloud = g->cloud};
  sq_subtree root = {0};
  if (g->list.count > 0)
    SQ_TRY(sq_grow(&grower, g->list.leaves, g->list.splits, g->list.count, &root, job));
  return sq_finish_cloud(&grower, 1, &root, (const uint8_t[]){0}, g->list.count > 0, job);
}

squall_status sq_gather_range_heights(const sq_gathering *how, const squall_volume *volume,
                                      const squall_field fields[2], squall_cloud **cloud,
                                      squall_job *job) {
  gathering g = {how, volume, fields[0], .opacity_field = fields[1]};
  sq_rise *rises = malloc(volume->radial_count * sizeof *rises);
  const squall_status status = gather(&g, rises, job);
  free(rises);
  sq_leaves_free(&g.list);
  *cloud = status == SQUALL_OK ? g.cloud : NULL;
  if (status != SQUALL_OK)
    squall_cloud_destroy(g.cloud);
  return status;
}
