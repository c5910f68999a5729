/* How radars that see the same place are merged. */
#ifndef SQUALL_MOSAIC_H
#define SQUALL_MOSAIC_H

/* Velocity and differential phase depend on where the radar stands, and always take the nearest. */
typedef enum { SQUALL_MERGE_MEAN, SQUALL_MERGE_MAXIMUM, SQUALL_MERGE_NEAREST } squall_merge;

#endif
