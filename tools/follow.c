/* Every place on the command line is one of the first time step, and moves on from there. */
#include "follow.h"

#include "base/base.h"
#include "geo/geodesy.h"

#include <strings.h>

/* A place picks a cell within this distance of it. */
#define PICK_KM 30.0
#define HALF_SECTION_M 30000.0

const char *parse_follow(const char *text, void *target) {
  follower *f = target;
  *f = (follower){.wanted = true, .place = {NAN, NAN}};
  if (strcasecmp(text, "strongest") == 0 || !parse_count(text, &f->track))
    return NULL;
  return parse_place(text, f->place) ? "a track's number, strongest, or a place such as 35.3,-97.5"
                                     : NULL;
}

/* The strongest is the track with the most liquid over its life. */
static int strongest_track(const sq_tracks *tracks) {
  int strongest = 1;
  double most = 0;
  for (int track = 1; track <= (int)tracks->count; track++) {
    double sum = 0;
    for (size_t i = 0; i < tracks->tracks[track - 1].count; i++)
      sum += sq_cell_of(tracks, track, i)->vil_kg_m2;
    strongest = sum > most ? track : strongest;
    most = fmax(most, sum);
  }
  return strongest;
}

/* Takes the nearest cell of the first time that has one near enough. Returns 0 if none has. */
static int track_near(const sq_tracks *tracks, const double place[2]) {
  const sq_cell *nearest = NULL;
  double least_km = PICK_KM;
  for (const sq_cell *cell = tracks->all.cells; cell < tracks->all.cells + tracks->all.count &&
                                                !(nearest && nearest->time_ms < cell->time_ms);
       cell++) {
    double km[2];
    sq_offset_from_cell(cell, place[0], place[1], km);
    nearest = hypot(km[0], km[1]) < least_km ? cell : nearest;
    least_km = fmin(least_km, hypot(km[0], km[1]));
  }
  return nearest ? nearest->track : 0;
}

squall_status choose_track(follower *f, const char *name, squall_job *job) {
  const int count = (int)f->tracks.count;
  if (count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: there is no storm cell to follow", name);
  if (f->track > count)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: there is no track %d. squall features --cells lists the %d that there are.",
                   name, f->track, count);
  if (f->track == 0)
    f->track = isnan(f->place[0]) ? strongest_track(&f->tracks) : track_near(&f->tracks, f->place);
  return f->track > 0
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: no storm cell comes within %g km of %g,%g", name,
                       PICK_KM, f->place[0], f->place[1]);
}

void cut_through_cell(const follower *f, double ends[4]) {
  const sq_track_point point = sq_track_at(&f->tracks, f->track, f->time_ms);
  double m_s[2];
  const double azimuth_deg =
      sq_mean_motion(&f->tracks, f->track, m_s) ? atan2(m_s[0], m_s[1]) / SQ_RADIAN : 90;
  for (size_t end = 0; end < 2; end++) {
    const sq_place place = sq_travel((sq_place){point.latitude_deg, point.longitude_deg},
                                     azimuth_deg + (end ? 0 : 180), HALF_SECTION_M);
    ends[2 * end] = place.latitude_deg;
    ends[2 * end + 1] = remainder(place.longitude_deg, 360);
  }
}

void follow_to(follower *f, int64_t time_ms, const squall_frame *frame, squall_camera *camera,
               request *r, double ends[4]) {
  const sq_pin from = sq_pin_at(&f->tracks, f->track, f->time_ms, frame),
               to = sq_pin_at(&f->tracks, f->track, time_ms, frame);
  for (size_t axis = 0; axis < 3; axis++) {
    double *places[] = {&camera->position[axis],   &camera->focal_point[axis],
                        &r->position[axis],        &r->focal_point[axis],
                        &r->clip_plane[axis],      &r->clip_box[2 * axis],
                        &r->clip_box[2 * axis + 1]};
    for (int i = 0; i < COUNT(places); i++)
      *places[i] += to.foot[axis] - from.foot[axis];
  }
  const sq_track_point points[2] = {sq_track_at(&f->tracks, f->track, f->time_ms),
                                    sq_track_at(&f->tracks, f->track, time_ms)};
  sq_move_with(&points[0], &points[1], ends);
  sq_move_with(&points[0], &points[1], ends + 2);
  f->time_ms = time_ms;
}
