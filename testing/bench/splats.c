/* The splatter's timings. Each prints JSON.
 *
 *   build FILE...        from the files to a cloud of their reflectivity
 *   table FILE           splats, time and PSNR for each view and threshold
 *   gates FILE OUT       writes x, y, z, value and side of each gate as floats, for the peer
 *   nation FILE...       the national view, within the default memory budget
 */
#include "tool.h"

#include "base/threads.h"
#include "splat/walk.h"
#include "squall/dataset.h"

enum { WIDTH = 800, HEIGHT = 600, BYTES = 4 * WIDTH * HEIGHT };

static squall_cloud *open_cloud(char **paths, int count, size_t pool_bytes) {
  squall_dataset *dataset;
  squall_cloud *cloud;
  require(squall_dataset_open((const char *const *)paths, count, &(squall_dataset_options){0},
                              &dataset, &job) == SQUALL_OK);
  require(squall_dataset_cloud(dataset, 0, SQUALL_REFLECTIVITY,
                               &(squall_cloud_options){4, .pool_bytes = pool_bytes}, &cloud,
                               &job) == SQUALL_OK &&
          cloud);
  squall_dataset_close(dataset);
  return cloud;
}

static void time_build(char **paths, int count) {
  double best = INFINITY;
  squall_cloud_info info;
  for (int i = 0; i < 5; i++) {
    double start = sq_seconds();
    squall_cloud *cloud = open_cloud(paths, count, SIZE_MAX);
    best = fmin(best, sq_seconds() - start);
    info = squall_cloud_describe(cloud);
    squall_cloud_destroy(cloud);
  }
  printf("{\"seconds\": %g, \"gates\": %lld, \"bytes\": %lld}\n", best, (long long)info.point_count,
         (long long)info.bytes);
}

static double time_frame(squall_splatter *splatter, const squall_cloud *cloud, squall_camera camera,
                         double pixels, int repeats, uint8_t *rgba) {
  float colours[4 * SQUALL_PALETTE_SAMPLES];
  squall_transfer transfer = benchmark_transfer(colours);
  squall_splat_options options = squall_splat_defaults();
  options.pixels = pixels;
  camera.up[2] = 1;
  camera.view_angle_deg = 30;
  squall_view view;
  require(squall_view_from_camera(&camera, WIDTH, HEIGHT, 1, &view));
  double best = INFINITY;
  for (int i = 0; i < repeats; i++) {
    double start = sq_seconds();
    require(squall_splat(splatter, cloud, &view, &transfer, &options, rgba, &job) == SQUALL_OK);
    best = fmin(best, sq_seconds() - start);
  }
  return best;
}

/* Of the colours, over black. */
static double psnr(const uint8_t *a, const uint8_t *b) {
  double error = 1e-6;
  for (int i = 0; i < BYTES; i++)
    error += i % 4 < 3 ? (a[i] - b[i]) * (a[i] - b[i]) : 0;
  return 10 * log10(255.0 * 255 * 3 * WIDTH * HEIGHT / error);
}

static void make_table(char *path) {
  static uint8_t truth[BYTES], picture[BYTES];
  squall_cloud *cloud = open_cloud(&path, 1, SIZE_MAX);
  squall_splatter *splatter = squall_splatter_create();
  for (int near = 0; near < 2; near++) {
    squall_camera camera = {{0, near ? -180 : -600, near ? 90 : 450}, .focal_point = {0, 0, 10}};
    for (int pixels = 0; pixels <= 32; pixels = SQ_MAX(2 * pixels, 2)) {
      double seconds = time_frame(splatter, cloud, camera, pixels, 5, pixels ? picture : truth);
      printf(
          "%s{\"view\": \"%s\", \"pixels\": %d, \"splats\": %lld, \"seconds\": %g, \"psnr\": %g}",
          near || pixels ? ", " : "[", near ? "near" : "far", pixels,
          (long long)squall_splatter_report(splatter).splats, seconds,
          psnr(truth, pixels ? picture : truth));
    }
  }
  puts("]");
  squall_splatter_destroy(splatter);
  squall_cloud_destroy(cloud);
}

static bool write_gates(void *file, const sq_leaf *leaves, int count) {
  for (const sq_leaf *leaf = leaves; leaf < leaves + count; leaf++) {
    const float row[] = {leaf->at[0], leaf->at[1], leaf->at[2], (float)leaf->code / 512 - 33,
                         cbrtf(leaf->volume)};
    require(fwrite(row, sizeof row, 1, file) == 1);
  }
  return true;
}

static void dump_gates(char *path, const char *out) {
  static sq_shades shades;
  squall_cloud *cloud = open_cloud(&path, 1, SIZE_MAX);
  require(cloud->encoding.scale == 1.0 / 512 && cloud->encoding.offset == -33);
  sq_shades_update(&shades, cloud, &(squall_transfer){0, 1, 1, (float[]){1, 1, 1, 1}, 1});
  FILE *file = fopen(out, "wb");
  require(file && sq_walk(cloud, &(sq_criteria){.shades = &shades}, &cloud->root,
                          &(sq_taker){NULL, write_gates, file}, &job) == SQUALL_OK);
  require(fclose(file) == 0);
  puts("{}");
  squall_cloud_destroy(cloud);
}

static void view_nation(char **paths, int count) {
  static uint8_t picture[BYTES];
  double start = sq_seconds();
  squall_cloud *cloud = open_cloud(paths, count, squall_render_defaults().pool_bytes);
  double build = sq_seconds() - start;
  squall_splatter *splatter = squall_splatter_create();
  squall_camera camera = {.position = {0, -4000, 6000}};
  double first = time_frame(splatter, cloud, camera, 2, 1, picture);
  double warm = time_frame(splatter, cloud, camera, 2, 3, picture);
  squall_cloud_info info = squall_cloud_describe(cloud);
  printf("{\"build\": %g, \"first\": %g, \"warm\": %g, \"gates\": %lld, \"bytes\": %lld, "
         "\"peak_mb\": %g}\n",
         build, first, warm, (long long)info.point_count, (long long)info.bytes,
         status_mb("VmHWM:"));
  squall_splatter_destroy(splatter);
  squall_cloud_destroy(cloud);
}

int main(int argc, char **argv) {
  require(argc >= 3);
  if (strcmp(argv[1], "build") == 0)
    time_build(argv + 2, argc - 2);
  else if (strcmp(argv[1], "table") == 0)
    make_table(argv[2]);
  else if (strcmp(argv[1], "gates") == 0 && argc == 4)
    dump_gates(argv[2], argv[3]);
  else if (strcmp(argv[1], "nation") == 0)
    view_nation(argv + 2, argc - 2);
  else
    require(false);
  return 0;
}
