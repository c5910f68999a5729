/* A store's reader, and what then walks its trees. Checksums stop most mutations of a file early,
 * so an input that is no database is instead a list of changes to a sound tree's description and
 * nodes, which are then stored with valid checksums. */
#include "fuzz.h"

#include "squall/dataset.h"
#include "squall/palette.h"
#include "tree/open.h"

#include <math.h>
#include <string.h>

static void use(squall_tree *tree) {
  enum { SIDE = 12 };
  static squall_renderer *renderer;
  static float rgba[4 * SQUALL_PALETTE_SAMPLES], values[SIDE * SIDE * SIDE];
  static uint8_t pixels[4 * SIDE * SIDE];
  renderer = renderer ? renderer : squall_renderer_create();
  squall_job job = {.threads = 1};
  squall_sample samples[2];
  squall_tree_sample(tree, 2, (const double[]){3, 4, 1, 30, 2, 5}, samples, &job);
  squall_tree_resample(tree, &(squall_lattice){{SIDE, SIDE, SIDE}, {-5, -5, 0}, {4, 4, 1}}, values,
                       &job);
  squall_palette palette = squall_palette_for(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS);
  squall_transfer transfer = squall_palette_transfer(&palette, rgba);
  double box[6];
  squall_visible_bounds(tree, &transfer, box);
  squall_camera camera = squall_camera_fit(box, 30, 1);
  squall_view view;
  squall_render_options options = {.quality = 8, .pool_bytes = 1 << 20};
  if (squall_view_from_camera(&camera, SIDE, SIDE, 1, &view))
    squall_render(renderer, tree, &view, &transfer, &options, pixels, &job);
}

static void open_file(const uint8_t *data, size_t size) {
  const char *path = scratch_file(data, size);
  squall_job job = {.threads = 1};
  squall_dataset *dataset;
  squall_tree *trees[SQUALL_FIELD_COUNT] = {NULL};
  if (squall_dataset_open(&path, 1, &(squall_dataset_options){0}, &dataset, &job) != SQUALL_OK ||
      squall_dataset_trees(dataset, 0, SQUALL_ALL_FIELDS, trees, &job) != SQUALL_OK)
    MUST(strstr(job.message, path) || strstr(job.message, "memory"));
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++) {
    if (trees[field])
      use(trees[field]);
    squall_tree_release(trees[field]);
  }
  squall_dataset_close(dataset);
  unlink(path);
}

static squall_tree *sound_tree(void) {
  enum { X = 130, Y = 40, Z = 35 };
  static float values[Z][Y][X];
  for (int i = 0; i < X * Y * Z; i++)
    values[i / X / Y][i / X % Y][i % X] = i % X < 50 ? (float)(i % 61) : i % X < 100 ? 40 : NAN;
  squall_image image = {values, SQUALL_FLOAT32, 1, 0, {{X, Y, Z}, {0, 0, 0}, {1, 1, 1}}, false};
  squall_tree *tree;
  MUST(squall_tree_from_image(&image, &tree, &(squall_job){.threads = 1}) == SQUALL_OK);
  return tree;
}

static void change_tree(const uint8_t *data, size_t size) {
  static squall_tree *sound;
  sound = sound ? sound : sound_tree();
  struct {
    sq_grid grid;
    sq_encoding encoding;
    double bounds[6];
    sq_node nodes[64];
  } parts = {sound->head.grid, sound->head.encoding, {0, 130, 0, 40, 0, 35}, {{0}}};
  size_t node_bytes = (size_t)sound->head.node_count * sizeof(sq_node);
  MUST(node_bytes <= sizeof parts.nodes);
  memcpy(parts.nodes, sound->nodes, node_bytes);
  for (size_t i = 0; i + 3 <= size; i += 3)
    ((uint8_t *)&parts)[(size_t)(data[i] << 8 | data[i + 1]) %
                        (sizeof parts - sizeof parts.nodes + node_bytes)] = data[i + 2];

  squall_job job = {.threads = 1};
  sq_head head = sound->head, *heads;
  head.grid = parts.grid;
  head.encoding = parts.encoding;
  memcpy(head.info.value_bounds, parts.bounds, sizeof parts.bounds);
  sq_store *store;
  MUST(sq_store_edit(NULL, &store, &job) == SQUALL_OK);
  MUST(sq_store_begin_tree(store, &head, &job) == SQUALL_OK);
  for (int i = 0; i < head.node_count; i++) {
    static uint8_t packed[SQ_MAX_PACKED_BYTES];
    size_t length = sizeof packed;
    uint64_t key = sound->nodes[i].key;
    MUST(sq_store_get_brick(sound->store, &sound->head, key, packed, &length, &job) == SQUALL_OK);
    MUST(sq_store_put_brick(store, head.id, key, packed, length, &job) == SQUALL_OK);
  }
  MUST(sq_store_finish_tree(store, &head, parts.nodes, NULL, &job) == SQUALL_OK);
  size_t count;
  squall_tree *tree = NULL;
  if (sq_store_list(store, &heads, &count, &job) == SQUALL_OK &&
      sq_tree_open(store, heads, &tree, &job) == SQUALL_OK)
    use(tree);
  squall_tree_release(tree);
  free(heads);
  sq_store_release(store);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  (size >= 16 && memcmp(data, "SQLite", 6) == 0 ? open_file : change_tree)(data, size);
  return 0;
}
