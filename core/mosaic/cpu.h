/* Fills a block of the earth grid, column by column, from the radars that reach it. */
#ifndef SQ_COLUMN_H
#define SQ_COLUMN_H

#include "kernel/radar.h"
#include "squall/mosaic.h"
#include "tree/block.h"

/* `level` is the one that the radar's gates deserve there. */
sq_sight sq_sight_of(const squall_map *map, const sq_radar *radar, int level,
                     const sq_block *block);

/* `sights` go from the coarsest level to the finest, and within each in a fixed order, on which the
 * rounding depends. `top` gets the layer from which up no column holds an echo. */
squall_status sq_fill_columns(const sq_sight *sights, size_t count, squall_merge merge,
                              const sq_block *block, int *top, squall_job *job);

/* The same for one instruction set. Returns false if out of memory. */
typedef bool sq_fill(const sq_sight *sights, size_t count, squall_merge merge,
                     const sq_block *block, int *top);
sq_fill sq_fill_portable, sq_fill_avx2;

#endif
