/* The storm cells of all the steps of a dataset. */
#ifndef SQ_DATASET_CELLS_H
#define SQ_DATASET_CELLS_H

#include "cell/track.h"
#include "squall/dataset.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  sq_product_options product;
  bool mesocyclones; /* They are to be looked for, which takes the radar files. */
} sq_cell_options;

/* Grids every step, finds its cells and tracks them. `tracks` must be all zeros, and is so again
 * after a failure. */
squall_status sq_dataset_tracks(squall_dataset *dataset, const sq_cell_options *options,
                                sq_tracks *tracks, squall_job *job);

/* Returns a hash of all that those tracks depend on. */
uint64_t sq_tracks_recipe(const squall_dataset *dataset, const sq_cell_options *options);

#ifdef __cplusplus
}
#endif

#endif
