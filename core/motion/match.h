/* Finds how the echo moved between two scans of one radar, by block matching. */
#ifndef SQ_MATCH_H
#define SQ_MATCH_H

#include "geo/geodesy.h"
#include "motion/echo_map.h"

/* No echo is taken to move faster, and none is followed across a longer gap between scans. */
#define SQ_FASTEST_M_S 50.0
enum { SQ_LONGEST_GAP_MS = 16 * 60000 };

/* A match is the motion of one block of echo. */
typedef struct {
  sq_place place;
  float m_s[2]; /* These are towards the east and the north. */
  /* The matrix xx, xy, yy says how well each direction is known. A straight line of storms, for
   * one, shows only its motion across itself. */
  float weight[3];
} sq_match;

typedef struct {
  squall_site site;
  sq_match *matches; /* The owner frees these. */
  size_t count;
} sq_matches;

/* Matches an earlier scan with a later one, and places each match where it is at `time_ms`, or at
 * the nearer scan if that time is not between them. There may be no matches. */
squall_status sq_match_scans(const squall_volume *const scans[2], int64_t time_ms,
                             sq_matches *matches, squall_job *job);

/* Turns a vector from true east and north to the axes of a radar that stands `east_m` to its west.
 * A negative distance turns it back. */
static inline void sq_turn_to_radar(const squall_site *site, double east_m, float vector[2]) {
  const double angle =
      east_m / (1e3 * SQUALL_GLOBE_RADIUS_KM) * tan(site->latitude_deg * SQ_RADIAN);
  const double x = vector[0], y = vector[1];
  vector[0] = (float)(x * cos(angle) - y * sin(angle));
  vector[1] = (float)(x * sin(angle) + y * cos(angle));
}

#endif
