/* A stack is the columns of voxels through the bricks of one level that lie above each other. */
#ifndef SQ_STACK_H
#define SQ_STACK_H

#include "tree/tree.h"

enum { SQ_STACK_COLUMNS = SQ_BRICK * SQ_BRICK };

/* One thread's work space for one tree. A new stack is all zeros. */
typedef struct {
  sq_address address;
  int layers[2]; /* The columns hold the layers from the first of these up to the second. */
  /* The columns include the bricks' aprons, and x runs faster than y. */
  uint16_t columns[SQ_STACK_COLUMNS][SQ_EARTH_LAYERS];
  /* Many stacks in a row need the same coarser bricks, so each of those has a reader of its own. */
  sq_brick_reader readers[4];
  const sq_node *held[4];
} sq_stack;

/* Returns the node at an address, or else its nearest ancestor. */
int32_t sq_node_over(const squall_tree *tree, sq_address address);

/* Returns the layer above the highest brick of a stack that holds a value, or 0 if none does. */
int sq_stack_ceiling(const squall_tree *tree, sq_address address);

/* Reads the stack's `layers` at its `address`. */
squall_status sq_stack_read(sq_stack *stack, const squall_tree *tree, squall_job *job);
void sq_stack_free(sq_stack *stack);

#endif
