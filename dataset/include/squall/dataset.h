/* Radar files or a .squall store, as a series of times with a tree for each field. */
#ifndef SQUALL_DATASET_H
#define SQUALL_DATASET_H

#include "squall/backend.h"
#include "squall/mosaic.h"
#include "squall/splats.h"
#include "squall/store.h"
#include "squall/storm.h"

/* One thread at a time may use a dataset. */
typedef struct squall_dataset squall_dataset;

/* How echo is moved from the time at which it was measured to that of its step. */
typedef enum {
  SQUALL_ADVECT_AUTO,  /* Aligned steps take the motion that consecutive scans show. */
  SQUALL_ADVECT_NONE,  /* They fade from one scan to the next. */
  SQUALL_ADVECT_VECTOR /* Every step takes one vector, even that of a lone scan. */
} squall_advect;

/* Zero is the default for each. With neither a time nor an interval, one radar keeps its own scan
 * times, one volume of each radar makes one step, and all else gets an interval of 10 minutes. A
 * store heeds only the time and the age. */
typedef struct {
  const char *site; /* This stands in for files that name no site. See squall_catalog_open. */
  bool at_time;     /* There is to be one step, at `time_ms`. */
  int64_t time_ms;
  double interval_minutes;
  /* Radials farther than this from a step are left out. The default is 15. */
  double max_age_minutes;
  squall_merge merge;
  double max_error;         /* Storage may change a value by this much, in the field's unit. */
  int64_t cache_bytes;      /* The trees of radar files are kept on disk, up to this size in all. */
  const char *cache_folder; /* The default is $XDG_CACHE_HOME/squall, or else ~/.cache/squall. */
  squall_backend backend;   /* The gridder runs here. It changes the speed, and never the trees. */
  squall_analysis analysis;
  squall_advect advect;
  double advect_m_s[2];  /* SQUALL_ADVECT_VECTOR moves echo this fast to the east and the north. */
  int device;            /* See squall_backend. */
  const char *variables; /* See squall_catalog_choose. */
  SQUALL_RESERVED(27);
} squall_dataset_options;

typedef struct {
  int store_version; /* This is the version of the store's format, or 0 for radar files. */
  int step_count;    /* There is at least one step. */
  int site_count;
  const squall_site *sites; /* These are in order of id, and the dataset owns them. */
  squall_fields fields;     /* A step may have these fields. */
  squall_map map;           /* The map is centred on the median of the sites. */
  double coverage_km[4];    /* The radars reach this far west, east, south and north. */
  SQUALL_RESERVED(16);
} squall_dataset_info;

/* Says quickly whether a file is worth trying to open. */
SQUALL_API bool squall_can_open(const char *path);
SQUALL_API bool squall_is_store(const char *path);

/* `paths` are radar files, folders and archives, or one store. Grids nothing yet. */
SQUALL_API squall_status squall_dataset_open(const char *const *paths, int path_count,
                                             const squall_dataset_options *options,
                                             squall_dataset **dataset, squall_job *job);
/* Does the same for volumes of squall_volume_build. It takes them over, after a failure too. */
SQUALL_API squall_status squall_dataset_from_volumes(squall_volume *const *volumes, int count,
                                                     const squall_dataset_options *options,
                                                     squall_dataset **dataset, squall_job *job);
SQUALL_API void squall_dataset_close(squall_dataset *dataset);

SQUALL_API squall_dataset_info squall_dataset_describe(const squall_dataset *dataset);
/* These do what squall_catalog_variable and squall_catalog_field do. The variables of a store are
 * those that it has under their own names. */
SQUALL_API const char *squall_dataset_variable(const squall_dataset *dataset, int index);
SQUALL_API squall_status squall_dataset_field(squall_dataset *dataset, const char *variable,
                                              squall_field *field, squall_job *job);
/* An open dataset holds an SQLite snapshot of its store, so a writer's log cannot be truncated. A
 * long-lived reader must therefore poll squall_dataset_has_changed and reopen the store when it
 * has, or else release the snapshot with squall_dataset_let_go. After that release, reading a tree
 * that the writer has replaced fails. */
SQUALL_API bool squall_dataset_has_changed(squall_dataset *dataset);
SQUALL_API void squall_dataset_let_go(squall_dataset *dataset);
SQUALL_API int64_t squall_dataset_time(const squall_dataset *dataset, int step);
SQUALL_API int squall_dataset_nearest(const squall_dataset *dataset, int64_t time_ms);

/* Sets `trees[field]` for each of `fields` that the step has, and the others to NULL. The caller
 * releases them. One unreadable radar among many is a warning. */
SQUALL_API squall_status squall_dataset_trees(squall_dataset *dataset, int step,
                                              squall_fields fields,
                                              squall_tree *trees[SQUALL_FIELD_COUNT],
                                              squall_job *job);
/* Does the same for an array of `count` trees, and leaves out the fields from `count` up. The macro
 * passes the count that a program was compiled with, so a later library never writes past its
 * array. */
SQUALL_API squall_status squall_dataset_trees_within(int count, squall_dataset *dataset, int step,
                                                     squall_fields fields, squall_tree **trees,
                                                     squall_job *job);
#define squall_dataset_trees(...) squall_dataset_trees_within(SQUALL_FIELD_COUNT, __VA_ARGS__)

/* Starts on a step's trees in the background, for a later call of squall_dataset_trees. */
SQUALL_API void squall_dataset_prepare(squall_dataset *dataset, int step, squall_fields fields);

typedef struct {
  double exaggeration;
  bool globe;        /* The cloud is to lie in the Globe frame. */
  size_t pool_bytes; /* squall_cloud_from_points says what this limits. */
  /* If this is set, `opacity_field` gives each gate its opacity through it. That is fixed when the
   * cloud is made. */
  const squall_transfer *opacity;
  squall_field opacity_field;
} squall_cloud_options;

/* Makes a cloud of a step's gates that hold an echo. `cloud` is NULL if the step lacks the field.
 * This fails for a store. */
SQUALL_API squall_status squall_dataset_cloud(squall_dataset *dataset, int step, squall_field field,
                                              const squall_cloud_options *options,
                                              squall_cloud **cloud, squall_job *job);

/* Reads the scan of a site that is nearest to a step. `volume` is NULL if no scan is near enough,
 * and always for a store. */
SQUALL_API squall_status squall_dataset_volume(squall_dataset *dataset, int step, int site,
                                               squall_fields fields, squall_volume **volume,
                                               squall_job *job);

/* The mesocyclones that the radars of a step see, as squall_find_mesocyclones lists them. The
 * caller frees the list. Fails for a store. */
SQUALL_API squall_status squall_dataset_mesocyclones(squall_dataset *dataset, int step,
                                                     squall_mesocyclone **list, int *count,
                                                     squall_job *job);

/* Describes a store's tree without opening it. Returns false if there is none. */
SQUALL_API bool squall_dataset_stored(const squall_dataset *dataset, int step, squall_field field,
                                      squall_tree_info *info);

typedef struct {
  int added, replaced, up_to_date; /* These count trees. */
  bool on_gpu;                     /* A GPU gridded all that was gridded. */
  char backend_note[300];          /* This says why the CPU gridded, unless it was chosen. */
  const char *backend; /* This is "cuda" or "opencl" if a device gridded it all, or else "cpu". */
  SQUALL_RESERVED(7);
} squall_save_report;

/* Grids every step into the store at `path`, which may exist already. Each step is committed whole,
 * so after a failure or a kill a second call finishes the job. */
SQUALL_API squall_status squall_dataset_save(squall_dataset *dataset, const char *path,
                                             squall_fields fields, squall_save_report *report,
                                             squall_job *job);

/* Processes that build one store, and the way that they talk: MPI, for one. */
typedef struct {
  int rank, size;
  void (*broadcast)(void *user, void *data, size_t size);  /* Rank 0's data goes to all. */
  void (*send)(void *user, const void *data, size_t size); /* This always sends to rank 0. */
  void (*receive)(void *user, int from, void *data, size_t size);
  void *user;
} squall_team;

/* squall_dataset_save, called by every rank with the same files and options. Rank 0 alone writes,
 * and gets the report. After a failure on any rank, the caller must end all the others. */
SQUALL_API squall_status squall_dataset_save_together(squall_dataset *dataset, const char *path,
                                                      squall_fields fields, const squall_team *team,
                                                      squall_save_report *report, squall_job *job);

/* Adds the trees of every step in the form that `entry` asks for, and sums them up in it. */
SQUALL_API squall_status squall_store_add_dataset(squall_store *store, squall_dataset *dataset,
                                                  squall_fields fields, squall_entry *entry,
                                                  squall_job *job);

#endif
