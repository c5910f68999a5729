/* Draws frames on a CUDA device. */
#ifndef SQ_CASTER_H
#define SQ_CASTER_H

#include "device/runtime.h"
#include "render/scene.h"

typedef struct sq_caster sq_caster;

squall_status sq_caster_create(sq_caster **caster, squall_job *job);
void sq_caster_destroy(sq_caster *caster);
const char *sq_caster_card(const sq_caster *caster);

/* Like sq_canvas_draw, with 0 bytes for no limit of the caller's. After SQUALL_NO_DEVICE or
 * SQUALL_NO_MEMORY the caster is good only for destroying. */
squall_status sq_caster_draw(sq_caster *caster, const sq_scene *scene, size_t pool_bytes,
                             squall_render_report *report, squall_job *job);

#endif
