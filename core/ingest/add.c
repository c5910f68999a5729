/* Adds images and trees to a squall_store, as full trees or as hybrids. */
#include "ingest/add.h"

#include "grid/info.h"
#include "hybrid/recode.h"
#include "store/handle.h"
#include "tree/copy.h"
#include "tree/hybrid.h"
#include "tree/image.h"

#include <stdio.h>
#include <stdlib.h>

/* Takes the turn to write, and checks that the tree fits among those that the store has by then. */
static squall_status prepare_to_add(squall_store *s, const squall_tree_info *info,
                                    squall_job *job) {
  if (!s->has_turn) {
    SQ_TRY(sq_store_take_turn(s->store, job));
    SQ_TRY(sq_list_trees(s, job));
    s->has_turn = true;
  }
  const squall_tree_info *old = s->count > 0 ? &s->heads->info : info;
  if (sq_is_radar(old) != sq_is_radar(info))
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
  return sq_list_trees(s, job);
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
  tree = sq_whole_tree(tree);
  sq_head head = tree->head;
  SQ_TRY(prepare_to_add(store, &head.info, job));
  if (entry->hybrid && !sq_is_hybrid(tree)) {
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
  *hybrid = sq_is_hybrid(tree) ? squall_tree_retain(tree) : NULL;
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
