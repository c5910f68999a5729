/* Finding a brick takes no lock: a thread pins the slot, and then checks what it holds. */
#include "render/slot.h"

#include "base/cpu.h"
#include "base/system.h"
#include "base/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* The first three are the places of a node that has no slot. FILLING is added to the pins of a slot
 * while it is filled, and keeps them negative whatever other threads add. */
enum { ABSENT = -1, LOADING = -2, REQUESTED = -3, FILLING = INT32_MIN / 2 };

typedef struct {
  uint64_t used;
  sq_slot *slot;
} victim;

struct sq_pool {
  size_t size;
  uint8_t *memory; /* This is NULL for a device's pool. */
  int atlas[2];
  sq_slot *slots;
  squall_tree *tree;
  sq_derived derived;
  _Atomic int32_t *places; /* Each node has the index of its slot, or one of the states above. */
  _Atomic uint64_t clock;

  pthread_mutex_t lock; /* This guards all the members below. */
  pthread_cond_t changed;
  size_t held;
  size_t spare_count, next_spare; /* Slots of stale derived bricks are used before new memory is. */
  victim *victims; /* These are the slots in order of use, as they stood when last sorted. */
  size_t next_victim, victim_count;
  uint64_t frame_start;
  int32_t *requests;
  size_t next_request, request_count;
  pthread_t fetcher;
  bool has_fetcher, fetching, closing;
};

sq_pool *sq_pool_create(size_t slots, const int *atlas) {
  sq_pool *pool = calloc(1, sizeof *pool);
  if (!pool)
    return NULL;
  sq_brief_lock_init(&pool->lock);
  pthread_cond_init(&pool->changed, NULL);
  pool->size = slots;
  if (atlas)
    memcpy(pool->atlas, atlas, sizeof pool->atlas);
  else
    pool->memory = sq_allocate_large(slots * SQ_SLOT_BYTES);
  pool->slots = calloc(slots, sizeof *pool->slots);
  pool->victims = malloc(slots * sizeof *pool->victims);
  pool->requests = malloc(slots * sizeof *pool->requests);
  if ((atlas || pool->memory) && pool->slots && pool->victims && pool->requests)
    return pool;
  sq_pool_destroy(pool);
  return NULL;
}

void sq_pool_destroy(sq_pool *pool) {
  if (!pool)
    return;
  pthread_mutex_lock(&pool->lock);
  pool->closing = true;
  pthread_cond_broadcast(&pool->changed);
  pthread_mutex_unlock(&pool->lock);
  if (pool->has_fetcher)
    pthread_join(pool->fetcher, NULL);
  squall_tree_release(pool->tree);
  pthread_cond_destroy(&pool->changed);
  pthread_mutex_destroy(&pool->lock);
  free(pool->memory);
  free(pool->slots);
  free((void *)pool->places);
  free(pool->victims);
  free(pool->requests);
  free(pool);
}

size_t sq_pool_size(const sq_pool *pool) {
  return pool->size;
}

size_t sq_pool_held(sq_pool *pool) {
  pthread_mutex_lock(&pool->lock);
  size_t held = pool->held;
  pthread_mutex_unlock(&pool->lock);
  return held;
}

size_t sq_pool_idle(sq_pool *pool) {
  size_t idle = pool->size;
  for (size_t i = sq_pool_held(pool); i-- > 0;)
    idle -= pool->slots[i].used > pool->frame_start;
  return idle;
}

static void forget_requests(sq_pool *pool) {
  for (size_t i = pool->next_request; i < pool->request_count; i++)
    if (pool->places[pool->requests[i]] == REQUESTED)
      pool->places[pool->requests[i]] = ABSENT;
  pool->next_request = pool->request_count = 0;
}

static bool change_tree(sq_pool *pool, squall_tree *tree) {
  while (pool->fetching)
    pthread_cond_wait(&pool->changed, &pool->lock);
  squall_tree_release(pool->tree);
  free((void *)pool->places);
  pool->held = pool->next_victim = pool->victim_count = pool->spare_count = 0;
  pool->places = malloc(2 * (size_t)tree->head.node_count * sizeof *pool->places);
  pool->tree = pool->places ? squall_tree_retain(tree) : NULL;
  for (int i = 0; pool->places && i < 2 * tree->head.node_count; i++)
    atomic_init(&pool->places[i], ABSENT);
  return pool->places != NULL;
}

squall_status sq_pool_begin(sq_pool *pool, squall_tree *tree, squall_job *job) {
  pthread_mutex_lock(&pool->lock);
  forget_requests(pool);
  pool->frame_start = sq_pool_tick(pool);
  bool ready = tree == pool->tree || change_tree(pool, tree);
  pthread_mutex_unlock(&pool->lock);
  return ready ? SQUALL_OK : SQ_NO_MEMORY(job);
}

void sq_pool_derive(sq_pool *pool, const sq_derived *derived) {
  if (!derived)
    return;
  pthread_mutex_lock(&pool->lock);
  const bool stale = derived->read != pool->derived.read || derived->serial != pool->derived.serial;
  for (sq_slot *slot = pool->slots; stale && slot < pool->slots + pool->held; slot++)
    if (slot->pins == 0 && slot->node >= sq_derived_node(pool->tree, 0)) {
      pool->places[slot->node] = ABSENT;
      slot->node = SQ_NO_NODE;
      slot->used = 0;
      pool->spare_count++;
    }
  pool->derived = *derived;
  pthread_mutex_unlock(&pool->lock);
}

uint64_t sq_pool_tick(sq_pool *pool) {
  return ++pool->clock;
}

sq_slot *sq_pool_peek(sq_pool *pool, int32_t node) {
  int32_t place = pool->places[node];
  return place < 0 ? NULL : &pool->slots[place];
}

sq_slot *sq_pool_find(sq_pool *pool, int32_t node, uint64_t now) {
  int32_t place = pool->places[node];
  if (place < 0)
    return NULL;
  sq_slot *slot = &pool->slots[place];
  if (slot->pins++ < 0 || slot->node != node) {
    sq_slot_unpin(slot);
    return NULL;
  }
  atomic_store_explicit(&slot->used, now, memory_order_relaxed);
  return slot;
}

static int oldest_first(const void *a, const void *b) {
  return SQ_ORDER(((const victim *)a)->used, ((const victim *)b)->used);
}

static sq_brick place_of(const sq_pool *pool, size_t index) {
  if (pool->memory)
    return (sq_brick){pool->memory + index * SQ_SLOT_BYTES};
  size_t across = (size_t)pool->atlas[0], down = (size_t)pool->atlas[1];
  return (sq_brick){.in_atlas = {{(uint16_t)(index % across * SQ_BRICK),
                                  (uint16_t)(index / across % down * SQ_BRICK),
                                  (uint16_t)(index / across / down * SQ_BRICK)},
                                 1}};
}

/* Takes a free slot, or else the oldest unpinned one that was last used before `limit`. Returns
 * NULL if there is none. The caller holds the lock. */
static sq_slot *take_slot(sq_pool *pool, uint64_t limit) {
  for (size_t i = 0; pool->spare_count > 0 && i < pool->held; i++) {
    sq_slot *slot = &pool->slots[pool->next_spare++ % pool->held];
    int unpinned = 0;
    if (slot->node == SQ_NO_NODE &&
        atomic_compare_exchange_strong(&slot->pins, &unpinned, FILLING)) {
      pool->spare_count--;
      return slot;
    }
  }
  pool->spare_count = 0;
  if (pool->held < pool->size) {
    sq_slot *slot = &pool->slots[pool->held];
    slot->brick = place_of(pool, pool->held++);
    slot->pins += FILLING;
    return slot;
  }
  for (int round = 0; round < 2; round++) {
    while (pool->next_victim < pool->victim_count) {
      victim v = pool->victims[pool->next_victim];
      if (v.used >= limit)
        return NULL;
      pool->next_victim++;
      int unpinned = 0;
      if (v.slot->used != v.used ||
          !atomic_compare_exchange_strong(&v.slot->pins, &unpinned, FILLING))
        continue;
      if (v.slot->node != SQ_NO_NODE)
        pool->places[v.slot->node] = ABSENT;
      return v.slot;
    }
    for (size_t i = 0; i < pool->size; i++)
      pool->victims[i] = (victim){pool->slots[i].used, &pool->slots[i]};
    qsort(pool->victims, pool->size, sizeof *pool->victims, oldest_first);
    pool->next_victim = 0;
    pool->victim_count = pool->size;
  }
  return NULL;
}

/* Unpacks a brick into a slot, and leaves the slot pinned. The caller holds the lock, which is
 * released meanwhile. */
static squall_status fill(sq_pool *pool, sq_slot *slot, int32_t node, uint64_t now,
                          sq_brick_reader *reader, squall_job *job) {
  pool->places[node] = LOADING;
  pthread_mutex_unlock(&pool->lock);
  const int32_t from = node - sq_derived_node(pool->tree, 0);
  squall_status status = from < 0 ? sq_read_brick(reader, pool->tree, node, job)
                                  : pool->derived.read(pool->derived.context, from, reader, job);
  const sq_encoding *encoding = &pool->tree->head.encoding;
  if (status == SQUALL_OK)
    sq_slot_measure(slot, reader->codes, encoding);
  if (status == SQUALL_OK && pool->memory)
    sq_slot_arrange(reader->codes, encoding,
                    pool->memory + (size_t)(slot - pool->slots) * SQ_SLOT_BYTES);
  pthread_mutex_lock(&pool->lock);
  slot->node = status == SQUALL_OK ? node : SQ_NO_NODE;
  slot->used = now;
  slot->pins += 1 - FILLING;
  pool->places[node] = status == SQUALL_OK ? (int32_t)(slot - pool->slots) : ABSENT;
  pthread_cond_broadcast(&pool->changed);
  return status;
}

squall_status sq_pool_load(sq_pool *pool, int32_t node, uint64_t now, sq_brick_reader *reader,
                           sq_slot **slot, int64_t *loads, squall_job *job) {
  *slot = sq_pool_find(pool, node, now);
  if (*slot)
    return SQUALL_OK;
  squall_status status = SQUALL_OK;
  pthread_mutex_lock(&pool->lock);
  for (;;) {
    while (pool->places[node] == LOADING)
      pthread_cond_wait(&pool->changed, &pool->lock);
    *slot = sq_pool_find(pool, node, now);
    if (*slot)
      break;
    *slot = take_slot(pool, UINT64_MAX);
    if (*slot) {
      status = fill(pool, *slot, node, now, reader, job);
      ++*loads;
      break;
    }
    pthread_mutex_unlock(&pool->lock); /* Every slot is pinned, for a moment. */
    sched_yield();
    pthread_mutex_lock(&pool->lock);
  }
  pthread_mutex_unlock(&pool->lock);
  if (status != SQUALL_OK) {
    sq_slot_unpin(*slot);
    *slot = NULL;
  }
  return status;
}

/* This is the pool's own thread, which serves the requests. A brick that fails here is met again,
 * and reported, by the next frame that waits for it. */
static void *fetch(void *context) {
  sq_pool *pool = context;
  sq_brick_reader reader = {0};
  squall_job job = {0};
  pthread_mutex_lock(&pool->lock);
  while (!pool->closing) {
    if (pool->next_request == pool->request_count) {
      pthread_cond_wait(&pool->changed, &pool->lock);
      continue;
    }
    int32_t node = pool->requests[pool->next_request++];
    if (pool->places[node] != REQUESTED)
      continue;
    pool->places[node] = ABSENT;
    sq_slot *slot = take_slot(pool, pool->frame_start);
    if (!slot)
      continue;
    pool->fetching = true;
    fill(pool, slot, node, pool->clock, &reader, &job);
    sq_slot_unpin(slot);
    pool->fetching = false;
  }
  pthread_mutex_unlock(&pool->lock);
  sq_brick_reader_free(&reader);
  return NULL;
}

void sq_pool_request(sq_pool *pool, int32_t node) {
  if (pool->places[node] != ABSENT)
    return;
  pthread_mutex_lock(&pool->lock);
  if (!pool->has_fetcher)
    pool->has_fetcher = sq_start_thread(&pool->fetcher, fetch, pool);
  if (pool->places[node] == ABSENT && pool->request_count < pool->size) {
    pool->places[node] = REQUESTED;
    pool->requests[pool->request_count++] = node;
    pthread_cond_broadcast(&pool->changed);
  }
  pthread_mutex_unlock(&pool->lock);
}
