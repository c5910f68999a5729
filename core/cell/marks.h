/* How tracks are shown in a scene: a line above the core, with a label where the cell now is. */
#ifndef SQ_MARKS_H
#define SQ_MARKS_H

#include "cell/track.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A pin stands through a cell, from sea level to just above the highest that its core ever is.
 * These are points of a frame. */
typedef struct {
  double foot[3], head[3];
} sq_pin;

sq_pin sq_pin_at(const sq_tracks *tracks, int track, int64_t time_ms, const squall_frame *frame);

/* The mark of one track at one time. Its line has the head of the pin of each of its cells. */
typedef struct {
  int track;
  bool picked;
  size_t first, count; /* These are its points in the list. */
  size_t now;          /* The cell is at this one of them. */
  char label[80];
} sq_mark;

typedef struct {
  sq_mark *marks; /* The picked one comes first, and the others are in order of strength. */
  size_t count;
  double (*points)[3];
} sq_marks;

/* Which tracks are marked. */
typedef struct {
  int picked; /* This may be 0. */
  /* So are those whose cell now has this many dBZ. With 0 it is those that ever come within 10 dB
   * of the strongest of the series, or reach 57 dBZ, where hail is likely. */
  double least_dbz;
} sq_mark_choice;

/* The marks must be freed after a failure too. */
squall_status sq_mark_tracks(const sq_tracks *tracks, int64_t time_ms, sq_mark_choice choice,
                             const squall_frame *frame, sq_marks *marks, squall_job *job);
void sq_marks_free(sq_marks *marks);

/* Returns the track of the cell at a time that a ray passes nearest, or 0 if it passes none. `way`
 * has a length of 1. */
int sq_track_on_ray(const sq_tracks *tracks, int64_t time_ms, const squall_frame *frame,
                    const double start[3], const double way[3]);

#ifdef __cplusplus
}
#endif

#endif
