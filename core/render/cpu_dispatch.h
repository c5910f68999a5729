/* The entry points of cpu_kernel.h, which is compiled once for each instruction set. */
#ifndef SQ_CPU_DISPATCH_H
#define SQ_CPU_DISPATCH_H

#include "kernel/cast.h"

#include <math.h>

/* The pixel of each ray of a batch. The rays fill whole packets. */
typedef struct {
  int32_t columns[SQ_RAYS_HELD], rows[SQ_RAYS_HELD];
  int count;
} sq_ray_pixels;

/* What a composited ray met: its highest code, and the t behind which it could see nothing. */
typedef struct {
  float peak, reach;
} sq_finding;

#define SQ_NOTHING_FOUND ((sq_finding){0, INFINITY})

typedef struct {
  void (*start)(const sq_cast_params *params, const sq_ray_pixels *pixels, sq_rays *rays);
  /* Puts the rays on their chords in a slab of the Globe frame. */
  void (*bend)(const sq_cast_params *params, const sq_ray_pixels *pixels, int slab, sq_rays *rays);
  /* Returns whether a box, whose codes go up to `highest`, can change any ray. */
  bool (*matters)(const sq_rays *rays, const sq_box *box, float highest);
  void (*march)(const sq_cast_params *params, sq_rays *rays, const sq_box *box);
  /* Gives the results of the first `count` rays. `samples` are those of the transfer function, and
   * `findings` may be NULL. */
  void (*finish)(const sq_cast_params *params, const float *samples, sq_rays *rays, int count,
                 uint32_t *colours, sq_finding *findings);
} sq_kernel;

extern const sq_kernel sq_kernel_portable, sq_kernel_avx2, sq_kernel_avx512, sq_kernel_neon;

#endif
