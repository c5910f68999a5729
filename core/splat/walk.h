/* The cut of a cloud: the branches and leaves that stand for all that a view shows. */
#ifndef SQ_WALK_H
#define SQ_WALK_H

#include "render/eye.h"
#include "splat/shades.h"

enum { SQ_VIEW_PLANES = 5, SQ_MOST_PLANES = SQ_VIEW_PLANES + SQUALL_MOST_CLIPS };

/* A function of a place in the cloud's space: the dot product with the first three, plus the last.
 */
typedef float sq_plane[4];

SQ_INLINE float sq_plane_at(const sq_plane plane, const float at[3]) {
  return sq_dot(plane, at) + plane[3];
}

/* Lengths are in the cloud's space, and errors in codes. */
typedef struct {
  const sq_shades *shades;
  int plane_count;
  /* These give the distance inside each side of the view, and then inside each clip. */
  sq_plane planes[SQ_MOST_PLANES];
  sq_plane pixel; /* This gives the width of a pixel at a place. */
  sq_plane room;  /* No branch larger than this is flat enough in perspective to be drawn. */
  float pixels, error, focus_error;
  float forward[3];   /* The view runs along this unit vector. */
  float faint_length; /* This is the option `faint_depth`, times the unit distance. */
  float focus_range[2], lens[4];
  float floor_pixels; /* A branch that is smaller is drawn whatever its error. */
  uint32_t grain;     /* So is a branch with no more leaves than this. */
} sq_criteria;

/* A splat is drawn whole or not at all, by its centre. */
SQ_INLINE bool sq_is_clipped(const sq_criteria *criteria, const float at[3]) {
  bool outside = false;
  for (int k = SQ_VIEW_PLANES; k < criteria->plane_count; k++)
    outside |= sq_plane_at(criteria->planes[k], at) < 0;
  return outside;
}

/* `coarsening`, from 1, multiplies the thresholds. */
sq_criteria sq_criteria_for(const squall_cloud *cloud, const sq_eye *eye,
                            const sq_cast_params *params, const squall_splat_options *options,
                            double coarsening);

/* Each returns false to end the walk. */
typedef struct {
  bool (*branch)(void *context, const sq_branch *branch);
  bool (*leaves)(void *context, const sq_leaf *leaves, int count);
  void *context;
} sq_taker;

/* Hands over the cut under `from`. Returns SQUALL_CANCELLED if the taker ends it. */
squall_status sq_walk(const squall_cloud *cloud, const sq_criteria *criteria, const sq_branch *from,
                      const sq_taker *taker, squall_job *job);

#endif
