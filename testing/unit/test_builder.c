/* A program's own sweeps. */
#include "support.h"

#include "squall/builder.h"
#include "squall/dataset.h"

enum { RAYS = 360, GATES = 80 };

typedef struct {
  float azimuths[RAYS], elevations[RAYS], values[RAYS][GATES];
  int64_t times[RAYS];
  squall_moment moment;
  squall_sweep sweep;
  squall_volume_info info;
} scan;

/* It has no echo for 10 km, no data for the next 10, and then 41.25 dBZ. */
static scan *ring(void) {
  static scan s;
  for (int i = 0; i < RAYS; i++) {
    s.azimuths[i] = (float)(i - 180);
    s.elevations[i] = 1;
    s.times[i] = 1700000000000 + 50L * i;
    for (int k = 0; k < GATES; k++)
      s.values[i][k] = k < 20   ? SQUALL_NO_ECHO
                       : k < 40 ? NAN
                                : 41.25F + (k == GATES - 1 ? 20.0F : 0);
  }
  s.moment = (squall_moment){SQUALL_REFLECTIVITY, {250, 500, GATES}, .values = s.values[0]};
  s.sweep = (squall_sweep){RAYS,    s.azimuths,        s.elevations,
                           s.times, .moment_count = 1, .moments = &s.moment};
  s.info = (squall_volume_info){.site = {"OWN", -30, 140, 0}};
  return &s;
}

TEST(a_sweep_keeps_its_values) {
  const scan *s = ring();
  squall_job job = {0};
  squall_volume *volume;
  assert_ok(job, squall_volume_build(&s->info, &s->sweep, 1, &volume, &job));
  const squall_gate_summary gates = squall_sweep_summarise(volume, 0, SQUALL_REFLECTIVITY);
  assert_int_equal(gates.valid, RAYS * 40);
  assert_true(gates.max == 61.25 && gates.mean == 41.75);
  assert_int_equal(squall_volume_describe(volume).time_ms, 1700000000000);
  squall_volume_destroy(volume);
}

TEST(it_is_gridded_like_a_file) {
  const scan *s = ring();
  squall_job job = {0};
  squall_volume *volume;
  squall_dataset *dataset;
  squall_tree *trees[SQUALL_FIELD_COUNT];
  assert_ok(job, squall_volume_build(&s->info, &s->sweep, 1, &volume, &job));
  assert_ok(job,
            squall_dataset_from_volumes(&volume, 1, &(squall_dataset_options){0}, &dataset, &job));
  assert_ok(job, squall_dataset_trees(dataset, 0, 1U << SQUALL_REFLECTIVITY, trees, &job));
  const double points[][3] = {{-8, 0, 0.14}, {-15, 0, 0.27}, {-30, 0, 0.57}};
  squall_sample samples[3];
  assert_ok(job, squall_tree_sample(trees[SQUALL_REFLECTIVITY], 3, points[0], samples, &job));
  assert_true(samples[0].state == SQUALL_CLEAR && samples[1].state == SQUALL_UNKNOWN);
  assert_true(fabs(samples[2].value - 41.25) <= 0.25);
  squall_tree_release(trees[SQUALL_REFLECTIVITY]);
  squall_dataset_close(dataset);
}

TEST(bad_sweeps_are_refused) {
  for (int fault = 0; fault < 7; fault++) {
    scan *s = ring();
    s->azimuths[7] = fault == 0 ? NAN : 0;
    s->times[7] *= fault == 1 ? -1 : 1;
    s->moment.layout.gate_spacing_m *= fault != 2;
    s->moment.layout.gate_count = fault == 3 ? 1 << 30 : GATES;
    s->moment.field = fault == 4 ? SQUALL_AZIMUTHAL_SHEAR : SQUALL_REFLECTIVITY;
    s->sweep.radial_count *= fault != 5;
    s->info.site.latitude_deg = fault == 6 ? NAN : 0;
    squall_job job = {0};
    squall_volume *volume;
    assert_int_equal(squall_volume_build(&s->info, &s->sweep, 1, &volume, &job),
                     SQUALL_BAD_ARGUMENT);
    assert_true(!volume && job.message[0]);
  }
}

RUN_TESTS(CASE(a_sweep_keeps_its_values), CASE(it_is_gridded_like_a_file),
          CASE(bad_sweeps_are_refused))
