/* Draws one sheet of a picture that is put together from several, as a large screenshot is. */
#ifndef SQ_RENDER_SHEET_H
#define SQ_RENDER_SHEET_H

#include "render/frame_request.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Does what squall_render does, for a view that lies at `offset` in a picture of the size `whole`.
 * The sheet then gets the very pixels that the whole picture would have there. `outline` is as
 * `pixels` in the renderer's report. */
squall_status sq_render_sheet(squall_renderer *renderer, const sq_frame_request *request,
                              const int whole[2], const int offset[2], uint8_t *rgba,
                              int outline[4], squall_job *job);

#ifdef __cplusplus
}
#endif

#endif
