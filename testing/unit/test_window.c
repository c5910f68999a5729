/* What a window asks of the core besides pictures: a resolution, and a rank's region. */
#include "support.h"

#include "render/rank_region.h"
#include "render/resolution.h"

/* A frame of 0.3 s fits in 0.02 s with a 15th of the pixels, and 4 is the least whole root. */
TEST(the_reduction_settles_where_a_frame_fits_its_time) {
  const double full_seconds[] = {0.001, 0.3, 60};
  const int expected[] = {2, 4, 6};
  for (int i = 0; i < 3; i++) {
    sq_resolution resolution = {0};
    for (int frame = 0; frame < 30; frame++) {
      const int reduction = sq_resolution_reduction(&resolution, true);
      if (frame >= 10)
        assert_int_equal(reduction, expected[i]);
      sq_resolution_record(&resolution, reduction, full_seconds[i] / (reduction * reduction));
    }
    assert_int_equal(sq_resolution_reduction(&resolution, false), 1);
  }
}

TEST(a_device_that_is_fast_enough_keeps_every_pixel_in_motion) {
  assert_int_equal(sq_resolution_reduction(&(sq_resolution){0.019, true}, true), 1);
  assert_int_equal(sq_resolution_reduction(&(sq_resolution){0.021, true}, true), 2);
}

TEST(a_reduced_pixel_takes_the_depth_under_its_centre) {
  float depths[6 * 9];
  for (int i = 0; i < 6 * 9; i++)
    depths[i] = (float)i;
  sq_reduce_depths(depths, 9, 6, 3, 2);
  const float expected[] = {10, 13, 16, 37, 40, 43};
  assert_memory_equal(depths, expected, sizeof expected);
}

TEST(a_region_is_closed_only_where_it_meets_another) {
  const sq_rank_region region =
      sq_rank_region_of((int[]){0, 5, 0, 9, 0, 9}, (int[]){0, 9, 0, 9, 0, 9},
                        (double[]){0, 50, 0, 90, 0, 20}, (double[]){-30, 120, 10, 80, 0, 24});
  const double bounds[] = {-30, 50, 0, 90, 0, 24};
  assert_memory_equal(region.bounds, bounds, sizeof bounds);
  for (int side = 0; side < 6; side++)
    assert_true(side == 1 ? region.clip[side] == 50 : region.clip[side] * (side % 2 - 0.5) > 1e9);
}

RUN_TESTS(CASE(the_reduction_settles_where_a_frame_fits_its_time),
          CASE(a_device_that_is_fast_enough_keeps_every_pixel_in_motion),
          CASE(a_reduced_pixel_takes_the_depth_under_its_centre),
          CASE(a_region_is_closed_only_where_it_meets_another))
