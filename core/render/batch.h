/* Casts a list of rays on the CPU, a batch at a time. It gets each brick that they reach, and hands
 * it to the kernel. */
#ifndef SQ_BATCH_H
#define SQ_BATCH_H

#include "render/cpu_dispatch.h"
#include "render/pinpoints.h"
#include "render/scene.h"

/* A cut node, and the packets of a batch that its outline touches. */
typedef struct {
  uint32_t index, packets;
} sq_candidate;

/* The state of one of the threads that draw. */
typedef struct {
  sq_brick_reader reader; /* This and the candidates last from frame to frame. */
  sq_candidate *candidates;
  size_t candidate_capacity;
  const sq_kernel *kernel;
  sq_pool *pool;
  int64_t loads;
  bool stood_in;
} sq_worker;

/* One thread's work on one square of the picture. */
typedef struct {
  const sq_scene *scene;
  sq_worker *worker;
  int column, row;      /* These are the coordinates of its first pixel. */
  const uint32_t *list; /* These cut nodes may show in it. */
  size_t list_length;
  sq_reached *reached; /* Unless this is NULL, the cut nodes that rays reach are noted in it. */
} sq_square;

typedef struct {
  uint16_t column, row;
} sq_pixel;

/* Casts the rays of some pixels of a square, which go fastest if neighbours are listed together.
 * `findings` may be NULL. */
squall_status sq_cast_rays(const sq_square *square, const sq_pixel *pixels, size_t count,
                           uint32_t *colours, sq_finding *findings, squall_job *job);

#endif
