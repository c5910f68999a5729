/* What the device's gridder is given. Every pointer is to its own memory. */
#ifndef SQ_GRID_LAUNCH_H
#define SQ_GRID_LAUNCH_H

#include "kernel/radar.h"
#include "squall/mosaic.h"

/* A thread for each column, in blocks of this many along x and y. */
enum { SQ_PATCH_X = 16, SQ_PATCH_Y = 8 };

typedef struct {
  const sq_radar_view *views; /* as sq_fill_columns takes them */
  int count, level;
  squall_merge merge;
  sq_fading fading;
  uint16_t *codes; /* the columns one after another, without padding */
  int *top;        /* starts at 0 */
} sq_grid_launch;

#endif
