/* The ray caster against integrals in closed form. */
#include "pictures.h"

static const squall_camera oblique = {.position = {2.5, -4, 2}},
                           parallel = {.position = {1, -4, 1.5}, .parallel_scale = 1.6};
static const squall_camera inside = {
    .position = {0.3, -0.4, 0.1}, .focal_point = {0, 1, 0.3}, .view_angle_deg = 70};

typedef struct {
  double origin[3], direction[3]; /* of unit length */
  double in, out;                 /* the cube from -1 to 1; equal if the ray misses it */
} ray;

static ray ray_of(const shot *s, int column, int row) {
  const double *v = s->view.view, *p = s->view.projection;
  double x = (2 * (column + 0.5) / SIDE - 1) / p[0], y = (2 * (row + 0.5) / SIDE - 1) / p[5];
  double spread = p[14] != 0, length = sqrt(1 + spread * (x * x + y * y));
  ray r = {.out = INFINITY};
  for (int k = 0; k < 3; k++) {
    double across = x * v[k] + y * v[4 + k];
    r.origin[k] = (1 - spread) * across - v[k] * v[3] - v[4 + k] * v[7] - v[8 + k] * v[11];
    r.direction[k] = (spread * across - v[8 + k]) / length;
    double a = (-1 - r.origin[k]) / r.direction[k], b = (1 - r.origin[k]) / r.direction[k];
    r.in = fmax(r.in, fmin(a, b));
    r.out = fmin(r.out, fmax(a, b));
  }
  r.out = fmax(r.out, r.in);
  return r;
}

static double along(formula f, const ray *r, double t) {
  return f(r->origin[0] + t * r->direction[0], r->origin[1] + t * r->direction[1],
           r->origin[2] + t * r->direction[2]);
}

static void expect_depths(const shot *s, double (*optical_depth)(const ray *), double tolerance) {
  picture p = draw(s);
  for (int row = 0; row < SIDE; row++)
    for (int column = 0; column < SIDE; column++) {
      ray r = ray_of(s, column, row);
      double opacity = 255 * (1 - exp(-optical_depth(&r)));
      assert_near(p.at[row][column][3], opacity, tolerance);
      assert_near(p.at[row][column][1], opacity, tolerance); /* green is 1 throughout */
    }
}

static void expect_from_all_sides(formula f, int side, double (*optical_depth)(const ray *),
                                  double tolerance) {
  shot s;
  set_up(&s, tree_of(f, cube_of(side)), 2, oblique);
  const squall_camera cameras[] = {oblique, parallel, inside};
  static const double qualities[] = {0.4, 1, 4}; /* each draws another level, with another step */
  for (size_t i = 0; i < 9; i++) {
    look(&s, cameras[i % 3]);
    s.options.quality = qualities[i / 3];
    expect_depths(&s, optical_depth, tolerance);
  }
  squall_tree_release(s.tree);
}

static double constant(double x, double y, double z) {
  return 0.4 + 0 * (x + y + z);
}

static double constant_depth(const ray *r) {
  return 2 * 0.4 * (r->out - r->in);
}

TEST(a_constant_obeys_beers_law) {
  expect_from_all_sides(constant, 100, constant_depth, 1);
}

static double ramp(double x, double y, double z) {
  return 0.45 + 0.2 * x - 0.1 * y + 0.12 * z;
}

static double ramp_depth(const ray *r) {
  return 2 * along(ramp, r, (r->in + r->out) / 2) * (r->out - r->in);
}

TEST(a_ramp_has_the_same_opacity_at_every_level_and_step) {
  expect_from_all_sides(ramp, 128, ramp_depth, 2);
}

static double gaussian(double x, double y, double z) {
  return exp(-(x * x + y * y + z * z) / 0.2);
}

static double nearest_approach(const ray *r) {
  return -r->origin[0] * r->direction[0] - r->origin[1] * r->direction[1] -
         r->origin[2] * r->direction[2];
}

static double gaussian_depth(const ray *r) {
  double t = nearest_approach(r), width = sqrt(0.2);
  return along(gaussian, r, t) * width * sqrt(M_PI) *
         (erf((r->out - t) / width) - erf((r->in - t) / width));
}

TEST(a_gaussian_matches_the_error_function) {
  expect_from_all_sides(gaussian, 128, gaussian_depth, 2.5);
}

static double slope(double x, double y, double z) {
  return 0.5 + y / 2 + 0 * (x + z);
}

/* With extinction k and blue rising as u over a path of 2, blue is (1 - (1 + 2k) exp(-2k)) / 2k. */
TEST(colours_are_gathered_from_front_to_back) {
  shot s;
  set_up(&s, tree_of(slope, cube_of(70)), 0,
         (squall_camera){.position = {0, -5, 0}, .parallel_scale = 0.9});
  const double k = 1.3, blue = (1 - (1 + 2 * k) * exp(-2 * k)) / (2 * k), all = 1 - exp(-2 * k);
  for (int i = 0; i < STEPS; i++)
    s.rgba[i][3] = (float)(1 - exp(-k));
  picture front = draw(&s);
  look(&s, (squall_camera){.position = {0, 5, 0}, .parallel_scale = 0.9});
  picture back = draw(&s);
  for (int i = 0; i < SIDE; i++) {
    assert_near(front.at[i][i][2], 255 * blue, 1.5);
    assert_near(back.at[i][i][2], 255 * (all - blue), 1.5);
  }
  squall_tree_release(s.tree);
}

/* The peak is far thinner than a step, and plain sampling would show bands. */
TEST(a_thin_peak_of_opacity_shows_no_bands) {
  shot s;
  set_up(&s, tree_of(slope, cube_of(12)), 0,
         (squall_camera){.position = {0.6, -5, 0.4}, .parallel_scale = 0.5});
  s.transfer.unit_distance = 0.01;
  for (int i = 250; i < 256; i++)
    s.rgba[i][3] = 0.3F;
  ray r = ray_of(&s, 0, 0);
  double ends = 2 * (1 + 0.7 * log(0.7) / 0.3), steps = ends - 5 * log(0.7); /* of the table */
  double depth = steps / (STEPS - 1) * 2 / r.direction[1] / 0.01;
  picture p = draw(&s);
  for (int i = 0; i < SIDE * SIDE; i++)
    assert_near(((const uint8_t *)&p)[4 * i + 3], 255 * (1 - exp(-depth)), 3);
  squall_tree_release(s.tree);
}

TEST(maximum_intensity_finds_the_peak) {
  shot s;
  set_up(&s, tree_of(gaussian, cube_of(128)), 2, oblique);
  s.options.blend = SQUALL_MAXIMUM_INTENSITY;
  s.options.quality = 4;
  picture p = draw(&s);
  for (int i = 0; i < SIDE * SIDE; i++) {
    ray r = ray_of(&s, i % SIDE, i / SIDE);
    double peak =
        r.out > r.in ? along(gaussian, &r, SQ_CLAMP(nearest_approach(&r), r.in, r.out)) : 0;
    const uint8_t *pixel = p.at[i / SIDE][i % SIDE];
    assert_near(pixel[3], 255 * (1 - exp(-2 * peak)), 1);
    assert_near(pixel[2], 255 * (1 - exp(-2 * peak)) * peak, 1);
  }
  squall_tree_release(s.tree);
}

/* The headlight gives 0.3 + 0.7 cos, in the world and not in the stretched grid. */
TEST(shading_follows_the_gradient) {
  shot s;
  set_up(&s, tree_of(slope, (squall_lattice){{90, 21, 40}, {-2, -1, -2}, {0.05, 0.1, 0.1}}), 3,
         (squall_camera){.position = {3, -4, 0}, .parallel_scale = 0.3});
  picture plain = draw(&s);
  s.options.shade = true;
  picture shaded = draw(&s);
  assert_near(shaded.at[40][40][3], plain.at[40][40][3], 1);
  assert_near(shaded.at[40][40][1], plain.at[40][40][1] * (0.3 + 0.7 * 0.8), 2);
  squall_tree_release(s.tree);
}

TEST(rays_stop_at_the_opaque_scene) {
  static float depths[SIDE][SIDE];
  shot s;
  set_up(&s, tree_of(constant, cube_of(40)), 2,
         (squall_camera){.position = {0, -5, 0}, .view_angle_deg = 5});
  double *p = s.view.projection; /* planes at 1 and 9 */
  p[10] = -10.0 / 8;
  p[11] = -18.0 / 8;
  for (int i = 0; i < SIDE * SIDE; i++) {
    double distance = 3 + 4.0 * (i % SIDE) / SIDE;
    depths[i / SIDE][i % SIDE] = (float)((p[11] / distance - p[10]) / 2 + 0.5);
  }
  s.view.depth = depths[0];
  picture drawn = draw(&s);
  for (int x = 0; x < SIDE; x++)
    assert_near(drawn.at[7][x][3], 255 * (1 - exp(-0.8 * SQ_CLAMP(4.0 * x / SIDE - 1, 0, 2))), 1);
  squall_tree_release(s.tree);
}

static double half_missing(double x, double y, double z) {
  return x + 0.3 * z > 0.1 ? NAN : y > 0.99 && x < -0.99 ? 0 : 1;
}

/* Blending a hole in as a low value would put a red skin on the blue. */
TEST(a_hole_lends_no_colour) {
  shot s;
  set_up(&s, tree_of(half_missing, cube_of(50)), 0,
         (squall_camera){.position = {5, 0, 0}, .parallel_scale = 0.8});
  for (int i = 0; i < STEPS; i++)
    s.rgba[i][3] = 0.99F;
  picture p = draw(&s);
  for (int i = 0; i < SIDE * SIDE; i++)
    assert_true(p.at[i / SIDE][i % SIDE][0] <= 1 && p.at[i / SIDE][i % SIDE][2] > 240);
  squall_tree_release(s.tree);
}

RUN_TESTS(CASE(a_constant_obeys_beers_law),
          CASE(a_ramp_has_the_same_opacity_at_every_level_and_step),
          CASE(a_gaussian_matches_the_error_function),
          CASE(colours_are_gathered_from_front_to_back),
          CASE(a_thin_peak_of_opacity_shows_no_bands), CASE(maximum_intensity_finds_the_peak),
          CASE(shading_follows_the_gradient), CASE(rays_stop_at_the_opaque_scene),
          CASE(a_hole_lends_no_colour))
