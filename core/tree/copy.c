/* Bricks and points are copied as they are packed, so a copy loses nothing. */
#include "tree/copy.h"

#include "store/points.h"
#include "tree/hybrid.h"
#include "tree/verify.h"

#include <stdlib.h>

static squall_status copy(sq_store *store, const sq_head *head, const squall_tree *tree,
                          uint8_t *packed, squall_job *job) {
  if (sq_is_hybrid(tree))
    SQ_TRY(sq_store_allow_points(store, sq_has_rounded_points(tree), job));
  for (const sq_node *node = tree->nodes; node < tree->nodes + head->node_count; node++) {
    size_t size = SQ_MAX_POINT_BYTES;
    SQ_TRY(sq_store_get_brick(tree->store, &tree->head, node->key, packed, &size, job));
    if (size > 0)
      SQ_TRY(sq_store_put_brick(store, head->id, node->key, packed, size, job));
    else if ((node->flags & (SQ_HAS_BRICK | SQ_MADE)) == SQ_HAS_BRICK)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the store is damaged: a brick is missing",
                     sq_store_name(tree->store));
  }
  return sq_store_finish_tree(store, head, tree->nodes, tree->sources, job);
}

squall_status sq_copy_tree(sq_store *store, sq_head *head, const squall_tree *tree,
                           squall_job *job) {
  SQ_TRY(sq_verify_tree(tree, job));
  SQ_TRY(sq_store_begin_tree(store, head, job));
  uint8_t *packed = malloc(SQ_MAX_POINT_BYTES);
  squall_status status = packed ? copy(store, head, tree, packed, job) : SQ_NO_MEMORY(job);
  free(packed);
  if (status != SQUALL_OK)
    sq_store_abandon_tree(store);
  return status;
}
