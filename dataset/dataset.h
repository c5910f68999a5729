/* The inside of a squall_dataset. */
#ifndef SQ_DATASET_H
#define SQ_DATASET_H

#include "mosaic/gridder.h"
#include "mosaic/mosaic.h"
#include "reader/catalog.h"
#include "squall/dataset.h"
#include "store/store.h"

#include <pthread.h>
#include <stdatomic.h>

/* A run of the catalog's scans. */
typedef struct {
  int first, count;
} sq_scans;

typedef enum {
  SQ_OWN_TIMES, /* There is one radar, and a step for each of its scans. */
  SQ_ONE_EACH,  /* There is one step, with one scan of each radar. */
  SQ_ALIGNED    /* Each radial is interpolated to the step's time. */
} sq_schedule;

/* Warnings from any thread, until the caller's thread passes them on. Each is given once. */
typedef struct {
  pthread_mutex_t lock;
  char **texts;
  size_t count, capacity, given;
} sq_notes;

/* A step that is being built in the background. */
typedef struct {
  pthread_t thread;
  bool running;
  atomic_bool done, cancelled;
  _Atomic double fraction;
  int step;
  squall_fields fields;
  squall_tree *trees[SQ_FIELD_SLOTS];
  squall_status status;
} sq_ahead;

struct squall_dataset {
  squall_dataset_info info;
  squall_dataset_options options; /* Its strings are NULL, since they were the caller's. */
  squall_site *sites;
  int64_t *times;
  squall_fields named; /* These named fields are known to hold all of its values. */

  sq_store *store; /* A dataset that was opened on a store has these three members. */
  sq_head *heads;
  size_t head_count;

  squall_catalog *catalog; /* A dataset of radar files has the members from here on. */
  sq_scans *scans;         /* Each site has one run. */
  sq_schedule schedule;
  int64_t max_age_ms;
  char *cache_folder;  /* This is NULL if there is no cache on disk. */
  sq_gridder *gridder; /* This is NULL for the CPU. */
  bool chose_gridder;
  squall_map region_map;              /* `region` is a part of this map's grid. */
  sq_region region;                   /* Only these tiles are gridded. */
  struct sq_radar_cache *radar_cache; /* A watch sets this, and otherwise it is NULL. */
  sq_notes notes;
  sq_ahead ahead;
  /* If the last step was made from just one volume, that is kept for squall_dataset_volume. */
  squall_volume *kept;
  int kept_scan;
  squall_fields kept_fields;
};

/* Returns whether the steps' motion is to be found from their scans. */
static inline bool sq_finds_motion(const squall_dataset *dataset) {
  return dataset->schedule == SQ_ALIGNED && dataset->options.advect == SQUALL_ADVECT_AUTO;
}

static inline bool sq_advects(const squall_dataset *dataset) {
  return sq_finds_motion(dataset) || dataset->options.advect == SQUALL_ADVECT_VECTOR;
}

/* open.c */
/* Does what squall_dataset_open does. If `catalog` is given, the dataset takes it over and ignores
 * the paths. */
squall_status sq_dataset_open(const char *const *paths, int path_count, squall_catalog *catalog,
                              const squall_dataset_options *options, squall_dataset **dataset,
                              squall_job *job);
squall_status sq_check_dataset_options(const squall_dataset_options *options, squall_job *job);

/* variables.c */

/* Adds the variables that already are fields to those that a step may have. */
void sq_offer_named_fields(squall_dataset *dataset);

/* timeline.c */

/* Finds the sites and the times of the catalog. */
squall_status sq_plan_steps(squall_dataset *dataset, squall_job *job);

/* Returns the scans of a site that a step may need. */
sq_scans sq_scans_for(const squall_dataset *dataset, int step, int site);
/* Returns the catalog's entries for those scans. */
sq_scan sq_entries_for(const squall_dataset *dataset, int step, int site);

/* recipe.c */

/* Goes on with a hash, over the files of a site that a step needs. */
uint64_t sq_hash_scans(uint64_t hash, const squall_dataset *dataset, int step, int site);
/* Returns a hash of everything that a tree depends on. */
int64_t sq_recipe(const squall_dataset *dataset, int step, squall_field field,
                  const squall_map *map);

/* step.c */

/* Describes the mosaic of a step, except for its tile cache and its warning. */
sq_mosaic sq_mosaic_of(const squall_dataset *dataset, int step, squall_field field,
                       const squall_map *map);
squall_status sq_choose_gridder(squall_dataset *dataset, squall_job *job);
/* Adds a step's trees to `stores[field]` for each of `fields`. Where no radar has the field,
 * `heads[field].id` is 0. `keep` may be set only on the caller's thread. `tile_caches` is NULL, or
 * has one for each field. */
squall_status sq_build_step(squall_dataset *dataset, int step, squall_fields fields,
                            const squall_map *map, sq_store *const *stores, sq_head *heads,
                            sq_tile_cache *tile_caches, bool keep, squall_job *job);

/* cache.c */

/* Sets `cache_folder`. */
squall_status sq_choose_cache(squall_dataset *dataset, const char *folder, squall_job *job);

/* Does what squall_dataset_trees does for radar files, from the cache on disk or by building. */
squall_status sq_step_trees(squall_dataset *dataset, int step, squall_fields fields,
                            squall_tree **trees, bool keep, squall_job *job);

/* notes.c */

void sq_note(sq_notes *notes, const char *format, ...) SQ_PRINTF(2);
void sq_notes_give(sq_notes *notes, squall_job *job);
void sq_notes_free(sq_notes *notes);

#endif
