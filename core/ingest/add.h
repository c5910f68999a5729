/* Adds volumes to a squall_store, for the readers of files. */
#ifndef SQ_ADD_H
#define SQ_ADD_H

#include "squall/store.h"
#include "tree/voxels.h"

/* Does what squall_store_add_image does, for voxels that may lie in a file. */
squall_status sq_store_add_voxels(squall_store *store, sq_voxels *voxels, squall_entry *entry,
                                  squall_job *job);

static inline void sq_sum_entry(squall_entry *all, const squall_entry *one) {
  all->points += one->points;
  all->bytes += one->bytes;
  all->max_error = SQ_MAX(all->max_error, one->max_error);
}

#endif
