/* The tree cut on a device.
 *
 * A node keeps its seat in the device's arrays for as long as it stays in the cut, and its record
 * does not depend on the camera. So a frame sends little more than the nodes that are new. */
#ifndef SQ_GPU_CUT_H
#define SQ_GPU_CUT_H

#include "device/buffers.h"
#include "kernel/cast_launch.h"
#include "render/scene.h"

/* The bricks that a leaf is drawn from in this pass, or waits for. */
typedef struct {
  int32_t nodes[SQ_BOX_BRICKS]; /* Any of these may be SQ_NO_NODE. */
  bool stands_in, absent;
} sq_need;

typedef struct {
  int32_t node;
  uint32_t frame; /* The node was last in the cut in this frame. */
} sq_seat;

typedef struct {
  sq_seat *seats;
  size_t count, capacity;
  uint32_t *of_node; /* A node last had this seat, which another may have taken since. */
  size_t node_capacity;
  sq_records records;
} sq_seating;

/* A new one is all zeros. */
typedef struct {
  uint32_t frame;
  sq_seating leaves, forks;
  sq_link root;
  sq_need *needs; /* Each cut node has one. */
  size_t need_capacity;
} sq_gpu_cut;

/* Moves the scene's anchor to one that lasts for many frames. */
void sq_anchor_for_device(sq_scene *scene);

/* Seats the nodes of the scene's cut, and sends the forks. */
squall_status sq_gpu_cut_begin(sq_gpu_cut *gpu_cut, const sq_device *device, sq_stream *stream,
                               const sq_scene *scene, squall_job *job);

/* Sets the needs by what the pool now holds, and sends the leaves. */
squall_status sq_gpu_cut_send(sq_gpu_cut *gpu_cut, const sq_device *device, sq_stream *stream,
                              const sq_scene *scene, sq_pool *pool, squall_job *job);

static inline size_t sq_seat_of(const sq_gpu_cut *gpu_cut, const sq_cut_node *cut_node) {
  return gpu_cut->leaves.of_node[cut_node->node];
}

void sq_gpu_cut_free(sq_gpu_cut *gpu_cut, const sq_device *device);

#endif
