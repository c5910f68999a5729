/* Comparing the trees of two back ends. */
#ifndef SQ_TREES_H
#define SQ_TREES_H

#include "../unit/radars.h"

#include "tree/tree.h"

static inline void assert_same_tree(const squall_tree *a, const squall_tree *b) {
  sq_brick_reader readers[2] = {{0}};
  squall_job job = {0};
  assert_int_equal(a->head.node_count, b->head.node_count);
  assert_memory_equal(a->nodes, b->nodes, (size_t)a->head.node_count * sizeof *a->nodes);
  for (int32_t node = 0; node < a->head.node_count; node++) {
    assert_ok(job, sq_read_brick(&readers[0], a, node, &job));
    assert_ok(job, sq_read_brick(&readers[1], b, node, &job));
    assert_int_equal(memcmp(readers[0].codes, readers[1].codes, SQ_BRICK_VOXELS * 2UL), 0);
  }
  sq_brick_reader_free(&readers[0]);
  sq_brick_reader_free(&readers[1]);
}

static inline void count_warning(void *user, const char *message) {
  assert_non_null(strstr(message, "the GPU has failed"));
  ++*(int *)user;
}

#endif
