/* A track is one storm cell through time. Tracks are numbered from 1, as they begin. */
#ifndef SQ_TRACK_H
#define SQ_TRACK_H

#include "cell/cell.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  size_t *cells; /* These index the series' cells, in order of time. */
  size_t count, capacity;
  double max_dbz, core_top_km; /* These are the greatest of its life. */
  int split_from, merged_into; /* Each is another track, or 0. */
} sq_track;

/* The cells of a series, in order of time, and their tracks. A new one is all zeros. */
typedef struct sq_tracks {
  sq_cells all;
  sq_track *tracks; /* Track n is at n - 1. */
  size_t count, capacity;
  double max_dbz;
} sq_tracks;

void sq_tracks_free(sq_tracks *tracks);

static inline const sq_cell *sq_cell_of(const sq_tracks *tracks, int track, size_t index) {
  return &tracks->all.cells[tracks->tracks[track - 1].cells[index]];
}

/* Returns the first of the cells of a time, and sets how many they are. */
const sq_cell *sq_cells_at(const sq_tracks *tracks, int64_t time_ms, size_t *count);

/* Finds how many km east and north of a cell a place is. It serves for a few hundred km. */
void sq_offset_from_cell(const sq_cell *cell, double latitude_deg, double longitude_deg,
                         double km[2]);

/* The inverse: finds the latitude and the longitude at an offset from a cell. */
void sq_place_from_cell(const sq_cell *cell, const double km[2], double *latitude_deg,
                        double *longitude_deg);

/* Returns the direction that a cell comes from, in degrees clockwise from north, or NaN. */
double sq_comes_from_deg(const sq_cell *cell);

/* Where a track passes at some time, smoothed over its cells. */
typedef struct {
  double latitude_deg, longitude_deg;
  double m_s[2]; /* These are NaN if the track is too short to show its motion. */
} sq_track_point;

/* Before a track begins and after it ends, the point goes straight on for half an hour. */
sq_track_point sq_track_at(const sq_tracks *tracks, int track, int64_t time_ms);

/* Moves a latitude and a longitude as far east and north as a track goes from one point to another.
 */
void sq_move_with(const sq_track_point *from, const sq_track_point *to, double place[2]);

/* Finds the mean motion of a track's cells. Returns false if it is unknown. */
bool sq_mean_motion(const sq_tracks *tracks, int track, double m_s[2]);

#ifdef __cplusplus
}
#endif

#endif
