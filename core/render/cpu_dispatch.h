/* The entry points of cpu_kernel.h, which is compiled once for each instruction set. */
#ifndef SQ_CPU_DISPATCH_H
#define SQ_CPU_DISPATCH_H

#include "kernel/cast.h"

typedef struct {
  void (*start)(const sq_cast_params *params, int column, int row, sq_rays *rays);
  /* Puts the rays on their chords in a slab of the Globe frame. */
  void (*bend)(const sq_cast_params *params, int column, int row, int slab, sq_rays *rays);
  /* Returns whether a box, whose codes go up to `highest`, can change any ray. */
  bool (*matters)(const sq_rays *rays, const sq_box *box, float highest);
  void (*march)(const sq_cast_params *params, sq_rays *rays, const sq_box *box);
} sq_kernel;

extern const sq_kernel sq_kernel_portable, sq_kernel_avx2, sq_kernel_avx512, sq_kernel_neon;

#endif
