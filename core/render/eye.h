/* A view, in terms of a tree's grid. */
#ifndef SQ_EYE_H
#define SQ_EYE_H

#include "grid/grid.h"
#include "kernel/cast.h"

typedef struct {
  double position[3];  /* in grid space */
  double forward[3];   /* likewise */
  double to_eye[3][3]; /* from grid space, less the position */
  double projection[16];
  bool parallel;
  double pixel[2];             /* at depth t, a pixel is [0] + [1] * t wide */
  double voxel[SQ_MAX_LEVELS]; /* the size of each level's voxels, in the world */
  /* Of the globe in the world, or 0 in the Map frame. The rest then holds at the frame's centre. */
  double radius;
  double from_earth[3][4]; /* the inverse of sq_globe's */
  double layer;            /* its height, in radii */
  double cosine;           /* of the latitude of the frame's centre */
} sq_eye;

/* Also sets the frame's size and rays. Returns false if a matrix is singular or not finite. */
bool sq_eye_from_view(const squall_view *view, const sq_grid *grid, sq_eye *eye,
                      sq_cast_params *params);

/* Then turns both to the Globe frame. They must be for the Map frame at that exaggeration. */
bool sq_eye_on_globe(const squall_view *view, const squall_map *map, sq_eye *eye,
                     sq_cast_params *params);

/* Where a box of grid space falls in the picture. */
typedef struct {
  int pixels[4]; /* first and last column, first and last row */
  double near, far;
} sq_outline;

/* Returns false if no ray can meet the box. */
bool sq_outline_of(const sq_eye *eye, const sq_cast_params *params, const double box[6],
                   sq_outline *outline);

#endif
