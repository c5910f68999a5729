/* A device gives the pictures and the trees that the processor does. */
#include "compare.h"

#include "squall/palette.h"

TEST(every_mode_form_and_size_of_picture) {
  static float depths[SIDE * SIDE];
  for (int i = 0; i < SIDE * SIDE; i++)
    depths[i] = (float)random_between(0.8, 1.05);
  static const int sizes[][2] = {{SIDE, SIDE}, {67, 45}, {17, 95}, {95, 31}};
  const squall_camera cameras[] = {{.position = {2.5, -3.5, 1.7}},
                                   {.position = {0, -4, 0}, .parallel_scale = 1},
                                   {{0.3, -0.4, 0.1}, {0, 1, 0.3}, .view_angle_deg = 70}};
  squall_renderer *renderer = squall_renderer_create();
  for (int form = 0; form < 2; form++) {
    shot s;
    set_up(&s, tree_of(form ? lumps : rounded_lumps, cube_of(100)), 6, cameras[0]);
    for (int i = 0; i < 12; i++) {
      int mode = i % 4;
      look(&s, cameras[i % 3]);
      s.view.width = sizes[(i / 4 + mode) % 4][0];
      s.view.height = sizes[(i / 4 + mode) % 4][1];
      s.view.projection[10] =
          i % 3 == 0 ? -10.0 / 8 : s.view.projection[10]; /* planes at 1 and 9 */
      s.view.projection[11] = i % 3 == 0 ? -18.0 / 8 : s.view.projection[11];
      s.view.depth = i % 3 == 0 ? depths : NULL;
      s.options.shade = mode == 1;
      s.options.blend = mode == 2 ? SQUALL_MAXIMUM_INTENSITY : SQUALL_COMPOSITE;
      s.options.quality = mode == 3 ? 0.7 : 1.5; /* 0.7 blends two levels */
      s.options.device_pool_bytes = i >= 8;      /* the fewest slots */
      assert_same_picture(&s, renderer);
    }
    squall_tree_release(s.tree);
  }
  squall_renderer_destroy(renderer);
}

/* A smooth field of few codes, as velocity is. Its gradient is about a code to a voxel, so it shows
 * any rounding in the filter. */
static double swirl(double x, double y, double z) {
  return round(40 * (0.5 + 0.25 * sin(2 * x + y) + 0.25 * cos(3 * y) * z)) / 40;
}

TEST(close_ups_of_shading_and_of_isosurfaces) {
  shot s;
  set_up(&s, tree_of(swirl, cube_of(40)), 8,
         (squall_camera){{0.5, -1.6, 0.3}, {0.3, -0.8, 0.2}, .view_angle_deg = 30});
  squall_renderer *renderer = squall_renderer_create();
  s.options.shade = true;
  s.options.specular = 0.5;
  assert_same_picture(&s, renderer);
  s.options.blend = SQUALL_ISOSURFACES;
  s.options.surface_count = 2;
  memcpy(s.options.surfaces, (double[]){0.46, 0.61}, 2 * sizeof(double));
  assert_same_picture(&s, renderer);
  squall_renderer_destroy(renderer);
  squall_tree_release(s.tree);
}

/* The seats of the cut change hands, and the anchor moves, while the renderer keeps its records. */
TEST(a_flight_gives_the_pictures_of_new_renderers) {
  shot s;
  set_up(&s,
         tree_of(rounded_lumps,
                 (squall_lattice){{9000, 40, 40}, {-30, -1, -1}, {1.0 / 150, 0.05, 0.05}}),
         6, (squall_camera){.position = {0, -4, 0}});
  squall_renderer *renderer = squall_renderer_create();
  for (int i = 0; i < 8; i++) {
    const double x = random_between(-28, 0);
    look(&s, (squall_camera){.position = {x + 1, -random_between(2, 5), 1}, .focal_point = {x}});
    assert_same_picture(&s, renderer);
    picture kept = draw_with(renderer, &s), fresh = draw(&s);
    assert_int_equal(largest_difference(&fresh, &kept), 0);
  }
  squall_renderer_destroy(renderer);
  squall_tree_release(s.tree);
}

TEST(a_picture_of_one_pixel_or_of_nothing) {
  shot s;
  set_up(&s, tree_of(lumps, cube_of(40)), 60,
         (squall_camera){.position = {-0.6, -4, -0.6}, .focal_point = {-0.6, 0, -0.6}});
  s.view.width = s.view.height = 1;
  assert_true(draw(&s).at[0][0][3] > 250);
  look(&s, (squall_camera){.position = {0, -4, 0}, .focal_point = {0, -8, 0}});
  picture p = draw(&s), blank = {0};
  assert_memory_equal(&p, &blank, sizeof p);
  squall_tree_release(s.tree);
}

TEST(mosaics_are_the_same_to_the_bit) {
  radars r;
  simulate(&r, 3, 8, 32, true);
  squall_renderer *renderer = squall_renderer_create();
  static const struct {
    squall_field field;
    squall_merge merge;
  } kinds[] = {{SQUALL_REFLECTIVITY, SQUALL_MERGE_MEAN},
               {SQUALL_REFLECTIVITY, SQUALL_MERGE_MAXIMUM},
               {SQUALL_VELOCITY, SQUALL_MERGE_NEAREST}};
  for (size_t i = 0; i < SQ_COUNT(kinds); i++) {
    int warnings = 0;
    squall_job job = {.warn = count_warning, .user = &warnings};
    squall_tree *trees[2];
    for (int k = 0; k < 2; k++) {
      squall_dataset_options options = {.merge = kinds[i].merge,
                                        .backend = k ? backend_under_test() : SQUALL_BACKEND_CPU,
                                        .device = device_under_test()};
      assert_ok(job, grid(&r, options, kinds[i].field, &trees[k], &job));
    }
    assert_int_equal(warnings, 0);
    assert_true(squall_tree_describe(trees[0]).brick_count > 100);
    assert_same_tree(trees[0], trees[1]);
    shot s;
    set_up(&s, trees[1], 1, (squall_camera){.position = {20, -90, 50}});
    float rgba[4 * SQUALL_PALETTE_SAMPLES];
    squall_palette palette = squall_palette_for(kinds[i].field, SQUALL_PALETTE_NWS);
    s.transfer = squall_palette_transfer(&palette, rgba);
    s.transfer.unit_distance = 1;
    assert_same_picture(&s, renderer);
    squall_tree_release(trees[0]);
    squall_tree_release(trees[1]);
  }
  squall_renderer_destroy(renderer);
  remove_files(&r);
}

RUN_TESTS(CASE(every_mode_form_and_size_of_picture), CASE(close_ups_of_shading_and_of_isosurfaces),
          CASE(a_flight_gives_the_pictures_of_new_renderers),
          CASE(a_picture_of_one_pixel_or_of_nothing), CASE(mosaics_are_the_same_to_the_bit))
