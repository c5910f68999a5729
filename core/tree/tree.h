/* The inside of a squall_tree. */
#ifndef SQ_TREE_H
#define SQ_TREE_H

#include "store/codec.h"
#include "store/store.h"

#include <stdatomic.h>

typedef struct sq_points sq_points;
typedef struct sq_splats sq_splats;

/* How a hybrid's points are used. */
typedef struct {
  int least_rank;
  bool points_alone, gaussian;
} sq_detail;

struct squall_tree {
  atomic_int references;
  sq_store *store;
  sq_head head;
  sq_node *nodes;
  sq_links *links;
  squall_source *sources;
  sq_points *points; /* NULL unless it is a hybrid */
  sq_detail detail;
  squall_tree *whole;    /* of a view, which owns only its nodes; or NULL */
  squall_tree *parts[2]; /* of a painted tree; or NULL */
  int32_t *from;         /* the node of its part that each node is made from */
};

squall_status sq_tree_open(sq_store *store, const sq_head *head, squall_tree **tree,
                           squall_job *job);

/* Checks a tree's bricks, and adds them as they are to another store, under `head`. A failure adds
 * nothing. */
squall_status sq_copy_tree(sq_store *store, sq_head *head, const squall_tree *tree,
                           squall_job *job);
/* squall_tree_resample, with the values that `states` gives for unknown and for clear. */
squall_status sq_resample(const squall_tree *tree, const squall_lattice *lattice,
                          const float states[2], float *values, squall_job *job);

static inline int32_t sq_tree_root(const squall_tree *tree) {
  return tree->head.node_count - 1;
}

/* Reads and checks the brick of a node that has one in the store. `codes` may be NULL. */
squall_status sq_unpack_stored(sq_codec *codec, const squall_tree *tree, int32_t node,
                               uint16_t *codes, squall_job *job);

/* One thread's view of a tree's bricks. Starts zeroed. */
typedef struct {
  sq_codec *codec;
  uint16_t *codes; /* of the node that was read last */
  sq_splats *splats;
} sq_brick_reader;

/* Works for constant nodes too. */
squall_status sq_read_brick(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                            squall_job *job);
void sq_brick_reader_free(sq_brick_reader *reader);

#endif
