/* The gridder on the CPU. It fills a block of the earth's grid, column by column, from the radars
 * that reach it. */
#ifndef SQ_MOSAIC_CPU_H
#define SQ_MOSAIC_CPU_H

#include "kernel/radar.h"
#include "mosaic/radar.h"
#include "squall/mosaic.h"
#include "tree/block.h"

/* Places a block as a radar sees it. `level` is the finest that the size of the radar's gates there
 * justifies. */
sq_radar_view sq_radar_view_of(const squall_map *map, const sq_radar *radar, int level,
                               const sq_block *block);

/* Fills the columns of a block. `views` go from the coarsest level to the finest, and within a
 * level in a fixed order, since the rounding depends on it. `top` gets the layer from which up no
 * column holds an echo. */
squall_status sq_fill_columns(const sq_radar_view *views, size_t count, squall_merge merge,
                              const sq_block *block, int *top, squall_job *job);

/* This is sq_fill_columns for one instruction set. It returns false if out of memory. */
typedef bool sq_fill(const sq_radar_view *views, size_t count, squall_merge merge,
                     const sq_block *block, int *top);
sq_fill sq_fill_portable, sq_fill_avx2, sq_fill_neon;

#endif
