/* The brick pool on a device: one 3D texture, and the uploads that fill it. */
#ifndef SQ_ATLAS_H
#define SQ_ATLAS_H

#include "device/runtime.h"
#include "render/pool.h"

/* Starts zeroed, but for `runtime` and `card`. */
typedef struct {
  const sq_runtime *runtime;
  sq_card card;
  sq_pool *pool;
  sq_texture texture;
  size_t asked, limit; /* the slots that were wanted, and the bytes allowed, when it was made */
  size_t ceiling;      /* in bytes, once memory has run out; or 0 */
  sq_stream *uploads;
  uint8_t *staging; /* pinned, in two halves */
  int half;         /* that was sent last */
  sq_brick_reader readers[SQUALL_MAX_THREADS];
} sq_atlas;

/* Starts a frame. `limit` is in bytes, or 0. */
squall_status sq_atlas_begin(sq_atlas *atlas, squall_tree *tree, size_t limit, squall_job *job);

/* Gives the texture's memory up, so that the next is half the size. Returns false if it cannot be.
 */
bool sq_atlas_shrink(sq_atlas *atlas);

/* Puts nodes in the pool, at most as many as it has slots, and adds those that had to be sent to
 * `loads`. No kernel may be running. Later work on `drawing` finds them there. */
squall_status sq_atlas_load(sq_atlas *atlas, const int32_t *nodes, size_t count, sq_stream *drawing,
                            int64_t *loads, squall_job *job);
void sq_atlas_free(sq_atlas *atlas);

#endif
