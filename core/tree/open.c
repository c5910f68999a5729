/* A tree starts as a stored one, and becomes a hybrid if any of its nodes is made from points. */
#include "tree/open.h"

#include "store/handle.h"
#include "tree/hybrid.h"
#include "tree/stored.h"

squall_status sq_tree_open(sq_store *store, const sq_head *head, squall_tree **tree,
                           squall_job *job) {
  *tree = sq_tree_create(&sq_stored_kind, head);
  if (!*tree)
    return SQ_NO_MEMORY(job);
  squall_status status = sq_load_nodes(*tree, store, job);
  if (status == SQUALL_OK)
    status = sq_load_points(*tree, job);
  if (status != SQUALL_OK) {
    squall_tree_release(*tree);
    *tree = NULL;
  }
  return status;
}

squall_status squall_store_tree(squall_store *store, int index, squall_tree **tree,
                                squall_job *job) {
  *tree = NULL;
  if (index < 0 || (size_t)index >= store->count)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "%s: there is no tree %d", sq_store_name(store->store),
                   index);
  return sq_tree_open(store->store, &store->heads[index], tree, job);
}
