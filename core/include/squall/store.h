/* A .squall store as a list of trees, of any volume and not only of radar. */
#ifndef SQUALL_STORE_H
#define SQUALL_STORE_H

#include "squall/hybrid.h"

/* One thread at a time may use a store. */
typedef struct squall_store squall_store;

typedef enum {
  SQUALL_STORE_READ,
  SQUALL_STORE_ADD,    /* to the store at the path, or to a new one */
  SQUALL_STORE_REPLACE /* whatever is at the path stays until the first commit */
} squall_store_mode;

/* Without a path, the store is new and in memory. */
SQUALL_API squall_status squall_store_open(const char *path, squall_store_mode mode,
                                           squall_store **store, squall_job *job);

/* Makes all that was added since the last commit permanent, at once. From the first addition until
 * the commit, other writers of the store wait. */
SQUALL_API squall_status squall_store_commit(squall_store *store, squall_job *job);

/* Discards what was not committed. Trees outlive their store. */
SQUALL_API void squall_store_close(squall_store *store);

/* Reads and checks every row of the store at `path`. Each damaged tree is a warning, and any damage
 * gives SQUALL_BAD_INPUT. */
SQUALL_API squall_status squall_store_verify(const char *path, squall_job *job);

/* Whether the path is a store of other volumes than radar, which squall_dataset_open refuses. */
SQUALL_API bool squall_is_volume_store(const char *path);

SQUALL_API int squall_store_version(const squall_store *store);

/* Trees count from 0, in order of time and then field. */
SQUALL_API int squall_store_count(const squall_store *store);
SQUALL_API squall_tree_info squall_store_describe(const squall_store *store, int index);
SQUALL_API squall_status squall_store_tree(squall_store *store, int index, squall_tree **tree,
                                           squall_job *job);

/* The samples of a tree that is no radar's, or every 2nd, 4th and so on to stay within a count. */
SQUALL_API squall_lattice squall_store_lattice(const squall_store *store, int index,
                                               int64_t most_points);

/* How to add a tree, in place of any of the same field and time, and what came of it. */
typedef struct {
  const char *field;
  int64_t time_ms;
  const squall_hybrid_options *hybrid; /* NULL for the full brick tree */
  int64_t points, bytes;               /* these three are set */
  double max_error;
} squall_entry;

/* Both work tile by tile. A store holds either radar or other volumes. A tree keeps its own field
 * and time, and a hybrid stays as it is. In a hybrid of reflectivity, all under 0 dBZ is clear. */
SQUALL_API squall_status squall_store_add_image(squall_store *store, const squall_image *image,
                                                squall_entry *entry, squall_job *job);
SQUALL_API squall_status squall_store_add_tree(squall_store *store, const squall_tree *tree,
                                               squall_entry *entry, squall_job *job);

#endif
