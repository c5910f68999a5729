/* The life of a store: opening it to read or to write, and releasing it. */
#include "store/log.h"

#include "base/system.h"

#include <stdlib.h>
#include <string.h>

/* Returns a store with no connection yet, in memory if `path` is NULL, or NULL if out of memory. */
static sq_store *create(const char *path) {
  sq_store *store = calloc(1, sizeof *store);
  char *name = strdup(path ? path : "the store in memory");
  if (!store || !name) {
    free(store);
    free(name);
    return NULL;
  }
  store->references = 1;
  sq_brief_lock_init(&store->lock);
  store->name = name;
  store->in_memory = !path;
  return store;
}

squall_status sq_store_open(const char *path, sq_store **store, squall_job *job) {
  *store = create(path);
  const squall_status status = *store ? sq_store_open_file(*store, job) : SQ_NO_MEMORY(job);
  if (status != SQUALL_OK) {
    sq_store_release(*store);
    *store = NULL;
  }
  return status;
}

static squall_status make(const char *path, bool replaces, sq_store **store, squall_job *job) {
  *store = create(path);
  if (!*store)
    return SQ_NO_MEMORY(job);
  (*store)->writable = true;
  (*store)->replaces = replaces;
  const squall_status status = sq_store_take_turn(*store, job);
  if (status == SQUALL_OK)
    return status;
  (*store)->writable = false; /* leave a stranger's database as it is */
  sq_store_release(*store);
  *store = NULL;
  return status;
}

squall_status sq_store_edit(const char *path, sq_store **store, squall_job *job) {
  return make(path, false, store, job);
}

squall_status sq_store_replace(const char *path, sq_store **store, squall_job *job) {
  return make(path, true, store, job);
}

sq_store *sq_store_retain(sq_store *store) {
  store->references++;
  return store;
}

void sq_store_release(sq_store *store) {
  if (!store || --store->references > 0)
    return;
  if (store->writable && store->db)
    sq_store_stop_writing(store);
  sq_store_disconnect(store);
  sq_atomic_file_end(&store->atomic_file);
  sq_writer_lock_drop(&store->turn);
  pthread_mutex_destroy(&store->lock);
  free(store->name);
  free(store);
}
