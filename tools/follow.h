/* squall plot --follow: the camera, the clipping and the cross-section go with one storm cell. */
#ifndef SQ_TOOLS_FOLLOW_H
#define SQ_TOOLS_FOLLOW_H

#include "request.h"

#include "cell/marks.h"

typedef struct {
  bool wanted;
  double place[2]; /* The cell is the one nearest to this, unless it is NaN. */
  int track;       /* Before the cells are known, 0 is the strongest. */
  sq_tracks tracks;
  int64_t time_ms; /* The view and the section are where they belong at this time. */
} follower;

/* A parser for a follower. */
const char *parse_follow(const char *text, void *target);

/* Settles which of the tracks is followed. `name` is the input's, for a message. */
squall_status choose_track(follower *f, const char *name, squall_job *job);

/* Cuts through the cell along its motion. The ends are two latitudes and longitudes. */
void cut_through_cell(const follower *f, double ends[4]);

/* Moves a camera, the request's own places, and the ends of any section on to another time. */
void follow_to(follower *f, int64_t time_ms, const squall_frame *frame, squall_camera *camera,
               request *r, double ends[4]);

#endif
