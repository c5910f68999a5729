/* Times finished frames through the public interface alone, so that this also compiles against
 * release 1.0. It prints JSON.
 *
 *   frames FILE tree|image classic|lit QUALITY PREFIX
 *
 * The picture of each view goes to PREFIX.VIEW. The image is the radar at 500 m, and its values go
 * to PREFIX.values. The transfer function's samples go to PREFIX.transfer. */
#include "tool.h"

#include <math.h>
#include <time.h>

enum { WIDTH = 1280, HEIGHT = 720, FRAMES = 7 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void save(const char *prefix, const char *ending, const void *bytes, size_t size) {
  char path[4096];
  snprintf(path, sizeof path, "%s.%s", prefix, ending);
  FILE *file = fopen(path, "wb");
  require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

/* Its heights are already exaggerated. */
static squall_tree *image_of(squall_tree *radar, const char *prefix) {
  squall_image image = {.type = SQUALL_FLOAT32,
                        .components = 1,
                        .lattice = {{921, 921, 41}, {-230, -230, 0}, {0.5, 0.5, 0.5}}};
  float *values;
  require(squall_lattice_allocate(&image.lattice, &values, &job) == SQUALL_OK);
  require(squall_tree_resample(radar, &image.lattice, values, &job) == SQUALL_OK);
  save(prefix, "values", values, sizeof *values * 921 * 921 * 41);
  image.data = values;
  image.lattice.spacing[2] *= 4;
  squall_tree *tree;
  require(squall_tree_from_image(&image, &tree, &job) == SQUALL_OK);
  free(values);
  squall_tree_release(radar);
  return tree;
}

int main(int argc, char **argv) {
  require(argc == 6);
  const bool image = strcmp(argv[2], "image") == 0;
  squall_tree *tree = image ? image_of(open_tree(argv[1]), argv[5]) : open_tree(argv[1]);
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  squall_transfer transfer = benchmark_transfer(rgba);
  squall_render_options options = squall_render_defaults();
  options.backend = SQUALL_BACKEND_CPU;
  options.pool_bytes = (size_t)512 << 20;
  options.quality = strtod(argv[4], NULL);
#ifndef RELEASE_1_0
  if (strcmp(argv[3], "lit") == 0) {
    double peak;
    require(squall_tree_peak(tree, &peak, &job) == SQUALL_OK);
    const squall_palette palette =
        squall_palette_lit(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS, SQUALL_COMPOSITE, peak);
    transfer = squall_palette_transfer(&palette, rgba);
    options.look = SQUALL_LIT;
  }
#endif
  save(argv[5], "transfer", rgba, sizeof rgba);
  printf("{\"range\": [%g, %g]", transfer.min, transfer.max);
  static const struct {
    const char *name;
    double y, z;
  } views[] = {{"far", -600, 450}, {"near", -180, 90}};
  static uint8_t pixels[4 * WIDTH * HEIGHT];
  squall_renderer *renderer = squall_renderer_create();
  for (size_t i = 0; i < SQ_COUNT(views); i++) {
    double best = INFINITY;
    /* The camera moves a little each time, and the last frame is the view itself. */
    for (int frame = options.quality == 1 ? FRAMES : 0; frame >= 0; frame--) {
      const squall_camera camera = {
          {0.2 * frame, views[i].y, views[i].z}, {0, 0, 10}, {0, 0, 1}, 30, 0};
      squall_view view;
      require(squall_view_from_camera(&camera, WIDTH, HEIGHT, image ? 1 : 4, &view));
      const double start = now();
      require(squall_render(renderer, tree, &view, &transfer, &options, pixels, &job) == SQUALL_OK);
      best = fmin(best, now() - start);
    }
    save(argv[5], views[i].name, pixels, sizeof pixels);
    printf(", \"%s\": %g", views[i].name, best);
  }
  puts("}");
  squall_renderer_destroy(renderer);
  squall_tree_release(tree);
  return 0;
}
