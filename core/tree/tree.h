/* The inside of a squall_tree, and the one way to read its bricks.
 *
 * There are three kinds of tree, each in a file of its own: stored.c, hybrid.c and two_field.c.
 * They have the nodes in common, and differ in where a node's brick comes from. */
#ifndef SQ_TREE_H
#define SQ_TREE_H

#include "polar/field.h"
#include "store/codec.h"
#include "store/store.h"

#include <stdatomic.h>

/* One thread's work space for reading bricks. A new reader is all zeros. */
typedef struct {
  sq_codec *codec;
  uint16_t *codes; /* The brick that was read last. */
  void *scratch;   /* A hybrid allocates this on first use, with malloc. */
} sq_brick_reader;

typedef struct {
  /* Fills `reader->codes` with the brick of a node. Any number of threads may call it at once. */
  squall_status (*read_brick)(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                              squall_job *job);
  /* Frees all that the tree owns, except for the squall_tree itself. */
  void (*free)(squall_tree *tree);
} sq_tree_kind;

struct squall_tree {
  atomic_int references;
  const sq_tree_kind *kind;
  void *state; /* What only the kind's own file reads. */
  sq_store *store;
  sq_head head;
  sq_node *nodes;
  sq_links *links;
  sq_source *sources;
  squall_source *public_sources; /* These are the same radars, as squall_tree_sources gives them. */
};

/* Returns a tree with one reference and no nodes, or NULL if out of memory. */
squall_tree *sq_tree_create(const sq_tree_kind *kind, const sq_head *head);

static inline int32_t sq_tree_root(const squall_tree *tree) {
  return tree->head.node_count - 1;
}

/* Fills `reader->codes` with the brick of any node. A constant node gives a brick of one code. */
squall_status sq_read_brick(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                            squall_job *job);
void sq_brick_reader_free(sq_brick_reader *reader);

/* Does what squall_tree_resample does, but writes `states[0]` for unknown voxels and `states[1]`
 * for clear ones. It is defined in sample.c. */
squall_status sq_resample(const squall_tree *tree, const squall_lattice *lattice,
                          const float states[2], float *values, squall_job *job);

/* Releases the tree of each field, and leaves NULL in its place. */
void sq_release_trees(squall_tree *trees[SQ_FIELD_SLOTS]);

/* Does what squall_tree_sample does, at every triple of places along three ascending axes of data
 * space. It writes values and states as sq_resample does. */
squall_status sq_sample_along_axes(const squall_tree *tree, const double *const axes[3],
                                   const int counts[3], const float states[2], float *values,
                                   squall_job *job);

#endif
