/* Opens, lists, commits and closes a squall_store. ingest/add.c adds trees to one. */
#include "store/handle.h"

#include "grid/info.h"

#include <stdlib.h>

squall_status sq_list_trees(squall_store *s, squall_job *job) {
  free(s->heads);
  return sq_store_list(s->store, &s->heads, &s->count, job);
}

squall_status squall_store_open(const char *path, squall_store_mode mode, squall_store **store,
                                squall_job *job) {
  squall_store *s = *store = calloc(1, sizeof *s);
  if (!s)
    return SQ_NO_MEMORY(job);
  s->adds = mode == SQUALL_STORE_ADD;
  squall_status status = !path || mode == SQUALL_STORE_ADD ? sq_store_edit(path, &s->store, job)
                         : mode == SQUALL_STORE_READ       ? sq_store_open(path, &s->store, job)
                                                           : sq_store_replace(path, &s->store, job);
  if (status == SQUALL_OK)
    status = sq_list_trees(s, job);
  if (status == SQUALL_OK) {
    sq_store_end_turn(s->store);
  } else {
    squall_store_close(s);
    *store = NULL;
  }
  return status;
}

squall_status squall_store_commit(squall_store *store, squall_job *job) {
  if (!store->has_turn && store->adds)
    SQ_TRY(sq_store_take_turn(store->store, job)); /* an empty store is published too */
  const squall_status status = sq_store_commit(store->store, job);
  sq_store_end_turn(store->store);
  store->has_turn = false;
  return status;
}

void squall_store_close(squall_store *store) {
  if (!store)
    return;
  if (store->store)
    sq_store_end_turn(store->store);
  sq_store_release(store->store);
  free(store->heads);
  free(store);
}

bool squall_is_volume_store(const char *path) {
  squall_store *store;
  bool is = squall_store_open(path, SQUALL_STORE_READ, &store, &(squall_job){0}) == SQUALL_OK &&
            store->count > 0 && !sq_is_radar(&store->heads->info);
  squall_store_close(store);
  return is;
}

int squall_store_version(const squall_store *store) {
  return sq_store_version(store->store);
}

int squall_store_count(const squall_store *store) {
  return (int)store->count;
}

squall_tree_info squall_store_describe(const squall_store *store, int index) {
  return store->heads[index].info;
}

squall_lattice squall_store_lattice(const squall_store *store, int index, int64_t most_points) {
  const sq_grid *grid = &store->heads[index].grid;
  squall_lattice lattice;
  for (int level = 0;; level++) {
    int64_t points = 1;
    for (int axis = 0; axis < 3; axis++) {
      lattice.size[axis] = sq_voxels_along(grid, level, axis);
      lattice.origin[axis] = grid->origin[axis] + grid->voxel[axis] / 2;
      lattice.spacing[axis] =
          grid->voxel[axis] *
          (grid->size[axis] > 1 ? (grid->size[axis] - 1.0) / (lattice.size[axis] - 1) : 1);
      points *= lattice.size[axis];
    }
    if (points <= most_points || level == sq_root_level(grid))
      return lattice;
  }
}
