/* The brick pool: a fixed number of slots for unpacked bricks. The least recently used makes way
 * for a new one. */
#ifndef SQ_POOL_H
#define SQ_POOL_H

#include "render/cpu_slot.h"
#include "render/lookup.h"

typedef struct sq_pool sq_pool;

/* A brick is SQ_PARTS parts long along each side. They are numbered as its voxels are. */
enum {
  SQ_PARTS = 4,
  SQ_PART = SQ_BRICK / SQ_PARTS,
  SQ_BRICK_PARTS = SQ_PARTS * SQ_PARTS * SQ_PARTS
};

typedef struct {
  sq_brick brick;
  bool holes;
  /* This is the range of the blended codes in each plane of voxels. */
  uint16_t min[3][SQ_BRICK], max[3][SQ_BRICK];
  uint16_t part_max[SQ_BRICK_PARTS];
  /* This caches sq_slot_bounds: a lookup's serial, above six sides of 5 bits each. */
  _Atomic uint64_t tight;
  _Atomic uint64_t dense; /* This caches sq_slot_dense likewise, under the code. */
  _Atomic uint64_t used;
  atomic_int pins; /* This is negative while the slot is being filled. */
  _Atomic int32_t node;
} sq_slot;

/* Returns how many threads a pool serves, if each pins at most `pins` slots at a time. */
static inline int sq_pool_threads(size_t slots, size_t pins) {
  return (int)SQ_CLAMP((slots - 1) / pins, 1, (size_t)SQUALL_MAX_THREADS);
}

/* Besides its own brick, each node of the tree can have one that is computed from it. To the pool,
 * that is the brick of the node sq_derived_node(tree, node). It is never fetched in the background.
 */
typedef struct {
  squall_status (*read)(const void *context, int32_t node, sq_brick_reader *reader,
                        squall_job *job);
  const void *context;
  uint64_t serial; /* The bricks are out of date when this changes. */
} sq_derived;

static inline int32_t sq_derived_node(const squall_tree *tree, int32_t node) {
  return tree->head.node_count + node;
}

enum { SQ_FEWEST_SLOTS = 3 };

/* Returns a pool, or NULL if out of memory. Memory is touched only as slots fill.
 *
 * With `atlas`, the slots are places in a device's texture of that many bricks along each axis.
 * Loading one then leaves its codes in the reader, for the caller to send. */
sq_pool *sq_pool_create(size_t slots, const int *atlas);
void sq_pool_destroy(sq_pool *pool);
size_t sq_pool_size(const sq_pool *pool);
size_t sq_pool_held(sq_pool *pool);

/* Returns how many slots this frame has not used. */
size_t sq_pool_idle(sq_pool *pool);

/* Starts a frame, and forgets the last one's requests. A different tree empties the pool. */
squall_status sq_pool_begin(sq_pool *pool, squall_tree *tree, squall_job *job);

/* Says where this frame's derived bricks come from, unless `derived` is NULL. */
void sq_pool_derive(sq_pool *pool, const sq_derived *derived);

/* Advances the pool's clock, which orders the uses of slots, and returns it. */
uint64_t sq_pool_tick(sq_pool *pool);

/* Returns the slot of a node or NULL, without pinning it or counting a use. This is safe only if no
 * other thread loads bricks. */
sq_slot *sq_pool_peek(sq_pool *pool, int32_t node);

/* Pins and returns the slot of a node, or NULL if it is not in the pool. */
sq_slot *sq_pool_find(sq_pool *pool, int32_t node, uint64_t now);

/* Pins the slot of a node. If the brick has to be unpacked first, this adds 1 to `loads`. */
squall_status sq_pool_load(sq_pool *pool, int32_t node, uint64_t now, sq_brick_reader *reader,
                           sq_slot **slot, int64_t *loads, squall_job *job);

static inline void sq_slot_unpin(sq_slot *slot) {
  if (slot)
    atomic_fetch_sub_explicit(&slot->pins, 1, memory_order_release);
}

/* Asks the pool's own thread to unpack a brick, if that evicts none that this frame has used. */
void sq_pool_request(sq_pool *pool, int32_t node);

/* Finds the box in the brick, in voxels, outside which nothing shows. Returns false if nothing
 * shows at all. */
bool sq_slot_bounds(sq_slot *slot, const sq_lookup *table, int box[6]);

/* Finds the box in the brick, in voxels, outside which all is under a code of at least 1. Returns
 * false if the whole brick is. */
bool sq_slot_dense(sq_slot *slot, unsigned code, int box[6]);

#endif
