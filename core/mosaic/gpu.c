/* Each thread has a stream of its own, so that one thread compresses bricks while the device fills
 * the block of another. */
#include "mosaic/gpu.h"

#include "device/runtime.h"
#include "kernel/grid_launch.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
  const sq_radar *radar;
  uint8_t *copy; /* This is on the device. */
} sent_radar;

typedef struct {
  sq_stream *stream;
  sq_mirror buffer;
} worker;

struct sq_gpu_gridder {
  const sq_runtime *runtime;
  sent_radar *radars; /* These are in order of their address on the host. */
  size_t radar_count;
  worker *workers;
  int worker_count;
  atomic_bool failed;
  squall_job first_failure;
};

squall_status sq_gridder_create(squall_backend backend, sq_gpu_gridder **gridder, squall_job *job) {
  *gridder = NULL;
  const sq_runtime *runtime;
  sq_card card;
  if (backend == SQUALL_BACKEND_CPU)
    return SQUALL_OK;
  if (sq_open_device(&runtime, &card, job) != SQUALL_OK)
    return backend == SQUALL_BACKEND_AUTO ? SQUALL_OK : sq_refuse_cuda(job->message, job);
  *gridder = calloc(1, sizeof **gridder);
  if (!*gridder)
    return SQ_NO_MEMORY(job);
  (*gridder)->runtime = runtime;
  return SQUALL_OK;
}

void sq_gridder_destroy(sq_gpu_gridder *gridder) {
  free(gridder);
}

const char *sq_gridder_fault(const sq_gpu_gridder *gridder) {
  return gridder && gridder->failed ? gridder->first_failure.message : NULL;
}

static bool succeeds(sq_gpu_gridder *gridder, squall_status status, const squall_job *job) {
  if (status != SQUALL_OK && !atomic_exchange(&gridder->failed, true))
    gridder->first_failure = *job;
  return status == SQUALL_OK;
}

/* A radar and all that it points to, in one allocation. If `host` is NULL, packing only finds the
 * size. */
typedef struct {
  uint8_t *host, *device;
  size_t size;
} packed_radar;

/* Appends data, and returns the address that it will have on the device. */
static void *pack(packed_radar *p, const void *data, size_t size) {
  size_t offset = sq_lay_out(&p->size, size);
  if (!p->host || size == 0)
    return NULL;
  memcpy(p->host + offset, data, size);
  return p->device + offset;
}

static void pack_radar(packed_radar *p, const sq_radar *radar) {
  const sq_tilt_set *tilt_set = &radar->tilt_set;
  p->size = 0;
  pack(p, radar, sizeof *radar);
  size_t tilts_at = p->size;
  sq_tilt *tilts = pack(p, tilt_set->tilts, (size_t)tilt_set->tilt_count * sizeof *tilts);
  sq_vpr *vprs = pack(p, radar->vprs, radar->vprs ? SQ_VPR_ANNULI * sizeof *vprs : 0);
  if (p->host) {
    ((sq_radar *)p->host)->tilt_set.tilts = tilts;
    ((sq_radar *)p->host)->vprs = vprs;
  }
  for (int i = 0; i < tilt_set->tilt_count; i++) {
    const sq_tilt *tilt = &tilt_set->tilts[i];
    size_t gates = 0;
    for (const sq_tilt_radial *radial = tilt->radials; radial < tilt->radials + tilt->radial_count;
         radial++)
      gates = SQ_MAX(gates, (size_t)radial->start + radial->stored);
    sq_tilt_radial *radials = pack(p, tilt->radials, (size_t)tilt->radial_count * sizeof *radials);
    void *codes =
        pack(p, tilt->codes, gates * (size_t)tilt_set->encoding.bits / 8 + SQ_SPARE_BYTES);
    if (p->host) {
      ((sq_tilt *)(p->host + tilts_at))[i].radials = radials;
      ((sq_tilt *)(p->host + tilts_at))[i].codes = codes;
    }
  }
}

static squall_status send_radar(const sq_runtime *runtime, worker *w, sent_radar *sent,
                                squall_job *job) {
  packed_radar p = {0};
  pack_radar(&p, sent->radar);
  SQ_TRY(runtime->allocate(SQ_IN_DEVICE, p.size, (void **)&sent->copy, job));
  SQ_TRY(sq_mirror_reserve(runtime, &w->buffer, p.size, job));
  p = (packed_radar){w->buffer.host, sent->copy, 0};
  pack_radar(&p, sent->radar);
  SQ_TRY(runtime->copy(w->stream, SQ_TO_DEVICE, p.device, p.host, p.size, job));
  return runtime->finish(w->stream, job);
}

static int compare_radars(const void *a, const void *b) {
  return SQ_ORDER((uintptr_t)((const sent_radar *)a)->radar,
                  (uintptr_t)((const sent_radar *)b)->radar);
}

static squall_status load(sq_gpu_gridder *g, const sq_radar *const *radars, size_t count,
                          int threads, squall_job *job) {
  g->radars = calloc(count, sizeof *g->radars);
  g->workers = calloc((size_t)threads, sizeof *g->workers);
  if (!g->radars || !g->workers)
    return SQ_NO_MEMORY(job);
  g->radar_count = count;
  g->worker_count = threads;
  for (size_t i = 0; i < count; i++)
    g->radars[i].radar = radars[i];
  qsort(g->radars, count, sizeof *g->radars, compare_radars);
  SQ_TRY(g->runtime->enter(job));
  for (int i = 0; i < threads; i++)
    SQ_TRY(g->runtime->make_stream(&g->workers[i].stream, job));
  for (size_t i = 0; i < count; i++)
    SQ_TRY(send_radar(g->runtime, g->workers, &g->radars[i], job));
  return SQUALL_OK;
}

void sq_gridder_load(sq_gpu_gridder *gridder, const sq_radar *const *radars, size_t count,
                     int threads) {
  squall_job job = {0};
  if (gridder && !gridder->failed)
    succeeds(gridder, load(gridder, radars, count, threads, &job), &job);
}

void sq_gridder_unload(sq_gpu_gridder *gridder) {
  if (!gridder)
    return;
  for (int i = 0; i < gridder->worker_count; i++) {
    gridder->runtime->drop_stream(gridder->workers[i].stream);
    sq_mirror_free(gridder->runtime, &gridder->workers[i].buffer);
  }
  for (size_t i = 0; i < gridder->radar_count; i++)
    gridder->runtime->release(SQ_IN_DEVICE, gridder->radars[i].copy);
  free(gridder->workers);
  free(gridder->radars);
  gridder->workers = NULL;
  gridder->radars = NULL;
  gridder->worker_count = 0;
  gridder->radar_count = 0;
}

static squall_status fill(const sq_gpu_gridder *g, worker *w, const sq_radar_view *views,
                          size_t count, squall_merge merge, const sq_block *block, int *top,
                          squall_job *job) {
  const sq_runtime *runtime = g->runtime;
  const int side = block->size[0], layers = SQ_EARTH_LAYERS >> block->level;
  const size_t column_bytes = (size_t)layers * sizeof(uint16_t);
  size_t size = 0, views_at = sq_lay_out(&size, count * sizeof *views);
  size_t top_at = sq_lay_out(&size, sizeof *top);
  size_t codes_at = sq_lay_out(&size, (size_t)side * (size_t)side * column_bytes);
  SQ_TRY(runtime->enter(job));
  SQ_TRY(sq_mirror_reserve(runtime, &w->buffer, size, job));
  uint8_t *host = w->buffer.host, *device = w->buffer.device;
  for (size_t i = 0; i < count; i++) {
    const sent_radar *sent = bsearch(&(sent_radar){.radar = views[i].radar}, g->radars,
                                     g->radar_count, sizeof *g->radars, compare_radars);
    sq_radar_view *view = (sq_radar_view *)(host + views_at) + i;
    *view = views[i];
    view->radar = (const sq_radar *)sent->copy;
  }
  *(int *)(host + top_at) = 0;
  const sq_grid_launch columns = {(const sq_radar_view *)(device + views_at),
                                  (int)count,
                                  block->level,
                                  merge,
                                  sq_fading_of(&views->radar->tilt_set.encoding),
                                  (uint16_t *)(device + codes_at),
                                  (int *)(device + top_at)};
  SQ_TRY(runtime->copy(w->stream, SQ_TO_DEVICE, device, host, codes_at, job));
  SQ_TRY(runtime->launch(w->stream, SQ_FILL_COLUMNS, (int[]){side / SQ_PATCH_X, side / SQ_PATCH_Y},
                         SQ_PATCH_X * SQ_PATCH_Y, &columns, job));
  SQ_TRY(runtime->copy(w->stream, SQ_TO_HOST, host + top_at, device + top_at, size - top_at, job));
  SQ_TRY(runtime->finish(w->stream, job));
  *top = *(const int *)(host + top_at);
  for (int i = 0; i < side * side; i++)
    memcpy(sq_block_column(block, i % side, i / side) + block->begin[2],
           host + codes_at + (size_t)i * column_bytes, column_bytes);
  return SQUALL_OK;
}

bool sq_gridder_fill(sq_gpu_gridder *gridder, int thread, const sq_radar_view *views, size_t count,
                     squall_merge merge, const sq_block *block, int *top) {
  squall_job job = {0};
  return gridder && !gridder->failed &&
         succeeds(gridder,
                  fill(gridder, &gridder->workers[thread], views, count, merge, block, top, &job),
                  &job);
}
