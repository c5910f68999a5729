/* A frame is a series of passes. In each, a ray goes on until it ends or needs a brick that is not
 * in the pool. The leaves' flags then say which bricks to keep, and which to load for the next. */
#include "render/gpu.h"

#include "kernel/cast_launch.h"
#include "render/atlas.h"

#include <stdlib.h>
#include <string.h>

/* After a frame in a hurry, at most this many of the bricks that it did without are sent. */
enum { CATCH_UP = 128 };

/* The bricks that a leaf is drawn from in this pass, or waits for. */
typedef struct {
  int32_t nodes[2]; /* the second may be SQ_NO_NODE */
  bool stands_in;
} need;

struct sq_caster {
  sq_stream *drawing;
  sq_mirror picture, packet;
  float *saved;
  size_t saved_pixels;
  need *needs;
  int32_t *wanted;
  size_t need_capacity, wanted_count, wanted_capacity;
  sq_atlas atlas;
};

squall_status sq_caster_create(sq_caster **caster, squall_job *job) {
  *caster = NULL;
  sq_caster *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  squall_status status = sq_open_device(&made->atlas.runtime, &made->atlas.card, job);
  if (status == SQUALL_OK)
    status = made->atlas.runtime->make_stream(&made->drawing, job);
  if (status == SQUALL_OK)
    *caster = made;
  else
    free(made);
  return status;
}

void sq_caster_destroy(sq_caster *caster) {
  if (!caster)
    return;
  const sq_runtime *runtime = caster->atlas.runtime;
  runtime->drop_stream(caster->drawing);
  sq_atlas_free(&caster->atlas);
  sq_mirror_free(runtime, &caster->picture);
  sq_mirror_free(runtime, &caster->packet);
  runtime->release(SQ_IN_DEVICE, caster->saved);
  free(caster->needs);
  free(caster->wanted);
  free(caster);
}

const char *sq_caster_card(const sq_caster *caster) {
  return caster->atlas.card.name;
}

/* A frame under way. */
typedef struct {
  sq_caster *caster;
  const sq_runtime *runtime;
  const sq_scene *scene;
  size_t pixels;
  size_t rgba, depth;                           /* offsets in the picture */
  size_t table, transfer, forks, leaves, flags; /* and in the packet */
  sq_cast cast;
} drawing;

static squall_status make_room(drawing *d, size_t pool_bytes, squall_job *job) {
  sq_caster *caster = d->caster;
  const sq_cut *cut = d->scene->cut;
  size_t picture = 0, packet = 0;
  d->rgba = sq_lay_out(&picture, 4 * d->pixels);
  d->depth = sq_lay_out(&picture, d->scene->frame.depth ? d->pixels * sizeof(float) : 0);
  d->table = sq_lay_out(&packet, sizeof d->scene->table->entries);
  d->transfer = sq_lay_out(&packet, (size_t)d->scene->table->transfer.count * sizeof(float[4]));
  d->forks = sq_lay_out(&packet, cut->fork_count * sizeof(sq_fork));
  d->leaves = sq_lay_out(&packet, cut->count * sizeof(sq_cast_leaf));
  d->flags = sq_lay_out(&packet, cut->count);
  SQ_TRY(sq_mirror_reserve(d->runtime, &caster->picture, picture, job));
  SQ_TRY(sq_mirror_reserve(d->runtime, &caster->packet, packet, job));
  if (caster->saved_pixels < d->pixels) {
    d->runtime->release(SQ_IN_DEVICE, caster->saved);
    caster->saved_pixels = 0;
    SQ_TRY(d->runtime->allocate(SQ_IN_DEVICE, d->pixels * sizeof(float[SQ_SAVED_PLANES]),
                                (void **)&caster->saved, job));
    caster->saved_pixels = d->pixels;
  }
  if (!SQ_RESERVE(caster->needs, caster->need_capacity, cut->count) ||
      !SQ_RESERVE(caster->wanted, caster->wanted_capacity, 2 * cut->count))
    return SQ_NO_MEMORY(job);
  return sq_atlas_begin(&caster->atlas, d->scene->tree, pool_bytes, job);
}

static squall_status send(const drawing *d, const sq_mirror *mirror, size_t offset, size_t size,
                          squall_job *job) {
  return d->runtime->copy(d->caster->drawing, SQ_TO_DEVICE, mirror->device + offset,
                          mirror->host + offset, size, job);
}

static squall_status fetch(const drawing *d, const sq_mirror *mirror, size_t offset, size_t size,
                           squall_job *job) {
  SQ_TRY(d->runtime->copy(d->caster->drawing, SQ_TO_HOST, mirror->host + offset,
                          mirror->device + offset, size, job));
  return d->runtime->finish(d->caster->drawing, job);
}

/* All that stays the same from pass to pass. */
static squall_status send_scene(drawing *d, squall_job *job) {
  const sq_scene *scene = d->scene;
  const sq_mirror *picture = &d->caster->picture, *packet = &d->caster->packet;
  const squall_transfer *transfer = &scene->table->transfer;
  d->cast = (sq_cast){scene->frame,
                      *transfer,
                      scene->table->encoding,
                      d->caster->atlas.texture.object,
                      scene->cut->root,
                      (const sq_fork *)(packet->device + d->forks),
                      (const sq_cast_leaf *)(packet->device + d->leaves),
                      packet->device + d->flags,
                      d->caster->saved,
                      false};
  d->cast.frame.rgba = picture->device + d->rgba;
  d->cast.frame.table = (const uint32_t *)(packet->device + d->table);
  d->cast.transfer.rgba = (const float *)(packet->device + d->transfer);
  memcpy(packet->host + d->table, scene->table->entries, sizeof scene->table->entries);
  memcpy(packet->host + d->transfer, transfer->rgba, (size_t)transfer->count * sizeof(float[4]));
  if (scene->cut->fork_count > 0)
    memcpy(packet->host + d->forks, scene->cut->forks, scene->cut->fork_count * sizeof(sq_fork));
  SQ_TRY(send(d, packet, 0, d->leaves, job));
  if (!scene->frame.depth)
    return SQUALL_OK;
  d->cast.frame.depth = (const float *)(picture->device + d->depth);
  memcpy(picture->host + d->depth, scene->frame.depth, d->pixels * sizeof(float));
  return send(d, picture, d->depth, d->pixels * sizeof(float), job);
}

static need need_in_full(const sq_visit *visit) {
  return (need){{visit->node, visit->second}, false};
}

static need need_in_a_hurry(const squall_tree *tree, sq_pool *pool, need n) {
  if (sq_pool_peek(pool, n.nodes[0]) &&
      (n.nodes[1] == SQ_NO_NODE || sq_pool_peek(pool, n.nodes[1])))
    return n;
  n.stands_in = n.nodes[1] != SQ_NO_NODE;
  n.nodes[1] = SQ_NO_NODE;
  for (int up = 0; up < SQ_STAND_IN_LEVELS && !sq_pool_peek(pool, n.nodes[0]) &&
                   tree->links[n.nodes[0]].parent != SQ_NO_NODE;
       up++)
    n = (need){{tree->links[n.nodes[0]].parent, SQ_NO_NODE}, true};
  return n;
}

static sq_cast_leaf leaf_of(const drawing *d, const sq_visit *visit, need *n) {
  const squall_tree *tree = d->scene->tree;
  sq_pool *pool = d->caster->atlas.pool;
  sq_cast_leaf leaf = {sq_span_of(d->scene, visit), false};
  *n = (need){{SQ_NO_NODE, SQ_NO_NODE}, false};
  if (!(tree->nodes[visit->node].flags & SQ_HAS_BRICK))
    return leaf;
  *n = need_in_full(visit);
  *n = d->scene->hurry ? need_in_a_hurry(tree, pool, *n) : *n;
  sq_slot *slots[2] = {NULL, NULL};
  for (int k = 0; k < 2 && n->nodes[k] != SQ_NO_NODE; k++) {
    slots[k] = sq_pool_peek(pool, n->nodes[k]);
    leaf.absent |= !slots[k];
  }
  if (!leaf.absent && !sq_span_sample(d->scene, slots, &leaf.span))
    leaf.span.code = -1; /* no ray's maximum is lower, so none enters */
  return leaf;
}

static void want(sq_caster *caster, need n, size_t most) {
  size_t count = n.nodes[1] == SQ_NO_NODE ? 1 : 2;
  for (size_t k = 0; k < count && caster->wanted_count + count - k <= most; k++)
    caster->wanted[caster->wanted_count++] = n.nodes[k];
}

/* The cut runs from front to back. Loading in that order lets even the smallest pool finish. */
static void read_flags(const drawing *d, bool *coarse) {
  sq_caster *caster = d->caster;
  sq_pool *pool = caster->atlas.pool;
  const uint8_t *flags = caster->packet.host + d->flags;
  uint64_t now = sq_pool_tick(pool);
  caster->wanted_count = 0;
  for (size_t i = 0; i < d->scene->cut->count; i++) {
    need n = caster->needs[i];
    if (flags[i] == SQ_MISSING)
      want(caster, n, sq_pool_size(pool));
    for (int k = 0; flags[i] != SQ_UNREACHED && k < 2 && n.nodes[k] != SQ_NO_NODE; k++)
      sq_slot_unpin(sq_pool_find(pool, n.nodes[k], now));
    coarse[i] |= flags[i] == SQ_USED && n.stands_in;
  }
}

static squall_status run_pass(drawing *d, squall_job *job) {
  sq_caster *caster = d->caster;
  const sq_cut *cut = d->scene->cut;
  sq_cast_leaf *leaves = (sq_cast_leaf *)(caster->packet.host + d->leaves);
  for (size_t i = 0; i < cut->count; i++)
    leaves[i] = leaf_of(d, &cut->visits[i], &caster->needs[i]);
  SQ_TRY(send(d, &caster->packet, d->leaves, cut->count * sizeof *leaves, job));
  SQ_TRY(d->runtime->clear(caster->drawing, d->cast.flags, cut->count, job));
  const int tiles[2] = {(d->cast.frame.width + SQ_TILE - 1) / SQ_TILE,
                        (d->cast.frame.height + SQ_TILE - 1) / SQ_TILE};
  SQ_TRY(d->runtime->launch(caster->drawing, (sq_program)d->cast.frame.mode, tiles, SQ_TILE_RAYS,
                            &d->cast, job));
  d->cast.resume = true;
  return fetch(d, &caster->packet, d->flags, cut->count, job);
}

/* `coarse` are the leaves for which a coarser brick stood in. Their own go up while the picture is
 * shown, into the slots that this frame has not used. */
static squall_status catch_up(const drawing *d, const bool *coarse, squall_job *job) {
  sq_caster *caster = d->caster;
  size_t most = SQ_MIN(sq_pool_idle(caster->atlas.pool), (size_t)CATCH_UP);
  caster->wanted_count = 0;
  for (size_t i = 0; i < d->scene->cut->count; i++)
    if (coarse[i])
      want(caster, need_in_full(&d->scene->cut->visits[i]), most);
  int64_t loads = 0;
  return sq_atlas_load(&caster->atlas, caster->wanted, caster->wanted_count, caster->drawing,
                       &loads, job);
}

static squall_status run_passes(drawing *d, bool *coarse, squall_render_report *report,
                                squall_job *job) {
  sq_caster *caster = d->caster;
  const size_t count = d->scene->cut->count;
  SQ_TRY(send_scene(d, job));
  for (;;) {
    SQ_TRY(run_pass(d, job));
    read_flags(d, coarse);
    if (caster->wanted_count == 0)
      break;
    SQ_TRY(sq_atlas_load(&caster->atlas, caster->wanted, caster->wanted_count, caster->drawing,
                         &report->bricks_loaded, job));
    double share = (double)report->bricks_loaded / (double)(2 * count);
    if (job->progress && !job->progress(job->user, "Drawing", SQ_MIN(share, 0.99)))
      return SQ_FAIL(job, SQUALL_CANCELLED, "cancelled");
  }
  SQ_TRY(fetch(d, &caster->picture, d->rgba, 4 * d->pixels, job));
  memcpy(d->scene->frame.rgba, caster->picture.host + d->rgba, 4 * d->pixels);
  report->finished = !memchr(coarse, true, count);
  return report->finished ? SQUALL_OK : catch_up(d, coarse, job);
}

squall_status sq_caster_draw(sq_caster *caster, const sq_scene *scene, size_t pool_bytes,
                             squall_render_report *report, squall_job *job) {
  drawing d = {caster, caster->atlas.runtime, scene,
               .pixels = (size_t)scene->frame.width * (size_t)scene->frame.height};
  report->bricks_loaded = 0;
  report->finished = true;
  if (scene->cut->count == 0) {
    memset(scene->frame.rgba, 0, 4 * d.pixels);
    return SQUALL_OK;
  }
  bool *coarse = calloc(scene->cut->count, sizeof *coarse);
  squall_status status = coarse ? d.runtime->enter(job) : SQ_NO_MEMORY(job);
  for (bool again = status == SQUALL_OK; again;) {
    status = make_room(&d, pool_bytes, job);
    if (status == SQUALL_OK)
      status = run_passes(&d, coarse, report, job);
    again = status == SQUALL_NO_MEMORY && d.runtime->finish(caster->drawing, job) == SQUALL_OK &&
            sq_atlas_shrink(&caster->atlas);
  }
  if (status == SQUALL_OK)
    report->bricks_held = (int64_t)sq_pool_held(caster->atlas.pool);
  free(coarse);
  return status;
}
