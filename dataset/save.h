/* Writes the steps of a dataset into a store, with one transaction for each step. */
#ifndef SQ_SAVE_H
#define SQ_SAVE_H

#include "dataset/dataset.h"

typedef struct {
  squall_dataset *dataset;
  sq_store *store;
  squall_save_report *report;
  sq_head *old; /* The store had these trees. The caller frees them. */
  size_t old_count;
  squall_map map;
  squall_fields found;
} sq_saving;

/* Lists the trees that the store has, and takes its map. Those of the fields `to_check` that the
 * dataset can make again are checked first, which may give `s` another store. */
squall_status sq_saving_begin(sq_saving *s, squall_fields to_check, squall_job *job);
/* Returns the head of the tree that the store had for a step and a field, or NULL. */
const sq_head *sq_saved_tree(const sq_saving *s, int step, squall_field field);
/* Returns those of `fields` that are not up to date, and counts the others in the report. */
squall_fields sq_unsaved_fields(sq_saving *s, int step, squall_fields fields);
/* Commits and counts the trees of a step, whose heads are 0 where there is none. */
squall_status sq_commit_step(sq_saving *s, int step, const sq_head *heads, squall_job *job);
/* Grids and commits. `tile_caches` is as for sq_build_step. */
squall_status sq_save_step(sq_saving *s, int step, squall_fields fields, sq_tile_cache *tile_caches,
                           squall_job *job);
/* Warns of each field that no step had, and fails if that is all of them. */
squall_status sq_saving_end(const sq_saving *s, squall_fields fields, squall_job *job);

/* repair.c. Marks the damaged trees among `old` that this build will replace. Fails if a
 * description is damaged that it will not replace. */
squall_status sq_find_damage(sq_saving *s, squall_fields fields, squall_job *job);

#endif
