/* An eye is a view, in terms of a tree's grid. */
#ifndef SQ_EYE_H
#define SQ_EYE_H

#include "grid/grid.h"
#include "kernel/cast.h"
#include "squall/render.h"

#include <assert.h>

static_assert((int)SQ_MOST_CLIPS == SQUALL_MOST_CLIPS &&
                  (int)SQ_MOST_SURFACES == SQUALL_MOST_SURFACES,
              "the kernel has room for all that a view may ask for");

typedef struct {
  double position[3]; /* This and `forward` are in grid space. */
  double forward[3];
  double anchor[3];    /* The kernel's positions count from here. At first it is the position. */
  double to_eye[3][3]; /* This leads from grid space, less the position, to eye space. */
  double projection[16];
  bool parallel;
  double pixel[2];             /* At depth t, a pixel is pixel[0] + pixel[1] * t wide. */
  double voxel[SQ_MAX_LEVELS]; /* Each level's voxels have this size in the world. */
  /* This is the globe's radius in the world, or 0 in the Map frame. On the globe, the members above
   * hold only at the centre of the map. */
  double radius;
  double from_earth[3][4]; /* This is the inverse of sq_globe's `to_earth`. */
  double layer;            /* A layer is this many radii high. */
  double cosine;           /* This is the cosine of the latitude of the map's centre. */
} sq_eye;

/* Makes the eye, and sets the size and the rays of `params`. Returns false if a matrix is singular
 * or not finite. */
bool sq_eye_from_view(const squall_view *view, const sq_grid *grid, sq_eye *eye,
                      sq_cast_params *params);

/* Turns an eye and its `params` to the Globe frame. They must have been made for the Map frame at
 * the same exaggeration. Returns false if the camera is too far away. */
bool sq_eye_on_globe(const squall_view *view, const squall_map *map, sq_eye *eye,
                     sq_cast_params *params);

void sq_move_anchor(sq_eye *eye, const double anchor[3], sq_cast_params *params);

/* Returns the length in the world of a voxel of a level, along an axis. */
double sq_voxel_edge(const sq_grid *grid, const sq_eye *eye, int level, int axis);

/* Makes the eye choose levels whose voxels are somewhat wider than a pixel, so that a ray from
 * above meets every one of them. */
void sq_eye_for_peaks(const sq_grid *grid, sq_eye *eye);

/* Where a box of grid space falls in the picture. */
typedef struct {
  int pixels[4]; /* These are the first and last column, and the first and last row. */
  double near, far;
} sq_outline;

/* Finds the outline of a box. Returns false if no ray can meet the box. */
bool sq_outline_of(const sq_eye *eye, const sq_cast_params *params, const double box[6],
                   sq_outline *outline);

#endif
