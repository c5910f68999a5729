/* Threads unpack a batch of bricks into one half of the pinned memory while the other is sent. */
#include "render/atlas.h"

#include <math.h>
#include <stdlib.h>

enum { BATCH = 64, WIDEST_BRICK_BYTES = 4 * SQ_BRICK_VOXELS };

static size_t brick_bytes(int bits) {
  return (size_t)SQ_BRICK_VOXELS * (size_t)bits / 4;
}

static void drop_texture(sq_atlas *atlas) {
  atlas->runtime->drop_stream(atlas->uploads);
  atlas->uploads = NULL;
  atlas->runtime->drop_texture(&atlas->texture);
  sq_pool_destroy(atlas->pool);
  atlas->pool = NULL;
}

/* Chooses a texture of about `slots` bricks that is close to a cube, within the card's limits and
 * the 16 bits of a corner. Returns how many slots it has room for. */
static size_t shape_for(const sq_card *card, size_t slots, int shape[3]) {
  size_t rest = slots;
  for (int axis = 0; axis < 3; axis++) {
    const int most = SQ_MIN(card->texture_limit[axis], UINT16_MAX) / SQ_BRICK;
    shape[axis] = (int)fmin(ceil(pow((double)rest, 1.0 / (3 - axis)) - 1e-9), most);
    rest = (rest + (size_t)shape[axis] - 1) / (size_t)shape[axis];
  }
  return SQ_MIN(slots, (size_t)shape[0] * (size_t)shape[1] * (size_t)shape[2]);
}

static squall_status make_texture(sq_atlas *atlas, int bits, squall_job *job) {
  const sq_runtime *runtime = atlas->runtime;
  size_t bytes;
  SQ_TRY(runtime->make_stream(&atlas->uploads, job));
  if (!atlas->staging)
    SQ_TRY(runtime->allocate(SQ_PINNED, (size_t)2 * BATCH * WIDEST_BRICK_BYTES,
                             (void **)&atlas->staging, job));
  SQ_TRY(runtime->free_bytes(&bytes, job));
  bytes /= 2; /* The rest is left to the window, and to other views. */
  bytes = atlas->limit ? SQ_MIN(bytes, atlas->limit) : bytes;
  bytes = atlas->ceiling ? SQ_MIN(bytes, atlas->ceiling) : bytes;
  size_t slots = SQ_MAX(SQ_MIN(bytes / brick_bytes(bits), atlas->asked), (size_t)SQ_FEWEST_SLOTS);
  int shape[3];
  atlas->pool = sq_pool_create(shape_for(&atlas->card, slots, shape), shape);
  if (!atlas->pool)
    return SQ_NO_MEMORY(job);
  const int size[3] = {shape[0] * SQ_BRICK, shape[1] * SQ_BRICK, shape[2] * SQ_BRICK};
  squall_status status = runtime->make_texture(size, bits, &atlas->texture, job);
  atlas->texture.bits = bits;
  return status;
}

squall_status sq_atlas_begin(sq_atlas *atlas, squall_tree *tree, bool derives, size_t limit,
                             squall_job *job) {
  /* The atlas need hold no more than the tree, with a quarter to spare for the next time step. */
  size_t nodes = (size_t)tree->head.node_count * (derives ? 2 : 1);
  int bits = tree->head.encoding.bits;
  if (!atlas->texture.array || bits != atlas->texture.bits || nodes > atlas->asked ||
      limit != atlas->limit) {
    drop_texture(atlas);
    atlas->asked = nodes + nodes / 4;
    atlas->limit = limit;
    SQ_TRY(make_texture(atlas, bits, job));
  }
  return sq_pool_begin(atlas->pool, tree, job);
}

bool sq_atlas_shrink(sq_atlas *atlas) {
  size_t slots = atlas->pool ? sq_pool_size(atlas->pool) : 0;
  if (slots <= SQ_FEWEST_SLOTS)
    return false;
  atlas->ceiling = slots / 2 * brick_bytes(atlas->texture.bits);
  drop_texture(atlas);
  return true;
}

/* A texel has two channels. The first is the code, and the second is all ones unless the voxel is a
 * hole. The hardware's filter then gives the `sum` and the `cover` of kernel/sample.h. */
SQ_VECTORISED static void make_texels(const uint16_t *restrict codes, int bits, bool holes,
                                      void *restrict texels) {
  const uint32_t lowest = holes;
  for (int i = 0; bits == 8 && i < SQ_BRICK_VOXELS; i++)
    ((uint16_t *)texels)[i] = (uint16_t)(codes[i] | (codes[i] >= lowest ? 0xFF00 : 0));
  for (int i = 0; bits == 16 && i < SQ_BRICK_VOXELS; i++)
    ((uint32_t *)texels)[i] = codes[i] | (codes[i] >= lowest ? 0xFFFF0000 : 0);
}

typedef struct {
  sq_atlas *atlas;
  const int32_t *nodes;
  sq_slot **slots;
  uint8_t *staging;
  uint64_t now;
  int64_t unpacked[BATCH];
} batch;

static squall_status unpack_task(void *context, size_t item, int thread, squall_job *job) {
  batch *b = context;
  sq_brick_reader *reader = &b->atlas->readers[thread];
  SQ_TRY(sq_pool_load(b->atlas->pool, b->nodes[item], b->now, reader, &b->slots[item],
                      &b->unpacked[item], job));
  if (b->unpacked[item])
    make_texels(reader->codes, b->atlas->texture.bits, b->slots[item]->holes,
                b->staging + item * WIDEST_BRICK_BYTES);
  return SQUALL_OK;
}

/* Unpacks and uploads a batch. What was unpacked is sent even if one brick is damaged, since the
 * pool now counts on it. */
static squall_status send_batch(batch *b, size_t count, sq_stream *drawing, int64_t *loads,
                                squall_job *job) {
  sq_atlas *atlas = b->atlas;
  const sq_runtime *runtime = atlas->runtime;
  atlas->half ^= 1;
  b->staging = atlas->staging + (size_t)atlas->half * BATCH * WIDEST_BRICK_BYTES;
  SQ_TRY(runtime->await_mark(atlas->uploads, atlas->half, job));
  squall_status status = sq_parallel(job, NULL, count, unpack_task, b);
  for (size_t i = 0; i < count; i++)
    if (b->slots[i] && b->unpacked[i]) {
      SQ_TRY(runtime->put_cube(atlas->uploads, &atlas->texture, b->slots[i]->brick.corner, SQ_BRICK,
                               b->staging + i * WIDEST_BRICK_BYTES, job));
      ++*loads;
    }
  SQ_TRY(runtime->set_mark(atlas->uploads, atlas->half, job));
  SQ_TRY(runtime->follow(drawing, atlas->uploads, atlas->half, job));
  return status;
}

squall_status sq_atlas_load(sq_atlas *atlas, const int32_t *nodes, size_t count, sq_stream *drawing,
                            int64_t *loads, squall_job *job) {
  /* The slots stay pinned until all the bricks are in. */
  sq_slot **slots = calloc(count + 1, sizeof(sq_slot *));
  if (!slots)
    return SQ_NO_MEMORY(job);
  uint64_t now = sq_pool_tick(atlas->pool);
  squall_status status = SQUALL_OK;
  for (size_t first = 0; status == SQUALL_OK && first < count; first += BATCH)
    status = send_batch(&(batch){atlas, nodes + first, slots + first, .now = now},
                        SQ_MIN(count - first, (size_t)BATCH), drawing, loads, job);
  for (size_t i = 0; i < count; i++)
    sq_slot_unpin(slots[i]);
  free((void *)slots);
  return status;
}

void sq_atlas_free(sq_atlas *atlas) {
  drop_texture(atlas);
  atlas->runtime->release(SQ_PINNED, atlas->staging);
  for (int i = 0; i < SQUALL_MAX_THREADS; i++)
    sq_brick_reader_free(&atlas->readers[i]);
}
