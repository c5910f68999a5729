/* The brick pool under ThreadSanitizer. Threads fight for a few slots while the fetcher fills
 * others, and each checks that a slot which it has pinned holds the brick that it asked for. */
#include "../unit/volumes.h"

#include "render/slot.h"

#include <pthread.h>

enum { THREADS = 4, SLOTS = 2 * THREADS + 1, FRAMES = 4, TURNS = 200 };

typedef struct {
  sq_pool *pool;
  const int32_t *nodes;
  const uint64_t *sums; /* of each node's slot */
  int node_count;
  unsigned seed;
  int64_t loads, wrong;
} worker;

/* Of a few bytes of the voxels, and of the slabs' ranges. */
static uint64_t sum_of(const sq_slot *slot) {
  uint64_t sum = 0;
  for (int i = 0; i < SQ_BRICK; i++)
    sum = 31 * sum + slot->max[i % 3][i] +
          ((const uint8_t *)slot->brick.voxels)[i * (SQ_SLOT_Y + SQ_SLOT_X + 2)];
  return sum;
}

static void *work(void *context) {
  worker *w = context;
  sq_brick_reader reader = {0};
  squall_job job = {0};
  sq_slot *held = NULL;
  for (int turn = 0; turn < TURNS; turn++) {
    const int pick = rand_r(&w->seed) % (turn % 2 ? SLOTS : w->node_count);
    const uint64_t now = sq_pool_tick(w->pool);
    sq_slot *slot = NULL;
    if (turn % 4 == 0 && !(slot = sq_pool_find(w->pool, w->nodes[pick], now)))
      sq_pool_request(w->pool, w->nodes[pick]);
    if (turn % 4 != 0)
      w->wrong +=
          sq_pool_load(w->pool, w->nodes[pick], now, &reader, &slot, &w->loads, &job) != SQUALL_OK;
    w->wrong += slot && sum_of(slot) != w->sums[pick];
    sq_slot_unpin(held);
    held = slot;
  }
  sq_slot_unpin(held);
  sq_brick_reader_free(&reader);
  return NULL;
}

static double ripples(double x, double y, double z) {
  return sin(9 * x + 1) + cos(7 * y) * z;
}

/* Lists the nodes that have bricks, with the sums that one thread alone finds. */
static int survey(sq_pool *pool, const squall_tree *tree, int32_t *nodes, uint64_t *sums) {
  sq_brick_reader reader = {0};
  squall_job job = {0};
  int count = 0;
  int64_t loads = 0;
  for (int32_t node = 0; node < tree->head.node_count; node++) {
    sq_slot *slot;
    if (!(tree->nodes[node].flags & SQ_HAS_BRICK))
      continue;
    assert_ok(job, sq_pool_load(pool, node, sq_pool_tick(pool), &reader, &slot, &loads, &job));
    nodes[count] = node;
    sums[count++] = sum_of(slot);
    sq_slot_unpin(slot);
  }
  sq_brick_reader_free(&reader);
  return count;
}

TEST(a_pinned_slot_holds_its_brick_whatever_other_threads_do) {
  squall_tree *tree = tree_of(ripples, cube_of(80));
  sq_pool *pool = sq_pool_create(SLOTS, NULL);
  int32_t *nodes = allocate((size_t)tree->head.node_count * sizeof *nodes);
  uint64_t *sums = allocate((size_t)tree->head.node_count * sizeof *sums);
  squall_job job = {0};
  assert_ok(job, sq_pool_begin(pool, tree, &job));
  const int count = survey(pool, tree, nodes, sums);
  require(count > 2 * SLOTS, "%d bricks are too few to fight for", count);
  for (unsigned frame = 0; frame < FRAMES; frame++) {
    assert_ok(job, sq_pool_begin(pool, tree, &job));
    worker workers[THREADS];
    pthread_t threads[THREADS];
    for (unsigned i = 0; i < THREADS; i++) {
      workers[i] = (worker){pool, nodes, sums, count, frame * THREADS + i, 0, 0};
      assert_int_equal(pthread_create(&threads[i], NULL, work, &workers[i]), 0);
    }
    for (int i = 0; i < THREADS; i++) {
      pthread_join(threads[i], NULL);
      assert_int_equal(workers[i].wrong, 0);
      assert_in_range(workers[i].loads, 1, TURNS - 1);
    }
  }
  sq_pool_destroy(pool);
  squall_tree_release(tree);
  free(nodes);
  free(sums);
}

RUN_TESTS(CASE(a_pinned_slot_holds_its_brick_whatever_other_threads_do))
