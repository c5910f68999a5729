/* Fills a block of the earth grid, column by column, from the radars that reach it. */
#ifndef SQ_COLUMN_H
#define SQ_COLUMN_H

#include "mosaic/radar.h"
#include "squall/mosaic.h"
#include "tree/block.h"

/* A radar, and the level that its gates deserve in a tile. */
typedef struct {
  const sq_radar *radar;
  int level;
} sq_reach;

/* `radars` are in a fixed order, on which the rounding depends. */
squall_status sq_fill_columns(const sq_reach *radars, size_t count, squall_merge merge,
                              sq_block *block, squall_job *job);

#endif
