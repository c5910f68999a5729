/* A frame is a series of passes. In each pass, a ray goes on until it ends or needs a brick that is
 * not in the pool. The flags of the leaves then say which bricks to keep, and which to load for the
 * next pass. */
#include "render/gpu.h"

#include "kernel/cast_launch.h"
#include "render/atlas.h"

#include <stdlib.h>
#include <string.h>

/* After a frame in a hurry, at most this many of the bricks that it lacked are sent. */
enum { CATCH_UP = 128 };

/* The bricks that a leaf is drawn from in this pass, or waits for. */
typedef struct {
  int32_t nodes[SQ_BOX_BRICKS]; /* Any of these may be SQ_NO_NODE. */
  bool stands_in;
} need;

struct sq_gpu_backend {
  sq_stream *drawing;
  sq_mirror picture, arguments;
  float *saved;
  size_t saved_pixels;
  need *needs;
  int32_t *wanted;
  size_t need_capacity, wanted_count, wanted_capacity;
  sq_atlas atlas;
};

squall_status sq_gpu_create(sq_gpu_backend **gpu, squall_job *job) {
  *gpu = NULL;
  sq_gpu_backend *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  squall_status status = sq_open_device(&made->atlas.runtime, &made->atlas.card, job);
  if (status == SQUALL_OK)
    status = made->atlas.runtime->make_stream(&made->drawing, job);
  if (status == SQUALL_OK)
    *gpu = made;
  else
    free(made);
  return status;
}

void sq_gpu_destroy(sq_gpu_backend *gpu) {
  if (!gpu)
    return;
  const sq_runtime *runtime = gpu->atlas.runtime;
  runtime->drop_stream(gpu->drawing);
  sq_atlas_free(&gpu->atlas);
  sq_mirror_free(runtime, &gpu->picture);
  sq_mirror_free(runtime, &gpu->arguments);
  runtime->release(SQ_IN_DEVICE, gpu->saved);
  free(gpu->needs);
  free(gpu->wanted);
  free(gpu);
}

const char *sq_gpu_card(const sq_gpu_backend *gpu) {
  return gpu->atlas.card.name;
}

/* The state of the frame that is being drawn. */
typedef struct {
  sq_gpu_backend *gpu;
  const sq_runtime *runtime;
  const sq_scene *scene;
  size_t pixels;
  size_t rgba, depth; /* These are offsets in the mirror `picture`. */
  /* These are offsets in the mirror `arguments`. */
  size_t table, transfer, inner_nodes, leaves, flags;
  sq_cast_launch launch;
} drawing;

static squall_status make_room(drawing *d, size_t pool_bytes, squall_job *job) {
  sq_gpu_backend *gpu = d->gpu;
  const sq_tree_cut *cut = d->scene->cut;
  size_t picture = 0, arguments = 0;
  d->rgba = sq_lay_out(&picture, 4 * d->pixels);
  d->depth = sq_lay_out(&picture, d->scene->params.depth ? d->pixels * sizeof(float) : 0);
  d->table = sq_lay_out(&arguments, sizeof d->scene->table->entries);
  d->transfer = sq_lay_out(&arguments, (size_t)d->scene->table->transfer.count * sizeof(float[4]));
  d->inner_nodes = sq_lay_out(&arguments, cut->inner_node_count * sizeof(sq_inner_node));
  d->leaves = sq_lay_out(&arguments, cut->count * sizeof(sq_cast_leaf));
  d->flags = sq_lay_out(&arguments, cut->count);
  SQ_TRY(sq_mirror_reserve(d->runtime, &gpu->picture, picture, job));
  SQ_TRY(sq_mirror_reserve(d->runtime, &gpu->arguments, arguments, job));
  if (gpu->saved_pixels < d->pixels) {
    d->runtime->release(SQ_IN_DEVICE, gpu->saved);
    gpu->saved_pixels = 0;
    SQ_TRY(d->runtime->allocate(SQ_IN_DEVICE, d->pixels * sizeof(float[SQ_SAVED_PLANES]),
                                (void **)&gpu->saved, job));
    gpu->saved_pixels = d->pixels;
  }
  if (!SQ_RESERVE(gpu->needs, gpu->need_capacity, cut->count) ||
      !SQ_RESERVE(gpu->wanted, gpu->wanted_capacity, SQ_BOX_BRICKS * cut->count))
    return SQ_NO_MEMORY(job);
  SQ_TRY(sq_atlas_begin(&gpu->atlas, d->scene->tree, d->scene->derived != NULL, pool_bytes, job));
  sq_pool_derive(gpu->atlas.pool, d->scene->derived);
  return SQUALL_OK;
}

static squall_status send(const drawing *d, const sq_mirror *mirror, size_t offset, size_t size,
                          squall_job *job) {
  return d->runtime->copy(d->gpu->drawing, SQ_TO_DEVICE, mirror->device + offset,
                          mirror->host + offset, size, job);
}

static squall_status fetch(const drawing *d, const sq_mirror *mirror, size_t offset, size_t size,
                           squall_job *job) {
  SQ_TRY(d->runtime->copy(d->gpu->drawing, SQ_TO_HOST, mirror->host + offset,
                          mirror->device + offset, size, job));
  return d->runtime->finish(d->gpu->drawing, job);
}

/* Sends all that stays the same from pass to pass. */
static squall_status send_scene(drawing *d, squall_job *job) {
  const sq_scene *scene = d->scene;
  const sq_mirror *picture = &d->gpu->picture, *arguments = &d->gpu->arguments;
  const squall_transfer *transfer = &scene->table->transfer;
  d->launch = (sq_cast_launch){scene->params,
                               *transfer,
                               scene->table->encoding,
                               d->gpu->atlas.texture.object,
                               scene->cut->root,
                               (const sq_inner_node *)(arguments->device + d->inner_nodes),
                               (const sq_cast_leaf *)(arguments->device + d->leaves),
                               arguments->device + d->flags,
                               d->gpu->saved,
                               false};
  d->launch.params.rgba = picture->device + d->rgba;
  d->launch.params.table = (const uint32_t *)(arguments->device + d->table);
  d->launch.transfer.rgba = (const float *)(arguments->device + d->transfer);
  memcpy(arguments->host + d->table, scene->table->entries, sizeof scene->table->entries);
  memcpy(arguments->host + d->transfer, transfer->rgba, (size_t)transfer->count * sizeof(float[4]));
  if (scene->cut->inner_node_count > 0)
    memcpy(arguments->host + d->inner_nodes, scene->cut->inner_nodes,
           scene->cut->inner_node_count * sizeof(sq_inner_node));
  SQ_TRY(send(d, arguments, 0, d->leaves, job));
  if (!scene->params.depth)
    return SQUALL_OK;
  d->launch.params.depth = (const float *)(picture->device + d->depth);
  memcpy(picture->host + d->depth, scene->params.depth, d->pixels * sizeof(float));
  return send(d, picture, d->depth, d->pixels * sizeof(float), job);
}

static need need_in_full(const sq_scene *scene, const sq_cut_node *cut_node) {
  need n = {.stands_in = false};
  sq_box_bricks(scene, cut_node, n.nodes);
  return n;
}

/* Returns the need itself if its values are in the pool, and otherwise the nearest ancestor that
 * is, or the coarsest that may stand in. */
static need need_in_a_hurry(const squall_tree *tree, sq_pool *pool, need n) {
  int32_t *own = &n.nodes[SQ_OWN_BRICK], *second = &n.nodes[SQ_SECOND_BRICK];
  if (sq_pool_peek(pool, *own) && (*second == SQ_NO_NODE || sq_pool_peek(pool, *second)))
    return n;
  n.stands_in = *second != SQ_NO_NODE;
  *second = SQ_NO_NODE;
  for (int up = 0; up < SQ_STAND_IN_LEVELS && !sq_pool_peek(pool, *own) &&
                   tree->links[*own].parent != SQ_NO_NODE;
       up++) {
    *own = tree->links[*own].parent;
    n.stands_in = true;
  }
  return n;
}

static sq_cast_leaf leaf_of(const drawing *d, const sq_cut_node *cut_node, need *n) {
  sq_pool *pool = d->gpu->atlas.pool;
  sq_cast_leaf leaf = {sq_box_of(d->scene, cut_node), false};
  *n = need_in_full(d->scene, cut_node);
  if (n->nodes[SQ_OWN_BRICK] == SQ_NO_NODE)
    return leaf;
  *n = d->scene->hurry ? need_in_a_hurry(d->scene->tree, pool, *n) : *n;
  sq_slot *slots[SQ_BOX_BRICKS] = {NULL};
  for (int k = 0; k < SQ_BOX_BRICKS; k++)
    if (n->nodes[k] != SQ_NO_NODE) {
      slots[k] = sq_pool_peek(pool, n->nodes[k]);
      leaf.absent |= !slots[k];
    }
  if (!leaf.absent && !sq_box_sample(d->scene, slots, &leaf.box))
    leaf.box.code = -1; /* No ray's maximum is lower, so none enters the box. */
  return leaf;
}

/* Lists all the bricks of a need, or none if that would make more than `most`. */
static void want(sq_gpu_backend *gpu, need n, size_t most) {
  size_t count = gpu->wanted_count;
  for (int k = 0; k < SQ_BOX_BRICKS; k++)
    if (n.nodes[k] != SQ_NO_NODE)
      gpu->wanted[count++] = n.nodes[k];
  gpu->wanted_count = count <= most ? count : gpu->wanted_count;
}

/* Marks the bricks that a pass used, and lists those that it missed. The cut runs from front to
 * back, and loading in that order lets even the smallest pool finish. */
static void read_flags(const drawing *d, bool *coarse) {
  sq_gpu_backend *gpu = d->gpu;
  sq_pool *pool = gpu->atlas.pool;
  const uint8_t *flags = gpu->arguments.host + d->flags;
  uint64_t now = sq_pool_tick(pool);
  gpu->wanted_count = 0;
  for (size_t i = 0; i < d->scene->cut->count; i++) {
    need n = gpu->needs[i];
    if (flags[i] == SQ_MISSING)
      want(gpu, n, sq_pool_size(pool));
    for (int k = 0; flags[i] != SQ_UNREACHED && k < SQ_BOX_BRICKS; k++)
      if (n.nodes[k] != SQ_NO_NODE)
        sq_slot_unpin(sq_pool_find(pool, n.nodes[k], now));
    coarse[i] |= flags[i] == SQ_USED && n.stands_in;
  }
}

static squall_status run_pass(drawing *d, squall_job *job) {
  sq_gpu_backend *gpu = d->gpu;
  const sq_tree_cut *cut = d->scene->cut;
  sq_cast_leaf *leaves = (sq_cast_leaf *)(gpu->arguments.host + d->leaves);
  for (size_t i = 0; i < cut->count; i++)
    leaves[i] = leaf_of(d, &cut->cut_nodes[i], &gpu->needs[i]);
  SQ_TRY(send(d, &gpu->arguments, d->leaves, cut->count * sizeof *leaves, job));
  SQ_TRY(d->runtime->zero(gpu->drawing, d->launch.flags, cut->count, job));
  const int tiles[2] = {(d->launch.params.width + SQ_SCREEN_TILE - 1) / SQ_SCREEN_TILE,
                        (d->launch.params.height + SQ_SCREEN_TILE - 1) / SQ_SCREEN_TILE};
  SQ_TRY(d->runtime->launch(gpu->drawing, (sq_program)d->launch.params.mode, tiles,
                            SQ_SCREEN_TILE_RAYS, &d->launch, job));
  d->launch.resume = true;
  return fetch(d, &gpu->arguments, d->flags, cut->count, job);
}

/* `coarse` marks the leaves for which a coarser brick stood in. Their own bricks are uploaded while
 * the picture is shown, into the slots that this frame has not used. */
static squall_status catch_up(const drawing *d, const bool *coarse, squall_job *job) {
  sq_gpu_backend *gpu = d->gpu;
  size_t most = SQ_MIN(sq_pool_idle(gpu->atlas.pool), (size_t)CATCH_UP);
  gpu->wanted_count = 0;
  for (size_t i = 0; i < d->scene->cut->count; i++)
    if (coarse[i])
      want(gpu, need_in_full(d->scene, &d->scene->cut->cut_nodes[i]), most);
  int64_t loads = 0;
  return sq_atlas_load(&gpu->atlas, gpu->wanted, gpu->wanted_count, gpu->drawing, &loads, job);
}

static squall_status run_passes(drawing *d, bool *coarse, squall_render_report *report,
                                squall_job *job) {
  sq_gpu_backend *gpu = d->gpu;
  const size_t count = d->scene->cut->count;
  SQ_TRY(send_scene(d, job));
  for (;;) {
    SQ_TRY(run_pass(d, job));
    read_flags(d, coarse);
    if (gpu->wanted_count == 0)
      break;
    SQ_TRY(sq_atlas_load(&gpu->atlas, gpu->wanted, gpu->wanted_count, gpu->drawing,
                         &report->bricks_loaded, job));
    double fraction = (double)report->bricks_loaded / (double)(2 * count);
    if (job->progress && !job->progress(job->user, "Drawing", SQ_MIN(fraction, 0.99)))
      return SQ_FAIL(job, SQUALL_CANCELLED, "cancelled");
  }
  SQ_TRY(fetch(d, &gpu->picture, d->rgba, 4 * d->pixels, job));
  memcpy(d->scene->params.rgba, gpu->picture.host + d->rgba, 4 * d->pixels);
  report->finished = !memchr(coarse, true, count);
  return report->finished ? SQUALL_OK : catch_up(d, coarse, job);
}

squall_status sq_gpu_draw(sq_gpu_backend *gpu, const sq_scene *scene, size_t pool_bytes,
                          squall_render_report *report, squall_job *job) {
  drawing d = {gpu, gpu->atlas.runtime, scene,
               .pixels = (size_t)scene->params.width * (size_t)scene->params.height};
  report->bricks_loaded = 0;
  report->finished = true;
  if (scene->cut->count == 0) {
    memset(scene->params.rgba, 0, 4 * d.pixels);
    return SQUALL_OK;
  }
  bool *coarse = calloc(scene->cut->count, sizeof *coarse);
  squall_status status = coarse ? d.runtime->enter(job) : SQ_NO_MEMORY(job);
  for (bool again = status == SQUALL_OK; again;) {
    status = make_room(&d, pool_bytes, job);
    if (status == SQUALL_OK)
      status = run_passes(&d, coarse, report, job);
    again = status == SQUALL_NO_MEMORY && d.runtime->finish(gpu->drawing, job) == SQUALL_OK &&
            sq_atlas_shrink(&gpu->atlas);
  }
  if (status == SQUALL_OK)
    report->bricks_held = (int64_t)sq_pool_held(gpu->atlas.pool);
  free(coarse);
  return status;
}
