/* Draws frames on a CUDA device. */
#ifndef SQ_RENDER_GPU_H
#define SQ_RENDER_GPU_H

#include "device/runtime.h"
#include "render/scene.h"

typedef struct sq_gpu_backend sq_gpu_backend;

squall_status sq_gpu_create(sq_gpu_backend **gpu, squall_job *job);
void sq_gpu_destroy(sq_gpu_backend *gpu);
const char *sq_gpu_card(const sq_gpu_backend *gpu);

/* Like sq_cpu_draw, with 0 bytes for no limit of the caller's. After SQUALL_NO_DEVICE or
 * SQUALL_NO_MEMORY the GPU back end is good only for destroying. */
squall_status sq_gpu_draw(sq_gpu_backend *gpu, const sq_scene *scene, size_t pool_bytes,
                          squall_render_report *report, squall_job *job);

#endif
