/* Comparing the trees and the pictures of two back ends. */
#ifndef SQ_COMPARE_H
#define SQ_COMPARE_H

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

static inline void assert_same_picture(shot *s, squall_renderer *on_device) {
  s->options.backend = SQUALL_BACKEND_CPU;
  picture expected = draw(s);
  s->options.backend = backend_under_test();
  picture p = draw_with(on_device, s);
  double found = psnr(&expected, &p, s->view.width * s->view.height);
  require(found >= 45, "%.1f dB", found);
}

static inline shot *lumpy(int side, int pixels) {
  static shot s;
  squall_tree_release(s.tree);
  set_up(&s, tree_of(rounded_lumps, cube_of(side)), 6,
         (squall_camera){.position = {2.5, -3.5, 1.7}});
  s.view.width = s.view.height = pixels;
  s.options.quality = 8.0 * 24 / pixels * side / 192;
  return &s;
}

static inline void count_warning(void *user, const char *message) {
  assert_non_null(strstr(message, "the GPU has failed"));
  ++*(int *)user;
}

#endif
