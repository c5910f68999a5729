/* How work is shaped for a card and dealt out among cards, by the stand-in's counts. The library's
 * clock is this file's own, so no test depends on the speed of the machine. */
#include "fresh_card.h"

static stand_in_state *card;
static double reading_seconds, launch_seconds;

/* Each reading of the clock takes some time, and so does each launch. */
double __wrap_sq_seconds(void) { /* NOLINT(bugprone-reserved-identifier) */
  static _Atomic long readings;
  return (double)++readings * reading_seconds + (double)card->launches * launch_seconds;
}

static void start(double reading, double launch) {
  card = fresh_card();
  reading_seconds = reading;
  launch_seconds = launch;
}

static void count_anew(void) {
  card->launches = card->cubes = 0;
  card->bytes_sent = 0;
}

TEST(a_warm_frame_is_one_launch_and_sends_only_what_changed) {
  shot *s = lumpy(180, 48);
  start(0, 0);
  squall_renderer *renderer = squall_renderer_create();
  draw_with(renderer, s);
  assert_in_range(card->launches, 2, 6);
  count_anew();
  draw_with(renderer, s);
  assert_int_equal(card->launches, 1);
  assert_int_equal(card->cubes + (long)card->bytes_sent, 0);
  look(s, (squall_camera){.position = {2.52, -3.5, 1.7}});
  s->view.width = s->view.height = 48;
  draw_with(renderer, s);
  assert_in_range(card->bytes_sent, 0, 8000); /* All of its leaves would be 70,000. */
  s->options.backend = SQUALL_BACKEND_CPU;
  draw_with(renderer, s);
  fresh_card(); /* choosing the CPU gives the card back */
  squall_renderer_destroy(renderer);
}

/* A pass of 0.5 s over 6 rows of screen tiles makes 2 rows the most that fit in 0.2 s. */
TEST(a_slow_card_with_a_watchdog_draws_in_bands) {
  shot *s = lumpy(30, SIDE);
  for (int watchdog = 0; watchdog < 2; watchdog++) {
    start(0.25, 0);
    card->watchdog = watchdog;
    squall_renderer *renderer = squall_renderer_create();
    picture whole = draw_with(renderer, s);
    assert_int_equal(card->launches, 2);
    count_anew();
    picture banded = draw_with(renderer, s);
    assert_int_equal(card->launches, watchdog ? 3 : 1);
    assert_int_equal(largest_difference(&whole, &banded), 0);
    squall_renderer_destroy(renderer);
  }
}

TEST(ranks_take_the_cards_in_turn_unless_the_user_chooses) {
  shot *s = lumpy(30, 24);
  start(0, 0);
  card->cards = 3;
  for (int rank = 0; rank < 5; rank++) {
    setenv("OMPI_COMM_WORLD_LOCAL_RANK", (char[]){(char)('0' + rank), 0}, 1);
    s->options.device = 0;
    draw(s);
    assert_int_equal(card->current_card, rank % 3);
    s->options.device = 2;
    draw(s);
    assert_int_equal(card->current_card, 1);
  }
  unsetenv("OMPI_COMM_WORLD_LOCAL_RANK");
}

static squall_save_report build_with_auto(const radars *r) {
  squall_job job = {.threads = 1};
  squall_dataset *dataset;
  squall_save_report report;
  unlink("trial.squall");
  assert_ok(job, squall_dataset_open(r->paths, 1, &(squall_dataset_options){0}, &dataset, &job));
  assert_ok(job,
            squall_dataset_save(dataset, "trial.squall", 1U << SQUALL_REFLECTIVITY, &report, &job));
  squall_dataset_close(dataset);
  unlink("trial.squall");
  return report;
}

TEST(auto_grids_on_a_card_only_if_a_trial_shows_it_faster) {
  radars r;
  simulate(&r, 1, 1, 4, true);
  start(1e-6, 0);
  assert_non_null(strstr(build_with_auto(&r).backend_note, "is done before"));
  assert_int_equal(card->launches, 0);
  start(1, 100);
  assert_non_null(strstr(build_with_auto(&r).backend_note, "was slower in a trial"));
  assert_int_equal(card->launches, 2);
  start(1, -100); /* The card wins back more time than the readings of the clock take. */
  const squall_save_report report = build_with_auto(&r);
  assert_true(report.on_gpu);
  assert_string_equal(report.backend, "cuda");
  assert_int_equal(card->launches, 3);
  remove_files(&r);
}

RUN_TESTS(CASE(a_warm_frame_is_one_launch_and_sends_only_what_changed),
          CASE(a_slow_card_with_a_watchdog_draws_in_bands),
          CASE(ranks_take_the_cards_in_turn_unless_the_user_chooses),
          CASE(auto_grids_on_a_card_only_if_a_trial_shows_it_faster))
