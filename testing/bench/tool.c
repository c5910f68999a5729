/* The parts of the benchmarks that must not have Python in their timings. Each prints JSON.
 *
 *   read THREADS FILE        the whole decode, every moment
 *   unpack THREADS FILE...   libbz2 on the records, and nothing else
 *   runs STORE               the size of the first tree's bricks, run-length coded
 *   flight STORE X Y         from far above into the point X, Y and round it
 *   near STORE               the near view of the frame benchmark
 *   play STORE               each time step in turn, from far
 */
#include "tool.h"

#include "base/cpu.h"
#include "base/threads.h"
#include "reader/level2/messages.h"
#include "render/cpu_slot.h"
#include "squall/catalog.h"
#include "squall/dataset.h"
#include "tree/tree.h"

#include <bzlib.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 1280, HEIGHT = 720, REPEATS = 7 };

static void time_read(const char *path) {
  double idle_mb = status_mb("VmRSS:"), peak_mb = 0, best = INFINITY;
  for (int i = 0; i < REPEATS; i++) {
    double start = sq_seconds();
    squall_catalog *catalog;
    squall_volume *volume;
    require(squall_catalog_open(&path, 1, "KLOT", &catalog, &job) == SQUALL_OK);
    require(squall_catalog_read(catalog, 0, SQUALL_ALL_FIELDS, &volume, &job) == SQUALL_OK);
    best = fmin(best, sq_seconds() - start);
    peak_mb = i == 0 ? status_mb("VmHWM:") - idle_mb : peak_mb;
    squall_volume_destroy(volume);
    squall_catalog_close(catalog);
  }
  printf("{\"seconds\": %g, \"peak_mb\": %g}\n", best, peak_mb);
}

/* The time to read the file is left out. */
static double unpack_file(const char *path, double *bytes) {
  enum { ROOM = 32 << 20 };
  static uint8_t data[ROOM];
  static size_t starts[SQ_MAX_RECORDS];
  FILE *file = fopen(path, "rb");
  require(file);
  size_t size = fread(data, 1, sizeof data, file);
  fclose(file);
  int count = 0;
  for (size_t at = 24; at + 4 < size; at += 4 + (size_t)abs((int32_t)sq_u32(data + at)))
    starts[count++] = at;
  double start = sq_seconds(), total = 0;
#pragma omp parallel num_threads(sq_thread_count(&job)) reduction(+ : total)
  {
    static _Thread_local char *out;
    out = out ? out : malloc(ROOM);
#pragma omp for schedule(dynamic)
    for (int i = 0; i < count; i++) {
      unsigned length = ROOM, packed = (unsigned)abs((int32_t)sq_u32(data + starts[i]));
      require(BZ2_bzBuffToBuffDecompress(out, &length, (char *)data + starts[i] + 4, packed, 0,
                                         0) == BZ_OK);
      total += length;
    }
  }
  *bytes += total;
  return sq_seconds() - start;
}

static void time_unpack(char **paths, int count) {
  double best = INFINITY, bytes = 0;
  for (int i = 0; i < (count == 1 ? REPEATS : 1); i++) {
    double seconds = bytes = 0;
    for (int k = 0; k < count; k++)
      seconds += unpack_file(paths[k], &bytes);
    best = fmin(best, seconds);
  }
  printf("{\"seconds\": %g, \"unpacked_mb\": %g}\n", best, bytes / 1e6);
}

/* PackBits, which costs little where there are no runs, along whichever axis suits the brick. */
static size_t packed_runs(const uint16_t *codes, int stride) {
  size_t size = 0;
  int literals = 0, run = 0, value = -1;
  for (int i = 0; i <= SQ_BRICK_VOXELS; i++) {
    int turned = i * stride % SQ_BRICK_VOXELS + i * stride / SQ_BRICK_VOXELS;
    int next = i < SQ_BRICK_VOXELS ? codes[turned] : -1;
    if (next != value || run == 128) {
      size += run >= 3 ? 2 : (size_t)(run + (run > 0 && literals % 128 == 0));
      literals = run >= 3 ? 0 : literals + run;
      run = 0;
    }
    value = next;
    run++;
  }
  return size;
}

static void measure_runs(const char *path) {
  squall_tree *tree = open_tree(path);
  size_t total = 0;
#pragma omp parallel reduction(+ : total)
  {
    sq_brick_reader reader = {0};
    squall_job own = {0};
#pragma omp for schedule(dynamic, 64)
    for (int32_t node = 0; node < tree->head.node_count; node++) {
      if (!(tree->nodes[node].flags & SQ_HAS_BRICK))
        continue;
      require(sq_read_brick(&reader, tree, node, &own) == SQUALL_OK);
      size_t best = SIZE_MAX;
      for (int stride = 1; stride < SQ_BRICK_VOXELS; stride *= SQ_BRICK) {
        size_t size = packed_runs(reader.codes, stride);
        best = SQ_MIN(best, size);
      }
      total += best;
    }
    sq_brick_reader_free(&reader);
  }
  printf("{\"bytes\": %zu}\n", total);
  squall_tree_release(tree);
}

static double time_frame(squall_renderer *renderer, squall_tree *tree, squall_camera camera) {
  static uint8_t pixels[4 * WIDTH * HEIGHT];
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  squall_transfer transfer = benchmark_transfer(rgba);
  squall_render_options options = squall_render_defaults();
  options.backend = SQUALL_BACKEND_CPU;
  options.pool_bytes = 512000000;
  camera.up[2] = 1;
  camera.view_angle_deg = 30;
  squall_view view;
  require(squall_view_from_camera(&camera, WIDTH, HEIGHT, 4, &view));
  double start = sq_seconds();
  require(squall_render(renderer, tree, &view, &transfer, &options, pixels, &job) == SQUALL_OK);
  return sq_seconds() - start;
}

static double warm_frame(squall_renderer *renderer, squall_tree *tree, squall_camera camera) {
  double best = INFINITY;
  for (int i = 0; i < 4; i++)
    best = fmin(best, time_frame(renderer, tree, camera));
  return best;
}

/* The time that all threads take to touch each page of new memory once, and do nothing else. */
static double time_first_touch(volatile uint8_t *memory, size_t bytes) {
  enum { PAGE = 4096 };
  const double start = sq_seconds();
#pragma omp parallel for num_threads(sq_thread_count(&job))
  for (size_t at = 0; at < bytes; at += PAGE)
    memory[at] = 1;
  return sq_seconds() - start;
}

/* Down from 4500 km to the near view's 200 km, and then a full circle. Every frame is finished. */
static void fly(const char *path, double x, double y) {
  enum { DESCENT = 60, CIRCLE = 60 };
  squall_tree *tree = open_tree(path);
  squall_renderer *renderer = squall_renderer_create();
  double slowest = 0, worst_cold = 0, worst_fresh = 0, touching = 0;
  uint8_t *touched = NULL; /* This is kept, or a later pool would get its pages cheaply. */
  for (int i = 0; i < DESCENT + CIRCLE; i++) {
    double left = fmax(1 - (double)i / DESCENT, 0), scale = pow(22.5, left);
    double turn = 2 * M_PI * fmax(i - DESCENT, 0) / CIRCLE, aim = 1 - left * left * left;
    double out = 180 * scale * (1 - left / 2), up = 80 * scale * (1 + left);
    squall_camera camera = {
        .position = {aim * x + out * sin(turn), aim * y - out * cos(turn), 10 + up},
        .focal_point = {aim * x, aim * y, 10}};
    double seconds = time_frame(renderer, tree, camera);
    slowest = i > 0 ? fmax(slowest, seconds) : 0; /* the first has nothing loaded */
    if (i % 10 != 0)
      continue;
    squall_renderer *fresh = squall_renderer_create();
    double first_touch = time_frame(fresh, tree, camera);
    squall_tree *again =
        open_tree(path); /* another tree empties the pool, as a new time step does */
    double cold = time_frame(fresh, again, camera), warm = warm_frame(fresh, again, camera);
    worst_cold = fmax(worst_cold, cold / warm);
    worst_fresh = fmax(worst_fresh, first_touch / warm);
    if (i == 0) {
      const size_t bytes = (size_t)squall_renderer_report(fresh).bricks_held * SQ_SLOT_BYTES;
      require((touched = sq_allocate_large(bytes)) != NULL);
      touching = time_first_touch(touched, bytes) / warm;
    }
    squall_tree_release(again);
    squall_renderer_destroy(fresh);
  }
  printf("{\"slowest\": %g, \"emptied\": %g, \"fresh\": %g, \"touching\": %g}\n", slowest,
         worst_cold, worst_fresh, touching);
  free(touched);
  squall_renderer_destroy(renderer);
  squall_tree_release(tree);
}

static void time_near(const char *path) {
  squall_tree *tree = open_tree(path);
  squall_renderer *renderer = squall_renderer_create();
  squall_camera camera = {.position = {0, -180, 90}, .focal_point = {0, 0, 10}};
  double cold = time_frame(renderer, tree, camera), warm = warm_frame(renderer, tree, camera);
  printf("{\"seconds\": %g, \"cold\": %g}\n", warm, cold);
  squall_renderer_destroy(renderer);
  squall_tree_release(tree);
}

/* A step opens its tree and draws it. The first round only touches the pool's memory. */
static void play(const char *path) {
  squall_dataset *dataset;
  require(squall_dataset_open(&path, 1, &(squall_dataset_options){0}, &dataset, &job) == SQUALL_OK);
  const int steps = squall_dataset_describe(dataset).step_count;
  squall_renderer *renderer = squall_renderer_create();
  const squall_camera camera = {.position = {0, -600, 450}, .focal_point = {0, 0, 10}};
  double step = 0, warm = 0;
  for (int i = 0; i < 2 * steps; i++) {
    squall_tree *trees[SQUALL_FIELD_COUNT];
    const double start = sq_seconds();
    require(squall_dataset_trees(dataset, i % steps, 1U << SQUALL_REFLECTIVITY, trees, &job) ==
            SQUALL_OK);
    time_frame(renderer, trees[SQUALL_REFLECTIVITY], camera);
    if (i >= steps) {
      step += (sq_seconds() - start) / steps;
      warm += warm_frame(renderer, trees[SQUALL_REFLECTIVITY], camera) / steps;
    }
    squall_tree_release(trees[SQUALL_REFLECTIVITY]);
  }
  printf("{\"step\": %g, \"warm\": %g}\n", step, warm);
  squall_renderer_destroy(renderer);
  squall_dataset_close(dataset);
}

int main(int argc, char **argv) {
  require(argc >= 3);
  bool read = strcmp(argv[1], "read") == 0, unpack = strcmp(argv[1], "unpack") == 0;
  job.threads = read || unpack ? (int)strtol(argv[2], NULL, 10) : 0;
  if (read && argc == 4)
    time_read(argv[3]);
  else if (unpack)
    time_unpack(argv + 3, argc - 3);
  else if (strcmp(argv[1], "runs") == 0)
    measure_runs(argv[2]);
  else if (strcmp(argv[1], "flight") == 0 && argc == 5)
    fly(argv[2], strtod(argv[3], NULL), strtod(argv[4], NULL));
  else if (strcmp(argv[1], "near") == 0)
    time_near(argv[2]);
  else if (strcmp(argv[1], "play") == 0)
    play(argv[2]);
  else
    require(false);
  return 0;
}
