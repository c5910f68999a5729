/* The strongest values of a tree, which the means of its coarser levels hide. */
#ifndef SQ_PEAKS_H
#define SQ_PEAKS_H

#include "tree/tree.h"

/* Fills `reader->codes` with a node's brick, in which each voxel of the core has the highest code
 * of the finest voxels under it. That reads every leaf below whose codes reach `least`. */
squall_status sq_read_peaks(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                            int least, squall_job *job);

#endif
