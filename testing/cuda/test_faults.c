/* A card that is small, short of memory, or fails at each call in turn. Needs the stand-in. */
#include "fresh_card.h"

/* Once with the device lost for good, and once with one call short of memory. */
static stand_in_state *failing_card(long turn) {
  stand_in_state *card = fresh_card();
  card->fail_at = turn / 2 + 1;
  card->lost = turn % 2;
  card->failure = card->lost ? cudaErrorLaunchFailure : cudaErrorMemoryAllocation;
  return card;
}

TEST(a_frame_survives_a_failure_at_each_call) {
  static float depths[24 * 24];
  for (size_t i = 0; i < SQ_COUNT(depths); i++)
    depths[i] = 1;
  shot *s = lumpy(50, 24);
  s->view.depth = depths;
  s->options.device_pool_bytes = (size_t)7 << 17;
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
        assert_true(strstr(job.message, "CUDA cannot be used: ") && strstr(job.message, "cuda"));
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
  const squall_dataset_options on_card = {.backend = SQUALL_BACKEND_CUDA};
  stand_in_state *card = fresh_card();
  assert_ok(job, grid(&r, on_card, SQUALL_REFLECTIVITY, &expected, &job));
  long calls = card->calls;
  assert_true(card->launches > 0 && squall_tree_describe(expected).brick_count > 0);
  int warnings = 0, refused = 0;
  for (long call = 0; call < calls; call++) {
    failing_card(2 * call + call % 2);
    int before = warnings;
    job = (squall_job){.threads = 1, .warn = count_warning, .user = &warnings};
    const squall_status status = grid(&r, on_card, SQUALL_REFLECTIVITY, &tree, &job);
    refused += status == SQUALL_NO_DEVICE;
    if (status == SQUALL_NO_DEVICE)
      continue;
    assert_ok(job, status);
    assert_same_tree(expected, tree);
    assert_in_range(warnings - before, 0, 1);
    squall_tree_release(tree);
  }
  assert_true(warnings > calls / 2);
  assert_in_range(refused, 1, 8); /* Only the calls that open the card refuse. */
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
  fresh_card()->memory = (size_t)26 << 20; /* half of what is free is about 100 bricks */
  assert_in_range(bricks_held(s, &expected), 95, 104);
  fresh_card()->memory = (size_t)26 << 20;
  card->hidden = (size_t)20 << 20; /* so 100 and 50 do not fit after all */
  assert_in_range(bricks_held(s, &expected), 23, 26);
  fresh_card()->texture_limit = 3 * 32 + 31;
  assert_int_equal(bricks_held(s, &expected), 27);
}

RUN_TESTS(CASE(a_frame_survives_a_failure_at_each_call),
          CASE(gridding_survives_a_failure_at_each_call), CASE(the_pool_fits_the_card))
