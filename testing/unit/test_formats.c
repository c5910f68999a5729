/* A made-up second format goes through the catalog and the gridder, beside Level II. It differs in
 * all the ways that the polar model must allow: a sweep to a file, gates of a fractional length,
 * and codes whose states lie at the top of their range. */
#include "support.h"

#include "dataset/dataset.h"
#include "reader/level2/level2.h"
#include "squall/simulate.h"

#include <sys/stat.h>

enum { RADIALS = 360, GATES = 800, SWEEP_MS = 20000, START_MS = 1000000000 };
enum { RAIN_CODE = 0, CLEAR_CODE = 65534, UNKNOWN_CODE = 65535, REF = 1 << SQUALL_REFLECTIVITY };
#define SPACING_M 62.5F
#define RAIN_DBZ 35.0F

/* This is all of a file. There is rain to the north-east, nothing is known to the south-east, and
 * the rest is clear. */
typedef struct {
  char magic[4];
  int cut;
} toy_file;

static bool recognises(const uint8_t *start, size_t size) {
  return size == sizeof(toy_file) && memcmp(start, "TOY", 4) == 0;
}

static bool has_checksums(const uint8_t *start, size_t size) {
  (void)start, (void)size;
  return false;
}

static squall_status probe(const sq_buffer *bytes, bool whole, sq_contents *contents,
                           squall_job *job) {
  (void)whole, (void)job;
  toy_file file;
  memcpy(&file, bytes->data, sizeof file);
  const int64_t time_ms = START_MS + file.cut * SWEEP_MS;
  *contents = (sq_contents){allocate(sizeof(sq_part)), .count = 1};
  *contents->parts =
      (sq_part){time_ms, time_ms, file.cut, REF, .site = {"TOYS", "", true, 50, 4, 100}};
  return SQUALL_OK;
}

static bool join(sq_part *whole, const sq_part *next) {
  return next->first_cut > whole->first_cut;
}

static squall_status read_scan(const sq_inputs *inputs, const sq_scan *scan, squall_fields fields,
                               squall_volume *volume, squall_job *job) {
  (void)inputs, (void)fields, (void)job;
  volume->info.beam_width_deg = 1;
  volume->radial_count = scan->count * RADIALS;
  volume->radials = allocate(volume->radial_count * sizeof(sq_radial));
  volume->buffers = (void **)allocate(sizeof(void *));
  uint16_t *codes = allocate(volume->radial_count * GATES * sizeof *codes);
  volume->buffers[volume->buffer_count++] = codes;
  for (size_t i = 0; i < volume->radial_count; i++, codes += GATES) {
    const sq_part *part = &scan->entries[i / RADIALS].part;
    const size_t degree = i % RADIALS;
    for (int gate = 0; gate < GATES; gate++)
      codes[gate] = degree < 90 ? RAIN_CODE : degree < 180 ? UNKNOWN_CODE : CLEAR_CODE;
    const sq_gate_coding coding = {-RAIN_DBZ * 128, 128, CLEAR_CODE, 1, UNKNOWN_CODE};
    volume->radials[i] =
        (sq_radial){part->first_ms,
                    (float)degree + 0.5F,
                    (float)part->first_cut,
                    .cut = part->first_cut,
                    .scanned = REF,
                    .gates = {{codes, coding, SPACING_M / 2, SPACING_M, GATES, GATES, 2}}};
  }
  return SQUALL_OK;
}

static const sq_format toy = {"toy", recognises, has_checksums, probe,
                              join,  read_scan,  false,         NULL};
static const sq_format *const formats[] = {&sq_level2_format, &toy, NULL};

static void write_file(const char *path, const void *data, size_t size) {
  FILE *file = fopen(path, "wb");
  require(file && fwrite(data, size, 1, file) == 1 && fclose(file) == 0, "cannot write %s", path);
}

static squall_catalog *open_toys(const char *other) {
  mkdir("toys", 0700);
  write_file("toys/a", &(toy_file){"TOY", 2}, sizeof(toy_file));
  write_file("toys/b", &(toy_file){"TOY", 1}, sizeof(toy_file));
  squall_job job = {0};
  squall_catalog *catalog;
  assert_ok(job, sq_catalog_open(formats, (const char *[]){"toys", other}, other ? 2 : 1, NULL,
                                 NULL, &catalog, &job));
  return catalog;
}

TEST(each_file_is_read_by_its_own_format) {
  squall_job job = {0};
  squall_weather weather = {"KTLX", START_MS, {0, 0}, 0, NULL, true};
  squall_scan_plan plan = {"KTLX", START_MS, 21, false, 3, 20, SQUALL_PLAIN};
  assert_ok(job, squall_simulate(&weather, &plan, "beside_toys", &job));
  squall_catalog *catalog = open_toys("beside_toys");
  assert_int_equal(squall_catalog_count(catalog), 2);
  const int sweep_counts[] = {3, 2};
  for (int scan = 0; scan < 2; scan++) {
    squall_volume *volume;
    assert_ok(job, squall_catalog_read(catalog, scan, REF, &volume, &job));
    assert_string_equal(squall_volume_describe(volume).site.id, scan ? "TOYS" : "KTLX");
    assert_int_equal(squall_volume_describe(volume).sweep_count, sweep_counts[scan]);
    squall_volume_destroy(volume);
  }
  squall_catalog_close(catalog);
}

TEST(a_volume_keeps_the_ranges_and_the_coding_of_its_format) {
  squall_job job = {0};
  squall_catalog *catalog = open_toys(NULL);
  squall_volume *volume;
  assert_ok(job, squall_catalog_read(catalog, 0, REF, &volume, &job));
  assert_near(squall_sweep_describe(volume, 0).elevation_deg, 1, 0);
  const squall_gate_layout layout = squall_sweep_layout(volume, 0, SQUALL_REFLECTIVITY);
  assert_near(layout.first_gate_m, 31.25, 0);
  assert_near(layout.gate_spacing_m, 62.5, 0);
  const squall_gate_summary summary = squall_sweep_summarise(volume, 0, SQUALL_REFLECTIVITY);
  assert_int_equal(summary.valid, 90 * GATES);
  assert_near(summary.mean, RAIN_DBZ, 0);
  assert_near(summary.max, RAIN_DBZ, 0);
  squall_volume_destroy(volume);
  squall_catalog_close(catalog);
}

TEST(all_three_states_reach_the_tree) {
  squall_job job = {0};
  squall_dataset *dataset;
  const squall_dataset_options options = {.backend = SQUALL_BACKEND_CPU};
  assert_ok(job, sq_dataset_open(NULL, 0, open_toys(NULL), &options, &dataset, &job));
  squall_tree *trees[SQUALL_FIELD_COUNT];
  assert_ok(job, squall_dataset_trees(dataset, 0, REF, trees, &job));
  /* At 35 km, the two beams are at 0.8 and 1.4 km. */
  const double points[] = {25, 25, 1.1, 25, -25, 1.1, -25, 25, 1.1};
  squall_sample samples[3];
  assert_ok(job, squall_tree_sample(trees[SQUALL_REFLECTIVITY], 3, points, samples, &job));
  assert_near(samples[0].value, RAIN_DBZ, 0);
  assert_int_equal(samples[1].state, SQUALL_UNKNOWN);
  assert_int_equal(samples[2].state, SQUALL_CLEAR);
  squall_tree_release(trees[SQUALL_REFLECTIVITY]);
  squall_dataset_close(dataset);
}

TEST(a_file_of_neither_format_is_told_of_both) {
  write_file("not_a_toy", "GRIB", 4);
  squall_job job = {0};
  squall_catalog *catalog;
  assert_int_equal(
      sq_catalog_open(formats, (const char *[]){"not_a_toy"}, 1, NULL, NULL, &catalog, &job),
      SQUALL_BAD_INPUT);
  assert_string_equal(job.message,
                      "not_a_toy: this is not a NEXRAD Level II or toy file but a GRIB file");
}

RUN_TESTS(CASE(each_file_is_read_by_its_own_format),
          CASE(a_volume_keeps_the_ranges_and_the_coding_of_its_format),
          CASE(all_three_states_reach_the_tree), CASE(a_file_of_neither_format_is_told_of_both))
