/* The brick pool on a device: one 3D texture, and the uploads that fill it. */
#ifndef SQ_ATLAS_H
#define SQ_ATLAS_H

#include "device/runtime.h"
#include "render/pool.h"

/* A new atlas is all zeros, except for `runtime` and `card`. */
typedef struct {
  const sq_runtime *runtime;
  sq_card card;
  sq_pool *pool;
  sq_texture texture;
  size_t asked, limit; /* The texture was made for this many slots, and within this many bytes. */
  size_t ceiling;      /* Once memory has run out, this limits the bytes. Until then it is 0. */
  sq_stream *uploads;
  uint8_t *staging; /* This pinned memory has two halves. */
  int half;         /* This half was sent last. */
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
 * must be no more than the pool has slots, and no kernel may be running. Later work on `drawing`
 * finds them there. */
squall_status sq_atlas_load(sq_atlas *atlas, const int32_t *nodes, size_t count, sq_stream *drawing,
                            int64_t *loads, squall_job *job);
void sq_atlas_free(sq_atlas *atlas);

#endif
