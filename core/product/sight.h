/* Finds the point of a tree that a viewer sees along a line of sight. */
#ifndef SQ_SIGHT_H
#define SQ_SIGHT_H

#include "squall/render.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  squall_frame frame;
  double start[3], way[3]; /* These are in the frame, and `way` has a length of 1. */
  double near, far;        /* Only this stretch of the line is drawn. */
  double surface;          /* Opaque geometry, such as a cross-section, lies here. It may be NaN. */
} sq_sight;

/* Turns a point of a frame into one of the Map frame with a true height. */
void sq_frame_to_map(const squall_frame *frame, const double point[3], double xyz[3]);

/* Turns a point of a frame into its longitude, latitude and height in metres. */
void sq_frame_to_earth(const squall_frame *frame, const double point[3], double place[3]);

/* Sets `xyz` to the point of the Map frame at which the ray becomes half opaque. A ray that never
 * does gives its surface, or else the point that adds most to it. With maximum intensity it is the
 * greatest value's. It is NaN if the ray shows nothing. */
squall_status sq_find_seen_point(const squall_tree *tree, const sq_sight *sight,
                                 const squall_transfer *opacity,
                                 const squall_render_options *options, double xyz[3],
                                 squall_job *job);

#ifdef __cplusplus
}
#endif

#endif
