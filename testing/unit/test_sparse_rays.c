/* A large picture is drawn from sparse rays and long strides. These tests hold it against the same
 * picture with a ray for every pixel and a sample in every voxel. */
#include "radars.h"

#include "base/cpu.h"

enum { WIDTH = 163, HEIGHT = 126, PIXELS = WIDTH * HEIGHT };

/* Any quality above 1 saves nothing, and this one keeps the levels and the steps. */
#define EXACT 1.00001

typedef struct {
  uint8_t at[PIXELS][4];
  squall_render_report report;
} wide_picture;

static void aim(shot *s, squall_camera camera, double exaggeration) {
  camera.up[2] = 1;
  assert_true(squall_view_from_camera(&camera, WIDTH, HEIGHT, exaggeration, &s->view));
}

static void draw_at(squall_renderer *renderer, shot *s, double quality, wide_picture *p) {
  squall_job job = {.threads = 3};
  s->options.quality = quality;
  assert_ok(job,
            squall_render(renderer, s->tree, &s->view, &s->transfer, &s->options, p->at[0], &job));
  p->report = squall_renderer_report(renderer);
}

/* The pinpoint is a box of the value 1, in faint and lumpy echo. */
static double pinpoint[6];
static double lumps_and_pinpoint(double x, double y, double z) {
  const bool inside = x >= pinpoint[0] && x < pinpoint[1] && y >= pinpoint[2] && y < pinpoint[3] &&
                      z >= pinpoint[4] && z < pinpoint[5];
  return inside ? 1 : round(fmax(40 * sin(x / 9 + z / 7) * cos(y / 11), 0)) / 128;
}

/* Echo under 0.4 is green and faint. Only a pinpoint is red, and it is dense: by a ramp in the
 * Classic look, and by a step, which makes a shell, in the Lit one. */
static void colour_pinpoints(shot *s, squall_look look) {
  s->options.look = look;
  s->options.ground_shadows = 0;
  s->transfer.unit_distance = 1;
  for (int i = 0; i < STEPS; i++) {
    const float value = (float)i / (STEPS - 1), red = value > 0.4F;
    const float dense = look == SQUALL_LIT ? (float)(value > 0.6F) : fmaxf(value - 0.4F, 0) / 0.6F;
    memcpy(s->rgba[i], (float[]){red, 1 - red, 0, 0.01F * value + 0.9F * dense}, sizeof s->rgba[i]);
  }
}

static void measure_red(const wide_picture *p, double *total, int *brightest) {
  *total = *brightest = 0;
  for (int i = 0; i < PIXELS; i++) {
    *total += p->at[i][0];
    *brightest = SQ_MAX(*brightest, p->at[i][0]);
  }
}

/* The pinpoints are lone voxels, small blocks, pillars and sheets, anywhere in their bricks. A
 * voxel is from one to four pixels wide, and the camera creeps by a third of a pixel from frame to
 * frame.
 */
TEST(a_small_intense_core_neither_vanishes_nor_flickers) {
  static const int shapes[][3] = {{1, 1, 1},  {2, 2, 1}, {3, 3, 3},
                                  {1, 1, 12}, {9, 1, 1}, {1, 6, 6}};
  static wide_picture sparse, exact;
  squall_renderer *renderer = squall_renderer_create();
  int bright_frames = 0;
  for (int trial = 0; trial < 24; trial++) {
    double middle[3];
    for (size_t axis = 0; axis < 3; axis++) {
      pinpoint[2 * axis] = floor(random_between(20, 34));
      pinpoint[2 * axis + 1] = pinpoint[2 * axis] + shapes[trial / 2 % SQ_COUNT(shapes)][axis];
      middle[axis] = pinpoint[2 * axis] + random_between(-4, 4);
    }
    shot s;
    set_up(&s, tree_of(lumps_and_pinpoint, (squall_lattice){{56, 56, 48}, {0}, {1, 1, 1}}), 1,
           (squall_camera){.position = {0, -1, 0}});
    colour_pinpoints(&s, trial % 2 ? SQUALL_LIT : SQUALL_CLASSIC);
    const double pixel = exp2(random_between(-2, 0)), turn = random_between(0, 2 * M_PI),
                 tilt = random_between(0, 1.5), away = pixel * HEIGHT / 2 / tan(M_PI / 18);
    for (int frame = 0; frame < 6; frame++, middle[0] += pixel / 3, middle[2] += pixel / 2) {
      aim(&s,
          (squall_camera){{middle[0] + away * cos(tilt) * cos(turn),
                           middle[1] + away * cos(tilt) * sin(turn), middle[2] + away * sin(tilt)},
                          {middle[0], middle[1], middle[2]},
                          .view_angle_deg = 20},
          1);
      draw_at(renderer, &s, 1, &sparse);
      draw_at(renderer, &s, EXACT, &exact);
      double totals[2];
      int brightest[2];
      measure_red(&sparse, &totals[0], &brightest[0]);
      measure_red(&exact, &totals[1], &brightest[1]);
      bright_frames += brightest[1] > 40;
      require(fabs(totals[0] - totals[1]) <= 0.2 * totals[1] + 20 &&
                  brightest[0] >= 0.8 * brightest[1] - 5,
              "trial %d, frame %d: %g in all for %g, and at most %d for %d", trial, frame,
              totals[0], totals[1], brightest[0], brightest[1]);
    }
    squall_tree_release(s.tree);
  }
  assert_true(bright_frames > 120);
  squall_renderer_destroy(renderer);
}

static void assert_close(const wide_picture *sparse, const wide_picture *exact) {
  const int *outline = sparse->report.pixels;
  double error = 0;
  int ink = 0;
  for (int i = 0; i < PIXELS; i++) {
    for (int k = 0; k < 4; k++)
      error += pow(sparse->at[i][k] - exact->at[i][k], 2);
    ink += exact->at[i][3] > 20;
    if (i % WIDTH < outline[0] || i % WIDTH > outline[1] || i / WIDTH < outline[2] ||
        i / WIDTH > outline[3])
      assert_int_equal(sparse->at[i][3], 0);
  }
  const double found = 10 * log10(255.0 * 255 * 4 * PIXELS / error);
  require(ink > 500 && error > 0 && found >= 45, "%.1f dB over %d pixels", found, ink);
}

TEST(a_storm_is_within_45_db_in_each_look_and_frame_and_with_any_pool_or_processor) {
  static wide_picture sparse, exact, again;
  shot s;
  set_up(&s, tree_of_one_radar(), 0.4, (squall_camera){.position = {0, -1, 0}});
  s.transfer.min = 20, s.transfer.max = 60;
  for (int i = 0; i < 4; i++) {
    squall_renderer *renderer = squall_renderer_create();
    aim(&s, (squall_camera){{40, -70, 30}, {8, -4, 8}, .view_angle_deg = 30}, i < 2 ? 3 : 1);
    s.view.globe = i < 2 ? 0 : 3;
    s.options.look = i % 2 ? SQUALL_LIT : SQUALL_CLASSIC;
    s.options.pool_bytes = squall_render_defaults().pool_bytes;
    draw_at(renderer, &s, EXACT, &exact);
    draw_at(renderer, &s, 1, &sparse);
    assert_close(&sparse, &exact);
    limit_pool(&s, 40);
    draw_at(renderer, &s, 1, &again);
    assert_memory_equal(sparse.at, again.at, sizeof sparse.at);
    squall_renderer_destroy(renderer);
    /* One level in one ray can decide whether another is cast, so all must round alike. */
    setenv("SQUALL_ISA", sq_isa_name(SQ_PORTABLE), 1);
    renderer = squall_renderer_create();
    draw_at(renderer, &s, 1, &again);
    assert_memory_equal(sparse.at, again.at, sizeof sparse.at);
    squall_renderer_destroy(renderer);
    unsetenv("SQUALL_ISA");
  }
  squall_tree_release(s.tree);
}

static double ball(double x, double y, double z) {
  return fmax(0, 1 - sqrt(x * x + y * y + z * z));
}

/* No sparse ray meets these lines, which are at odd columns and rows. */
TEST(a_line_of_one_pixel_in_the_opaque_scene_hides_the_volume) {
  static float depths[PIXELS];
  static wide_picture p;
  for (int i = 0; i < PIXELS; i++)
    depths[i] = i % WIDTH == 81 || i / WIDTH == 61 ? 0.01F : 1;
  shot s;
  set_up(&s, tree_of(ball, cube_of(40)), 3, (squall_camera){.position = {0, -1, 0}});
  aim(&s, (squall_camera){.position = {0, -4, 0}, .view_angle_deg = 20}, 1);
  s.view.projection[10] = -10.0 / 8; /* The clipping planes are at 1 and 9. */
  s.view.projection[11] = -18.0 / 8;
  s.view.depth = depths;
  squall_renderer *renderer = squall_renderer_create();
  draw_at(renderer, &s, 1, &p);
  for (int i = 0; i < PIXELS; i++)
    if (abs(i % WIDTH - 81) < 30 && abs(i / WIDTH - 61) < 30)
      assert_int_equal(p.at[i][3] > 100, depths[i] == 1);
  squall_renderer_destroy(renderer);
  squall_tree_release(s.tree);
}

static double pinpoint_before_wall(double x, double y, double z) {
  return y > 55 ? 0.5 : x == 33 && y == 10 && z == 33;
}

/* The wall is made of constant nodes, which stop the rays without a sample. */
TEST(a_pinpoint_shows_before_an_opaque_wall) {
  static wide_picture p;
  shot s;
  set_up(&s, tree_of(pinpoint_before_wall, (squall_lattice){{64, 100, 64}, {0}, {1, 1, 1}}), 1,
         (squall_camera){.position = {0, -1, 0}});
  for (int i = 0; i < STEPS; i++)
    memcpy(s.rgba[i],
           (float[]){i > 0.6 * STEPS, 0, 0,
                     i > 0.6 * STEPS    ? 0.99F
                     : i > 0.49 * STEPS ? 0.3F
                                        : 0},
           sizeof s.rgba[i]);
  squall_renderer *renderer = squall_renderer_create();
  for (int shift = 0; shift < 4; shift++) {
    aim(&s,
        (squall_camera){{33 + shift, -200, 33.5 + shift},
                        {33 + shift, 0, 33.5 + shift},
                        .parallel_scale = HEIGHT / 2.0},
        1);
    draw_at(renderer, &s, 1, &p);
    const uint8_t *pixel = p.at[(62 - shift) * WIDTH + 81 - shift];
    require(pixel[0] > 100 && pixel[3] > 250, "%d is missing", shift);
  }
  squall_renderer_destroy(renderer);
  squall_tree_release(s.tree);
}

static double slab(double x, double y, double z) {
  return x + y + z == 0 ? 0 : 1;
}

/* Seen edge on, it lies on a row between those of the sparse rays. */
TEST(a_volume_that_is_one_pixel_thick_shows) {
  static wide_picture p;
  shot s;
  set_up(&s, tree_of(slab, (squall_lattice){{70, 70, 2}, {0}, {1, 1, 1}}), 3,
         (squall_camera){.position = {0, -1, 0}});
  aim(&s, (squall_camera){{35, -200, 1}, {35, 0, 1}, .parallel_scale = HEIGHT / 2.0}, 1);
  squall_renderer *renderer = squall_renderer_create();
  draw_at(renderer, &s, 1, &p);
  for (int column = WIDTH / 2 - 30; column < WIDTH / 2 + 30; column++)
    assert_in_range(p.at[62 * WIDTH + column][3], 250, 255);
  squall_renderer_destroy(renderer);
  squall_tree_release(s.tree);
}

RUN_TESTS(CASE(a_small_intense_core_neither_vanishes_nor_flickers),
          CASE(a_storm_is_within_45_db_in_each_look_and_frame_and_with_any_pool_or_processor),
          CASE(a_line_of_one_pixel_in_the_opaque_scene_hides_the_volume),
          CASE(a_pinpoint_shows_before_an_opaque_wall),
          CASE(a_volume_that_is_one_pixel_thick_shows))
