/* The trees of radar files, kept as small stores that are named by their recipes. */
#include "dataset/dataset.h"

#include "base/folders.h"
#include "tree/open.h"
#include "tree/verify.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define ENDING ".cache.squall"

squall_status sq_choose_cache(squall_dataset *dataset, const char *folder, squall_job *job) {
  char usual[PATH_MAX];
  if (!folder || !*folder)
    folder = sq_cache_folder(usual) ? usual : NULL;
  dataset->cache_folder = folder ? strdup(folder) : NULL;
  return folder && !dataset->cache_folder ? SQ_NO_MEMORY(job) : SQUALL_OK;
}

typedef struct {
  char text[PATH_MAX];
} path;

static path path_of(const squall_dataset *dataset, int step, squall_field field) {
  path p;
  snprintf(p.text, sizeof p.text, "%s/%016" PRIx64 ENDING, dataset->cache_folder,
           (uint64_t)sq_recipe(dataset, step, field, &dataset->info.map));
  return p;
}

/* An entry that is damaged anywhere is removed, to be made again. */
static squall_tree *look_up(squall_dataset *dataset, const path *entry, int threads) {
  squall_job job = {.threads = threads};
  sq_store *store;
  sq_head *heads = NULL;
  size_t count = 0;
  squall_tree *tree = NULL;
  if (sq_store_open(entry->text, &store, &job) == SQUALL_OK &&
      sq_store_list(store, &heads, &count, &job) == SQUALL_OK && count == 1 &&
      sq_tree_open(store, heads, &tree, &job) == SQUALL_OK &&
      sq_verify_tree(tree, &job) == SQUALL_OK) {
    utimensat(AT_FDCWD, entry->text, NULL, 0);
    if (heads->warning[0])
      sq_note(&dataset->notes, "%s", heads->warning);
  } else {
    squall_tree_release(tree);
    tree = NULL;
    unlink(entry->text);
  }
  free(heads);
  sq_store_release(store);
  return tree;
}

typedef struct {
  char name[16 + sizeof ENDING];
  struct timespec used;
  int64_t bytes;
} cached;

static int newest_first(const void *left, const void *right) {
  const struct timespec *a = &((const cached *)left)->used, *b = &((const cached *)right)->used;
  return a->tv_sec != b->tv_sec ? SQ_ORDER(b->tv_sec, a->tv_sec) : SQ_ORDER(b->tv_nsec, a->tv_nsec);
}

/* Touches no file but its own kind. A tree that is open outlives its name. */
static void trim(const char *folder, int64_t limit) {
  DIR *listing = opendir(folder);
  if (!listing)
    return;
  cached *entries = NULL;
  size_t count = 0, capacity = 0;
  for (const struct dirent *found; (found = readdir(listing));) {
    struct stat status;
    if (strspn(found->d_name, "0123456789abcdef") != 16 ||
        strcmp(found->d_name + 16, ENDING) != 0 ||
        fstatat(dirfd(listing), found->d_name, &status, 0) != 0 ||
        !SQ_RESERVE(entries, capacity, count + 1))
      continue;
    entries[count] = (cached){.used = status.st_mtim, .bytes = status.st_size};
    memcpy(entries[count++].name, found->d_name, sizeof entries->name);
  }
  if (count > 0)
    qsort(entries, count, sizeof *entries, newest_first);
  for (size_t i = 0; i < count; i++) {
    limit -= entries[i].bytes;
    if (limit < 0)
      unlinkat(dirfd(listing), entries[i].name, 0);
  }
  free(entries);
  closedir(listing);
}

static squall_status build(squall_dataset *dataset, int step, squall_fields fields, bool on_disk,
                           squall_tree **trees, bool keep, squall_job *job) {
  sq_store *stores[SQ_FIELD_SLOTS] = {NULL};
  sq_head heads[SQ_FIELD_SLOTS];
  squall_status status = SQUALL_OK;
  for (squall_field field = 0; status == SQUALL_OK && field < SQ_FIELD_SLOTS; field++)
    if (fields & 1U << field)
      status = sq_store_replace(on_disk ? path_of(dataset, step, field).text : NULL, &stores[field],
                                job);
  if (status == SQUALL_OK)
    status =
        sq_build_step(dataset, step, fields, &dataset->info.map, stores, heads, NULL, keep, job);
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    bool made = status == SQUALL_OK && heads[field].id != 0 && !trees[field];
    if (made) {
      status = sq_store_commit(stores[field], job);
      sq_store_end_turn(stores[field]);
    }
    if (made && status == SQUALL_OK)
      status = sq_tree_open(stores[field], &heads[field], &trees[field], job);
    sq_store_release(stores[field]);
  }
  return status;
}

squall_status sq_step_trees(squall_dataset *dataset, int step, squall_fields fields,
                            squall_tree **trees, bool keep, squall_job *job) {
  if (!dataset->cache_folder)
    return build(dataset, step, fields, false, trees, keep, job);
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    if (!(fields & 1U << field))
      continue;
    path entry = path_of(dataset, step, field);
    trees[field] = look_up(dataset, &entry, job->threads);
    fields &= ~((squall_fields)(trees[field] != NULL) << field);
  }
  if (!fields)
    return SQUALL_OK;
  sq_make_folders(dataset->cache_folder);
  squall_status status = build(dataset, step, fields, true, trees, keep, job);
  trim(dataset->cache_folder, dataset->options.cache_bytes);
  if (status != SQUALL_WRITE_FAILED)
    return status;
  const char *cause = strstr(job->message, "cannot write");
  sq_note(&dataset->notes, "%s: %s. Working without the cache.", dataset->cache_folder,
          cause ? cause : job->message);
  return build(dataset, step, fields, false, trees, keep, job);
}
