/* The parts of a figure that need no pixels: its lens, its labels, its ticks and its camera. */
#include "support.h"

#include "figure/labels.h"

static sq_sheet sheet_of(squall_camera camera) {
  sq_sheet sheet = {.whole = {800, 450}};
  camera.up[2] = 1;
  camera.view_angle_deg = 30;
  assert_true(squall_view_from_camera(&camera, 800, 450, 1, &sheet.view));
  return sheet;
}

TEST(a_pixel_leads_back_to_its_ground) {
  for (int form = 0; form < 4; form++) {
    const bool globe = form & 1;
    const sq_sheet sheet = sheet_of(
        (squall_camera){{40, -300, 200}, {10, 20, 0}, .parallel_scale = form & 2 ? 90 : 0});
    const sq_lens lens = sq_lens_of(&sheet, globe, 1.5);
    double middle[2];
    assert_true(sq_pixel_at(&lens, (double[]){10, 20, 1.5 * globe}, middle));
    assert_near(middle[0], 400, 1e-6);
    for (int i = 0; i < 100; i++) {
      const double pixel[2] = {random_between(0, 800), random_between(0, 450)};
      double point[3], back[2] = {NAN, NAN};
      assert_true(sq_ground_under(&lens, pixel, point) && sq_pixel_at(&lens, point, back));
      assert_near(hypot(back[0] - pixel[0], back[1] - pixel[1]), 0, 1e-6);
      assert_near(globe ? hypot(hypot(point[0], point[1]), point[2] + 6371) - 6371 : point[2], 1.5,
                  1e-6);
    }
  }
}

TEST(labels_never_touch_each_other_or_leave_the_figure) {
  const sq_sheet sheet = sheet_of((squall_camera){{0, -300, 200}, .parallel_scale = 0});
  sq_canvas canvas = sq_canvas_open(&sheet);
  const sq_lens lens = sq_lens_of(&sheet, false, 0);
  sq_labels labels = {&canvas, &lens, .count = 0};
  sq_reserve_space(&labels, (sq_rectangle){700, 200, 790, 440});
  for (int i = 0; i < 600; i++)
    sq_place_label(&labels, (sq_label_style){{12, false, 0}, 2, 0},
                   (double[]){random_between(-250, 250), random_between(-400, 400), 0},
                   i % 2 ? "Enid" : "Oklahoma City");
  assert_in_range(labels.count, 60, SQ_MOST_LABELS);
  for (const sq_rectangle *a = labels.taken; a < labels.taken + labels.count; a++) {
    assert_true(a->left >= 0 && a->top >= 0 && a->right <= 800 && a->bottom <= 450);
    for (const sq_rectangle *b = labels.taken; b < a; b++)
      assert_true(a->left > b->right || b->left > a->right || a->top > b->bottom ||
                  b->top > a->bottom);
  }
  sq_canvas_close(&canvas);
}

TEST(ticks_are_round) {
  static const double cases[][5] = {{12, 80, 20, 10, 7},
                                    {-60, 60, -60, 20, 7},
                                    {0.2, 1.05, 0.2, 0.1, 9},
                                    {-0.02, 0.02, -0.02, 0.005, 9}};
  double ticks[SQ_MOST_TICKS];
  for (size_t i = 0; i < SQ_COUNT(cases); i++) {
    const int count = sq_find_ticks(cases[i][0], cases[i][1], ticks);
    assert_int_equal(count, (int)cases[i][4]);
    for (int k = 0; k < count; k++)
      assert_near(ticks[k], cases[i][2] + k * cases[i][3], 1e-12);
  }
  assert_int_equal(sq_find_ticks(3, 3, ticks), 0);
}

TEST(a_camera_under_the_ground_is_lifted_about_its_focus) {
  squall_camera camera = {{30, -40, -25}, {0, 0, 10}, {0.6, 0, 0.8}, .view_angle_deg = 30};
  const double distance = hypot(50, 35), least = 2 * M_PI / 180;
  assert_true(sq_keep_above_ground(&camera, false));
  assert_near(camera.position[0], 0.6 * distance * cos(least), 1e-9);
  assert_near(camera.position[1], -0.8 * distance * cos(least), 1e-9);
  assert_near(camera.position[2], 10 + distance * sin(least), 1e-9);
  assert_near(camera.up[2], 1, 0);
  camera.position[2] = 40;
  assert_false(sq_keep_above_ground(&camera, false));
}

RUN_TESTS(CASE(a_pixel_leads_back_to_its_ground),
          CASE(labels_never_touch_each_other_or_leave_the_figure), CASE(ticks_are_round),
          CASE(a_camera_under_the_ground_is_lifted_about_its_focus))
