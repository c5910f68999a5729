/* Where a tree lacks a brick, its voxels come from the nearest ancestor, as they do for a sample.
 */
#include "product/stack.h"

#include <string.h>

int32_t sq_node_over(const squall_tree *tree, sq_address address) {
  const sq_grid *grid = &tree->head.grid;
  int32_t node = sq_tree_root(tree);
  for (int level = sq_root_level(grid); level > address.level; level--) {
    int octant = 0;
    for (int axis = 0; axis < 3; axis++) {
      const int shift = sq_shift(grid, level - 1, axis) - sq_shift(grid, address.level, axis);
      octant |= (address.at[axis] >> shift & sq_splits(grid, level, axis)) << axis;
    }
    if (tree->links[node].children[octant] == SQ_NO_NODE)
      break;
    node = tree->links[node].children[octant];
  }
  return node;
}

int sq_stack_ceiling(const squall_tree *tree, sq_address address) {
  const sq_grid *grid = &tree->head.grid;
  for (address.at[2] = sq_bricks_along(grid, address.level, 2); address.at[2]-- > 0;) {
    const sq_node *node = &tree->nodes[sq_node_over(tree, address)];
    if ((node->key == sq_key(address) || node->flags & SQ_LEAF) && node->min <= node->max &&
        node->max >= SQ_FIRST_ECHO)
      return SQ_MIN((address.at[2] + 1) * SQ_CORE, sq_voxels_along(grid, address.level, 2));
  }
  return 0;
}

/* Copies the layers from `low` up to `high` out of the brick at `source`, which may be coarser. */
static void copy_layers(sq_stack *stack, const sq_grid *grid, sq_address source,
                        const uint16_t *codes, int low, int high) {
  int places[3][SQ_BRICK];
  for (int axis = 0; axis < 3; axis++) {
    const int shift =
        sq_shift(grid, source.level, axis) - sq_shift(grid, stack->address.level, axis);
    const int first = axis == 2 ? low : stack->address.at[axis] * SQ_CORE - 1;
    for (int i = 0; i < SQ_BRICK; i++)
      places[axis][i] = ((first + i) >> shift) - source.at[axis] * SQ_CORE + 1;
  }
  const size_t bytes = (size_t)(high - low) * sizeof *codes;
  for (int i = 0; i < SQ_STACK_COLUMNS; i++) {
    const int x = i % SQ_BRICK;
    const uint16_t *from = codes + SQ_VOXEL(places[0][x], places[1][i / SQ_BRICK], 0);
    uint16_t *to = stack->columns[i] + low;
    if (source.level == stack->address.level && low % SQ_CORE == 0 &&
        low + SQ_BRICK <= SQ_EARTH_LAYERS)
      memcpy(to, from + 1, (SQ_BRICK - 1) * sizeof *codes); /* A constant size needs no call. */
    else if (source.level == stack->address.level)
      memcpy(to, from + places[2][0], bytes);
    else if (x > 0 && places[0][x] == places[0][x - 1])
      memcpy(to, stack->columns[i - 1] + low, bytes);
    else
      for (int z = 0; z < high - low; z++)
        to[z] = from[places[2][z]];
  }
}

squall_status sq_stack_read(sq_stack *stack, const squall_tree *tree, squall_job *job) {
  sq_address address = stack->address;
  for (int low = stack->layers[0], high; low < stack->layers[1]; low = high) {
    address.at[2] = low / SQ_CORE;
    high = SQ_MIN((address.at[2] + 1) * SQ_CORE, stack->layers[1]);
    const int32_t node = sq_node_over(tree, address);
    const sq_address source = sq_address_of(tree->nodes[node].key);
    /* The brick's apron saves reading another for the last layer. */
    high += high + 1 == stack->layers[1] && source.level == address.level;
    /* Level 1 has two bricks above each other, and the coarser levels have one. */
    const int slot = source.level == 0 ? 0 : source.level == 1 ? 1 + source.at[2] % 2 : 3;
    if (stack->held[slot] != &tree->nodes[node]) {
      stack->held[slot] = NULL;
      SQ_TRY(sq_read_brick(&stack->readers[slot], tree, node, job));
      stack->held[slot] = &tree->nodes[node];
    }
    copy_layers(stack, &tree->head.grid, source, stack->readers[slot].codes, low, high);
  }
  return SQUALL_OK;
}

void sq_stack_free(sq_stack *stack) {
  for (size_t slot = 0; slot < SQ_COUNT(stack->readers); slot++)
    sq_brick_reader_free(&stack->readers[slot]);
}
