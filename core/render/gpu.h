/* The GPU back end, which draws frames through device/runtime.h. */
#ifndef SQ_RENDER_GPU_H
#define SQ_RENDER_GPU_H

#include "device/device.h"
#include "render/scene.h"

typedef struct sq_gpu_backend sq_gpu_backend;

/* Chooses a device as sq_choose_device does, and opens it. */
squall_status sq_gpu_create(squall_backend backend, int number, sq_gpu_backend **gpu,
                            squall_job *job);
void sq_gpu_destroy(sq_gpu_backend *gpu);
const sq_device *sq_gpu_device(const sq_gpu_backend *gpu);

/* Does what sq_cpu_draw does. A `pool_bytes` of 0 means half of the free memory. After
 * SQUALL_NO_DEVICE or SQUALL_NO_MEMORY, the back end can only be destroyed. */
squall_status sq_gpu_draw(sq_gpu_backend *gpu, const sq_scene *scene, size_t pool_bytes,
                          squall_render_report *report, squall_job *job);

#endif
