/* squall_store: a store, the list of its trees, and the ways to add one in either form. */
#include "ingest/add.h"

#include "hybrid/recode.h"
#include "store/points.h"
#include "tree/image.h"
#include "tree/tree.h"

#include <stdio.h>
#include <stdlib.h>

struct squall_store {
  sq_store *store;
  sq_head *heads;
  size_t count;
  bool adds, has_turn;
};

static squall_status list(squall_store *s, squall_job *job) {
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
    status = list(s, job);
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
            store->count > 0 && store->heads->info.source_count == 0;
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

squall_status squall_store_tree(squall_store *store, int index, squall_tree **tree,
                                squall_job *job) {
  *tree = NULL;
  if (index < 0 || (size_t)index >= store->count)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "%s: there is no tree %d", sq_store_name(store->store),
                   index);
  return sq_tree_open(store->store, &store->heads[index], tree, job);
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

/* Takes the turn to write, and checks that the tree fits among those that the store has by then. */
static squall_status prepare_to_add(squall_store *s, const squall_tree_info *info,
                                    squall_job *job) {
  if (!s->has_turn) {
    SQ_TRY(sq_store_take_turn(s->store, job));
    SQ_TRY(list(s, job));
    s->has_turn = true;
  }
  const squall_tree_info *old = s->count > 0 ? &s->heads->info : info;
  if ((old->source_count > 0) != (info->source_count > 0))
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: radar and other volumes cannot share a store",
                   sq_store_name(s->store));
  if (old->map.latitude_deg != info->map.latitude_deg ||
      old->map.longitude_deg != info->map.longitude_deg)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: the store's map has another centre. Use a new store.",
                   sq_store_name(s->store));
  return SQUALL_OK;
}

static squall_status note_entry(squall_store *s, const sq_head *head, squall_entry *entry,
                                squall_job *job) {
  entry->bytes = head->info.brick_bytes;
  entry->max_error = head->info.max_error;
  return list(s, job);
}

static squall_status read_voxels(const void *voxels, const sq_block *block, squall_job *job) {
  return sq_voxels_read(voxels, block, job);
}

squall_status sq_store_add_voxels(squall_store *store, sq_voxels *voxels, squall_entry *entry,
                                  squall_job *job) {
  sq_head head = {.info.time_ms = entry->time_ms};
  const char *field = entry->field ? entry->field : "";
  if (snprintf(head.info.field, sizeof head.info.field, "%s", field) >= (int)sizeof head.info.field)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the name \"%s\" is over %zu bytes", field,
                   sizeof head.info.field - 1);
  if (entry->time_ms < 0 || entry->time_ms >= (int64_t)1 << 46)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the time is out of range");
  SQ_TRY(prepare_to_add(store, &head.info, job));
  entry->points = 0;
  if (!entry->hybrid) {
    SQ_TRY(sq_build_image(store->store, voxels, &head, job));
    head.info.max_error = voxels->rounding;
    return note_entry(store, &head, entry, job);
  }
  sq_original original = {.read = read_voxels, .context = voxels};
  SQ_TRY(sq_plan_image(voxels, true, &head, &original.tiles, &original.tile_count, job));
  original.rounding = voxels->rounding;
  squall_status status =
      sq_build_hybrid(store->store, &head, NULL, &original, entry->hybrid, &entry->points, job);
  free(original.tiles);
  SQ_TRY(status);
  return note_entry(store, &head, entry, job);
}

squall_status squall_store_add_image(squall_store *store, const squall_image *image,
                                     squall_entry *entry, squall_job *job) {
  return sq_store_add_voxels(store, &(sq_voxels){.image = *image}, entry, job);
}

squall_status squall_store_add_tree(squall_store *store, const squall_tree *tree,
                                    squall_entry *entry, squall_job *job) {
  tree = tree->whole ? tree->whole : tree;
  sq_head head = tree->head;
  SQ_TRY(prepare_to_add(store, &head.info, job));
  if (entry->hybrid && !tree->points) {
    head.recipe = 0;
    SQ_TRY(sq_hybrid_of_tree(store->store, &head, tree, entry->hybrid, &entry->points, job));
    return note_entry(store, &head, entry, job);
  }
  SQ_TRY(sq_copy_tree(store->store, &head, tree, job));
  entry->points = squall_tree_point_count(tree);
  return note_entry(store, &head, entry, job);
}

squall_status squall_tree_hybrid(squall_tree *tree, const squall_hybrid_options *options,
                                 squall_tree **hybrid, squall_job *job) {
  *hybrid = tree->points ? squall_tree_retain(tree) : NULL;
  if (*hybrid)
    return SQUALL_OK;
  squall_store *store;
  SQ_TRY(squall_store_open(NULL, SQUALL_STORE_ADD, &store, job));
  squall_status status =
      squall_store_add_tree(store, tree, &(squall_entry){.hybrid = options}, job);
  if (status == SQUALL_OK)
    status = squall_store_tree(store, 0, hybrid, job);
  squall_store_close(store);
  return status;
}
