/* What must not change a picture: the pool, the threads, tiling, and the step between levels. */
#include "pictures.h"

#include <unistd.h>

static const squall_camera close_up = {.position = {1.2, -1.9, 0.9}, .view_angle_deg = 35};

static shot *lumpy(void) {
  static shot s;
  set_up(&s, s.tree ? s.tree : tree_of(rounded_lumps, cube_of(200)), 6, close_up);
  s.options.quality = 2;
  return &s;
}

TEST(a_pool_of_a_few_bricks_gives_the_same_picture) {
  shot *s = lumpy();
  squall_renderer *renderer = squall_renderer_create();
  picture large = draw_with(renderer, s), small;
  assert_true(squall_renderer_report(renderer).bricks_loaded > 100);
  draw_with(renderer, s);
  assert_int_equal(squall_renderer_report(renderer).bricks_loaded, 0);
  static const int pools[] = {3, 9, 60};
  for (size_t i = 0; i < SQ_COUNT(pools); i++) {
    squall_job job = {.threads = 4};
    limit_pool(s, pools[i]);
    assert_ok(job, squall_render(renderer, s->tree, &s->view, &s->transfer, &s->options,
                                 small.at[0][0], &job));
    assert_int_equal(squall_renderer_report(renderer).bricks_held, pools[i]);
    assert_int_equal(largest_difference(&large, &small), 0);
  }
  squall_renderer_destroy(renderer);
}

static int64_t bricks_for(squall_renderer *renderer, const shot *s) {
  draw_with(renderer, s);
  return squall_renderer_report(renderer).bricks_loaded;
}

static int64_t bricks_from_cold(const shot *s) {
  squall_renderer *renderer = squall_renderer_create();
  int64_t count = bricks_for(renderer, s);
  squall_renderer_destroy(renderer);
  return count;
}

TEST(only_bricks_that_rays_need_are_loaded) {
  shot *s = lumpy();
  int64_t all = bricks_from_cold(s);
  s->options.quality = 0.25;
  assert_true(bricks_from_cold(s) < all / 4); /* a coarser level */
  s = lumpy();
  for (int i = 0; i < STEPS; i++)
    s->rgba[i][3] = 1;
  assert_true(bricks_from_cold(s) < all * 2 / 3); /* hidden ones */
  s = lumpy();
  for (int i = 0; i < STEPS * 0.9; i++)
    s->rgba[i][3] = 0;
  assert_true(bricks_from_cold(s) < all * 2 / 3); /* transparent ones */
}

TEST(the_brick_used_longest_ago_makes_way) {
  shot *s = lumpy();
  squall_camera views[3];
  int64_t needs[3];
  for (int i = 0; i < 3; i++) { /* three shafts that share no brick */
    double x = 0.7 * i - 0.7;
    views[i] = (squall_camera){{x, -3, 0.4}, {x, 0, 0.4}, .parallel_scale = 0.03};
    look(s, views[i]);
    needs[i] = bricks_from_cold(s);
  }
  limit_pool(s, needs[0] + SQ_MAX(needs[1], needs[2]));
  squall_renderer *renderer = squall_renderer_create();
  static const int order[] = {0, 1, 0, 2, 0};
  for (int i = 0; i < 5; i++) {
    look(s, views[order[i]]);
    assert_int_equal(bricks_for(renderer, s), i > 0 && order[i] == 0 ? 0 : needs[order[i]]);
  }
  look(s, views[1]);
  assert_true(bricks_for(renderer, s) > 0);
  squall_renderer_destroy(renderer);
}

TEST(a_hurried_frame_stands_coarser_bricks_in_and_then_catches_up) {
  shot *s = lumpy();
  picture finished = draw(s);
  int64_t all = bricks_from_cold(s);
  s->options.hurry = true;
  squall_renderer *renderer = squall_renderer_create();
  picture p = draw_with(renderer, s);
  assert_false(squall_renderer_report(renderer).finished);
  assert_true(squall_renderer_report(renderer).bricks_loaded < all / 8);
  double error = 0;
  for (int i = 0; i < SIDE * SIDE; i++)
    error += abs(p.at[i / SIDE][i % SIDE][3] - finished.at[i / SIDE][i % SIDE][3]);
  assert_true(error / (SIDE * SIDE) < 8);
  for (int frame = 0; frame < 5000 && !squall_renderer_report(renderer).finished; frame++) {
    usleep(2000);
    p = draw_with(renderer, s);
  }
  assert_int_equal(largest_difference(&finished, &p), 0);
  squall_renderer_destroy(renderer);
}

TEST(tiles_of_a_screenshot_join_up) {
  shot *s = lumpy();
  s->options.quality = 1;
  picture whole = draw(s), joined;
  squall_view full = s->view;
  for (int tile = 0; tile < 4; tile++) {
    s->view = full;
    s->view.width = s->view.height = SIDE / 2;
    for (int axis = 0; axis < 2; axis++) {
      s->view.projection[5 * axis] *= 2;
      s->view.projection[4 * axis + 2] = tile >> axis & 1 ? 1 : -1;
    }
    picture part = draw(s);
    for (size_t row = 0; row < SIDE / 2; row++)
      memcpy(joined.at[tile / 2 * SIDE / 2 + row][tile % 2 * SIDE / 2],
             (uint8_t *)&part + row * SIDE * 2, SIDE * 2UL);
  }
  assert_true(largest_difference(&whole, &joined) <= 1);
}

/* Raising the quality does to the choice of level what zooming does, and the picture holds still.
 */
TEST(levels_fade_into_each_other) {
  shot *s = lumpy();
  look(s, (squall_camera){.position = {0.05, -4, 0.02}, .parallel_scale = 1});
  s->options.quality = 0.4;
  picture first = draw(s), before = first;
  int largest_step = 0;
  for (int i = 1; i <= 70; i++) {
    s->options.quality = 0.4 * pow(2, i / 70.0);
    picture now = draw(s);
    largest_step = SQ_MAX(largest_step, largest_difference(&before, &now));
    before = now;
  }
  int whole = largest_difference(&first, &before);
  require(whole > 15 && largest_step <= whole / 4, "a step of %d in %d", largest_step, whole);
}

TEST(impossible_requests_are_refused) {
  squall_renderer *renderer = squall_renderer_create();
  for (int fault = 0; fault < 6; fault++) {
    shot *s = lumpy();
    s->view.width = fault == 0 ? 0 : SIDE;
    s->view.view[3] = fault == 1 ? NAN : s->view.view[3];
    s->view.model[10] = fault != 2;
    s->transfer.unit_distance = fault != 3;
    s->transfer.count = fault == 4 ? 0 : STEPS;
    s->options.quality = fault == 5 ? NAN : 1;
    picture p;
    assert_int_equal(squall_render(renderer, s->tree, &s->view, &s->transfer, &s->options,
                                   p.at[0][0], &(squall_job){0}),
                     SQUALL_BAD_ARGUMENT);
  }
  squall_renderer_destroy(renderer);
}

RUN_TESTS(CASE(a_pool_of_a_few_bricks_gives_the_same_picture),
          CASE(only_bricks_that_rays_need_are_loaded), CASE(the_brick_used_longest_ago_makes_way),
          CASE(a_hurried_frame_stands_coarser_bricks_in_and_then_catches_up),
          CASE(tiles_of_a_screenshot_join_up), CASE(levels_fade_into_each_other),
          CASE(impossible_requests_are_refused))
