/* Finds the damage in a store that is about to be written, so that the build makes those trees
 * again from their files. Damage that these files cannot mend is never thrown away. */
#include "dataset/save.h"

#include "tree/copy.h"
#include "tree/open.h"
#include "tree/verify.h"

#include <stdlib.h>

/* Whether this build makes a tree of that field and time. */
static bool is_planned(const sq_saving *s, squall_fields fields, const sq_head *head) {
  squall_field field;
  const int step = squall_dataset_nearest(s->dataset, head->info.time_ms);
  return s->dataset->times[step] == head->info.time_ms && sq_field_find(head->info.field, &field) &&
         fields & 1U << field && strcmp(head->info.field, squall_field_name(field)) == 0;
}

static squall_status cannot_repair(squall_job *job) {
  return SQ_FAIL(job, SQUALL_BAD_INPUT,
                 "%s. These files and fields cannot repair that. Build all of the store again, or "
                 "start a new one.",
                 job->message);
}

static squall_status copy_sound_trees(const sq_saving *s, sq_store *copy, squall_job *job) {
  for (const sq_head *old = s->old; old < s->old + s->old_count; old++) {
    if (old->damaged)
      continue;
    sq_head head = *old;
    squall_tree *tree;
    squall_status status = sq_tree_open(s->store, old, &tree, job);
    if (status == SQUALL_OK)
      status = sq_copy_tree(copy, &head, tree, job);
    squall_tree_release(tree);
    SQ_TRY(status == SQUALL_BAD_INPUT ? cannot_repair(job) : status);
  }
  return sq_store_commit_over(copy, s->store, job);
}

/* It is not safe to write into a file whose pages are damaged, so the sound trees move to a new
 * file, which then takes the old one's name. */
static squall_status move_to_new_file(sq_saving *s, squall_job *job) {
  sq_store *copy;
  SQ_TRY(sq_store_replace(sq_store_name(s->store), &copy, job));
  const squall_status status = copy_sound_trees(s, copy, job);
  sq_store_release(status == SQUALL_OK ? s->store : copy);
  SQ_TRY(status);
  s->store = copy;
  free(s->old);
  return sq_store_list(copy, &s->old, &s->old_count, job);
}

squall_status sq_find_damage(sq_saving *s, squall_fields fields, squall_job *job) {
  size_t damaged = 0;
  char first[sizeof job->message] = "";
  for (sq_head *head = s->old; head < s->old + s->old_count; head++) {
    const bool planned = is_planned(s, fields, head);
    const squall_status status =
        planned || head->damaged ? sq_verify_stored(s->store, head, job) : SQUALL_OK;
    if (status != SQUALL_BAD_INPUT) {
      SQ_TRY(status);
      continue;
    }
    if (!planned)
      return cannot_repair(job);
    head->damaged = true;
    if (damaged++ == 0)
      memcpy(first, job->message, sizeof first);
  }
  const bool strays = sq_store_check_strays(s->store, job) != SQUALL_OK;
  if (damaged == 0 && !strays)
    return SQUALL_OK;
  if (damaged > 0)
    sq_warn(job, "%s. %zu %s built again.", first, damaged, damaged == 1 ? "tree is" : "trees are");
  else
    sq_warn(job, "%s. What is left of that tree is removed.", job->message);
  if (sq_store_check_pages(s->store, job) != SQUALL_OK)
    return move_to_new_file(s, job);
  SQ_TRY(sq_store_drop_strays(s->store, job));
  return sq_store_commit(s->store, job);
}
