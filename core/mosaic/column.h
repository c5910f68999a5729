/* Fills a block of the earth grid, column by column, from the radars that reach it. */
#ifndef SQ_COLUMN_H
#define SQ_COLUMN_H

#include "mosaic/radar.h"
#include "squall/mosaic.h"
#include "tree/block.h"

/* `radars` are in a fixed order, on which the rounding depends. */
squall_status sq_fill_columns(const sq_radar *const *radars, size_t count, squall_merge merge,
                              const sq_block *block, squall_job *job);

#endif
