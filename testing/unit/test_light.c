/* The Lit look: its shadows against closed forms, its shells, its peaks, and that nothing but the
 * scene decides its picture. */
#include "radars.h"

#include "geo/geodesy.h"
#include "light/light.h"
#include "render/interleave.h"
#include "squall/palette.h"

static void light_up(shot *s, double azimuth_deg, double elevation_deg) {
  s->options.look = SQUALL_LIT;
  s->options.sun_azimuth_deg = azimuth_deg;
  s->options.sun_elevation_deg = elevation_deg;
}

/* The value is 1 in a ball of radius 0.4 about (0, 0, 0.2), and falls to 0 over a tenth of that. */
static double ball(double x, double y, double z) {
  return SQ_CLAMP((0.4 - hypot(hypot(x, y), z - 0.2)) / 0.04 + 0.5, 0, 1);
}

/* Returns the length within the ball of the ray from a point along a unit vector. */
static double chord_of(const double from[3], const double way[3]) {
  const double o[3] = {from[0], from[1], from[2] - 0.2};
  const double nearest = -(o[0] * way[0] + o[1] * way[1] + o[2] * way[2]);
  const double half =
      sqrt(fmax(0.16 - o[0] * o[0] - o[1] * o[1] - o[2] * o[2] + nearest * nearest, 0));
  return fmax(nearest + half, 0) - fmax(nearest - half, 0);
}

static void sun_of(const shot *s, double sun[3]) {
  const double azimuth = s->options.sun_azimuth_deg * SQ_RADIAN,
               elevation = s->options.sun_elevation_deg * SQ_RADIAN;
  memcpy(sun,
         (double[]){sin(azimuth) * cos(elevation), cos(azimuth) * cos(elevation), sin(elevation)},
         3 * sizeof *sun);
}

static const double suns[][2] = {{0, 90}, {250, 45}, {100, 60}, {333, 20}};

static double haze(double x, double y, double z) {
  return 0.5 + 0.25 * z + 0 * x * y;
}

/* In a haze whose extinction is linear in height, the optical depth is a parabola over the sine. */
TEST(sunlight_in_a_haze_follows_beers_law) {
  enum { COUNT = 80 };
  shot s;
  set_up(&s,
         tree_of(haze, (squall_lattice){{400, 400, COUNT},
                                        {-10, -10, -1 + 1.0 / COUNT},
                                        {0.05, 0.05, 2.0 / COUNT}}),
         1, (squall_camera){.position = {0, -4, 2}});
  squall_job job = {0};
  sq_brick_reader reader = {0};
  sq_light light = {0};
  for (size_t i = 0; i < SQ_COUNT(suns); i++) {
    light_up(&s, suns[i][0], suns[i][1]);
    assert_ok(job, sq_light_update(&light, s.tree, &s.transfer, &s.options, s.tree->head.grid.voxel,
                                   &job));
    sq_shadow_probe probe = sq_shadow_probe_of(light.shadows, SQ_SUN,
                                               sq_shadow_level(&s.tree->head.grid), &reader, &job);
    for (int layer = 0; layer < COUNT; layer += 8) {
      const double z = -1 + 2.0 * layer / COUNT, depth = 0.5 * (1 - z) + 0.125 * (1 - z * z);
      assert_near(sq_shadow_at(&probe, (double[]){193.7, 211.2, layer}),
                  exp(-depth / sin(suns[i][1] * SQ_RADIAN)), 0.006);
    }
  }
  sq_light_free(&light);
  sq_brick_reader_free(&reader);
  squall_tree_release(s.tree);
}

/* The ground takes 0.42 of its light from the sun, and 0.22 from a sky whose depth counts 0.3. */
TEST(a_ball_casts_the_shadow_of_its_chords) {
  shot s;
  set_up(&s, tree_of(ball, cube_of(80)), 2,
         (squall_camera){.position = {0, -1e-3, 6}, .parallel_scale = 2});
  for (size_t i = 1; i < 3; i++) {
    light_up(&s, suns[i][0], suns[i][1]);
    const picture p = draw(&s);
    double sun[3], darkest = 0;
    sun_of(&s, sun);
    for (int pixel = 0; pixel < SIDE * SIDE; pixel++) {
      const int row = pixel / SIDE;
      const double ground[3] = {4 * (pixel % SIDE + 0.5) / SIDE - 2, 4 * (row + 0.5) / SIDE - 2,
                                -1};
      const double across = chord_of(ground, sun), down = chord_of(ground, (double[]){0, 0, 1});
      /* A shadow is soft at its rim, where the chord is short. */
      const double beside =
          hypot(ground[0] + 1.2 * sun[0] / sun[2], ground[1] + 1.2 * sun[1] / sun[2]);
      if (hypot(ground[0], ground[1]) < 0.7 || (across < 0.7 && beside < 0.95))
        continue;
      const double shadow = 0.42 * (1 - exp(-2 * across)) + 0.22 * (1 - exp(-0.3 * 2 * down));
      assert_near(alpha_of(&p, pixel), 255 * shadow, 5);
      darkest = fmax(darkest, shadow);
    }
    assert_true(darkest > 0.3);
  }
  squall_tree_release(s.tree);
}

static double distance_down(double x, double y, double z) {
  return fmax(1 - hypot(hypot(x, y), z), 0);
}

static void set_step(shot *s, float from, float opacity) {
  for (int i = 0; i < STEPS; i++) {
    const float value = (float)i / (STEPS - 1);
    memcpy(s->rgba[i], (float[]){0.5F, 0.5F, 0.5F, value > from ? opacity : 0}, sizeof s->rgba[i]);
  }
}

/* With an endless unit distance only the shell is left. Its far wall has three times the depth. */
TEST(a_shell_has_one_opacity_at_any_angle_and_step) {
  shot s;
  set_up(&s, tree_of(distance_down, cube_of(90)), 1,
         (squall_camera){.position = {2, -4, 1}, .parallel_scale = 1});
  light_up(&s, 250, 45);
  s.options.ground_shadows = 0;
  set_step(&s, 0.3F, 0.2F);
  s.transfer.unit_distance = 1e6;
  for (int quality = 1; quality <= 4; quality *= 4) {
    s.options.quality = quality;
    const picture p = draw(&s);
    for (int pixel = 0; pixel < SIDE * SIDE; pixel++) {
      const int row = pixel / SIDE;
      const double radius =
          2 * hypot(pixel % SIDE + 0.5 - SIDE / 2.0, row + 0.5 - SIDE / 2.0) / SIDE;
      if (fabs(radius - 0.7) > 0.04)
        assert_near(alpha_of(&p, pixel), radius < 0.7 ? 255 * (1 - pow(0.8, 4)) : 0, 1.5);
    }
  }
  squall_tree_release(s.tree);
}

TEST(the_side_that_faces_the_sun_is_the_brighter) {
  shot s;
  set_up(&s, tree_of(distance_down, cube_of(90)), 1,
         (squall_camera){.position = {0, -4, 0}, .parallel_scale = 1});
  set_step(&s, 0.3F, 1);
  for (int east = 0; east < 2; east++) {
    light_up(&s, east ? 90 : 270, 30);
    const picture p = draw(&s);
    const int left = p.at[SIDE / 2][SIDE / 4][1], right = p.at[SIDE / 2][SIDE - 1 - SIDE / 4][1];
    assert_true((east ? right - left : left - right) > 40);
    assert_in_range(SQ_MIN(left, right), 55, 127); /* The shade keeps about half of the colour. */
  }
  squall_tree_release(s.tree);
}

TEST(a_cut_face_has_the_plain_colour) {
  shot s;
  set_up(&s, tree_of(distance_down, cube_of(90)), 1,
         (squall_camera){.position = {0, -4, 0}, .parallel_scale = 1});
  set_step(&s, 0.3F, 1);
  light_up(&s, 250, 45);
  s.view.clips[s.view.clip_count++][1] = 1;
  const int middle = SIDE / 2;
  assert_near(draw(&s).at[middle][middle][1], 128, 1);
  s.options.part_clip_count = 1;
  assert_true(draw(&s).at[SIDE / 2][SIDE / 2][1] < 100);
  squall_tree_release(s.tree);
}

static void show_storm(shot *s, squall_tree *tree, float *rgba) {
  set_up(s, tree, 1, (squall_camera){{60, -110, 50}, {8, -4, 8}, .view_angle_deg = 25});
  const squall_palette palette =
      squall_palette_lit(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS, SQUALL_COMPOSITE, 55);
  s->transfer = squall_palette_transfer(&palette, rgba);
  s->view.model[10] = 3;
  light_up(s, 250, 45);
}

TEST(the_pool_and_earlier_frames_change_nothing) {
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  shot s;
  show_storm(&s, tree_of_one_radar(), rgba);
  s.options.quality = 4;
  const picture fresh = draw(&s);
  for (int bricks = 3; bricks < 1000; bricks *= 8) {
    shot other = s;
    limit_pool(&other, bricks);
    squall_renderer *renderer = squall_renderer_create();
    other.options.sun_azimuth_deg = 70;
    const picture morning = draw_with(renderer, &other);
    assert_true(largest_difference(&fresh, &morning) > 20);
    other.options.sun_azimuth_deg = s.options.sun_azimuth_deg;
    other.options.hurry = true;
    draw_with(renderer, &other);
    other.options.hurry = false;
    const picture again = draw_with(renderer, &other);
    assert_int_equal(largest_difference(&fresh, &again), 0);
    squall_renderer_destroy(renderer);
  }
  squall_tree_release(s.tree);
}

TEST(light_is_kept_while_only_the_camera_or_the_colours_change) {
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  shot s;
  show_storm(&s, tree_of_one_radar(), rgba);
  squall_renderer *renderer = squall_renderer_create();
  draw_with(renderer, &s);
  const int64_t all = squall_renderer_report(renderer).bricks_loaded;
  rgba[4 * 500 + 1] = 0;
  draw_with(renderer, &s);
  assert_int_equal(squall_renderer_report(renderer).bricks_loaded, 0);
  rgba[4 * 1000 + 3] = 0.98F;
  draw_with(renderer, &s);
  assert_in_range(squall_renderer_report(renderer).bricks_loaded, 1, all - 1);
  squall_renderer_destroy(renderer);
  squall_tree_release(s.tree);
}

TEST(the_back_end_under_test_agrees_with_the_cpu) {
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  shot s;
  show_storm(&s, tree_of_one_radar(), rgba);
  for (int form = 0; form < 4; form++) {
    s.view.globe = form & 1 ? 3 : 0;
    s.view.model[10] = form & 1 ? 1 : 3;
    s.options.color_tree = form & 2 ? s.tree : NULL;
    s.options.colors = &s.transfer;
    shot portable = s;
    portable.options.backend = SQUALL_BACKEND_CPU;
    const picture own = draw(&s);
    setenv("SQUALL_ISA", "portable", 1);
    const picture plain = draw(&portable);
    unsetenv("SQUALL_ISA");
    assert_true(psnr(&own, &plain, SIDE * SIDE) > 45);
  }
  squall_tree_release(s.tree);
}

/* One voxel of 1 lies in a plain of 0.25. */
static double needle(double x, double y, double z) {
  return fabs(x - 41) + fabs(y - 150) + fabs(z - 22) < 0.5 ? 1 : 0.25;
}

TEST(maximum_intensity_keeps_one_voxel_at_every_level) {
  shot s;
  set_up(&s, tree_of(needle, (squall_lattice){{260, 260, 40}, {0, 0, 0}, {1, 1, 1}}), 50,
         (squall_camera){.position = {0, -1, 1}});
  s.options.look = SQUALL_LIT;
  s.options.blend = SQUALL_MAXIMUM_INTENSITY;
  for (int half = 140; half < 600; half = half * 4 / 3) {
    look(&s, (squall_camera){{130, 129.9, 1000}, {130, 130, 0}, .parallel_scale = half});
    const picture p = draw(&s);
    int peaks = 0;
    for (int pixel = 0; pixel < SIDE * SIDE; pixel++)
      peaks += p.at[pixel / SIDE][pixel % SIDE][2] > 250;
    assert_in_range(peaks, 1, 12);
  }
  squall_tree_release(s.tree);
}

/* The expected colour is the front over the surface over the back over the scene, layer by layer.
 */
TEST(a_translucent_surface_blends_between_the_two_parts_of_a_volume) {
  for (int trial = 0; trial < 200; trial++) {
    double colour[4], alpha[4], expected = 0;
    for (int k = 3; k >= 0; k--) {
      alpha[k] = k == 3 ? 1 : random_fraction();
      colour[k] = random_fraction() * alpha[k];
      expected = colour[k] + (1 - alpha[k]) * expected;
    }
#define PIXEL(red, opacity)                                                                        \
  { (uint8_t) lround(255 * (red)), 0, 0, (uint8_t)lround(255 * (opacity)) }
    const uint8_t front[4] = PIXEL(colour[0], alpha[0]),
                  surface[4] = PIXEL(colour[1] / alpha[1], alpha[1]);
    uint8_t whole[4] =
        PIXEL(colour[0] + (1 - alpha[0]) * colour[2], alpha[0] + (1 - alpha[0]) * alpha[2]);
    sq_interleave(front, surface, 1, whole);
    assert_near(whole[0] + (255 - whole[3]) * (colour[1] + (1 - alpha[1]) * colour[3]),
                255 * expected, 2.5);
  }
}

TEST(a_sun_under_ten_degrees_is_refused) {
  shot s;
  set_up(&s, tree_of(ball, cube_of(8)), 1, (squall_camera){.position = {0, -4, 2}});
  squall_renderer *renderer = squall_renderer_create();
  picture p;
  squall_job job = {0};
  light_up(&s, 0, 5);
  assert_int_equal(
      squall_render(renderer, s.tree, &s.view, &s.transfer, &s.options, p.at[0][0], &job),
      SQUALL_BAD_ARGUMENT);
  assert_non_null(strstr(job.message, "sun"));
  squall_renderer_destroy(renderer);
  squall_tree_release(s.tree);
}

RUN_TESTS(CASE(sunlight_in_a_haze_follows_beers_law), CASE(a_ball_casts_the_shadow_of_its_chords),
          CASE(a_shell_has_one_opacity_at_any_angle_and_step),
          CASE(the_side_that_faces_the_sun_is_the_brighter), CASE(a_cut_face_has_the_plain_colour),
          CASE(the_pool_and_earlier_frames_change_nothing),
          CASE(light_is_kept_while_only_the_camera_or_the_colours_change),
          CASE(the_back_end_under_test_agrees_with_the_cpu),
          CASE(maximum_intensity_keeps_one_voxel_at_every_level),
          CASE(a_translucent_surface_blends_between_the_two_parts_of_a_volume),
          CASE(a_sun_under_ten_degrees_is_refused))
