/* Dealiasing, shear, mesocyclones and clutter removal, on winds and echoes given by formulas. */
#include "squall/catalog.h"
#include "storm/analysis.h"
#include "support.h"

#include <stdio.h>

enum { RAYS = 360, GATES = 400, MOMENTS = SQUALL_CLUTTER_POWER_REMOVED };
static const double tilts[] = {0.5, 1.5, 2.4, 3.4, 4.3, 6.0, 9.9};
enum { TILTS = SQ_COUNT(tilts) };

typedef struct {
  double x, y, z; /* km from the radar */
  double azimuth, elevation;
  int tilt, ray, gate;
} spot;
/* Sets the moments that it has, which start as NaN. */
typedef void (*world)(const spot *at, double moments[MOMENTS]);

static spot spot_of(int tilt, int ray, int gate) {
  const sq_beam_point beam = sq_beam_at_range(tilts[tilt], 2125 + 250.0 * gate);
  const double azimuth = (ray + 0.5) * SQ_RADIAN;
  return (spot){beam.ground_m / 1000 * sin(azimuth),
                beam.ground_m / 1000 * cos(azimuth),
                beam.height_m / 1000,
                azimuth,
                tilts[tilt] * SQ_RADIAN,
                tilt,
                ray,
                gate};
}

static squall_volume *scan(world measure, double nyquist, squall_fields fields) {
  static const float scales[MOMENTS] = {2, 2, 2, 32, 3, 300};
  squall_volume *v = allocate(sizeof *v);
  *v = (squall_volume){.info.site = {"KTLX", 35, -97, 300},
                       .radials = allocate(sizeof(sq_radial) * TILTS * RAYS),
                       .radial_count = (size_t)TILTS * RAYS,
                       .buffers = allocate(sizeof(void *)),
                       .buffer_count = 1};
  uint16_t *codes = v->buffers[0] = allocate(v->radial_count * MOMENTS * GATES * 2);
  for (int i = 0; i < TILTS * RAYS; i++, codes += (size_t)MOMENTS * GATES) {
    sq_radial *r = &v->radials[i];
    *r = (sq_radial){
        i,           (float)(i % RAYS + 0.5), (float)tilts[i / RAYS], (float)nyquist, i / RAYS + 1,
        .scanned = 3};
    for (size_t k = 0; k < MOMENTS; k++)
      r->gates[k] = (sq_gates){codes + k * GATES,           {1000, scales[k], 0, 1, 1},  2125, 250,
                               fields >> k & 1 ? GATES : 0, fields >> k & 1 ? GATES : 0, 2};
    for (int gate = 0; gate < GATES; gate++) {
      double m[MOMENTS] = {NAN, NAN, NAN, NAN, NAN, NAN};
      const spot at = spot_of(i / RAYS, i % RAYS, gate);
      measure(&at, m);
      m[SQUALL_VELOCITY] = remainder(m[SQUALL_VELOCITY], 2 * nyquist);
      for (int k = 0; k < MOMENTS; k++) {
        const long code = isnan(m[k]) ? 0 : lround(m[k] * scales[k] + 1000);
        codes[k * GATES + gate] = (uint16_t)code;
      }
    }
  }
  squall_job job = {0};
  assert_ok(job, sq_volume_index(v, &job));
  return v;
}

static squall_volume *analysed(squall_volume *v, squall_fields fields, squall_analysis analysis) {
  squall_job job = {0};
  assert_ok(job, sq_analyse(v, fields, &analysis, &job));
  return v;
}

static double value_at(const squall_volume *v, squall_field field, const spot *at) {
  const sq_gates *g = &v->radials[at->tilt * RAYS + at->ray].gates[field];
  return sq_gate_value(g->coding, (int)sq_gate_code(g, (unsigned)at->gate));
}

#define EACH_SPOT(at) for (spot at = spot_of(0, 0, 0); (at).tilt < TILTS; (at) = next_spot(&(at)))
static spot next_spot(const spot *at) {
  const int i = (at->tilt * RAYS + at->ray) * GATES + at->gate + 1;
  return i == TILTS * RAYS * GATES ? (spot){.tilt = TILTS}
                                   : spot_of(i / GATES / RAYS, i / GATES % RAYS, i % GATES);
}

static double along_beam(const spot *at, double east, double north) {
  return (east * sin(at->azimuth) + north * cos(at->azimuth)) * cos(at->elevation);
}

static struct {
  double x, y;
  double radius, speed;
} vortex;

static double from_vortex(const spot *at) {
  return hypot(at->x - vortex.x, at->y - vortex.y);
}

/* A Rankine vortex in a wind that veers, and grows to a jet of 50 m/s. */
static double true_velocity(const spot *at) {
  const double r = from_vortex(at),
               spin = vortex.speed * fmin(1 / vortex.radius, vortex.radius / (r * r));
  const double speed = 12 + 38 * (1 - exp(-at->z / 4)), turn = 0.2 + at->z / 6;
  return along_beam(at, speed * sin(turn) - spin * (at->y - vortex.y),
                    speed * cos(turn) + spin * (at->x - vortex.x));
}

static double noise(double deviation) {
  return deviation * 2 * (random_fraction() + random_fraction() + random_fraction() - 1.5);
}

/* With a missing sector, an empty ring, islands of echo, and one gate in ten lost. */
static void patchy_storm(const spot *at, double m[MOMENTS]) {
  const bool gap = (at->ray > 100 && at->ray < 125) || (at->gate > 240 && at->gate < 285) ||
                   sin(at->x / 6) * sin(at->y / 5) > 0.45;
  if (at->z > 12 || (from_vortex(at) > 8 && gap) || random_fraction() < 0.1)
    return;
  m[SQUALL_REFLECTIVITY] = 45;
  m[SQUALL_VELOCITY] = true_velocity(at) + noise(2);
}

TEST(folded_winds_are_unfolded_and_so_is_a_tight_vortex) {
  static const double nyquists[] = {26.1, 21.5, 32.5};
  for (size_t i = 0; i < SQ_COUNT(nyquists); i++) {
    vortex.x = -22 + 9.3 * (double)i, vortex.y = -21, vortex.radius = 1.2,
    vortex.speed = 1.7 * nyquists[i];
    squall_volume *v = analysed(scan(patchy_storm, nyquists[i], 3), 1U << SQUALL_DEALIASED_VELOCITY,
                                (squall_analysis){0});
    double all[2] = {0}, right[2] = {0}, folded = 0;
    EACH_SPOT(at) {
      const double found = value_at(v, SQUALL_DEALIASED_VELOCITY, &at);
      for (int k = 0; !isnan(found) && k <= (from_vortex(&at) < 4); k++) {
        all[k]++;
        right[k] += fabs(found - true_velocity(&at)) < 10;
      }
      folded += fabs(found) > nyquists[i];
    }
    require(folded > 0.03 * all[0] && all[1] > 2000, "too easy: %g folded, %g in the vortex",
            folded / all[0], all[1]);
    require(right[0] >= 0.9995 * all[0] && right[1] >= 0.995 * all[1], "%g, and %g in the vortex",
            right[0] / all[0], right[1] / all[1]);
    assert_int_equal(v->info.fields, 1U << SQUALL_DEALIASED_VELOCITY);
    squall_volume_destroy(v);
  }
}

/* A light wind in a disc. Rays of noise lead from it to an island, and two more islands lie far out
 * in empty air: one that the wind explains, and one that is halfway between two folds. */
enum { NOISY_NYQUIST = 24 };
static bool is_halfway(const spot *at) {
  return hypot(at->x, at->y + 80) < 3;
}

static bool is_noise(const spot *at) {
  return at->gate >= 160 && at->gate < 300 && at->ray >= 88 && at->ray < 92;
}

static void noisy_air(const spot *at, double m[MOMENTS]) {
  if (is_noise(at))
    m[SQUALL_VELOCITY] = 2 * NOISY_NYQUIST * random_fraction();
  else if (at->gate < 160 || hypot(at->x - 81, at->y) < 5 || hypot(at->x + 80, at->y) < 3)
    m[SQUALL_VELOCITY] = along_beam(at, 7, 3) + noise(1);
  else if (is_halfway(at))
    m[SQUALL_VELOCITY] = along_beam(at, 7, 3) + NOISY_NYQUIST + noise(1);
}

TEST(noise_carries_no_fold_and_what_lies_between_two_folds_is_unknown) {
  squall_volume *v = analysed(scan(noisy_air, NOISY_NYQUIST, 3), 1U << SQUALL_DEALIASED_VELOCITY,
                              (squall_analysis){0});
  int halfway = 0;
  EACH_SPOT(at) {
    const double found = value_at(v, SQUALL_DEALIASED_VELOCITY, &at);
    double m[MOMENTS] = {NAN, NAN};
    noisy_air(&at, m);
    halfway += is_halfway(&at);
    if (is_halfway(&at))
      assert_true(isnan(found));
    else if (is_noise(&at))
      assert_false(fabs(found - along_beam(&at, 7, 3)) > 2 * NOISY_NYQUIST);
    else if (!isnan(m[SQUALL_VELOCITY]))
      assert_near(found, along_beam(&at, 7, 3), 4);
  }
  assert_true(halfway > 300);
  squall_volume_destroy(v);
}

/* A wind of (8, -30), and a turning at 0.004 radians a second in a disc. */
static void turntable(const spot *at, double m[MOMENTS]) {
  if (hypot(at->x - 30, at->y) < 9)
    m[SQUALL_VELOCITY] = along_beam(at, 8 - 4 * at->y, -30 + 4 * (at->x - 30));
  else if (hypot(at->x - 30, at->y) > 10)
    m[SQUALL_VELOCITY] = along_beam(at, 8, -30);
}

TEST(shear_is_the_rate_of_turning_and_motion_is_taken_off) {
  squall_volume *v =
      analysed(scan(turntable, 60, 2), SQUALL_DERIVED_FIELDS, (squall_analysis){false, {8, -30}});
  int count = 0;
  EACH_SPOT(at) {
    const double r = hypot(at.x - 30, at.y), ground_m = 1000 * hypot(at.x, at.y);
    if (r > 10)
      assert_near(value_at(v, SQUALL_STORM_RELATIVE_VELOCITY, &at), 0, 0.51);
    if (r < 6 && ++count) /* the derivative of the formula along the arc */
      assert_near(value_at(v, SQUALL_AZIMUTHAL_SHEAR, &at),
                  (8 * cos(at.azimuth) + 150 * sin(at.azimuth)) / ground_m, 7e-4);
  }
  assert_true(count > 1000);
  squall_volume_destroy(v);
}

static int count_mesocyclones(double speed, squall_mesocyclone *first) {
  vortex.x = 31, vortex.y = 40, vortex.radius = 2, vortex.speed = speed;
  squall_volume *v =
      analysed(scan(patchy_storm, 26, 3), SQUALL_MESOCYCLONE_FIELDS, (squall_analysis){0});
  squall_mesocyclone *list = NULL;
  int count = 0;
  squall_job job = {0};
  assert_ok(job, squall_find_mesocyclones(v, &list, &count, &job));
  if (count > 0)
    *first = *list;
  free(list);
  squall_volume_destroy(v);
  return count;
}

TEST(a_cyclonic_vortex_is_found_and_measured_and_no_other) {
  squall_mesocyclone m = {0};
  assert_int_equal(count_mesocyclones(-30, &m), 0);
  assert_int_equal(count_mesocyclones(30, &m), 1);
  double offset[2];
  sq_offset_to((sq_place){35, -97}, (sq_place){m.rings->latitude_deg, m.rings->longitude_deg},
               offset);
  assert_near(hypot(offset[0] - 31000, offset[1] - 40000), 0, 1200);
  assert_int_equal(m.ring_count, TILTS);
  assert_near(m.rings->height_m, 300 + sq_beam_over_ground(0.5, 50600).height_m, 30);
  assert_near(m.rings[m.strongest].diameter_m, 4000, 1500);
  assert_near(m.rings[m.strongest].rotation_m_s, 30, 6); /* the median filter blunts the peaks */
}

typedef enum { AIR, RAIN, HAIL, MELTING, DEBRIS, INSECTS, GROUND, SUN, KINDS } kind;

static kind kind_of(const spot *at) {
  if (at->x > 15 && at->x < 70 && fabs(at->y) < 30 && at->z < 9)
    return hypot(at->x - 45, at->y - 15) < 4 && at->z < 5     ? HAIL
           : hypot(at->x - 35, at->y + 15) < 2 && at->z < 1.5 ? DEBRIS
           : fabs(at->z - 2) < 0.3 && fabs(at->y) < 8         ? MELTING
                                                              : RAIN;
  if (at->ray == 270 && at->tilt == 5)
    return SUN;
  return at->x > 5 || at->z > 1.5                        ? AIR
         : at->tilt == 0 && hypot(at->x + 10, at->y) < 6 ? GROUND
                                                         : INSECTS;
}

static void mixed_scene(const spot *at, double m[MOMENTS]) {
  /* Reflectivity and its noise, the noise of the differential phase, ZDR and RHO. */
  static const double looks[KINDS][5] = {{NAN},
                                         {35, 1.5, 3, 1, 0.99},
                                         {62, 2, 12, 0, 0.85},
                                         {40, 2, 8, 2, 0.87},
                                         {50, 6, 50, 0, 0.5},
                                         {12, 3, 25, 6, 0.6},
                                         {40, 12, 60, 0, 0.6},
                                         {8, 1, 70, 0, 0.3}};
  const double *own = looks[kind_of(at)];
  if (isnan(own[0]))
    return;
  m[SQUALL_REFLECTIVITY] = own[0] + noise(own[1]);
  m[SQUALL_VELOCITY] = 3;
  m[SQUALL_DIFFERENTIAL_PHASE] = 180 + fmax(fmin(noise(own[2]), 170), -170);
  m[SQUALL_DIFFERENTIAL_REFLECTIVITY] = own[3] + noise(0.3);
  m[SQUALL_CORRELATION_COEFFICIENT] = own[4] + noise(0.008);
}

TEST(clutter_goes_and_hail_melting_and_debris_stay) {
  for (int old = 0; old < 2; old++) {
    squall_volume *v = analysed(scan(mixed_scene, 26, old ? 3 : 0x3B), 3,
                                (squall_analysis){.remove_clutter = true});
    double all[KINDS] = {0}, kept[KINDS] = {0};
    EACH_SPOT(at) {
      all[kind_of(&at)]++;
      kept[kind_of(&at)] += !isnan(value_at(v, SQUALL_REFLECTIVITY, &at));
      assert_int_equal(isnan(value_at(v, SQUALL_REFLECTIVITY, &at)) != 0,
                       isnan(value_at(v, SQUALL_VELOCITY, &at)) != 0);
    }
    for (int k = RAIN; k < KINDS; k++)
      require(all[k] > 100 && (k < INSECTS ? kept[k] > 0.98 * all[k] : kept[k] < 0.03 * all[k]),
              "%s: kind %d: %g of %g", old ? "old" : "dual", k, kept[k], all[k]);
    squall_volume_destroy(v);
  }
}

#ifndef __SANITIZE_ADDRESS__ /* the same code again, and slowly */
static double share_kept(const char *name, float least_dbz) {
  char path[1000];
  if (!getenv("SQUALL_TEST_DATA"))
    skip();
  snprintf(path, sizeof path, "%s/level2/%s", getenv("SQUALL_TEST_DATA"), name);
  squall_job job = {0};
  squall_catalog *catalog;
  assert_ok(job, squall_catalog_open((const char *[]){path}, 1, NULL, &catalog, &job));
  double counts[2] = {0};
  for (int clean = 0; clean < 2; clean++) {
    squall_volume *v;
    assert_ok(job, squall_catalog_analyse(catalog, 0, 1,
                                          &(squall_analysis){.remove_clutter = clean}, &v, &job));
    for (const sq_radial *r = v->radials; r < v->radials + v->radial_count; r++)
      for (unsigned i = 0; i < r->gates->stored; i++)
        counts[clean] +=
            sq_gate_value(r->gates->coding, (int)sq_gate_code(r->gates, i)) > least_dbz;
    squall_volume_destroy(v);
  }
  squall_catalog_close(catalog);
  printf("%s: %.2f%% kept\n", name, 100 * counts[1] / counts[0]);
  return counts[1] / counts[0];
}

TEST(real_clear_air_is_emptied_and_real_rain_is_kept) {
  static const char *const clear[] = {
      "modern/KDOX20111001_110612_V04.gz", "modern/KJGX20240131_235419_V06",
      "modern/KLOT20220317_000842_V06", "modern/KTLX20260209_162244_V06",
      "modern/Level2_KFTG_20150430_1419.ar2v"};
  double most = 0;
  for (size_t i = 0; i < SQ_COUNT(clear); i++)
    most = fmax(most, share_kept(clear[i], -99));
  assert_true(share_kept("storms/KLOT20210625_075154_V06", 30) >= 0.98);
  assert_true(share_kept("storms/KLOT20210625_075154_V06", 10) >= 0.95);
  assert_true(share_kept("storms/KTLX19990503_235621.gz", 40) >= 0.95);
  assert_true(most <= 0.1);
}
#define REAL_CASES , CASE(real_clear_air_is_emptied_and_real_rain_is_kept)
#else
#define REAL_CASES
#endif

RUN_TESTS(CASE(folded_winds_are_unfolded_and_so_is_a_tight_vortex),
          CASE(noise_carries_no_fold_and_what_lies_between_two_folds_is_unknown),
          CASE(shear_is_the_rate_of_turning_and_motion_is_taken_off),
          CASE(a_cyclonic_vortex_is_found_and_measured_and_no_other),
          CASE(clutter_goes_and_hail_melting_and_debris_stay) REAL_CASES)
