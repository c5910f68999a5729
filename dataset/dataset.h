/* The inside of a squall_dataset. */
#ifndef SQ_DATASET_H
#define SQ_DATASET_H

#include "mosaic/gpu.h"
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
  SQ_OWN_TIMES, /* one radar, a step for each scan */
  SQ_ONE_EACH,  /* one step, of one scan of each radar */
  SQ_ALIGNED    /* each radial interpolated to the step's time */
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
  squall_tree *trees[SQUALL_FIELD_COUNT];
  squall_status status;
} sq_ahead;

struct squall_dataset {
  squall_dataset_info info;
  squall_dataset_options options; /* without the strings */
  squall_site *sites;
  int64_t *times;

  sq_store *store; /* either a store and its trees, */
  sq_head *heads;
  size_t head_count;

  squall_catalog *catalog; /* or radar files */
  sq_scans *scans;         /* of each site */
  sq_schedule schedule;
  int64_t max_age_ms;
  char *cache_folder;      /* NULL without a cache */
  sq_gpu_gridder *gridder; /* NULL for the processor */
  bool chose_gridder;
  char why_not[300];                  /* there is no gridder */
  squall_map region_map;              /* whose grid the next is a part of */
  sq_region region;                   /* that is gridded */
  struct sq_radar_cache *radar_cache; /* radars that are kept for the next time; or NULL */
  sq_notes notes;
  sq_ahead ahead;
  /* The volume that the last step was made from, if that was only one. */
  squall_volume *kept;
  int kept_scan;
  squall_fields kept_fields;
};

/* open.c */
/* squall_dataset_open, with a catalog in place of the paths unless that is NULL. Takes it over. */
squall_status sq_dataset_open(const char *const *paths, int path_count, squall_catalog *catalog,
                              const squall_dataset_options *options, squall_dataset **dataset,
                              squall_job *job);
squall_status sq_check_dataset_options(const squall_dataset_options *options, squall_job *job);

/* timeline.c */

/* Finds the sites and the times of the catalog. */
squall_status sq_plan_steps(squall_dataset *dataset, squall_job *job);

/* The scans of a site that a step may need. */
sq_scans sq_scans_for(const squall_dataset *dataset, int step, int site);
/* The files of those scans. */
sq_scan sq_entries_for(const squall_dataset *dataset, int step, int site);

/* recipe.c */

/* Goes on with a hash, over the files of a site that a step needs. */
uint64_t sq_hash_scans(uint64_t hash, const squall_dataset *dataset, int step, int site);
/* A hash of everything that a tree depends on. */
int64_t sq_recipe(const squall_dataset *dataset, int step, squall_field field,
                  const squall_map *map);

/* step.c */

/* All but the tile cache and the warning. */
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

/* squall_dataset_trees for radar files, from the cache or by building. */
squall_status sq_step_trees(squall_dataset *dataset, int step, squall_fields fields,
                            squall_tree **trees, bool keep, squall_job *job);

/* notes.c */

void sq_note(sq_notes *notes, const char *format, ...) SQ_PRINTF(2);
void sq_notes_give(sq_notes *notes, squall_job *job);
void sq_notes_free(sq_notes *notes);

#endif
