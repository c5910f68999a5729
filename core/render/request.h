/* The checks that the ray caster and the splatter both make of a view and a transfer function. */
#ifndef SQ_REQUEST_H
#define SQ_REQUEST_H

#include "render/eye.h"

#include <math.h>

static inline squall_status sq_check_request(const squall_view *view,
                                             const squall_transfer *transfer, squall_job *job) {
  if (view->width < 1 || view->height < 1 || view->width > SQUALL_MAX_IMAGE_SIDE ||
      view->height > SQUALL_MAX_IMAGE_SIDE)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "a picture must be 1 to %d pixels along each side",
                   SQUALL_MAX_IMAGE_SIDE);
  if (!transfer->rgba || transfer->count < 1 || !isfinite(transfer->max - transfer->min) ||
      transfer->max < transfer->min)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the transfer function is empty or has no range");
  if (!(transfer->unit_distance > 1e-30 && transfer->unit_distance < 1e30))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the unit distance of opacity must be positive");
  if (view->clip_count < 0 || view->clip_count > SQUALL_MOST_CLIPS)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there may be at most %d clipping planes",
                   SQUALL_MOST_CLIPS);
  return SQUALL_OK;
}

static inline squall_status sq_aim(const squall_view *view, const sq_grid *grid, sq_eye *eye,
                                   sq_cast_params *params, squall_job *job) {
  return sq_eye_from_view(view, grid, eye, params)
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the view's matrices are singular or not finite");
}

#endif
