/* Geodesics, the map, the beam, times and ranges, against published figures and formulas. */
#include "support.h"

#include "kernel/lanes.h"

#include "geo/ground_path.h"
#include "kernel/profile.h"
#include "squall/range.h"
#include "squall/time.h"

static double degrees(double whole, double minutes, double seconds) {
  return whole + minutes / 60 + seconds / 3600;
}

/* The worked example of the Geocentric Datum of Australia: Flinders Peak to Buninyong. */
TEST(geodesics_match_a_surveyed_line) {
  sq_place from = {-degrees(37, 57, 3.72030), degrees(144, 25, 29.52440)};
  sq_place to = {-degrees(37, 39, 10.15610), degrees(143, 55, 35.38390)};
  double azimuth_deg = degrees(306, 52, 5.37), offset[2];
  sq_place reached = sq_travel(from, azimuth_deg, 54972.271);
  assert_near(reached.latitude_deg, to.latitude_deg, 1e-7);
  assert_near(reached.longitude_deg, to.longitude_deg, 1e-7);
  sq_offset_to(from, to, offset);
  assert_near(offset[0], 54972.271 * sin(azimuth_deg * SQ_RADIAN), 0.01);
  assert_near(offset[1], 54972.271 * cos(azimuth_deg * SQ_RADIAN), 0.01);
}

TEST(the_map_is_true_to_scale_at_its_centre) {
  for (int i = 0; i < 100; i++) {
    squall_map map = {random_between(-70, 70), random_between(-170, 170)};
    double azimuth = random_between(0, 2 * M_PI), xy[2];
    sq_place near =
        sq_travel((sq_place){map.latitude_deg, map.longitude_deg}, azimuth / SQ_RADIAN, 1000);
    squall_map_project(&map, near.latitude_deg, near.longitude_deg, xy);
    assert_near(xy[0], sin(azimuth), 5e-4);
    assert_near(xy[1], cos(azimuth), 5e-4);
  }
}

TEST(a_track_follows_the_geodesic) {
  for (int i = 0; i < 200; i++) {
    squall_site site = {"", random_between(13, 65), random_between(-160, -60), 0};
    squall_map map = {38, -95};
    double azimuth_deg = random_between(0, 360), ground_m = random_between(0, SQ_MAX_RANGE_M),
           xy[2];
    sq_ground_path path = sq_ground_path_from(&map, &site, azimuth_deg);
    sq_place place =
        sq_travel((sq_place){site.latitude_deg, site.longitude_deg}, azimuth_deg, ground_m);
    squall_map_project(&map, place.latitude_deg, place.longitude_deg, xy);
    for (int axis = 0; axis < 2; axis++)
      assert_near(sq_ground_path_km(&path, axis, ground_m), xy[axis], 0.02);
  }
}

/* Doviak and Zrnic, equations 2.28b and c. The gridder's series must agree too. */
TEST(the_beam_follows_the_four_thirds_earth) {
  static sq_radar_tables radar = {.tilt_count = 1, .per_metre = {1}};
  const double a = 4.0 / 3 * 6371000;
  for (int i = 0; i < 500; i++) {
    double e = random_between(-0.2, 20) * SQ_RADIAN, r = random_between(100, 460000);
    double height = sqrt(r * r + a * a + 2 * r * a * sin(e)) - a;
    double ground = a * asin(r * cos(e) / (a + height));
    assert_near(sq_beam_at_range(e / SQ_RADIAN, r).height_m, height, 1e-3);
    assert_near(sq_beam_at_range(e / SQ_RADIAN, r).ground_m, ground, 1e-3);
    assert_near(sq_beam_over_ground(e / SQ_RADIAN, ground).range_m, r, 1e-3);
    radar.sine[0] = (float)sin(e);
    radar.cosine[0] = (float)cos(e);
    tilt_sample crossing;
    cross_tilt(&radar, 0, (float)ground, 0, 0, &crossing);
    assert_near(crossing.gate, r, 1);
    assert_near((crossing.height + 0.5) * SQ_LAYER_M, height, 1);
  }
}

TEST(times_are_iso_8601) {
  int64_t time_ms = 0;
  assert_true(squall_time_parse("2021-07-29T12:38:48.773Z", &time_ms));
  assert_int_equal(time_ms, 1627562328773);
  assert_string_equal(squall_time_format(time_ms).text, "2021-07-29T12:38:48.773Z");
  assert_true(squall_time_parse("2000-02-29 00:01", &time_ms));
  assert_int_equal(time_ms, 951782460000);
  const char *const wrong[] = {"",
                               "2021-02-29",
                               "2021-07-29T24:00",
                               "2021-07-29T12",
                               "1969-12-31",
                               "2021-07-29T12:00+02:00",
                               "29.07.2021"};
  for (size_t i = 0; i < SQ_COUNT(wrong); i++)
    assert_false(squall_time_parse(wrong[i], &time_ms));
}

TEST(ranges_pass_over_nan) {
  float values[99];
  double range[2];
  for (int i = 0; i < 99; i++)
    values[i] = i % 7 ? (float)(i - 20) : NAN;
  assert_true(squall_range_of(values, 99, 1, 0, range));
  assert_true(range[0] == -19 && range[1] == 77);
  assert_true(squall_range_of(values, 33, 3, 1, range));
  assert_true(range[0] == -19 && range[1] == 77);
  assert_true(squall_range_of((float[]){3, 4, 12, 0, 0, -2}, 2, 3, -1, range));
  assert_true(range[0] == 2 && range[1] == 13);
  assert_false(squall_range_of(values, 1, 1, 0, range));
}

RUN_TESTS(CASE(geodesics_match_a_surveyed_line), CASE(the_map_is_true_to_scale_at_its_centre),
          CASE(a_track_follows_the_geodesic), CASE(the_beam_follows_the_four_thirds_earth),
          CASE(times_are_iso_8601), CASE(ranges_pass_over_nan))
