/* A brick's checksum is zstd's, over its unpacked bytes, so checking a brick means unpacking it. */
#include "tree/verify.h"

#include "squall/store.h"
#include "squall/time.h"
#include "tree/open.h"
#include "tree/stored.h"

#include <stdlib.h>

enum { MOST_LISTED_FAULTS = 20 };

typedef struct {
  const squall_tree *tree;
  sq_codec **codecs; /* There is one for each thread. */
} verifying;

static squall_status verify_task(void *context, size_t node, int thread, squall_job *job) {
  const verifying *v = context;
  if ((v->tree->nodes[node].flags & (SQ_HAS_BRICK | SQ_MADE)) != SQ_HAS_BRICK)
    return SQUALL_OK;
  if (!v->codecs[thread])
    v->codecs[thread] = sq_codec_create();
  return v->codecs[thread] ? sq_unpack_stored(v->codecs[thread], v->tree, (int32_t)node, NULL, job)
                           : SQ_NO_MEMORY(job);
}

squall_status sq_verify_tree(const squall_tree *tree, squall_job *job) {
  const int threads = sq_thread_count(job);
  verifying v = {tree, (sq_codec **)calloc((size_t)threads, sizeof(sq_codec *))};
  if (!v.codecs)
    return SQ_NO_MEMORY(job);
  const squall_status status =
      sq_parallel(job, "Checking", (size_t)tree->head.node_count, verify_task, &v);
  for (int i = 0; i < threads; i++)
    sq_codec_destroy(v.codecs[i]);
  free((void *)v.codecs);
  return status == SQUALL_OK ? sq_store_check_totals(tree->store, &tree->head, job) : status;
}

squall_status sq_verify_stored(sq_store *store, const sq_head *head, squall_job *job) {
  if (head->damaged)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: the store is damaged: the description of a tree fails its check",
                   sq_store_name(store));
  squall_tree *tree;
  SQ_TRY(sq_tree_open(store, head, &tree, job));
  const squall_status status = sq_verify_tree(tree, job);
  squall_tree_release(tree);
  return status;
}

/* No transaction spans the check, which would lock writers out of a store at rest. So a tree may be
 * replaced while it is read, and that is no damage. */
static squall_status verify_trees(sq_store *store, const sq_head *heads, size_t count,
                                  squall_job *job) {
  size_t faults = 0;
  for (const sq_head *head = heads; head < heads + count; head++) {
    const squall_status status = sq_verify_stored(store, head, job);
    if (status != SQUALL_BAD_INPUT)
      SQ_TRY(status);
    else if (sq_store_still_has(store, head) && ++faults <= MOST_LISTED_FAULTS)
      sq_warn(job, "%s (tree %lld: %s at %s)", job->message, (long long)head->id, head->info.field,
              squall_time_format(head->info.time_ms).text);
  }
  if (faults > 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: the store is damaged in %zu of its %zu trees. Build it again from the "
                   "same files to repair it.",
                   sq_store_name(store), faults, count);
  SQ_TRY(sq_store_check_strays(store, job));
  return sq_store_check_pages(store, job);
}

squall_status squall_store_verify(const char *path, squall_job *job) {
  sq_store *store;
  SQ_TRY(sq_store_open(path, &store, job));
  sq_store_hold(store);
  sq_head *heads;
  size_t count;
  squall_status status = sq_store_list_all(store, &heads, &count, job);
  if (status == SQUALL_OK)
    status = verify_trees(store, heads, count, job);
  free(heads);
  sq_store_release(store);
  return status;
}
