/* Marks follow the smoothed track, so that they glide through an animation. A line is level,
 * since one that rose with its storm would seem to turn. */
#include "cell/marks.h"

#include "base/base.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define HEADROOM_KM 0.5
/* A storm's picture is about this much wider than its core, all round. */
#define HALO_KM 8.0

sq_pin sq_pin_at(const sq_tracks *tracks, int track, int64_t time_ms, const squall_frame *frame) {
  const sq_track_point point = sq_track_at(tracks, track, time_ms);
  sq_pin pin;
  squall_frame_place(frame, point.latitude_deg, point.longitude_deg, 0, pin.foot);
  squall_frame_place(frame, point.latitude_deg, point.longitude_deg,
                     1000 * (tracks->tracks[track - 1].core_top_km + HEADROOM_KM), pin.head);
  return pin;
}

static bool is_chosen(const sq_tracks *tracks, const sq_cell *cell, sq_mark_choice choice) {
  return cell->track == choice.picked ||
         (choice.least_dbz > 0
              ? cell->max_dbz >= choice.least_dbz
              : tracks->tracks[cell->track - 1].max_dbz >= fmin(tracks->max_dbz - 10, 57));
}

/* The label of the cell that is picked says more. */
static void write_label(const sq_cell *cell, sq_mark *mark) {
  SQ_APPEND(mark->label, "%d: %.0f dBZ", cell->track, cell->max_dbz);
  if (mark->picked)
    SQ_APPEND(mark->label, ", top %.0f%s km", cell->top_km, cell->top_unseen ? "+" : "");
  if (mark->picked && !isnan(cell->m_s[0]))
    SQ_APPEND(mark->label, ", %.0f m/s", hypot(cell->m_s[0], cell->m_s[1]));
  if (cell->rotation_m_s > 0)
    SQ_APPEND(mark->label, ", meso");
}

squall_status sq_mark_tracks(const sq_tracks *tracks, int64_t time_ms, sq_mark_choice choice,
                             const squall_frame *frame, sq_marks *marks, squall_job *job) {
  size_t count, used = 0, capacity = 0;
  const sq_cell *cells = sq_cells_at(tracks, time_ms, &count);
  *marks = (sq_marks){.marks = calloc(count + 1, sizeof *marks->marks)};
  if (!marks->marks)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < 2 * count; i++) {
    const sq_cell *cell = &cells[i < count ? i : i - count];
    if ((cell->track == choice.picked) != (i < count) || !is_chosen(tracks, cell, choice))
      continue;
    sq_mark *mark = &marks->marks[marks->count++];
    *mark =
        (sq_mark){cell->track, i < count, used, tracks->tracks[cell->track - 1].count, .now = 0};
    write_label(cell, mark);
    if (!SQ_RESERVE(marks->points, capacity, used + mark->count))
      return SQ_NO_MEMORY(job);
    for (size_t k = 0; k < mark->count; k++) {
      const int64_t then_ms = sq_cell_of(tracks, cell->track, k)->time_ms;
      const sq_pin pin = sq_pin_at(tracks, cell->track, then_ms, frame);
      memcpy(marks->points[used++], pin.head, sizeof pin.head);
      mark->now += then_ms < time_ms;
    }
  }
  return SQUALL_OK;
}

void sq_marks_free(sq_marks *marks) {
  free(marks->marks);
  free((void *)marks->points);
}

/* Returns the least distance between a ray and a pin. */
static double distance_to(const sq_pin *pin, const double start[3], const double way[3]) {
  double foot[3], up[3];
  for (int axis = 0; axis < 3; axis++) {
    foot[axis] = pin->foot[axis] - start[axis];
    up[axis] = pin->head[axis] - pin->foot[axis];
  }
  /* Only the parts across the ray matter. */
  const double foot_along = sq_dot_double(foot, way), up_along = sq_dot_double(up, way);
  for (int axis = 0; axis < 3; axis++) {
    foot[axis] -= foot_along * way[axis];
    up[axis] -= up_along * way[axis];
  }
  const double share = SQ_CLAMP(-sq_dot_double(foot, up) / (sq_dot_double(up, up) + 1e-9), 0, 1);
  for (int axis = 0; axis < 3; axis++)
    foot[axis] += share * up[axis];
  return fmax(foot_along, foot_along + up_along) > 0 ? sqrt(sq_dot_double(foot, foot)) : INFINITY;
}

int sq_track_on_ray(const sq_tracks *tracks, int64_t time_ms, const squall_frame *frame,
                    const double start[3], const double way[3]) {
  size_t count;
  const sq_cell *cells = sq_cells_at(tracks, time_ms, &count);
  int nearest = 0;
  double least = 1;
  for (size_t i = 0; i < count; i++) {
    const sq_pin pin = sq_pin_at(tracks, cells[i].track, time_ms, frame);
    const double radii = distance_to(&pin, start, way) / (cells[i].radius_km + HALO_KM);
    nearest = radii < least ? cells[i].track : nearest;
    least = fmin(least, radii);
  }
  return nearest;
}
