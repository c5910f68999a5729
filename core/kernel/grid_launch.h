/* The argument of the gridder on a device. Every pointer leads to the device's own memory. */
#ifndef SQ_GRID_LAUNCH_H
#define SQ_GRID_LAUNCH_H

#include "kernel/radar.h"
#include "squall/mosaic.h"

/* A launch has a thread for each column, in groups of this many along x and y. */
enum { SQ_PATCH_X = 16, SQ_PATCH_Y = 8 };

typedef struct {
  const sq_radar_view *views; /* These are in the order that sq_fill_columns asks for. */
  int count, level;
  squall_merge merge;
  sq_fading fading;
  uint16_t *codes; /* The columns follow one another, without padding. */
  int *top;        /* This starts at 0, and ends as the highest layer with an echo, plus 1. */
} sq_grid_launch;

#endif
