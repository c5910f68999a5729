/* Clipping, isosurfaces, a second field and the Globe frame, against closed forms. */
#include "geo/globe.h"
#include "kernel/chord.h"
#include "pictures.h"
#include "radars.h"
#include "squall/palette.h"
#include "volumes.h"

static double one(double x, double y, double z) {
  return 1 + 0 * (x + y + z);
}

static double cone(double x, double y, double z) {
  return fmax(0, 1 - sqrt(x * x + y * y + z * z));
}

static double eastward(double x, double y, double z) {
  return z > 0.5 ? NAN : 0.5 + x / 2 + 0 * y;
}

/* From the south, with x and z from -1.2 to 1.2. */
static const squall_camera from_the_south = {.position = {0, -4, 0}, .parallel_scale = 1.2};

static double place_of(int pixel) {
  return ((pixel + 0.5) / SIDE - 0.5) * 2.4;
}

TEST(planes_and_a_box_leave_the_path_between_them) {
  shot s;
  set_up(&s, tree_of(one, cube_of(70)), 1.5, from_the_south);
  squall_view_clip_to_box(&s.view, (double[]){-0.5, 5, -5, 0.4, -5, 0.7});
  memcpy(s.view.clips[s.view.clip_count++], (double[]){-2, 2, 0, 1},
         sizeof *s.view.clips); /* y > x - 0.5 */
  const picture p = draw(&s);
  for (int i = 0; i < SIDE * SIDE; i++) {
    const double x = place_of(i % SIDE), z = place_of(i / SIDE);
    const double length = x < -0.5 || z > 0.7 || z < -1 ? 0 : fmax(0.4 - (x - 0.5), 0);
    assert_near(alpha_of(&p, i), 255 * (1 - exp(-1.5 * length)), 2);
  }
  squall_tree_release(s.tree);
}

TEST(isosurfaces_are_spheres_with_their_own_opacity_and_no_cracks) {
  shot s;
  set_up(&s, tree_of(cone, cube_of(100)), 1, from_the_south);
  s.options.blend = SQUALL_ISOSURFACES;
  s.options.surface_count = 2;
  memcpy(s.options.surfaces, (double[]){0.6, 0.2}, 2 * sizeof(double));
  const picture p = draw(&s);
  for (int i = 0; i < SIDE * SIDE; i++) {
    const double r = hypot(place_of(i % SIDE), place_of(i / SIDE));
    const uint8_t *pixel = p.at[i / SIDE][i % SIDE];
    if (fabs(r - 0.8) > 0.01 && fabs(r - 0.4) > 0.01) /* each is crossed twice, or not at all */
      assert_near(pixel[3], 255 * (1 - exp(-2 * ((r < 0.8) * 0.2 + (r < 0.4) * 0.6))), 2);
    if (r > 0.45 && r < 0.7) /* lit by the cosine of its slope */
      assert_near(pixel[1], pixel[3] * (0.3 + 0.7 * sqrt(1 - r * r / 0.64)), 3);
  }
  squall_tree_release(s.tree);
}

TEST(one_field_gives_the_colour_and_another_the_opacity) {
  for (int constant = 0; constant < 2; constant++) {
    shot s;
    set_up(&s, tree_of(constant ? one : cone, cube_of(80)), 3, from_the_south);
    const picture plain = draw(&s);
    s.options.color_tree = tree_of(eastward, cube_of(80));
    s.options.colors = &s.transfer;
    const picture p = draw(&s);
    for (int i = 0; i < SIDE * SIDE; i++) {
      const double x = place_of(i % SIDE), z = place_of(i / SIDE);
      const uint8_t *pixel = p.at[i / SIDE][i % SIDE];
      assert_near(pixel[3], alpha_of(&plain, i), 3);
      if (fabs(z - 0.5) > 0.05)
        assert_near(pixel[2], pixel[3] * (z > 0.5 ? 0.5 : 0.5 + x / 2), 3);
    }
    squall_tree_release(s.options.color_tree);
    s.options.color_tree = tree_of(eastward, cube_of(81));
    squall_renderer *renderer = squall_renderer_create();
    assert_int_equal(squall_render(renderer, s.tree, &s.view, &s.transfer, &s.options,
                                   (picture){0}.at[0][0], &(squall_job){0}),
                     SQUALL_BAD_ARGUMENT);
    squall_renderer_destroy(renderer);
    squall_tree_release(s.options.color_tree);
    squall_tree_release(s.tree);
  }
}

TEST(the_chords_own_functions_match_the_librarys) {
  for (int i = 0; i < 20000; i++) {
    const float x = (float)random_between(-2, 2), y = (float)random_between(-2, 2),
                big = expf(5 * x);
    assert_near(sq_angle(y, x), atan2((double)y, x), 5e-7);
    assert_near(sq_logarithm(big), log((double)big), 1e-6);
  }
}

/* The opacity of a pixel, by small steps along its straight ray. */
static double trace(const shot *s, const squall_frame *frame, const squall_camera *camera,
                    int column, int row) {
  enum { COUNT = 1500 };
  static double points[COUNT][3];
  static squall_sample samples[COUNT];
  const double *m = s->view.view, *eye = camera->position, slope = 1 / s->view.projection[5];
  const double dx = slope * ((column + 0.5) * 2 / SIDE - 1),
               dy = slope * ((row + 0.5) * 2 / SIDE - 1);
  const double step = 0.1,
               middle =
                   hypot(hypot(eye[0] - camera->focal_point[0], eye[1] - camera->focal_point[1]),
                         eye[2] - camera->focal_point[2]);
  for (int i = 0; i < COUNT; i++) {
    double at[3];
    for (int k = 0; k < 3; k++)
      at[k] = eye[k] + (dx * m[k] + dy * m[4 + k] - m[8 + k]) * (middle + (i - COUNT / 2.0) * step);
    const sq_place place = sq_globe_under(&frame->map, at);
    squall_map_project(&frame->map, place.latitude_deg, place.longitude_deg, points[i]);
    points[i][2] =
        (hypot(hypot(at[0], at[1]), at[2] + SQUALL_GLOBE_RADIUS_KM) - SQUALL_GLOBE_RADIUS_KM) /
        frame->exaggeration;
  }
  squall_job job = {0};
  assert_ok(job, squall_tree_sample(s->tree, COUNT, points[0], samples, &job));
  double depth = 0;
  for (int i = 0; i < COUNT; i++)
    depth += samples[i].state == SQUALL_ECHO ? fmax(samples[i].value - 20, 0) / 40 * 0.2 : 0;
  return 255 * (1 - exp(-depth * step * sqrt(dx * dx + dy * dy + 1)));
}

TEST(the_globe_shows_what_straight_rays_meet) {
  squall_tree *tree = tree_of_one_radar();
  const squall_frame frame = {squall_tree_describe(tree).map, 3, true};
  /* From near, and from where the earth has fallen away by 70 km. */
  const squall_camera cameras[] = {{{60, -110, 50}, {8, -4, 8}, .view_angle_deg = 25},
                                   {{-900, 300, 60}, {8, -4, 8}, .view_angle_deg = 3.5}};
  for (size_t k = 0; k < SQ_COUNT(cameras); k++) {
    shot s;
    set_up(&s, tree, 0.2, cameras[k]);
    s.transfer.min = 20, s.transfer.max = 60;
    s.view.globe = frame.exaggeration;
    s.options.quality = 4;
    const picture p = draw(&s);
    double error = 0, ink = 0;
    for (int i = 0; i < SIDE * SIDE; i += 61) {
      const double expected = trace(&s, &frame, &cameras[k], i % SIDE, i / SIDE);
      error += fabs(alpha_of(&p, i) - expected);
      ink += expected;
    }
    require(ink > 1500 && error < 0.06 * ink, "%g of %g", error, ink);
    look(&s, (squall_camera){
                 {0, -9000, -4000}, {8, -4, 8}, .view_angle_deg = 1}); /* through the earth */
    s.view.globe = frame.exaggeration;
    const picture hidden = draw(&s), blank = {0};
    assert_memory_equal(&hidden, &blank, sizeof blank);
  }
  squall_tree_release(tree);
}

TEST(places_and_winds_follow_the_sphere) {
  const squall_frame frame = {{0, -100}, 4, true};
  double points[] = {260, 0, 1000, 350, 0, 0}, winds[] = {10, 0, 1, 10, 5, 0};
  squall_job job = {0};
  assert_ok(job, squall_georeference(&frame, 2, points, winds, &job));
  const double places[] = {0, 0, 4, 6371, 0, -6371}, turned[] = {10, 0, 4, 0, 5, -10};
  for (int i = 0; i < 6; i++) {
    assert_near(points[i], places[i], 1e-6);
    assert_near(winds[i], turned[i], 0.01);
  }
  assert_int_equal(squall_georeference(&frame, 1, (double[]){500000, 4000000, 0}, NULL, &job),
                   SQUALL_BAD_INPUT);
}

RUN_TESTS(CASE(planes_and_a_box_leave_the_path_between_them),
          CASE(isosurfaces_are_spheres_with_their_own_opacity_and_no_cracks),
          CASE(one_field_gives_the_colour_and_another_the_opacity),
          CASE(the_chords_own_functions_match_the_librarys),
          CASE(the_globe_shows_what_straight_rays_meet), CASE(places_and_winds_follow_the_sphere))
