/* Every kernel, on as little work as takes it through its branches, for Oclgrind to watch. */
#include "../devices/compare.h"

#include "squall/palette.h"

enum { PIXELS = 10 };

static void shrink(shot *s) {
  for (int axis = 0; axis < 2; axis++)
    s->view.projection[5 * axis] *= 1.5;
  s->view.width = s->view.height = PIXELS;
}

TEST(every_mode) {
  static float depths[PIXELS * PIXELS];
  for (size_t i = 0; i < SQ_COUNT(depths); i++)
    depths[i] = 1;
  shot *s = lumpy(40, PIXELS);
  shrink(s);
  s->view.depth = depths;
  s->options.surface_count = 1;
  s->options.surfaces[0] = 0.2;
  s->options.colors = &s->transfer;
  squall_renderer *renderer = squall_renderer_create();
  for (sq_program mode = 0; mode < SQ_FILL_COLUMNS; mode++) {
    s->options.shade = mode == SQ_CAST_SHADED;
    s->options.blend = mode == SQ_CAST_MAXIMUM    ? SQUALL_MAXIMUM_INTENSITY
                       : mode == SQ_CAST_SURFACES ? SQUALL_ISOSURFACES
                                                  : SQUALL_COMPOSITE;
    s->options.color_tree =
        mode == SQ_CAST_TWO_FIELD || mode == SQ_CAST_LIT_TWO_FIELD ? s->tree : NULL;
    s->options.look = mode >= SQ_CAST_LIT ? SQUALL_LIT : SQUALL_CLASSIC;
    assert_same_picture(s, renderer);
  }
  squall_renderer_destroy(renderer);
}

TEST(a_radar_is_gridded) {
  sq_device device;
  assert_int_equal(sq_choose_device(SQUALL_BACKEND_OPENCL, 0, &device, &(squall_job){0}),
                   SQUALL_OK);
  assert_true(device.card.rounds_exactly);
  radars r;
  simulate(&r, 1, 2, 3, true);
  squall_job job = {.warn = count_warning, .user = &(int){0}};
  squall_tree *trees[2];
  for (int k = 0; k < 2; k++) {
    squall_dataset_options options = {.backend = k ? SQUALL_BACKEND_OPENCL : SQUALL_BACKEND_CPU};
    assert_ok(job, grid(&r, options, SQUALL_REFLECTIVITY, &trees[k], &job));
  }
  assert_int_equal(*(int *)job.user, 0);
  assert_same_tree(trees[0], trees[1]);
  squall_tree_release(trees[0]);
  squall_tree_release(trees[1]);
  remove_files(&r);
}

TEST(a_radar_is_drawn_on_the_globe) {
  radars r;
  simulate(&r, 1, 9, 40, true);
  squall_job job = {0};
  squall_tree *tree;
  assert_ok(job, grid(&r, (squall_dataset_options){.backend = SQUALL_BACKEND_CPU},
                      SQUALL_REFLECTIVITY, &tree, &job));
  shot s;
  set_up(&s, tree, 1, (squall_camera){.position = {0, -50, 40}});
  shrink(&s);
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  squall_palette palette = squall_palette_for(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS);
  s.transfer = squall_palette_transfer(&palette, rgba);
  s.view.globe = 3;
  s.options.look = SQUALL_LIT;
  squall_renderer *renderer = squall_renderer_create();
  assert_same_picture(&s, renderer);
  squall_renderer_destroy(renderer);
  squall_tree_release(tree);
  remove_files(&r);
}

RUN_TESTS(CASE(every_mode), CASE(a_radar_is_gridded), CASE(a_radar_is_drawn_on_the_globe))
