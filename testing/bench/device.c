/* Counts and times what goes through device/runtime.h, and prints JSON. DEVICE is a number from
 * squall info --devices, or 0 for the CPU.
 *
 *   frames DEVICE STORE classic|lit   the views of the frame benchmark, cold and then in orbit
 *   grid DEVICE FILE                  the reflectivity of one volume
 */
#include "tool.h"

#include "base/threads.h"
#include "device/device.h"
#include "squall/render.h"

#include <math.h>

enum { WIDTH = 1280, HEIGHT = 720, ORBIT = 2 };

typedef struct {
  double launches, passes, sent, fetched, driver_seconds;
} tally;

static tally counted;
static sq_runtime real, counting;

#define TIMED(call)                                                                                \
  const double start = sq_seconds();                                                               \
  const squall_status status = (call);                                                             \
  counted.driver_seconds += sq_seconds() - start;                                                  \
  return status

static squall_status copy(sq_stream *s, sq_direction direction, const sq_device_buffer *buffer,
                          size_t offset, void *host, size_t size, squall_job *own) {
  *(direction == SQ_TO_DEVICE ? &counted.sent : &counted.fetched) += (double)size;
  TIMED(real.copy(s, direction, buffer, offset, host, size, own));
}

/* Each pass clears its flags once. */
static squall_status zero(sq_stream *s, const sq_device_buffer *buffer, size_t size,
                          squall_job *own) {
  counted.passes++;
  TIMED(real.zero(s, buffer, size, own));
}

static squall_status launch(sq_stream *s, const sq_launch *l, squall_job *own) {
  counted.launches++;
  counted.sent += (double)l->argument_size;
  TIMED(real.launch(s, l, own));
}

static squall_status finish(sq_stream *s, squall_job *own) {
  TIMED(real.finish(s, own));
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker gives these names */
squall_status __real_sq_open_device(sq_device *device, squall_job *own);
squall_status __wrap_sq_open_device(sq_device *device, squall_job *own) {
  counting = real = *device->runtime;
  counting.copy = copy;
  counting.zero = zero;
  counting.launch = launch;
  counting.finish = finish;
  device->runtime = &counting;
  return __real_sq_open_device(device, own);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void no_warning(void *user, const char *message) {
  (void)user;
  snprintf(job.message, sizeof job.message, "%s", message);
  require(false);
}

/* Draws a frame from `distance` times as far as the near view, and returns its seconds. */
static double draw(squall_renderer *renderer, squall_tree *tree,
                   const squall_render_options *options, double distance, double turn_deg) {
  static uint8_t pixels[4 * WIDTH * HEIGHT];
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  const squall_transfer transfer = benchmark_transfer(rgba);
  const double turn = turn_deg * M_PI / 180, out = 180 * distance;
  const squall_camera camera = {
      {out * sin(turn), -out * cos(turn), 10 + 80 * distance}, {0, 0, 10}, {0, 0, 1}, 30, 0};
  squall_view view;
  require(squall_view_from_camera(&camera, WIDTH, HEIGHT, 4, &view));
  counted = (tally){0};
  const double start = sq_seconds();
  require(squall_render(renderer, tree, &view, &transfer, options, pixels, &job) == SQUALL_OK);
  return sq_seconds() - start;
}

/* The camera turns by 2 degrees a frame. The way out loads the bricks, and the way back is warm. */
static void time_frames(int device, const char *path, squall_look look) {
  squall_tree *tree = open_tree(path);
  squall_render_options options = squall_render_defaults();
  options.backend = device > 0 ? SQUALL_BACKEND_AUTO : SQUALL_BACKEND_CPU;
  options.device = device;
  options.look = look;
  /* A device casts every ray. Just above a quality of 1, the CPU does too. */
  options.quality = device > 0 ? 1 : 1.00001;
  options.pool_bytes = (size_t)1 << 30;
  tally most = {0};
  double warm = 0, host = 0, cold = 0;
  static const double distances[] = {1, 4};
  for (size_t i = 0; i < SQ_COUNT(distances); i++) {
    squall_renderer *renderer = squall_renderer_create();
    cold = draw(renderer, tree, &options, distances[i], 0); /* The first builds the program. */
    most.passes = fmax(most.passes, counted.passes);
    for (int frame = 1; frame <= ORBIT; frame++)
      draw(renderer, tree, &options, distances[i], 2 * frame);
    for (int frame = ORBIT - 1; frame >= 0; frame--) {
      const double seconds = draw(renderer, tree, &options, distances[i], 2 * frame);
      warm += seconds;
      host += seconds - counted.driver_seconds;
      most.launches = fmax(most.launches, counted.launches);
      most.sent = fmax(most.sent, counted.sent);
    }
    squall_renderer_destroy(renderer);
  }
  const double frames = 2 * ORBIT;
  printf("{\"warm\": %g, \"host\": %g, \"cold\": %g, \"launches\": %g, \"sent\": %g, "
         "\"passes\": %g}\n",
         warm / frames, host / frames, cold, most.launches, most.sent, most.passes);
  squall_tree_release(tree);
}

static void time_grid(int device, const char *path) {
  const squall_dataset_options options = {
      .backend = device > 0 ? SQUALL_BACKEND_AUTO : SQUALL_BACKEND_CPU, .device = device};
  double best = INFINITY;
  for (int run = 0; run < 2; run++) {
    squall_dataset *dataset;
    squall_tree *trees[SQUALL_FIELD_COUNT];
    counted = (tally){0};
    const double start = sq_seconds();
    require(squall_dataset_open(&path, 1, &options, &dataset, &job) == SQUALL_OK);
    require(squall_dataset_trees(dataset, 0, 1U << SQUALL_REFLECTIVITY, trees, &job) == SQUALL_OK);
    best = fmin(best, sq_seconds() - start);
    squall_tree_release(trees[SQUALL_REFLECTIVITY]);
    squall_dataset_close(dataset);
  }
  printf("{\"seconds\": %g, \"launches\": %g, \"fetched\": %g}\n", best, counted.launches,
         counted.fetched);
}

int main(int argc, char **argv) {
  require(argc >= 4);
  job.warn = no_warning;
  const int device = (int)strtol(argv[2], NULL, 10);
  if (strcmp(argv[1], "frames") == 0 && argc == 5)
    time_frames(device, argv[3], strcmp(argv[4], "lit") == 0 ? SQUALL_LIT : SQUALL_CLASSIC);
  else
    time_grid(device, argv[3]);
  return 0;
}
