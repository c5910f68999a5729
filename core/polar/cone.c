/* A sweep as a structured grid in its true place. */
#include "geo/ground_path.h"
#include "polar/azimuth_index.h"
#include "polar/range_height.h"

#include <stdlib.h>

enum { MAX_COLUMNS = 20000 };

/* The boundary between two rows of cells. */
typedef struct {
  double azimuth_deg, elevation_deg;
  const sq_radial *radial; /* This follows the edge. It is NULL before a gap. */
} edge;

typedef struct {
  const squall_volume *volume;
  const squall_frame *frame;
  squall_cone *cone;
  edge *edges;
  sq_beam_point *rims; /* These are the boundaries between gates, unless the elevation varies. */
  double start_m, step_m;
} shaping;

/* Each of these two returns how many edges it found, or 0 if out of memory. */
static int find_turning_edges(const sq_sweep *sweep, squall_fields fields, edge *edges) {
  sq_azimuth_index index = {.sweep = sweep};
  const bool built = sq_azimuth_index_build(&index, fields);
  const double degrees = 360.0 / SQ_AZIMUTH_BINS, elevation_deg = sweep->info.elevation_deg;
  int count = 0;
  for (int i = 0; built && i <= index.count; i++) {
    const sq_heading *before = &index.headings[(i + index.count - 1) % index.count];
    const sq_heading *own = &index.headings[i % index.count];
    float gap = sq_turn(before->bin, own->bin);
    bool joined = index.count > 1 && sq_are_adjacent(&index, gap);
    if (!joined && i > 0)
      edges[count++] = (edge){(before->bin + index.spacing / 2) * degrees, elevation_deg, NULL};
    if (joined || i < index.count)
      edges[count++] = (edge){(own->bin - (joined ? gap : index.spacing) / 2) * degrees,
                              elevation_deg, own->radial};
  }
  free(index.headings);
  return count;
}

static edge edge_beside(const sq_rise *rise, double angle_deg, const sq_radial *radial) {
  const double azimuth_deg =
      rise->radial->azimuth_deg + ((angle_deg > 90) != (rise->angle_deg > 90) ? 180 : 0);
  return (edge){azimuth_deg, angle_deg > 90 ? 180 - angle_deg : angle_deg, radial};
}

static int find_rising_edges(const sq_sweep *sweep, edge *edges) {
  sq_rise *rises = malloc((size_t)sweep->info.radial_count * sizeof *rises);
  const int all = rises ? sq_list_rises(sweep, rises) : 0;
  int count = 0;
  for (int i = 0; i < all; i++) {
    edges[count++] = edge_beside(&rises[i], rises[i].low_deg, rises[i].radial);
    if (i + 1 == all || rises[i + 1].low_deg > rises[i].high_deg + 1e-3F)
      edges[count++] = edge_beside(&rises[i], rises[i].high_deg, NULL);
  }
  free(rises);
  return count;
}

static sq_beam_point rim_at(const shaping *s, double elevation_deg, size_t column) {
  return sq_beam_at_range(elevation_deg, fmax(s->start_m + (double)column * s->step_m, 0));
}

static void fill_values(const shaping *s, const sq_gates *gates, float *out) {
  for (int i = 0; i < s->cone->size[0] - 1; i++) {
    out[i] = NAN;
    if (!gates || gates->count == 0)
      continue;
    double gate =
        (s->start_m + (i + 0.5) * s->step_m - gates->first_gate_m) / gates->spacing_m + 0.5;
    if (gate >= 0 && gate < gates->count)
      out[i] = sq_gate_value(gates->coding, (int)sq_gate_code(gates, (unsigned)gate));
  }
}

static squall_status row_task(void *context, size_t row, int thread, squall_job *job) {
  (void)thread, (void)job;
  const shaping *s = context;
  const squall_site *site = &s->volume->info.site;
  size_t columns = (size_t)s->cone->size[0];
  sq_ground_path path = sq_ground_path_from(&s->frame->map, site, s->edges[row].azimuth_deg);
  for (size_t i = 0; i < columns; i++) {
    const sq_beam_point rim = s->rims ? s->rims[i] : rim_at(s, s->edges[row].elevation_deg, i);
    sq_ground_path_point(&path, s->frame, rim.ground_m, (site->height_m + rim.height_m) / 1000,
                         s->cone->points + 3 * (row * columns + i));
  }
  const sq_radial *radial = s->edges[row].radial;
  for (int field = 0; (int)row + 1 < s->cone->size[1] && field < SQ_FIELD_SLOTS; field++)
    if (s->cone->values[field])
      fill_values(s, radial ? &radial->gates[field] : NULL,
                  s->cone->values[field] + row * (columns - 1));
  return SQUALL_OK;
}

/* Chooses the cells along the range. They are as short as the shortest gates of the fields, and
 * cover the range of all of them. */
static void choose_columns(shaping *s, int sweep, squall_fields fields) {
  double near_m = INFINITY, far_m = 0;
  s->step_m = INFINITY;
  for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
    squall_gate_layout layout = squall_sweep_layout(s->volume, sweep, (squall_field)field);
    if (!(fields & 1U << field))
      continue;
    double start_m = layout.first_gate_m - layout.gate_spacing_m / 2;
    near_m = fmin(near_m, start_m);
    far_m = fmax(far_m, start_m + layout.gate_count * layout.gate_spacing_m);
    s->start_m = layout.gate_spacing_m < s->step_m ? start_m : s->start_m;
    s->step_m = fmin(s->step_m, layout.gate_spacing_m);
  }
  s->start_m += s->step_m * floor((fmax(near_m, 0) - s->start_m) / s->step_m);
  double cells = ceil((far_m - s->start_m) / s->step_m);
  s->cone->size[0] = (int)SQ_CLAMP(cells, 1, MAX_COLUMNS) + 1;
}

static bool allocate(shaping *s, const sq_sweep *sweep, squall_fields fields) {
  squall_cone *cone = s->cone;
  const bool rising = sweep->info.kind == SQUALL_SWEEP_RANGE_HEIGHT;
  s->edges = malloc((2 * (size_t)sweep->info.radial_count + 1) * sizeof *s->edges);
  s->rims = rising ? NULL : malloc((size_t)cone->size[0] * sizeof *s->rims);
  if (s->edges && (rising || s->rims))
    cone->size[1] =
        rising ? find_rising_edges(sweep, s->edges) : find_turning_edges(sweep, fields, s->edges);
  if (cone->size[1] == 0)
    return false;
  for (size_t i = 0; s->rims && i < (size_t)cone->size[0]; i++)
    s->rims[i] = rim_at(s, sweep->info.elevation_deg, i);
  size_t points = (size_t)cone->size[0] * (size_t)cone->size[1];
  cone->points = malloc(3 * points * sizeof(float));
  bool ready = cone->points != NULL;
  for (int field = 0; ready && field < SQ_FIELD_SLOTS; field++)
    if (fields & 1U << field) {
      cone->values[field] = malloc(points * sizeof(float));
      ready = cone->values[field] != NULL;
    }
  return ready;
}

squall_status squall_sweep_cone_in(const squall_volume *volume, int sweep, squall_fields fields,
                                   const squall_frame *frame, squall_cone *cone, squall_job *job) {
  *cone = (squall_cone){0};
  const sq_sweep *own = &volume->sweeps[sweep];
  if (!(fields & own->info.fields))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "%s: sweep %d holds none of the fields", volume->name,
                   sweep + 1);
  if (isnan(volume->info.site.latitude_deg))
    return SQ_FAIL(job, SQUALL_NO_SITE, "%s: this file names no radar site.", volume->name);
  shaping s = {volume, frame, .cone = cone};
  choose_columns(&s, sweep, fields & own->info.fields);
  squall_status status = allocate(&s, own, fields)
                             ? sq_parallel(job, NULL, (size_t)cone->size[1], row_task, &s)
                             : SQ_NO_MEMORY(job);
  free(s.edges);
  free(s.rims);
  if (status == SQUALL_OK)
    return status;
  free(cone->points);
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    free(cone->values[field]);
  *cone = (squall_cone){0};
  return status;
}

squall_status squall_sweep_cone(const squall_volume *volume, int sweep, squall_fields fields,
                                const squall_map *map, double vertical_exaggeration,
                                squall_cone *cone, squall_job *job) {
  return squall_sweep_cone_in(volume, sweep, fields,
                              &(squall_frame){*map, vertical_exaggeration, false}, cone, job);
}
