/* A frame is a series of passes. In each pass, a ray goes on until it ends or needs a brick that is
 * not in the pool. The flags of the leaves then say which bricks to keep, and which to load for the
 * next pass. */
#include "render/gpu.h"

#include "base/threads.h"
#include "render/atlas.h"
#include "render/gpu_cut.h"

#include <math.h>
#include <stdlib.h>

/* A ray that waits flags this many more absent leaves, in the first pass and in each later one.
 * Most rays soon turn opaque, and would waste what lies farther on. Those that are still going in
 * the fifth pass flag all, so the sixth is the last if the pool is large enough. */
static const int look_aheads[] = {0, 2, 8, 32, INT32_MAX - 1};

/* A display's watchdog ends a launch after 2 s, or after 0.64 s on Intel's Linux driver. So a pass
 * is cut into bands of about this long. Until a pass has been timed, that is 2^20 pixels. */
#define BAND_SECONDS 0.2
#define FIRST_BAND_PIXELS 0x1p20

/* The table is compared and sent in records of this many bytes. */
enum { TABLE_RECORD = SQ_TRANSFER_BINS * sizeof(uint32_t) };

/* A list of the pool's nodes, with none in it twice. */
typedef struct {
  int32_t *nodes;
  size_t count, capacity;
  bool *listed; /* Each of the pool's nodes has an entry. */
  size_t listed_capacity;
} wish_list;

struct sq_gpu_backend {
  sq_device device;
  sq_stream *drawing;
  sq_mirror picture, flags;
  sq_device_buffer saved;
  sq_records table;
  sq_gpu_cut cut;
  wish_list wanted;
  double pixel_seconds; /* A pass is expected to take no longer for each pixel. */
  sq_atlas atlas;
};

squall_status sq_gpu_create(squall_backend backend, int number, sq_gpu_backend **gpu,
                            squall_job *job) {
  *gpu = NULL;
  sq_device device;
  SQ_TRY(sq_choose_device(backend, number, &device, job));
  SQ_TRY(sq_open_device(&device, job));
  sq_gpu_backend *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  made->device = device;
  made->atlas.device = &made->device;
  made->pixel_seconds = BAND_SECONDS / FIRST_BAND_PIXELS;
  const squall_status status = device.runtime->make_stream(device.context, &made->drawing, job);
  if (status == SQUALL_OK)
    *gpu = made;
  else
    free(made);
  return status;
}

void sq_gpu_destroy(sq_gpu_backend *gpu) {
  if (!gpu)
    return;
  const sq_device *device = &gpu->device;
  (void)device->runtime->enter(device->context, &(squall_job){0});
  device->runtime->drop_stream(gpu->drawing);
  sq_atlas_free(&gpu->atlas);
  sq_mirror_free(device, &gpu->picture);
  sq_mirror_free(device, &gpu->flags);
  device->runtime->release(device->context, &gpu->saved);
  sq_records_free(device, &gpu->table);
  sq_gpu_cut_free(&gpu->cut, device);
  free(gpu->wanted.nodes);
  free(gpu->wanted.listed);
  free(gpu);
}

const sq_device *sq_gpu_device(const sq_gpu_backend *gpu) {
  return &gpu->device;
}

static void clear_list(wish_list *list) {
  while (list->count > 0)
    list->listed[list->nodes[--list->count]] = false;
}

static bool reserve_list(wish_list *list, const squall_tree *tree) {
  const size_t nodes = 2 * (size_t)tree->head.node_count, known = list->listed_capacity;
  if (!SQ_RESERVE(list->nodes, list->capacity, nodes) ||
      !SQ_RESERVE(list->listed, list->listed_capacity, nodes))
    return false;
  memset(list->listed + known, 0, list->listed_capacity - known);
  return true;
}

/* Lists all of a box's bricks, or none if that would make more than `most`. */
static void want(wish_list *list, const int32_t nodes[SQ_BOX_BRICKS], size_t most) {
  size_t count = list->count;
  for (int k = 0; k < SQ_BOX_BRICKS; k++)
    count += nodes[k] != SQ_NO_NODE && !list->listed[nodes[k]];
  for (int k = 0; count <= most && k < SQ_BOX_BRICKS; k++)
    if (nodes[k] != SQ_NO_NODE && !list->listed[nodes[k]]) {
      list->listed[nodes[k]] = true;
      list->nodes[list->count++] = nodes[k];
    }
}

/* The state of the frame that is being drawn. */
typedef struct {
  sq_gpu_backend *gpu;
  const sq_device *device;
  sq_scene scene; /* This has the device's anchor. */
  size_t pixels;
  bool *coarse; /* This marks the cut nodes for which a coarser brick stood in. */
} drawing;

static squall_status send_table(const drawing *d, squall_job *job) {
  const sq_lookup *table = d->scene.table;
  sq_records *records = &d->gpu->table;
  const size_t rows = sizeof table->entries / TABLE_RECORD;
  /* Only maximum intensity reads the samples. */
  const size_t samples = d->scene.params.mode == SQ_MODE_MAXIMUM
                             ? (size_t)table->transfer.count * sizeof(float[4])
                             : 0;
  SQ_TRY(
      sq_records_reserve(d->device, records, rows + samples / TABLE_RECORD + 1, TABLE_RECORD, job));
  sq_records_put(records, 0, table->entries, sizeof table->entries);
  sq_records_put(records, rows, table->transfer.rgba, samples);
  return sq_records_send(d->device, d->gpu->drawing, records, job);
}

/* Makes room for the frame, and sends all that stays the same from pass to pass. */
static squall_status send_scene(const drawing *d, size_t pool_bytes, squall_job *job) {
  sq_gpu_backend *gpu = d->gpu;
  const sq_scene *scene = &d->scene;
  const size_t plane = d->pixels * sizeof(float);
  if (!reserve_list(&gpu->wanted, scene->tree))
    return SQ_NO_MEMORY(job);
  SQ_TRY(sq_mirror_reserve(d->device, &gpu->picture, (scene->params.depth ? 2 : 1) * plane, job));
  SQ_TRY(
      sq_device_buffer_reserve(d->device, SQ_IN_DEVICE, &gpu->saved, SQ_SAVED_PLANES * plane, job));
  SQ_TRY(send_table(d, job));
  SQ_TRY(sq_gpu_cut_begin(&gpu->cut, d->device, gpu->drawing, scene, job));
  SQ_TRY(sq_mirror_reserve(d->device, &gpu->flags, gpu->cut.leaves.count * sizeof(sq_leaf_flags),
                           job));
  if (scene->params.depth) {
    memcpy(gpu->picture.pinned.host + plane, scene->params.depth, plane);
    SQ_TRY(sq_mirror_copy(d->device, gpu->drawing, SQ_TO_DEVICE, &gpu->picture, plane, plane, job));
  }
  SQ_TRY(sq_atlas_begin(&gpu->atlas, scene->tree, scene->derived != NULL, pool_bytes, job));
  sq_pool_derive(gpu->atlas.pool, scene->derived);
  return SQUALL_OK;
}

static int tiles_along(int pixels) {
  return (pixels + SQ_SCREEN_TILE - 1) / SQ_SCREEN_TILE;
}

static squall_status launch_bands(const drawing *d, size_t pass, squall_job *job) {
  sq_gpu_backend *gpu = d->gpu;
  sq_cast_launch cast = {d->scene.params, gpu->cut.root, 0,
                         look_aheads[SQ_MIN(pass, SQ_COUNT(look_aheads) - 1)], pass > 0};
  const int rows = tiles_along(cast.params.height);
  const double row_seconds = gpu->pixel_seconds * cast.params.width * SQ_SCREEN_TILE;
  const int band =
      d->device->card.watchdog ? (int)SQ_CLAMP(BAND_SECONDS / row_seconds, 1, rows) : rows;
  sq_launch launch = {(sq_program)cast.params.mode,
                      {tiles_along(cast.params.width)},
                      SQ_SCREEN_TILE_RAYS,
                      &cast,
                      sizeof cast,
                      {[SQ_CAST_TABLE] = &gpu->table.mirror.on_device,
                       [SQ_CAST_NODES] = &gpu->cut.forks.records.mirror.on_device,
                       [SQ_CAST_LEAVES] = &gpu->cut.leaves.records.mirror.on_device,
                       [SQ_CAST_FLAGS] = &gpu->flags.on_device,
                       [SQ_CAST_PICTURE] = &gpu->picture.on_device,
                       [SQ_CAST_SAVED] = &gpu->saved},
                      &gpu->atlas.texture};
  for (int row = 0; row < rows; row += band) {
    cast.first_row = row * SQ_SCREEN_TILE;
    launch.groups[1] = SQ_MIN(band, rows - row);
    SQ_TRY(d->device->runtime->launch(gpu->drawing, &launch, job));
  }
  return SQUALL_OK;
}

static squall_status fetch_picture(const drawing *d, squall_job *job) {
  return sq_mirror_copy(d->device, d->gpu->drawing, SQ_TO_HOST, &d->gpu->picture, 0, 4 * d->pixels,
                        job);
}

/* The first pass is mostly the only one, so it brings the picture back with its flags. */
static squall_status run_pass(const drawing *d, size_t pass, double *seconds, squall_job *job) {
  sq_gpu_backend *gpu = d->gpu;
  const sq_runtime *runtime = d->device->runtime;
  const size_t flag_bytes = gpu->cut.leaves.count * sizeof(sq_leaf_flags);
  SQ_TRY(sq_gpu_cut_send(&gpu->cut, d->device, gpu->drawing, &d->scene, gpu->atlas.pool, job));
  SQ_TRY(runtime->zero(gpu->drawing, &gpu->flags.on_device, flag_bytes, job));
  SQ_TRY(sq_atlas_lead(&gpu->atlas, gpu->drawing, job));
  SQ_TRY(launch_bands(d, pass, job));
  const double start = sq_seconds();
  SQ_TRY(sq_mirror_copy(d->device, gpu->drawing, SQ_TO_HOST, &gpu->flags, 0, flag_bytes, job));
  if (pass == 0)
    SQ_TRY(fetch_picture(d, job));
  SQ_TRY(runtime->finish(gpu->drawing, job));
  *seconds += sq_seconds() - start;
  return SQUALL_OK;
}

/* Marks the bricks that a pass used, and lists those that it missed. The cut runs from front to
 * back, and loading in that order lets even the smallest pool finish. What lies ahead of the rays
 * gets only the slots that this frame has no other use for. */
static void read_flags(const drawing *d) {
  sq_gpu_backend *gpu = d->gpu;
  sq_pool *pool = gpu->atlas.pool;
  const sq_tree_cut *cut = d->scene.cut;
  const sq_leaf_flags *flags = (const sq_leaf_flags *)gpu->flags.pinned.host;
  const uint64_t now = sq_pool_tick(pool);
  clear_list(&gpu->wanted);
  for (size_t i = 0; i < cut->count; i++) {
    const sq_need *need = &gpu->cut.needs[i];
    if (!flags[sq_seat_of(&gpu->cut, &cut->cut_nodes[i])].reached)
      continue;
    if (need->absent)
      want(&gpu->wanted, need->nodes, sq_pool_size(pool));
    for (int k = 0; k < SQ_BOX_BRICKS; k++)
      if (need->nodes[k] != SQ_NO_NODE)
        sq_slot_unpin(sq_pool_find(pool, need->nodes[k], now));
    d->coarse[i] |= !need->absent && need->stands_in;
  }
  const size_t idle = gpu->wanted.count > 0 ? sq_pool_idle(pool) : 0;
  for (size_t i = 0; gpu->wanted.count < idle && i < cut->count; i++)
    if (flags[sq_seat_of(&gpu->cut, &cut->cut_nodes[i])].ahead)
      want(&gpu->wanted, gpu->cut.needs[i].nodes, idle);
}

/* The bricks that others stood in for are uploaded while the picture is shown, into the slots that
 * this frame has not used. */
static void catch_up(const drawing *d) {
  sq_gpu_backend *gpu = d->gpu;
  const size_t most = SQ_MIN(sq_pool_idle(gpu->atlas.pool), (size_t)SQ_MOST_CATCHING_UP);
  for (size_t i = 0; i < d->scene.cut->count; i++)
    if (d->coarse[i]) {
      int32_t nodes[SQ_BOX_BRICKS];
      sq_box_bricks(&d->scene, &d->scene.cut->cut_nodes[i], nodes);
      nodes[SQ_LIGHT_BRICK] = SQ_NO_NODE;
      want(&gpu->wanted, nodes, most);
    }
  sq_atlas_catch_up(&gpu->atlas, gpu->wanted.nodes, gpu->wanted.count);
}

static squall_status run_passes(const drawing *d, squall_render_report *report, squall_job *job) {
  sq_gpu_backend *gpu = d->gpu;
  const size_t count = d->scene.cut->count;
  double seconds = 0;
  for (size_t pass = 0;; pass++) {
    SQ_TRY(run_pass(d, pass, &seconds, job));
    read_flags(d);
    if (gpu->wanted.count == 0 && pass > 0) {
      SQ_TRY(fetch_picture(d, job));
      SQ_TRY(d->device->runtime->finish(gpu->drawing, job));
    }
    if (gpu->wanted.count == 0)
      break;
    SQ_TRY(sq_atlas_load(&gpu->atlas, gpu->wanted.nodes, gpu->wanted.count, &report->bricks_loaded,
                         job));
    double fraction = (double)report->bricks_loaded / (double)(2 * count);
    if (job->progress && !job->progress(job->user, "Drawing", SQ_MIN(fraction, 0.99)))
      return SQ_FAIL(job, SQUALL_CANCELLED, "cancelled");
  }
  /* The estimate rises at once, but falls slowly, since the next view may be a heavy one again. */
  gpu->pixel_seconds = fmax(seconds / (double)d->pixels, 0.9 * gpu->pixel_seconds);
  memcpy(d->scene.params.rgba, gpu->picture.pinned.host, 4 * d->pixels);
  report->bricks_held = (int64_t)sq_pool_held(gpu->atlas.pool);
  report->finished = !memchr(d->coarse, true, count);
  if (!report->finished)
    catch_up(d);
  return SQUALL_OK;
}

squall_status sq_gpu_draw(sq_gpu_backend *gpu, const sq_scene *scene, size_t pool_bytes,
                          squall_render_report *report, squall_job *job) {
  const sq_device *device = &gpu->device;
  drawing d = {gpu, device, *scene,
               .pixels = (size_t)scene->params.width * (size_t)scene->params.height};
  report->bricks_loaded = 0;
  report->finished = true;
  if (scene->cut->count == 0) {
    memset(scene->params.rgba, 0, 4 * d.pixels);
    return SQUALL_OK;
  }
  sq_anchor_for_device(&d.scene);
  d.coarse = calloc(scene->cut->count, sizeof *d.coarse);
  squall_status status =
      d.coarse ? device->runtime->enter(device->context, job) : SQ_NO_MEMORY(job);
  for (bool again = status == SQUALL_OK; again;) {
    status = send_scene(&d, pool_bytes, job);
    if (status == SQUALL_OK)
      status = run_passes(&d, report, job);
    again = status == SQUALL_NO_MEMORY && device->runtime->finish(gpu->drawing, job) == SQUALL_OK &&
            sq_atlas_shrink(&gpu->atlas);
    /* A driver may find that it is short of memory only when a copy is due, and then drop it. */
    if (again) {
      sq_records_free(device, &gpu->table);
      sq_gpu_cut_free(&gpu->cut, device);
    }
  }
  free(d.coarse);
  return status;
}
