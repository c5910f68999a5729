/* How tracks are shown in a scene: a line above the core, and a pin with a label
 * where the cell now is. */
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

/* The colours, as 0xRRGGBB, of the track that is picked and of the others. */
enum { SQ_PICKED_COLOUR = 0xFFD24D, SQ_TRACK_COLOUR = 0xE8ECF4 };

/* Returns whether a track is marked by default. It is if it ever comes within 10 dB of the
 * strongest of the series, or reaches 57 dBZ, where hail is likely. */
bool sq_is_notable(const sq_tracks *tracks, int track);

typedef struct {
  char text[80];
} sq_cell_label;

/* The label of the cell that is picked says more. */
sq_cell_label sq_label_of(const sq_cell *cell, bool picked);

/* Returns the track of the cell at a time that a ray passes nearest, or 0 if it passes none. `way`
 * has a length of 1. */
int sq_track_on_ray(const sq_tracks *tracks, int64_t time_ms, const squall_frame *frame,
                    const double start[3], const double way[3]);

#ifdef __cplusplus
}
#endif

#endif
