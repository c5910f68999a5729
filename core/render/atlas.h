/* The brick pool on a device: one 3D texture, and the uploads that fill it. */
#ifndef SQ_ATLAS_H
#define SQ_ATLAS_H

#include "device/buffers.h"
#include "render/pool.h"

#include <pthread.h>

/* At most this many bricks are loaded in the background between two frames. */
enum { SQ_MOST_CATCHING_UP = 256 };

/* A new atlas is all zeros, except for `device`. */
typedef struct {
  const sq_device *device;
  sq_pool *pool;
  sq_texture texture;
  size_t asked, limit; /* The texture was made for this many slots, and within this many bytes. */
  size_t ceiling;      /* Once memory has run out, this limits the bytes. Until then it is 0. */
  sq_stream *uploads;
  sq_device_buffer staging; /* This pinned memory has two halves. */
  int half;                 /* This half was sent last. */
  struct {
    bool running;
    atomic_bool stop;
    pthread_t thread;
    int32_t nodes[SQ_MOST_CATCHING_UP];
    size_t count;
    squall_status status;
    squall_job job;
  } background;
  sq_brick_reader readers[SQUALL_MAX_THREADS];
} sq_atlas;

/* Starts a frame, and makes a new texture if the tree needs one. `limit` is in bytes, or 0 for
 * none. */
squall_status sq_atlas_begin(sq_atlas *atlas, squall_tree *tree, bool derives, size_t limit,
                             squall_job *job);

/* Frees the texture, so that the next is half its size. Returns false if it is already the
 * smallest. */
bool sq_atlas_shrink(sq_atlas *atlas);

/* Puts the bricks of nodes in the pool, and adds the number that had to be sent to `loads`. They
 * must be no more than the pool has slots, and no kernel may be running. */
squall_status sq_atlas_load(sq_atlas *atlas, const int32_t *nodes, size_t count, int64_t *loads,
                            squall_job *job);

/* Makes later work on `drawing` wait for every brick that was loaded. */
squall_status sq_atlas_lead(sq_atlas *atlas, sq_stream *drawing, squall_job *job);

/* Loads bricks on a thread of its own, until the next frame begins. None may be derived. */
void sq_atlas_catch_up(sq_atlas *atlas, const int32_t *nodes, size_t count);

void sq_atlas_free(sq_atlas *atlas);

#endif
