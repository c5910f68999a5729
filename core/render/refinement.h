/* Draws a finished frame on a thread of its own, so that a window can go on answering the mouse. */
#ifndef SQ_REFINEMENT_H
#define SQ_REFINEMENT_H

#include "render/frame_request.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sq_refinement sq_refinement;

/* Starts on a copy of the request, or returns NULL if it cannot. Nothing else may use the renderer
 * until sq_refinement_end. The thread calls `ended` when it has nothing more to do. */
sq_refinement *sq_refinement_start(squall_renderer *renderer, const sq_frame_request *request,
                                   void (*ended)(void *user), void *user);

/* If `wanted` is what is being drawn, waits for the picture, puts it in `rgba` and returns true.
 * Otherwise it stops the drawing within a few squares. It also returns false after a fault, which
 * the caller's own frame then meets and reports. In each case the refinement is freed. It may be
 * NULL, and so may `wanted`. */
bool sq_refinement_end(sq_refinement *refinement, const sq_frame_request *wanted, uint8_t *rgba);

#ifdef __cplusplus
}
#endif

#endif
