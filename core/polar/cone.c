/* A sweep as a structured grid in its true place. */
#include "geo/ground_path.h"
#include "polar/azimuth_index.h"

#include <stdlib.h>

enum { MAX_COLUMNS = 20000 };

typedef struct {
  const squall_volume *volume;
  const squall_frame *frame;
  squall_cone *cone;
  sq_heading *edges;   /* Each edge has the radial that follows it, or NULL before a gap. */
  sq_beam_point *rims; /* These are the boundaries between gates. */
  double start_m, step_m;
} shaping;

static int find_edges(const sq_azimuth_index *index, sq_heading *edges) {
  int count = 0;
  for (int i = 0; i <= index->count; i++) {
    const sq_heading *before = &index->headings[(i + index->count - 1) % index->count];
    const sq_heading *own = &index->headings[i % index->count];
    float gap = sq_turn(before->bin, own->bin);
    bool joined = index->count > 1 && sq_are_adjacent(index, gap);
    if (!joined && i > 0)
      edges[count++] = (sq_heading){before->bin + index->spacing / 2, NULL};
    if (joined || i < index->count)
      edges[count++] = (sq_heading){own->bin - (joined ? gap : index->spacing) / 2, own->radial};
  }
  return count;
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
  sq_ground_path path =
      sq_ground_path_from(&s->frame->map, site, s->edges[row].bin * (360.0 / SQ_AZIMUTH_BINS));
  float *point = s->cone->points + 3 * row * columns;
  for (const sq_beam_point *rim = s->rims; rim < s->rims + columns; rim++, point += 3)
    sq_ground_path_point(&path, s->frame, rim->ground_m, (site->height_m + rim->height_m) / 1000,
                         point);
  const sq_radial *radial = s->edges[row].radial;
  for (int field = 0; (int)row + 1 < s->cone->size[1] && field < SQUALL_FIELD_COUNT; field++)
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
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++) {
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

static bool allocate(shaping *s, const sq_azimuth_index *index, squall_fields fields) {
  squall_cone *cone = s->cone;
  s->edges = malloc((2 * (size_t)index->count + 1) * sizeof *s->edges);
  s->rims = malloc((size_t)cone->size[0] * sizeof *s->rims);
  if (!s->edges || !s->rims)
    return false;
  cone->size[1] = find_edges(index, s->edges);
  for (int i = 0; i < cone->size[0]; i++)
    s->rims[i] =
        sq_beam_at_range(index->sweep->info.elevation_deg, fmax(s->start_m + i * s->step_m, 0));
  size_t points = (size_t)cone->size[0] * (size_t)SQ_MAX(cone->size[1], 1);
  cone->points = malloc(3 * points * sizeof(float));
  bool ready = cone->points != NULL;
  for (int field = 0; ready && field < SQUALL_FIELD_COUNT; field++)
    if (fields & 1U << field) {
      cone->values[field] = malloc(points * sizeof(float));
      ready = cone->values[field] != NULL;
    }
  return ready;
}

squall_status squall_sweep_cone_in(const squall_volume *volume, int sweep, squall_fields fields,
                                   const squall_frame *frame, squall_cone *cone, squall_job *job) {
  *cone = (squall_cone){0};
  sq_azimuth_index index = {.sweep = &volume->sweeps[sweep]};
  if (!(fields & index.sweep->info.fields))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "%s: sweep %d holds none of the fields", volume->name,
                   sweep + 1);
  if (isnan(volume->info.site.latitude_deg))
    return SQ_FAIL(job, SQUALL_NO_SITE, "%s: this file names no radar site.", volume->name);
  shaping s = {volume, frame, .cone = cone};
  choose_columns(&s, sweep, fields & index.sweep->info.fields);
  squall_status status = sq_azimuth_index_build(&index, fields) && allocate(&s, &index, fields)
                             ? sq_parallel(job, NULL, (size_t)cone->size[1], row_task, &s)
                             : SQ_NO_MEMORY(job);
  free(index.headings);
  free(s.edges);
  free(s.rims);
  if (status == SQUALL_OK)
    return status;
  free(cone->points);
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++)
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
