/* The motion of the echo round a radar. All radars take theirs from the same matches by the same
 * formula, so it is one smooth field over the earth, and a mosaic has no seam. */
#ifndef SQ_MOTION_H
#define SQ_MOTION_H

#include "motion/match.h"

enum {
  SQ_MOTION_NODE_M = 6000,
  SQ_MOTION_HALF = (int)SQ_MAX_RANGE_M / SQ_MOTION_NODE_M + 2,
  SQ_MOTION_SIDE = 2 * SQ_MOTION_HALF + 1,
  SQ_MATCH_REACH_M = 100000, /* A match has no say beyond this distance. */
  /* The gates that make a voxel lie within this distance of it, and so do the nodes round them. */
  SQ_MOTION_MARGIN_M = 30000,
  /* Farther from a radar than this, no voxel depends on its matches. Those lie on its echo map, or
   * have moved off it. */
  SQ_MOTION_REACH_M = SQ_FINE_SIDE / 2 * 1000 + SQ_MATCH_REACH_M + SQ_MOTION_MARGIN_M
};

/* The radar stands on the middle node. Vectors are in m/s along the radar's own east and north,
 * and the rows run from south to north. */
typedef struct sq_motion {
  float nodes[SQ_MOTION_SIDE][SQ_MOTION_SIDE][2];
} sq_motion;

/* Finds the motion round a site from the matches of `count` radars, which must be in a fixed order.
 * It fades to nothing far from any match. */
squall_status sq_motion_from_matches(const squall_site *site, const sq_matches *radars,
                                     size_t count, sq_motion *motion, squall_job *job);

/* Gives every node one vector, towards true east and north. */
void sq_motion_from_vector(const squall_site *site, const double m_s[2], sq_motion *motion);

bool sq_motion_is_still(const sq_motion *motion);

/* Goes on with a hash, over the nodes that the voxels within `radius_m` of a point depend on. */
uint64_t sq_hash_motion(uint64_t hash, const sq_motion *motion, const double east_north_m[2],
                        double radius_m);

/* Interpolates the motion at a point. Past the last nodes it stays as it is there. */
SQ_INLINE void sq_motion_at(const sq_motion *motion, float east_m, float north_m, float m_s[2]) {
  const float last = SQ_MOTION_SIDE - 1.001F;
  const float x = SQ_CLAMP(east_m * (1.0F / SQ_MOTION_NODE_M) + SQ_MOTION_HALF, 0.0F, last),
              y = SQ_CLAMP(north_m * (1.0F / SQ_MOTION_NODE_M) + SQ_MOTION_HALF, 0.0F, last);
  const int column = (int)x, row = (int)y;
  const float across = x - (float)column, along = y - (float)row;
  const float(*south)[2] = motion->nodes[row] + column,
        (*north)[2] = motion->nodes[row + 1] + column;
  for (int axis = 0; axis < 2; axis++) {
    const float low = south[0][axis] + across * (south[1][axis] - south[0][axis]),
                high = north[0][axis] + across * (north[1][axis] - north[0][axis]);
    m_s[axis] = low + along * (high - low);
  }
}

#endif
