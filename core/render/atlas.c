/* Threads unpack a batch of bricks into one half of the pinned memory while the other is sent. */
#include "render/atlas.h"

#include "base/threads.h"

#include <math.h>
#include <stdlib.h>

enum { BATCH = 64 };

static size_t brick_bytes(const sq_atlas *atlas) {
  return SQ_BRICK_VOXELS * sizeof(uint16_t) * (size_t)atlas->device->channels;
}

/* Stops the loading in the background. A damaged brick is met again, and reported, by the frame
 * that waits for it. So only a fault of the device counts here. */
static squall_status stop_background(sq_atlas *atlas, squall_job *job) {
  if (!atlas->background.running)
    return SQUALL_OK;
  atlas->background.stop = true;
  pthread_join(atlas->background.thread, NULL);
  atlas->background.running = false;
  atlas->background.stop = false;
  const squall_status status = atlas->background.status;
  return status == SQUALL_NO_DEVICE || status == SQUALL_NO_MEMORY
             ? SQ_FAIL(job, status, "%s", atlas->background.job.message)
             : SQUALL_OK;
}

static void drop_texture(sq_atlas *atlas) {
  atlas->device->runtime->drop_stream(atlas->uploads);
  atlas->uploads = NULL;
  atlas->device->runtime->drop_texture(&atlas->texture);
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

static squall_status make_texture(sq_atlas *atlas, squall_job *job) {
  const sq_device *device = atlas->device;
  const sq_runtime *runtime = device->runtime;
  size_t bytes;
  SQ_TRY(runtime->make_stream(device->context, &atlas->uploads, job));
  if (!atlas->staging.handle)
    SQ_TRY(runtime->allocate(device->context, SQ_PINNED, brick_bytes(atlas) * 2 * BATCH,
                             &atlas->staging, job));
  SQ_TRY(runtime->free_bytes(device->context, &bytes, job));
  /* Half is left to the window, and to other views. The texture's shape may add a little to what
   * is asked for, which the largest allocation must allow for. */
  bytes = SQ_MIN(bytes / 2, device->card.largest_allocation / 4 * 3);
  bytes = atlas->limit ? SQ_MIN(bytes, atlas->limit) : bytes;
  bytes = atlas->ceiling ? SQ_MIN(bytes, atlas->ceiling) : bytes;
  size_t slots = SQ_MAX(SQ_MIN(bytes / brick_bytes(atlas), atlas->asked), (size_t)SQ_FEWEST_SLOTS);
  int shape[3];
  atlas->pool = sq_pool_create(shape_for(&device->card, slots, shape), shape);
  if (!atlas->pool)
    return SQ_NO_MEMORY(job);
  const int size[3] = {shape[0] * SQ_BRICK, shape[1] * SQ_BRICK, shape[2] * SQ_BRICK};
  return runtime->make_texture(device->context, size, &atlas->texture, job);
}

squall_status sq_atlas_begin(sq_atlas *atlas, squall_tree *tree, bool derives, size_t limit,
                             squall_job *job) {
  SQ_TRY(stop_background(atlas, job));
  /* The atlas need hold no more than the tree, with a quarter to spare for the next time step. */
  size_t nodes = (size_t)tree->head.node_count * (derives ? 2 : 1);
  if (!atlas->texture.array || nodes > atlas->asked || limit != atlas->limit) {
    drop_texture(atlas);
    atlas->asked = nodes + nodes / 4;
    atlas->limit = limit;
    SQ_TRY(make_texture(atlas, job));
  }
  return sq_pool_begin(atlas->pool, tree, job);
}

bool sq_atlas_shrink(sq_atlas *atlas) {
  (void)stop_background(atlas, &(squall_job){0});
  size_t slots = atlas->pool ? sq_pool_size(atlas->pool) : 0;
  if (slots <= SQ_FEWEST_SLOTS)
    return false;
  atlas->ceiling = slots / 2 * brick_bytes(atlas);
  drop_texture(atlas);
  return true;
}

/* Lays codes out as kernel/texel.h says. Channels past the second are 0. */
SQ_VECTORISED static void make_texels(const uint16_t *restrict codes, uint32_t gain, bool holes,
                                      int channels, void *restrict texels) {
  const uint32_t lowest = holes;
  for (int i = 0; channels == 2 && i < SQ_BRICK_VOXELS; i++)
    ((uint32_t *)texels)[i] = codes[i] * gain | (codes[i] >= lowest ? 0xFFFF0000 : 0);
  for (int i = 0; channels == 4 && i < SQ_BRICK_VOXELS; i++)
    ((uint64_t *)texels)[i] = codes[i] * gain | (codes[i] >= lowest ? 0xFFFF0000 : 0);
}

static uint16_t gain_of(const sq_slot *slot) {
  uint16_t highest = 1;
  for (int i = 0; i < SQ_BRICK; i++)
    highest = SQ_MAX(highest, slot->max[0][i]);
  return UINT16_MAX / highest;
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
  if (b->atlas->background.stop)
    return SQUALL_CANCELLED;
  SQ_TRY(sq_pool_load(b->atlas->pool, b->nodes[item], b->now, reader, &b->slots[item],
                      &b->unpacked[item], job));
  if (!b->unpacked[item])
    return SQUALL_OK;
  sq_slot *slot = b->slots[item];
  slot->brick.in_atlas.gain = gain_of(slot);
  make_texels(reader->codes, slot->brick.in_atlas.gain, slot->holes, b->atlas->device->channels,
              b->staging + item * brick_bytes(b->atlas));
  return SQUALL_OK;
}

/* Unpacks and uploads a batch. What was unpacked is sent even if one brick is damaged, since the
 * pool now counts on it. */
static squall_status send_batch(batch *b, size_t count, int64_t *loads, squall_job *job) {
  sq_atlas *atlas = b->atlas;
  const sq_runtime *runtime = atlas->device->runtime;
  atlas->half ^= 1;
  b->staging = atlas->staging.host + (size_t)atlas->half * BATCH * brick_bytes(atlas);
  SQ_TRY(runtime->await_mark(atlas->uploads, atlas->half, job));
  squall_status status = sq_parallel(job, NULL, count, unpack_task, b);
  for (size_t i = 0; i < count; i++)
    if (b->slots[i] && b->unpacked[i]) {
      SQ_TRY(runtime->put_cube(atlas->uploads, &atlas->texture, b->slots[i]->brick.in_atlas.corner,
                               SQ_BRICK, b->staging + i * brick_bytes(atlas), job));
      ++*loads;
    }
  SQ_TRY(runtime->set_mark(atlas->uploads, atlas->half, job));
  return status;
}

squall_status sq_atlas_load(sq_atlas *atlas, const int32_t *nodes, size_t count, int64_t *loads,
                            squall_job *job) {
  /* The slots stay pinned until all the bricks are in. */
  sq_slot **slots = calloc(count + 1, sizeof(sq_slot *));
  if (!slots)
    return SQ_NO_MEMORY(job);
  uint64_t now = sq_pool_tick(atlas->pool);
  squall_status status = SQUALL_OK;
  for (size_t first = 0; status == SQUALL_OK && first < count; first += BATCH)
    status = send_batch(&(batch){atlas, nodes + first, slots + first, .now = now},
                        SQ_MIN(count - first, (size_t)BATCH), loads, job);
  for (size_t i = 0; i < count; i++)
    sq_slot_unpin(slots[i]);
  free((void *)slots);
  return status;
}

squall_status sq_atlas_lead(sq_atlas *atlas, sq_stream *drawing, squall_job *job) {
  return atlas->device->runtime->follow(drawing, atlas->uploads, atlas->half, job);
}

static void *catch_up(void *context) {
  sq_atlas *atlas = context;
  squall_job *job = &atlas->background.job;
  int64_t loads = 0;
  *job = (squall_job){.threads = 1};
  squall_status status = atlas->device->runtime->enter(atlas->device->context, job);
  if (status == SQUALL_OK)
    status = sq_atlas_load(atlas, atlas->background.nodes, atlas->background.count, &loads, job);
  atlas->background.status = status;
  return NULL;
}

void sq_atlas_catch_up(sq_atlas *atlas, const int32_t *nodes, size_t count) {
  atlas->background.count = SQ_MIN(count, (size_t)SQ_MOST_CATCHING_UP);
  memcpy(atlas->background.nodes, nodes, atlas->background.count * sizeof *nodes);
  atlas->background.running =
      count > 0 && sq_start_thread(&atlas->background.thread, catch_up, atlas);
}

void sq_atlas_free(sq_atlas *atlas) {
  (void)stop_background(atlas, &(squall_job){0});
  drop_texture(atlas);
  atlas->device->runtime->release(atlas->device->context, &atlas->staging);
  for (int i = 0; i < SQUALL_MAX_THREADS; i++)
    sq_brick_reader_free(&atlas->readers[i]);
}
