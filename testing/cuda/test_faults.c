/* A card that is small, short of memory, or fails at each call in turn. Needs the stand-in. */
#include "stand_in.h"
#include "trees.h"

#include <dlfcn.h>

static stand_in_state *fresh_card(void) {
  static stand_in_state *card, usual;
  if (!card) {
    card = dlsym(dlopen(getenv("SQUALL_CUDA_MODULE"), RTLD_NOW), "squall_stand_in");
    require(card, "SQUALL_CUDA_MODULE must name the stand-in");
    usual = *card;
  }
  assert_int_equal(card->held, 0); /* whatever came before left nothing behind */
  assert_int_equal(card->used, 0);
  *card = usual;
  return card;
}

/* Once with the device lost for good, and once with one call short of memory. */
static stand_in_state *failing_card(long turn) {
  stand_in_state *card = fresh_card();
  card->fail_at = turn / 2 + 1;
  card->lost = turn % 2;
  card->failure = card->lost ? cudaErrorLaunchFailure : cudaErrorMemoryAllocation;
  return card;
}

static shot *lumpy(int side, int pixels) {
  static shot s;
  squall_tree_release(s.tree);
  set_up(&s, tree_of(rounded_lumps, cube_of(side)), 6,
         (squall_camera){.position = {2.5, -3.5, 1.7}});
  s.view.width = s.view.height = pixels;
  s.options.quality = 8.0 * 24 / pixels * side / 192;
  return &s;
}

TEST(a_frame_survives_a_failure_at_each_call) {
  static float depths[24 * 24];
  for (size_t i = 0; i < SQ_COUNT(depths); i++)
    depths[i] = 1;
  shot *s = lumpy(50, 24);
  s->view.depth = depths;
  s->options.device_pool_bytes = (size_t)7 << 16;
  stand_in_state *card = fresh_card();
  picture expected = draw(s);
  long calls = card->calls;
  int fell_back = 0, refused = 0, recovered = 0;
  for (long turn = 0; turn < 2 * calls; turn++) {
    failing_card(turn);
    int warnings = 0;
    squall_job job = {.warn = count_warning, .user = &warnings};
    squall_renderer *renderer = squall_renderer_create();
    s->options.backend = turn / 2 % 2 ? SQUALL_BACKEND_AUTO : SQUALL_BACKEND_CUDA;
    for (int frame = 0; frame < 2; frame++) {
      picture p = {0};
      squall_status status =
          squall_render(renderer, s->tree, &s->view, &s->transfer, &s->options, p.at[0][0], &job);
      if (status == SQUALL_NO_DEVICE && s->options.backend == SQUALL_BACKEND_CUDA) {
        assert_non_null(strstr(job.message, "CUDA cannot be used: cuda"));
        refused++;
        continue;
      }
      assert_ok(job, status);
      assert_true(psnr(&expected, &p, 24 * 24) >= 45);
    }
    squall_render_report report = squall_renderer_report(renderer);
    bool on_device = strcmp(report.backend, "cuda") == 0;
    assert_in_range(warnings, 0, !on_device);
    assert_true(warnings == 0 || strstr(report.backend_note, "cuda"));
    fell_back += warnings;
    recovered += on_device && report.bricks_held < 7;
    squall_renderer_destroy(renderer);
  }
  fresh_card();
  require(calls > 60 && fell_back > 50 && refused > 3 && recovered > 20, "%ld calls: %d, %d, %d",
          calls, fell_back, refused, recovered);
}

TEST(gridding_survives_a_failure_at_each_call) {
  radars r;
  simulate(&r, 1, 1, 4, true);
  squall_job job = {.threads = 1};
  squall_tree *expected, *tree;
  stand_in_state *card = fresh_card();
  assert_ok(job, grid(&r, (squall_dataset_options){0}, SQUALL_REFLECTIVITY, &expected, &job));
  long calls = card->calls;
  assert_true(card->launches > 0 && squall_tree_describe(expected).brick_count > 0);
  int warnings = 0;
  for (long call = 0; call < calls; call++) {
    failing_card(2 * call + call % 2);
    int before = warnings;
    job = (squall_job){.threads = 1, .warn = count_warning, .user = &warnings};
    assert_ok(job, grid(&r, (squall_dataset_options){0}, SQUALL_REFLECTIVITY, &tree, &job));
    assert_same_tree(expected, tree);
    assert_in_range(warnings - before, 0, 1);
    squall_tree_release(tree);
  }
  assert_true(warnings > calls / 2);
  failing_card(1);
  assert_int_equal(grid(&r, (squall_dataset_options){.backend = SQUALL_BACKEND_CUDA},
                        SQUALL_REFLECTIVITY, &tree, &job),
                   SQUALL_NO_DEVICE);
  fresh_card();
  squall_tree_release(expected);
  remove_files(&r);
}

static int64_t bricks_held(const shot *s, const picture *expected) {
  squall_renderer *renderer = squall_renderer_create();
  picture p = draw_with(renderer, s);
  int64_t held = squall_renderer_report(renderer).bricks_held;
  squall_renderer_destroy(renderer);
  assert_int_equal(largest_difference(expected, &p), 0);
  return held;
}

TEST(the_pool_fits_the_card) {
  shot *s = lumpy(180, 48);
  stand_in_state *card = fresh_card();
  picture expected = draw(s);
  assert_true(card->cubes > 150);
  fresh_card()->memory = (size_t)13 << 20; /* half of what is free is about 100 bricks */
  assert_in_range(bricks_held(s, &expected), 95, 104);
  fresh_card()->memory = (size_t)13 << 20;
  card->hidden = (size_t)10 << 20; /* so 100 and 50 do not fit after all */
  assert_in_range(bricks_held(s, &expected), 23, 26);
  fresh_card()->texture_limit = 3 * 32 + 31;
  assert_int_equal(bricks_held(s, &expected), 27);
}

TEST(a_warm_frame_is_one_launch_and_no_upload) {
  shot *s = lumpy(100, 48);
  stand_in_state *card = fresh_card();
  squall_renderer *renderer = squall_renderer_create();
  draw_with(renderer, s);
  card->launches = card->cubes = 0;
  draw_with(renderer, s);
  assert_int_equal(card->launches, 1);
  assert_int_equal(card->cubes, 0);
  s->options.backend = SQUALL_BACKEND_CPU;
  draw_with(renderer, s);
  fresh_card(); /* choosing the CPU gives the card back */
  squall_renderer_destroy(renderer);
}

RUN_TESTS(CASE(a_frame_survives_a_failure_at_each_call),
          CASE(gridding_survives_a_failure_at_each_call), CASE(the_pool_fits_the_card),
          CASE(a_warm_frame_is_one_launch_and_no_upload))
