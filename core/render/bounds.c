/* Finds the part of a tree that a transfer function shows, so that a camera can frame it. */
#include "render/lookup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Stray specks are left outside: this fraction of the bricks, on each side. */
#define STRAYS 0.02

/* Lists the leaves, or else the nodes of level 1, whose range holds a code that shows. */
static size_t list_visible(const squall_tree *tree, const uint32_t *seen, int32_t *found) {
  size_t count = 0;
  for (int32_t i = 0; i < tree->head.node_count; i++) {
    const sq_node *node = &tree->nodes[i];
    int level = sq_address_of(node->key).level;
    if ((level == 1 || (level > 1 && node->flags & SQ_LEAF)) && node->min <= node->max &&
        seen[node->max + 1] > seen[node->min])
      found[count++] = i;
  }
  return count;
}

static void enclose(const squall_tree *tree, const int32_t *nodes, size_t count, double *sides,
                    double box[6]) {
  const sq_grid *grid = &tree->head.grid;
  for (int side = 0; count > 0 && side < 6; side++) {
    int axis = side / 2, flip = grid->voxel[axis] < 0;
    for (size_t i = 0; i < count; i++) {
      double own[6];
      sq_node_box(grid, sq_address_of(tree->nodes[nodes[i]].key), own);
      sides[i] = grid->origin[axis] + own[side ^ flip] * grid->voxel[axis];
    }
    qsort(sides, count, sizeof *sides, sq_compare_doubles);
    size_t strays = (size_t)(STRAYS * (double)count);
    box[side] =
        side % 2 ? fmin(box[side], sides[count - 1 - strays]) : fmax(box[side], sides[strays]);
  }
}

void squall_visible_bounds(const squall_tree *tree, const squall_transfer *transfer,
                           double box[6]) {
  enum { CODES = 1 << 16, ENOUGH = 60 };
  memcpy(box, tree->head.info.value_bounds, sizeof tree->head.info.value_bounds);
  size_t count = (size_t)tree->head.node_count;
  uint32_t *seen = calloc(CODES + 1, sizeof *seen);
  int32_t *nodes = malloc(count * sizeof *nodes);
  double *sides = malloc(count * sizeof *sides);
  /* The solid parts are framed, or failing those the haze. */
  static const float thresholds[] = {0.2F, 0.08F, 0.01F};
  size_t found = 0;
  for (size_t i = 0; seen && nodes && sides && found < ENOUGH && i < SQ_COUNT(thresholds); i++) {
    for (int code = 0; code < CODES; code++) {
      float rgba[4] = {0};
      if (code >> tree->head.encoding.bits == 0)
        sq_transfer_at(transfer, &tree->head.encoding, code, rgba);
      seen[code + 1] = seen[code] + (rgba[3] > thresholds[i]);
    }
    found = list_visible(tree, seen, nodes);
  }
  enclose(tree, nodes, found, sides, box);
  free(seen);
  free(nodes);
  free(sides);
}
