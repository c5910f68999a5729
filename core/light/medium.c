/* Each column of bricks is classified once, and kept with x fastest, which is how shadows read it.
 */
#include "light/medium.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Extinction is kept in 16 bits, up to 16 for each unit distance. Nothing gets through more. */
#define EXTINCTION_STEP (1.0F / 4096)

typedef uint16_t layer[SQ_CORE][SQ_CORE];

typedef struct {
  sq_tile_entry entry;
  int count; /* The layers from here up are empty, and are not kept. */
  layer layers[];
} column;

/* Returns the node at an address or the leaf above it, or SQ_NO_NODE if there are no values. */
static int32_t node_at(const squall_tree *tree, sq_address address) {
  if (address.level == sq_root_level(&tree->head.grid))
    return sq_tree_root(tree);
  int octant;
  const int32_t parent = node_at(tree, sq_parent(&tree->head.grid, address, &octant));
  return parent == SQ_NO_NODE || tree->nodes[parent].flags & SQ_LEAF
             ? parent
             : tree->links[parent].children[octant];
}

static bool absorbs(const sq_medium *medium, const sq_node *node) {
  for (int code = node->min; code <= node->max; code++)
    if (medium->extinction[code] > 0)
      return true;
  return false;
}

/* Fills the layers of one address from the brick of `node`, which may be coarser. Returns the
 * number of the column's layers up to the highest that absorbs, or `count` if that is more. */
static int classify(const sq_medium *medium, sq_address address, const sq_node *node,
                    const uint16_t *codes, layer *layers, int count) {
  const sq_grid *grid = &medium->tree->head.grid;
  const sq_address own = sq_address_of(node->key);
  const int strides[3] = {SQ_VOXEL(1, 0, 0), SQ_VOXEL(0, 1, 0), SQ_VOXEL(0, 0, 1)};
  int offsets[3][SQ_CORE], size[3];
  for (int axis = 0; axis < 3; axis++) {
    const int first = address.at[axis] * SQ_CORE,
              coarser = sq_shift(grid, own.level, axis) - sq_shift(grid, address.level, axis);
    size[axis] = SQ_MIN(sq_voxels_along(grid, address.level, axis) - first, SQ_CORE);
    for (int i = 0; i < size[axis]; i++)
      offsets[axis][i] = (((first + i) >> coarser) - own.at[axis] * SQ_CORE + 1) * strides[axis];
  }
  for (int y = 0; y < size[1]; y++)
    for (int x = 0; x < size[0]; x++) {
      const uint16_t *from = codes + offsets[0][x] + offsets[1][y];
      for (int z = 0, to = address.at[2] * SQ_CORE; z < size[2]; z++, to++) {
        const float steps = medium->extinction[from[offsets[2][z]]] * (1 / EXTINCTION_STEP);
        if (steps < 0.5F)
          continue;
        layers[to][y][x] = (uint16_t)SQ_MIN(steps + 0.5F, (float)UINT16_MAX);
        count = SQ_MAX(count, to + 1);
      }
    }
  return count;
}

static squall_status make_column(sq_medium *medium, const int key[3], const column **made,
                                 sq_brick_reader *reader, squall_job *job) {
  const squall_tree *tree = medium->tree;
  layer layers[SQ_MOST_SHADOW_LAYERS];
  int count = 0;
  bool cleared = false;
  sq_address address = {key[0], {key[2], key[1], 0}};
  for (; address.at[2] < sq_bricks_along(&tree->head.grid, address.level, 2); address.at[2]++) {
    const int32_t node = node_at(tree, address);
    if (node == SQ_NO_NODE || !absorbs(medium, &tree->nodes[node]))
      continue;
    SQ_TRY(sq_read_brick(reader, tree, node, job));
    if (!cleared)
      memset(layers, 0, sizeof layers);
    cleared = true;
    count = classify(medium, address, &tree->nodes[node], reader->codes, layers, count);
  }
  const size_t bytes = sizeof(column) + (size_t)count * sizeof(layer);
  column *own = malloc(bytes);
  if (!own)
    return SQ_NO_MEMORY(job);
  own->count = count;
  memcpy(own->layers, layers, (size_t)count * sizeof(layer));
  sq_tile_add(&medium->tiles, key, &own->entry, bytes);
  *made = own;
  return SQUALL_OK;
}

/* Blends two layers of a column into the part of the window that the column covers. The window
 * starts at voxel `x`, `y` of the column. */
SQ_VECTORISED static void copy_part(const column *c, const int layers[2], float fraction, int x,
                                    int y, sq_window window) {
  const bool has_upper = layers[1] < c->count;
  const float lower_weight = (1 - fraction) * EXTINCTION_STEP,
              upper_weight = has_upper ? fraction * EXTINCTION_STEP : 0;
  const int begin = SQ_MAX(x, 0), count = SQ_MIN(x + SQ_WINDOW, SQ_CORE) - begin;
  for (int row = SQ_MAX(y, 0); row < SQ_MIN(y + SQ_WINDOW, SQ_CORE); row++) {
    const uint16_t *lower = c->layers[layers[0]][row] + begin,
                   *upper = c->layers[layers[has_upper]][row] + begin;
    float *out = window[row - y] + begin - x;
    for (int i = 0; i < count; i++)
      out[i] = (float)lower[i] * lower_weight + (float)upper[i] * upper_weight;
  }
}

squall_status sq_medium_window(sq_medium *medium, int level, const int first[2], float height,
                               sq_window window, bool *any, sq_brick_reader *reader,
                               squall_job *job) {
  const sq_grid *grid = &medium->tree->head.grid;
  const int last = sq_voxels_along(grid, level, 2) - 1;
  const float at = SQ_CLAMP(height - 0.5F, 0, (float)last);
  const int layers[2] = {(int)at, SQ_MIN((int)at + 1, last)};
  int low[2], high[2];
  for (int axis = 0; axis < 2; axis++) {
    low[axis] = SQ_MAX(sq_floor_divide(first[axis], SQ_CORE), 0);
    high[axis] = SQ_MIN(sq_floor_divide(first[axis] + SQ_WINDOW - 1, SQ_CORE),
                        sq_bricks_along(grid, level, axis) - 1);
  }
  *any = false;
  for (int y = low[1]; y <= high[1]; y++)
    for (int x = low[0]; x <= high[0]; x++) {
      const int key[3] = {level, y, x};
      const column *c = sq_tile_find(&medium->tiles, key);
      if (!c)
        SQ_TRY(make_column(medium, key, &c, reader, job));
      if (layers[0] >= c->count)
        continue;
      if (!*any)
        memset(window, 0, sizeof(sq_window));
      *any = true;
      copy_part(c, layers, at - (float)layers[0], first[0] - x * SQ_CORE, first[1] - y * SQ_CORE,
                window);
    }
  return SQUALL_OK;
}
