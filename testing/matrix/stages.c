/* count_stages FILE: runs the decoder, the gridder and the ray caster on one thread.
 * It calls getppid before and after each, where count_instructions.c prints its count. */
#include "../bench/tool.h"

#include "mosaic/cpu.h"
#include "squall/catalog.h"
#include "squall/dataset.h"

#include <unistd.h>

enum { WIDTH = 480, HEIGHT = 270 };

#define COUNTED(call) (getppid(), require((call) == SQUALL_OK), getppid())

/* Fills the tiles round the radar at the finest level. */
static squall_status fill_tiles(const sq_radar *radar, uint16_t *codes) {
  const squall_site *site = &radar->tilt_set.source.site;
  const squall_map map = {site->latitude_deg, site->longitude_deg};
  const sq_grid earth = sq_earth_grid(&map);
  double xy[2];
  sq_mercator(sq_site_on_grid(&map, site), xy);
  for (int i = 0; i < 25; i++) {
    const sq_address tile = {2,
                             {(int)(xy[0] * 1024) + i % 5 - 2, (int)(xy[1] * 1024) + i / 5 - 2, 0}};
    const sq_block block = sq_block_under(&earth, tile, 0, codes);
    const sq_radar_view view = sq_radar_view_of(&map, radar, 0, &block);
    SQ_TRY(sq_fill_columns(&view, 1, SQUALL_MERGE_MEAN, &block, &(int){0}, &job));
  }
  return SQUALL_OK;
}

static void decode_and_grid(const char *path) {
  static uint16_t codes[64 * SQ_BRICK_VOXELS];
  squall_catalog *catalog;
  squall_volume *volume;
  sq_tilt_set tilts;
  sq_radar *radar;
  require(squall_catalog_open(&path, 1, NULL, &catalog, &job) == SQUALL_OK);
  COUNTED(squall_catalog_read(catalog, 0, SQUALL_ALL_FIELDS, &volume, &job));
  require(sq_tilt_set_build((const squall_volume *[]){volume}, 1, SQUALL_REFLECTIVITY,
                            (sq_alignment){0}, &tilts, NULL, &job) == SQUALL_OK &&
          sq_radar_create(&tilts, &radar, &job) == SQUALL_OK);
  COUNTED(fill_tiles(radar, codes));
}

int main(int argc, char **argv) {
  static uint8_t pixels[4 * WIDTH * HEIGHT];
  require(argc == 2);
  job.threads = 1;
  decode_and_grid(argv[1]);
  squall_dataset *dataset;
  squall_tree *trees[SQUALL_FIELD_COUNT];
  squall_view view;
  const squall_camera camera = {{0, -180, 90}, {0, 0, 10}, {0, 0, 1}, .view_angle_deg = 30};
  require(squall_dataset_open((const char *const *)argv + 1, 1, &(squall_dataset_options){0},
                              &dataset, &job) == SQUALL_OK &&
          squall_dataset_trees(dataset, 0, 1U << SQUALL_REFLECTIVITY, trees, &job) == SQUALL_OK &&
          squall_view_from_camera(&camera, WIDTH, HEIGHT, 4, &view));
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  const squall_transfer transfer = benchmark_transfer(rgba);
  const squall_render_options options = squall_render_defaults();
  squall_renderer *renderer = squall_renderer_create();
  squall_tree *tree = trees[SQUALL_REFLECTIVITY];
  /* The first frame unpacks the bricks. */
  require(squall_render(renderer, tree, &view, &transfer, &options, pixels, &job) == SQUALL_OK);
  COUNTED(squall_render(renderer, tree, &view, &transfer, &options, pixels, &job));
  return 0;
}
