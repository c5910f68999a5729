/* The places that a radar's echo may reach as it is advected. Elsewhere no gate need be traced. */
#ifndef SQ_ECHO_REACH_H
#define SQ_ECHO_REACH_H

#include "mosaic/tilt_set.h"
#include "motion/motion.h"

/* Each square round a node of the motion has a bit for each tilt. */
typedef struct {
  uint32_t tilts[SQ_MOTION_SIDE][SQ_MOTION_SIDE];
} sq_echo_reach;

squall_status sq_find_echo_reach(const sq_tilt_set *tilt_set, const sq_history *history,
                                 const sq_motion *motion, sq_echo_reach *reach, squall_job *job);

SQ_INLINE int sq_nearest_node(float metres) {
  return (int)SQ_CLAMP(metres * (1.0F / SQ_MOTION_NODE_M) + (SQ_MOTION_HALF + 0.5F), 0.0F,
                       SQ_MOTION_SIDE - 1.0F);
}

SQ_INLINE bool sq_echo_may_reach(const sq_echo_reach *reach, int tilt, float east_m,
                                 float north_m) {
  return reach->tilts[sq_nearest_node(north_m)][sq_nearest_node(east_m)] >> tilt & 1;
}

#endif
