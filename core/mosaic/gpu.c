/* Tiles are gridded in batches, one launch to each. Two lanes take turns, so the device fills one
 * batch while the other comes back, and the host's threads compress the bricks of earlier ones. */
#include "mosaic/gpu.h"

#include "mosaic/gpu_radars.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

/* A batch has this many columns, which fills the largest card. It has fewer if it would pass this
 * much work, which keeps a launch far shorter than a display's watchdog allows. */
enum { BATCH_COLUMNS = 1 << 18, BATCH_WORK = 1 << 20, LANES = 2 };

typedef struct {
  size_t first, count; /* These count entries of the mosaic's `tiles`. */
  size_t view_count, word_count, detail_room, group_count;
  uint32_t *words, *details; /* These hold what came back, until the last of its tiles is filled. */
  atomic_size_t unfilled;
} batch;

/* A tile's part of a batch. */
typedef struct {
  size_t batch;
  sq_grid_block block;
  size_t first_detail; /* This is among the details that came back. */
} part;

typedef struct {
  sq_stream *stream;
  sq_mirror blocks, views, words, details;
} lane;

struct sq_gpu_mosaic {
  const sq_device *device;
  const sq_plan *plan;
  squall_merge merge;
  const size_t *tiles;
  part *parts; /* Each tile of the plan has an entry. */
  batch *batches;
  size_t batch_count;
  sq_gpu_radars radars;
  size_t *view_radars;
  atomic_size_t collected; /* This many batches have come back. */
  /* Eight codes of voxels without an echo, for each byte of bits that says which were seen. */
  uint16_t plain[256][SQ_RUN_LAYERS];

  pthread_mutex_t lock; /* This guards all the members below. */
  lane lanes[LANES];
  size_t launched;
  squall_status status;
  squall_job failure;
};

static int run_words(const sq_gpu_mosaic *m) {
  return m->plan->radars[0]->tilt_set.encoding.bits * SQ_RUN_LAYERS / 32;
}

static void plan_batches(sq_gpu_mosaic *m, size_t count) {
  size_t columns = BATCH_COLUMNS, work = 0;
  for (size_t i = 0; i < count; i++) {
    const size_t tile = m->tiles[i], own = sq_columns_of(m->plan, tile);
    if (columns + own > BATCH_COLUMNS || work + sq_work_of(m->plan, tile) > BATCH_WORK) {
      m->batches[m->batch_count++].first = i;
      columns = work = 0;
    }
    columns += own;
    work += sq_work_of(m->plan, tile);
    m->batches[m->batch_count - 1].count++;
  }
  for (batch *b = m->batches; b < m->batches + m->batch_count; b++) {
    b->unfilled = b->word_count = b->count;
    for (const size_t *tile = m->tiles + b->first; tile < m->tiles + b->first + b->count; tile++) {
      const size_t own = sq_columns_of(m->plan, *tile), views = sq_radars_at(m->plan, *tile);
      const int level = m->plan->tiles[*tile].leaf_level;
      m->parts[*tile] = (part){(size_t)(b - m->batches),
                               {level, (int)b->group_count, (int)b->view_count, (int)views,
                                (int)b->word_count, (int)b->detail_room},
                               0};
      b->group_count += own / SQ_PATCH_COLUMNS;
      b->view_count += views;
      b->word_count += own;
      b->detail_room +=
          own * (size_t)(1 + ((SQ_LAYER_WORDS + SQ_EARTH_LAYERS / SQ_RUN_LAYERS * run_words(m)) >>
                              level));
    }
  }
}

squall_status sq_gpu_mosaic_begin(const sq_device *device, const sq_plan *plan, squall_merge merge,
                                  const size_t *tiles, size_t count, sq_gpu_mosaic **mosaic,
                                  squall_job *job) {
  sq_gpu_mosaic *m = *mosaic = malloc(sizeof *m);
  if (!m)
    return SQ_NO_MEMORY(job);
  *m = (sq_gpu_mosaic){device,
                       plan,
                       merge,
                       tiles,
                       calloc(plan->tile_count, sizeof *m->parts),
                       calloc(count, sizeof *m->batches),
                       .view_radars = calloc(plan->radar_count, sizeof *m->view_radars)};
  pthread_mutex_init(&m->lock, NULL);
  if (!m->parts || !m->batches || !m->view_radars)
    return SQ_NO_MEMORY(job);
  for (int seen = 0; seen < 256; seen++)
    for (int z = 0; z < SQ_RUN_LAYERS; z++)
      m->plain[seen][z] = seen >> z & 1 ? SQ_CODE_CLEAR : SQ_CODE_UNKNOWN;
  plan_batches(m, count);
  SQ_TRY(device->runtime->enter(device->context, job));
  for (int i = 0; i < LANES; i++)
    SQ_TRY(device->runtime->make_stream(device->context, &m->lanes[i].stream, job));
  return sq_gpu_radars_send(&m->radars, device, m->lanes[0].stream, plan, tiles, count, job);
}

static void describe_batch(sq_gpu_mosaic *m, const batch *b, const lane *l) {
  for (size_t i = 0; i < b->count; i++) {
    const size_t tile = m->tiles[b->first + i];
    const sq_grid_block *own = &m->parts[tile].block;
    const sq_block block = sq_block_of_tile(m->plan, tile, NULL);
    sq_radar_view *views = (sq_radar_view *)l->views.pinned.host + own->first_view;
    ((sq_grid_block *)l->blocks.pinned.host)[i] = *own;
    sq_plan_views(m->plan, tile, &block, views, m->view_radars);
    for (int k = 0; k < own->view_count; k++)
      sq_set_offset((void *)&views[k].radar, m->radars.offsets[m->view_radars[k]]);
  }
}

/* Starts a batch, and the copy of its words back to the host. */
static squall_status launch(sq_gpu_mosaic *m, const batch *b, lane *l, squall_job *job) {
  const sq_device *device = m->device;
  const size_t blocks = b->count * sizeof(sq_grid_block),
               views = b->view_count * sizeof(sq_radar_view),
               words = b->word_count * sizeof(uint32_t);
  SQ_TRY(sq_mirror_reserve(device, &l->blocks, blocks, job));
  SQ_TRY(sq_mirror_reserve(device, &l->views, views, job));
  SQ_TRY(sq_mirror_reserve(device, &l->words, words, job));
  SQ_TRY(sq_device_buffer_reserve(device, SQ_IN_DEVICE, &l->details.on_device,
                                  b->detail_room * sizeof(uint32_t), job));
  describe_batch(m, b, l);
  SQ_TRY(sq_mirror_copy(device, l->stream, SQ_TO_DEVICE, &l->blocks, 0, blocks, job));
  SQ_TRY(sq_mirror_copy(device, l->stream, SQ_TO_DEVICE, &l->views, 0, views, job));
  SQ_TRY(device->runtime->zero(l->stream, &l->words.on_device, b->count * sizeof(uint32_t), job));
  const sq_grid_launch argument = {(int)b->count, m->merge, run_words(m)};
  const sq_launch columns = {SQ_FILL_COLUMNS,
                             {(int)b->group_count, 1},
                             SQ_PATCH_COLUMNS,
                             &argument,
                             sizeof argument,
                             {[SQ_GRID_RADARS] = &m->radars.buffer,
                              [SQ_GRID_BLOCKS] = &l->blocks.on_device,
                              [SQ_GRID_VIEWS] = &l->views.on_device,
                              [SQ_GRID_WORDS] = &l->words.on_device,
                              [SQ_GRID_DETAILS] = &l->details.on_device},
                             NULL};
  SQ_TRY(device->runtime->launch(l->stream, &columns, job));
  SQ_TRY(sq_mirror_copy(device, l->stream, SQ_TO_HOST, &l->words, 0, words, job));
  return device->runtime->set_mark(l->stream, 0, job);
}

/* Waits for a batch's words, which say how many details to fetch, and moves both out of the lane.
 */
static squall_status collect(sq_gpu_mosaic *m, batch *b, lane *l, squall_job *job) {
  const sq_runtime *runtime = m->device->runtime;
  SQ_TRY(runtime->await_mark(l->stream, 0, job));
  const uint32_t *words = (const uint32_t *)l->words.pinned.host;
  size_t length = 0;
  for (size_t i = 0; i < b->count; i++) {
    m->parts[m->tiles[b->first + i]].first_detail = length;
    length += words[i];
  }
  SQ_TRY(sq_device_buffer_reserve(m->device, SQ_PINNED, &l->details.pinned,
                                  length * sizeof(uint32_t), job));
  for (size_t i = 0; i < b->count; i++) {
    const part *p = &m->parts[m->tiles[b->first + i]];
    if (words[i] > 0)
      SQ_TRY(runtime->copy(l->stream, SQ_TO_HOST, &l->details.on_device,
                           (size_t)p->block.first_detail * sizeof(uint32_t),
                           (uint32_t *)l->details.pinned.host + p->first_detail,
                           words[i] * sizeof(uint32_t), job));
  }
  SQ_TRY(runtime->finish(l->stream, job));
  b->words = malloc(b->word_count * sizeof *words + length * sizeof(uint32_t));
  if (!b->words)
    return SQ_NO_MEMORY(job);
  b->details = sq_put(b->words, words, b->word_count * sizeof *words);
  memcpy(b->details, l->details.pinned.host, length * sizeof(uint32_t));
  return SQUALL_OK;
}

/* Keeps both lanes busy until a batch has come back. The caller holds the lock. */
static squall_status advance_to(sq_gpu_mosaic *m, size_t wanted, squall_job *job) {
  SQ_TRY(m->device->runtime->enter(m->device->context, job));
  for (;; m->collected++) {
    for (; m->launched < SQ_MIN(m->collected + LANES, m->batch_count); m->launched++)
      SQ_TRY(launch(m, &m->batches[m->launched], &m->lanes[m->launched % LANES], job));
    if (m->collected > wanted)
      return SQUALL_OK;
    SQ_TRY(collect(m, &m->batches[m->collected], &m->lanes[m->collected % LANES], job));
  }
}

/* Writes a column from its record, and returns the layer from which up it has no echo. */
static int unpack_column(const sq_gpu_mosaic *m, const uint32_t *record, int words,
                         uint16_t *codes) {
  const uint32_t head = *record++, span = head & SQ_NO_SPAN;
  for (int k = 0; k < words; k++) {
    const uint32_t seen = span == SQ_NO_SPAN ? *record++ : sq_word_of_span(span, k);
    for (int z = 0; z < SQ_WORD_LAYERS; z += SQ_RUN_LAYERS)
      memcpy(codes + k * SQ_WORD_LAYERS + z, m->plain[seen >> z & 255], sizeof m->plain[0]);
  }
  int z = 0;
  for (uint32_t runs = head >> SQ_RUN_BITS_AT; runs; runs >>= 1, z += SQ_RUN_LAYERS) {
    if (!(runs & 1))
      continue;
    const uint32_t low = 0x00FF00FF, narrow[] = {record[0] & low, record[1] & low,
                                                 record[0] >> 8 & low, record[1] >> 8 & low};
    memcpy(codes + z, run_words(m) == 2 ? narrow : record, sizeof narrow);
    record += run_words(m);
  }
  return z;
}

/* Does the same for a block. A span is a whole record by itself. */
static int unpack(const sq_gpu_mosaic *m, const batch *b, size_t tile, const sq_block *block) {
  const part *p = &m->parts[tile];
  const uint32_t *words = b->words + p->block.first_word, *details = b->details + p->first_detail;
  int top = 0;
  for (size_t i = 0, columns = sq_columns_of(m->plan, tile); i < columns; i++) {
    const int own = unpack_column(
        m, words[i] & SQ_HAS_RECORD ? details + (words[i] - SQ_HAS_RECORD) : &words[i],
        SQ_LAYER_WORDS >> block->level,
        block->codes + block->begin[2] + i * (size_t)block->size[2]);
    top = SQ_MAX(top, own);
  }
  return top;
}

squall_status sq_gpu_mosaic_fill(sq_gpu_mosaic *m, size_t tile, const sq_block *block, int *top,
                                 squall_job *job) {
  const size_t wanted = m->parts[tile].batch;
  if (m->collected <= wanted) {
    pthread_mutex_lock(&m->lock);
    if (m->status == SQUALL_OK)
      m->status = advance_to(m, wanted, &m->failure);
    const squall_status status = m->status;
    pthread_mutex_unlock(&m->lock);
    if (status != SQUALL_OK)
      return SQ_FAIL(job, status, "%s", m->failure.message);
  }
  batch *b = &m->batches[wanted];
  *top = unpack(m, b, tile, block);
  if (--b->unfilled == 0) {
    free(b->words);
    b->words = NULL;
  }
  return SQUALL_OK;
}

void sq_gpu_mosaic_end(sq_gpu_mosaic *m) {
  if (!m)
    return;
  const sq_device *device = m->device;
  (void)device->runtime->enter(device->context, &m->failure);
  for (lane *l = m->lanes; l < m->lanes + LANES; l++) {
    device->runtime->drop_stream(l->stream);
    sq_mirror *mirrors[] = {&l->blocks, &l->views, &l->words, &l->details};
    for (size_t i = 0; i < SQ_COUNT(mirrors); i++)
      sq_mirror_free(device, mirrors[i]);
  }
  sq_gpu_radars_free(&m->radars, device);
  for (size_t i = 0; i < m->batch_count; i++)
    free(m->batches[i].words);
  pthread_mutex_destroy(&m->lock);
  free(m->view_radars);
  free(m->batches);
  free(m->parts);
  free(m);
}
