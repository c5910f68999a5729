/* Drawing a tree in a test, and comparing pictures. */
#ifndef SQ_PICTURES_H
#define SQ_PICTURES_H

#include "volumes.h"

#include "device/device.h"
#include "squall/render.h"

enum { SIDE = 96, STEPS = 512 };

typedef struct {
  uint8_t at[SIDE][SIDE][4];
} picture;

static inline int alpha_of(const picture *p, int pixel) {
  return p->at[pixel / SIDE][pixel % SIDE][3];
}

typedef struct {
  squall_tree *tree;
  squall_view view;
  squall_transfer transfer;
  squall_render_options options;
  float rgba[STEPS][4];
} shot;

/* The CPU, unless SQUALL_TEST_BACKEND is cuda or opencl. */
static inline squall_backend backend_under_test(void) {
  const char *name = getenv("SQUALL_TEST_BACKEND");
  for (squall_backend backend = SQUALL_BACKEND_CUDA; backend <= SQUALL_BACKEND_OPENCL; backend++)
    if (name && strcmp(name, sq_backend_name(backend)) == 0)
      return backend;
  return SQUALL_BACKEND_CPU;
}

static inline int device_under_test(void) {
  const char *number = getenv("SQUALL_TEST_DEVICE");
  return number ? (int)strtol(number, NULL, 10) : 0;
}

/* To so many bricks of 8 bits. */
static inline void limit_pool(shot *s, int64_t bricks) {
  sq_device device = {.channels = 2};
  squall_job job = {0};
  if (s->options.backend != SQUALL_BACKEND_CPU) {
    assert_ok(job, sq_choose_device(s->options.backend, s->options.device, &device, &job));
    assert_ok(job, sq_open_device(&device, &job));
  }
  s->options.pool_bytes = (size_t)bricks * 68000;
  s->options.device_pool_bytes = (size_t)bricks * 65536 * (size_t)device.channels;
}

static inline void look(shot *s, squall_camera camera) {
  camera.up[2] = 1;
  camera.view_angle_deg = camera.view_angle_deg > 0 ? camera.view_angle_deg : 30;
  assert_true(squall_view_from_camera(&camera, SIDE, SIDE, 1, &s->view));
}

/* From 0 to 1, the extinction is `density` times the value, and the colour goes from red to blue.
 */
static inline void set_up(shot *s, squall_tree *tree, double density, squall_camera camera) {
  s->tree = tree;
  s->options = squall_render_defaults();
  s->options.backend = backend_under_test();
  s->options.device = device_under_test();
  s->transfer = (squall_transfer){0, 1, STEPS, s->rgba[0], 1};
  for (int i = 0; i < STEPS; i++) {
    float value = (float)i / (STEPS - 1);
    memcpy(s->rgba[i], (float[]){1 - value, 1, value, 1 - expf(-(float)density * value)},
           sizeof s->rgba[i]);
  }
  look(s, camera);
}

static inline picture draw_with(squall_renderer *renderer, const shot *s) {
  picture p = {0};
  squall_job job = {0};
  assert_ok(
      job, squall_render(renderer, s->tree, &s->view, &s->transfer, &s->options, p.at[0][0], &job));
  squall_render_report report = squall_renderer_report(renderer);
  require((strcmp(report.backend, sq_backend_name(s->options.backend)) == 0) ==
              (s->options.backend > SQUALL_BACKEND_CPU),
          "drawn by %s: %s", report.backend, report.backend_note);
  return p;
}

static inline picture draw(const shot *s) {
  squall_renderer *renderer = squall_renderer_create();
  picture p = draw_with(renderer, s);
  squall_renderer_destroy(renderer);
  return p;
}

static inline int largest_difference(const picture *a, const picture *b) {
  int largest = 0, ink = 0;
  for (size_t i = 0; i < sizeof a->at; i++) {
    int x = ((const uint8_t *)a)[i], y = ((const uint8_t *)b)[i];
    largest = SQ_MAX(largest, abs(x - y));
    ink += x > 20;
  }
  require(ink > 200, "the picture is blank");
  return largest;
}

/* Over the first `pixels`. */
static inline double psnr(const picture *a, const picture *b, int pixels) {
  double error = 1e-9, ink = 0;
  for (int i = 0; i < 4 * pixels; i++) {
    int x = ((const uint8_t *)a)[i], y = ((const uint8_t *)b)[i];
    error += (x - y) * (x - y);
    ink += x > 20;
  }
  require(ink > pixels / 10.0, "the picture is blank");
  return 10 * log10(255.0 * 255 * 4 * pixels / error);
}

/* Lumps with fine detail, a constant block, empty space and a hole. */
static inline double lumps(double x, double y, double z) {
  if (x > 0.55 && y < -0.3)
    return NAN;
  if (x < -0.3 && z < -0.3)
    return 0.25;
  return fmax(0,
              sin(7 * x + y) * cos(5 * y) * sin(6 * z + 1) + 0.2 * sin(60 * x) * sin(50 * y) - 0.2);
}

static inline double rounded_lumps(double x, double y, double z) {
  return round(128 * lumps(x, y, z)) / 128;
}

#endif
