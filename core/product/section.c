/* Only the bricks that the line passes are read, so a section of a national store is as quick. */
#include "product/section.h"

#include "geo/geodesy.h"
#include "tree/tree.h"

#include <stdlib.h>

/* No two radars of one network are farther apart, and ends that are nearer count as equal. */
#define MOST_LENGTH_KM 10000.0
#define LEAST_LENGTH_KM 0.01

/* A fixed top keeps the axis still while an end is dragged. */
#define USUAL_TOP_KM 16.0

void sq_section_place(const sq_section *section, double distance_km, double place[2]) {
  const sq_place at = sq_travel((sq_place){section->ends[0][0], section->ends[0][1]},
                                section->azimuth_deg, 1000 * distance_km);
  place[0] = at.latitude_deg;
  place[1] = remainder(at.longitude_deg, 360);
}

static squall_status lay_out(sq_section *s, squall_job *job) {
  const double *from = s->ends[0], *to = s->ends[1];
  for (int end = 0; end < 2; end++)
    if (!(fabs(s->ends[end][0]) <= 85 && fabs(s->ends[end][1]) <= 360))
      return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                     "%g, %g is no latitude from -85 to 85 with its longitude", s->ends[end][0],
                     s->ends[end][1]);
  double offset_m[2];
  sq_offset_to((sq_place){from[0], from[1]},
               (sq_place){to[0], from[1] + remainder(to[1] - from[1], 360)}, offset_m);
  s->azimuth_deg = atan2(offset_m[0], offset_m[1]) / SQ_RADIAN;
  s->length_km = hypot(offset_m[0], offset_m[1]) / 1000;
  if (s->length_km < LEAST_LENGTH_KM)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "both ends of the cross-section are at %g, %g",
                   from[0], from[1]);
  if (!(s->length_km <= MOST_LENGTH_KM))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the cross-section is longer than %g km, which is the limit", MOST_LENGTH_KM);
  double world_km[2];
  sq_map_scale(&(squall_map){fmax(fabs(from[0]), fabs(to[0])), 0}, world_km);
  s->columns = SQ_MAX((int)ceil(s->length_km / (world_km[0] / SQ_EARTH_SIDE)), 2);
  return SQUALL_OK;
}

static bool is_within_reach(const sq_section *s, const squall_tree *tree) {
  const int stops = (int)(s->length_km / 20) + 1;
  for (int i = 0; i <= stops; i++) {
    double place[2], offset_m[2];
    sq_section_place(s, s->length_km * i / stops, place);
    for (int k = 0; k < tree->head.info.source_count; k++) {
      const squall_site *site = &tree->sources[k].site;
      sq_offset_to((sq_place){site->latitude_deg, site->longitude_deg},
                   (sq_place){place[0], place[1]}, offset_m);
      if (hypot(offset_m[0], offset_m[1]) < SQ_MAX_RANGE_M)
        return true;
    }
  }
  return false;
}

static squall_status fill(sq_section *s, const squall_tree *tree, double (*points)[3],
                          squall_sample *samples, squall_job *job) {
  const size_t columns = (size_t)s->columns, count = columns * SQ_SECTION_ROWS;
  for (size_t i = 0; i < columns; i++) {
    double place[2], xy[2];
    sq_section_place(s, ((double)i + 0.5) * s->length_km / s->columns, place);
    squall_map_project(&tree->head.info.map, place[0], place[1], xy);
    for (size_t row = 0; row < SQ_SECTION_ROWS; row++) {
      double *point = points[row * columns + i];
      point[0] = xy[0];
      point[1] = xy[1];
      point[2] = ((double)row + 0.5) * SQ_SECTION_ROW_KM;
    }
  }
  SQ_TRY(squall_tree_sample(tree, count, points[0], samples, job));
  const sq_quantity_info info = sq_quantity_describe(s->field);
  for (size_t i = 0; i < count; i++)
    s->cells[i] = samples[i].state == SQUALL_ECHO ? sq_pack(&info, samples[i].value, false)
                                                  : (sq_packed)samples[i].state;
  return SQUALL_OK;
}

squall_status sq_section_cut(const squall_tree *tree, const double from[2], const double to[2],
                             sq_section **section, squall_job *job) {
  *section = NULL;
  sq_section head = {.ends = {{from[0], from[1]}, {to[0], to[1]}}};
  if (!sq_field_find(tree->head.info.field, &head.field))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "a cross-section needs a field of radar");
  SQ_TRY(lay_out(&head, job));
  if (!is_within_reach(&head, tree))
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "the cross-section from %g, %g to %g, %g lies outside the data: no radar is "
                   "within %g km of it",
                   from[0], from[1], to[0], to[1], SQ_MAX_RANGE_M / 1000);
  const size_t count = (size_t)head.columns * SQ_SECTION_ROWS;
  sq_section *made = malloc(sizeof head + count * sizeof *made->cells);
  double(*points)[3] = calloc(count, sizeof *points);
  squall_sample *samples = calloc(count, sizeof *samples);
  if (made)
    *made = head;
  const squall_status status =
      made && points && samples ? fill(made, tree, points, samples, job) : SQ_NO_MEMORY(job);
  free(points);
  free(samples);
  if (status == SQUALL_OK)
    *section = made;
  else
    free(made);
  return status;
}

double sq_section_top_km(const sq_section *section) {
  const size_t columns = (size_t)section->columns;
  for (size_t i = (size_t)(USUAL_TOP_KM / SQ_SECTION_ROW_KM) * columns;
       i < SQ_SECTION_ROWS * columns; i++)
    if (section->cells[i] >= SQ_FIRST_PACKED_ECHO)
      return SQ_SECTION_ROWS * SQ_SECTION_ROW_KM;
  return USUAL_TOP_KM;
}

sq_reading sq_section_at(const sq_section *s, double distance_km, double height_km) {
  const sq_quantity_info info = sq_quantity_describe(s->field);
  const double x = SQ_CLAMP(distance_km / s->length_km * s->columns - 0.5, 0, s->columns - 1.001);
  const double y = SQ_CLAMP(height_km / SQ_SECTION_ROW_KM - 0.5, 0, SQ_SECTION_ROWS - 1.001);
  const sq_packed *corner = s->cells + (size_t)y * (size_t)s->columns + (size_t)x;
  return sq_unpack(
      &info, sq_blend_packed(corner, (size_t)s->columns, (float)(x - (int)x), (float)(y - (int)y)));
}
