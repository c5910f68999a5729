/* picture FILE OUT.ppm: draws the reflectivity of a radar file or a store. */
#include <squall/dataset.h>
#include <squall/palette.h>

#include <stdio.h>

enum { WIDTH = 640, HEIGHT = 360 };
static uint8_t rgba[HEIGHT][WIDTH][4];

static squall_status draw(squall_tree *tree, squall_job *job) {
  float samples[4 * SQUALL_PALETTE_SAMPLES];
  const squall_palette palette = squall_palette_for(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS);
  const squall_transfer transfer = squall_palette_transfer(&palette, samples);
  const squall_frame frame = {squall_tree_describe(tree).map, 4, false};
  double box[6];
  squall_visible_bounds(tree, &transfer, box);
  squall_frame_bounds(&frame, box, box);
  const squall_camera camera = squall_camera_fit(box, 35, (double)WIDTH / HEIGHT);
  squall_view view;
  squall_view_from_camera(&camera, WIDTH, HEIGHT, frame.exaggeration, &view);

  const squall_render_options options = squall_render_defaults();
  squall_renderer *renderer = squall_renderer_create();
  const squall_status status =
      renderer ? squall_render(renderer, tree, &view, &transfer, &options, rgba[0][0], job)
               : SQUALL_NO_MEMORY;
  squall_renderer_destroy(renderer);
  return status;
}

static bool save(const char *path) {
  FILE *file = fopen(path, "wb");
  bool sound = file && fprintf(file, "P6 %d %d 255\n", WIDTH, HEIGHT) > 0;
  for (int i = 0; sound && i < WIDTH * HEIGHT; i++) /* the bottom row comes first */
    sound = fwrite(rgba[HEIGHT - 1 - i / WIDTH][i % WIDTH], 3, 1, file) == 1;
  return file && fclose(file) == 0 && sound;
}

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  squall_job job = {.message = "there is no reflectivity, or the picture cannot be written"};
  squall_dataset *dataset;
  squall_tree *trees[SQUALL_FIELD_COUNT] = {NULL};
  const bool done =
      squall_dataset_open((const char *[]){argv[1]}, 1, &(squall_dataset_options){0}, &dataset,
                          &job) == SQUALL_OK &&
      squall_dataset_trees(dataset, 0, 1U << SQUALL_REFLECTIVITY, trees, &job) == SQUALL_OK &&
      trees[SQUALL_REFLECTIVITY] && draw(trees[SQUALL_REFLECTIVITY], &job) == SQUALL_OK &&
      save(argv[2]);
  if (!done)
    fprintf(stderr, "%s\n", job.message);
  squall_tree_release(trees[SQUALL_REFLECTIVITY]);
  squall_dataset_close(dataset);
  return !done;
}
