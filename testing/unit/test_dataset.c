/* Simulated radars through the whole library: time steps, the cache, working ahead, and stores. */
#include "support.h"

#include "cell/marks.h"
#include "dataset/cells.h"
#include "squall/dataset.h"
#include "squall/simulate.h"
#include "squall/watch.h"

#include <ftw.h>
#include <glob.h>
#include <sqlite3.h>
#include <sys/stat.h>
#include <unistd.h>

enum { START_MS = 1000000000, GAP_MS = 300000, REF = 1 << SQUALL_REFLECTIVITY };
static const char *const scans[] = {"dataset/0", "dataset/1", "dataset/2"};

typedef struct {
  int gridded, calls_left;
} watcher;

static bool watch(void *user, const char *stage, double fraction) {
  watcher *w = user;
  w->gridded += strncmp(stage, "Gridding", 8) == 0 && fraction == 1;
  return --w->calls_left != 0;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status, (void)type, (void)walk;
  return remove(path);
}

/* A cell that goes 6 km east from one scan to the next. */
static void simulate_from(double east_km, int index, const char *path) {
  squall_weather weather = {"KTLX", START_MS, {20, 0}, 1, (double[]){east_km, 15}, false};
  squall_scan_plan plan = {"KTLX", START_MS + index * GAP_MS, 21, false, 9, 35, SQUALL_PLAIN};
  squall_job job = {0};
  assert_ok(job, squall_simulate(&weather, &plan, path, &job));
}

static void simulate(int index) {
  simulate_from(10, index, scans[index]);
}

static squall_dataset *open_scans(squall_dataset_options options) {
  static bool made;
  if (!made) {
    nftw("dataset", remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    assert_int_equal(mkdir("dataset", 0777), 0);
    for (int i = 0; i < 3; i++)
      simulate(i);
  }
  made = true;
  squall_job job = {0};
  squall_dataset *dataset;
  assert_ok(job, squall_dataset_open(scans, 3, &options, &dataset, &job));
  return dataset;
}

/* Checks that the cell is where it should be, and returns how many trees had to be gridded. */
static int visit(squall_dataset *dataset, int step) {
  watcher w = {0};
  squall_job job = {.progress = watch, .user = &w};
  squall_tree *trees[SQUALL_FIELD_COUNT];
  assert_ok(job, squall_dataset_trees(dataset, step, REF, trees, &job));
  squall_sample samples[2];
  const double points[] = {10.3 + 6 * step, 15, 0.6, -20, -10, 0.7};
  assert_ok(job, squall_tree_sample(trees[SQUALL_REFLECTIVITY], 2, points, samples, &job));
  assert_near(samples[0].value, 55, 1);
  assert_int_equal(samples[1].state, SQUALL_CLEAR);
  squall_tree_release(trees[SQUALL_REFLECTIVITY]);
  return w.gridded;
}

TEST(steps_are_the_scan_times_and_can_be_prepared_ahead) {
  squall_dataset *dataset = open_scans((squall_dataset_options){0});
  assert_int_equal(squall_dataset_describe(dataset).step_count, 3);
  assert_int_equal(squall_dataset_time(dataset, 2), START_MS + 2 * GAP_MS);
  assert_int_equal(squall_dataset_nearest(dataset, START_MS + GAP_MS * 3 / 5), 1);
  squall_dataset_prepare(dataset, 1, REF);
  visit(dataset, 1);
  squall_dataset_prepare(dataset, 2, REF);
  visit(dataset, 0); /* another step than the one under way */
  squall_dataset_prepare(dataset, 1, REF);
  squall_dataset_close(dataset);
}

static size_t count_files(const char *pattern) {
  glob_t found = {0};
  glob(pattern, 0, NULL, &found);
  size_t count = found.gl_pathc;
  globfree(&found);
  return count;
}

static int visit_once(squall_dataset_options options, int step) {
  squall_dataset *dataset = open_scans(options);
  int gridded = visit(dataset, step);
  squall_dataset_close(dataset);
  return gridded;
}

TEST(the_cache_notices_changes_and_keeps_to_its_size) {
  squall_dataset_options options = {.cache_bytes = 1 << 30, .cache_folder = "dataset/cache"};
  assert_int_equal(visit_once(options, 0), 1);
  assert_int_equal(visit_once(options, 0), 0);
  simulate(0);
  assert_int_equal(visit_once(options, 0), 1);
  options.merge = SQUALL_MERGE_MAXIMUM;
  assert_int_equal(visit_once(options, 0), 1);
  assert_int_equal(count_files("dataset/cache/*"), 3);
  FILE *stranger = fopen("dataset/cache/mine.squall", "w");
  require(stranger, "cannot write");
  fputs("not the cache's", stranger);
  fclose(stranger);
  options.cache_bytes = 1;
  assert_int_equal(visit_once(options, 1), 1);
  assert_int_equal(count_files("dataset/cache/*"), 1);
  assert_int_equal(access("dataset/cache/mine.squall", F_OK), 0);
  options.cache_folder = "dataset/0/impossible";
  assert_int_equal(visit_once(options, 0), 1);
}

TEST(the_cache_heals_an_entry_whose_brick_is_damaged) {
  squall_dataset_options options = {.cache_bytes = 1 << 30, .cache_folder = "dataset/healing"};
  assert_int_equal(visit_once(options, 0), 1);
  glob_t entries;
  sqlite3 *db;
  assert_int_equal(glob("dataset/healing/*", 0, NULL, &entries), 0);
  assert_int_equal(sqlite3_open(entries.gl_pathv[0], &db), SQLITE_OK);
  const char *damage = "UPDATE bricks SET data = zeroblob(length(data)) WHERE rowid = 3";
  assert_int_equal(sqlite3_exec(db, damage, NULL, NULL, NULL), SQLITE_OK);
  sqlite3_close(db);
  globfree(&entries);
  assert_int_equal(visit_once(options, 0), 1);
  assert_int_equal(visit_once(options, 0), 0);
}

TEST(a_cancelled_build_keeps_whole_steps_and_is_resumed) {
  squall_dataset *dataset = open_scans((squall_dataset_options){0}), *stored;
  const char *path = "dataset/all.squall";
  squall_save_report report;
  int done = 0, cancelled = 0;
  for (int calls = 1; done < 3; calls += 7) {
    watcher w = {.calls_left = calls};
    squall_job job = {.threads = 1, .progress = watch, .user = &w};
    squall_status status = squall_dataset_save(dataset, path, REF, &report, &job);
    cancelled += status == SQUALL_CANCELLED;
    assert_true(report.up_to_date == done && report.replaced == 0);
    done += report.added;
    assert_int_equal(access(path, F_OK), done > 0 ? 0 : -1);
  }
  assert_true(cancelled >= 2);
  squall_dataset_close(dataset);
  squall_job job = {0};
  assert_ok(job, squall_dataset_open(&path, 1, &(squall_dataset_options){0}, &stored, &job));
  for (int step = 0; step < 3; step++)
    assert_int_equal(visit(stored, step), 0);
  squall_dataset_close(stored);
}

TEST(a_watch_that_has_taken_bricks_out_closes_its_store) {
  squall_dataset_close(open_scans((squall_dataset_options){0}));
  assert_int_equal(mkdir("dataset/feed", 0777), 0);
  const size_t open_before = count_files("/proc/self/fd/*");
  squall_job job = {0};
  squall_watch *feed;
  squall_watch_report report;
  assert_ok(job, squall_watch_open("dataset/feed", "dataset/live.squall", REF,
                                   &(squall_dataset_options){0}, 60, &feed, &job));
  for (int east_km = -15; east_km <= 15; east_km += 30) {
    simulate_from(east_km, 0, "dataset/feed/scan");
    assert_ok(job, squall_watch_update(feed, &report, &job));
  }
  assert_int_equal(report.trees.replaced, 1);
  squall_watch_close(feed);
  assert_int_equal(count_files("/proc/self/fd/*"), open_before);
}

/* This library is to a program that knows one field what a later library will be to today's. */
TEST(a_program_that_knows_fewer_fields_gets_no_others) {
  squall_dataset *dataset = open_scans((squall_dataset_options){0});
  squall_job job = {0};
  squall_tree *const guard = (squall_tree *)&job, *trees[2] = {NULL, guard};
  const squall_fields offered = squall_dataset_describe(dataset).fields;
  assert_ok(job, squall_dataset_trees_within(1, dataset, 0, offered, trees, &job));
  assert_non_null(trees[0]);
  assert_ptr_equal(trees[1], guard);
  squall_field field;
  assert_true(squall_field_find_within(1, "REF", &field));
  assert_false(squall_field_find_within(1, "VEL", &field));
  squall_tree_release(trees[0]);
  squall_dataset_close(dataset);
}

TEST(steps_between_scans_have_one_track_with_the_cells_motion) {
  squall_dataset *dataset = open_scans((squall_dataset_options){.interval_minutes = 4});
  squall_job job = {0};
  sq_tracks tracks = {0};
  const sq_cell_options options = {{.echo_top_dbz = SQ_ECHO_TOP_DBZ}, true};
  assert_ok(job, sq_dataset_tracks(dataset, &options, &tracks, &job));
  assert_int_equal(tracks.count, 1);
  assert_int_equal(tracks.all.count, squall_dataset_describe(dataset).step_count);
  const squall_frame frame = {squall_dataset_describe(dataset).map, 1, false};
  for (const sq_cell *cell = tracks.all.cells; cell < tracks.all.cells + tracks.all.count; cell++) {
    sq_marks marks;
    assert_ok(job,
              sq_mark_tracks(&tracks, cell->time_ms, (sq_mark_choice){0}, &frame, &marks, &job));
    assert_near(marks.points[marks.marks->now][0], 10 + 20e-6 * (double)(cell->time_ms - START_MS),
                0.7);
    assert_near(cell->m_s[0], 20, 1);
    assert_near(cell->max_dbz, 55, 1.5);
    sq_marks_free(&marks);
  }
  sq_tracks_free(&tracks);
  squall_dataset_close(dataset);
}

RUN_TESTS(CASE(steps_between_scans_have_one_track_with_the_cells_motion),
          CASE(steps_are_the_scan_times_and_can_be_prepared_ahead),
          CASE(a_program_that_knows_fewer_fields_gets_no_others),
          CASE(the_cache_notices_changes_and_keeps_to_its_size),
          CASE(the_cache_heals_an_entry_whose_brick_is_damaged),
          CASE(a_cancelled_build_keeps_whole_steps_and_is_resumed),
          CASE(a_watch_that_has_taken_bricks_out_closes_its_store))
