/* A sample is a run of tiles from the middle of the list. Neighbours share their radars, so few of
 * those have to be sent. */
#include "mosaic/trial.h"

#include "base/threads.h"

#include <stdlib.h>

/* A sample has about this much work: a few tiles for an estimate, and a batch for a trial. */
enum { ESTIMATE_WORK = 1 << 14, TRIAL_WORK = 1 << 18 };

typedef struct {
  sq_workload workload;
  double scale; /* The whole has this many times the work. */
  uint16_t *codes;
} sample;

static size_t work_of(const sq_workload *w) {
  size_t work = 0;
  for (size_t i = 0; i < w->count; i++)
    work += sq_work_of(w->plan, w->tiles[i]);
  return work;
}

static size_t bytes_of(const sq_block *block) {
  return sizeof *block->codes * (size_t)block->size[0] * block->size[1] * block->size[2];
}

static squall_status take_sample(const sq_workload *whole, size_t work, sample *s,
                                 squall_job *job) {
  sq_workload *own = &s->workload;
  *own = *whole;
  own->tiles += whole->count / 2;
  size_t taken = 0, bytes = 1;
  for (own->count = 0; taken < work && whole->count / 2 + own->count < whole->count; own->count++) {
    const sq_block block = sq_block_of_tile(own->plan, own->tiles[own->count], NULL);
    taken += sq_work_of(own->plan, own->tiles[own->count]);
    bytes = SQ_MAX(bytes, bytes_of(&block));
  }
  s->scale = (double)work_of(whole) / (double)taken;
  s->codes = malloc(bytes);
  return s->codes ? SQUALL_OK : SQ_NO_MEMORY(job);
}

/* Fills the sample's tiles from a device's mosaic, or on the CPU if that is NULL. It adds the time
 * to `seconds`, and the codes to `hash` unless that is NULL. */
static squall_status fill_sample(const sample *s, sq_gpu_mosaic *mosaic, double *seconds,
                                 uint64_t *hash, squall_job *job) {
  const sq_workload *w = &s->workload;
  for (const size_t *tile = w->tiles; tile < w->tiles + w->count; tile++) {
    const sq_block block = sq_block_of_tile(w->plan, *tile, s->codes);
    int top;
    memset(s->codes, 0, bytes_of(&block));
    const double start = sq_seconds();
    SQ_TRY(mosaic ? sq_gpu_mosaic_fill(mosaic, *tile, &block, &top, job)
                  : sq_fill_on_cpu(w->plan, *tile, w->merge, &block, &top, job));
    /* The first tile waits for the device. All else is shared among the threads. */
    *seconds += (sq_seconds() - start) * s->scale / (mosaic && tile == w->tiles ? 1 : w->threads);
    if (hash)
      *hash = sq_hash(*hash, s->codes, bytes_of(&block));
  }
  return SQUALL_OK;
}

squall_status sq_estimate_on_cpu(const sq_workload *workload, double *seconds, squall_job *job) {
  sample s;
  *seconds = 0;
  SQ_TRY(take_sample(workload, ESTIMATE_WORK, &s, job));
  const squall_status status = fill_sample(&s, NULL, seconds, NULL, job);
  free(s.codes);
  return status;
}

/* The time to send the sample's radars is scaled up to all of the plan's. */
static squall_status fill_on_device(const sample *s, const sq_device *device, double *seconds,
                                    uint64_t *hash, squall_job *job) {
  const sq_workload *w = &s->workload;
  sq_gpu_mosaic *mosaic;
  const double start = sq_seconds();
  squall_status status =
      sq_gpu_mosaic_begin(device, w->plan, w->merge, w->tiles, w->count, &mosaic, job);
  size_t radars = 1;
  for (size_t i = 0; i < w->count; i++)
    radars = SQ_MAX(radars, sq_radars_at(w->plan, w->tiles[i]));
  *seconds = (sq_seconds() - start) * (double)w->plan->radar_count / (double)radars;
  if (status == SQUALL_OK)
    status = fill_sample(s, mosaic, seconds, hash, job);
  sq_gpu_mosaic_end(mosaic);
  return status;
}

squall_status sq_run_trial(const sq_workload *workload, const sq_device *device, sq_trial *trial,
                           squall_job *job) {
  sample s;
  *trial = (sq_trial){0};
  SQ_TRY(take_sample(workload, TRIAL_WORK, &s, job));
  uint64_t hashes[2] = {SQ_HASH_START, SQ_HASH_START};
  squall_status status = fill_sample(&s, NULL, &trial->cpu_seconds, &hashes[0], job);
  /* The first run on the device builds its program, so only the second is timed. */
  for (int run = 0; status == SQUALL_OK && run < 2; run++)
    status = fill_on_device(&s, device, &trial->device_seconds, run ? NULL : &hashes[1], job);
  trial->same_codes = hashes[0] == hashes[1];
  free(s.codes);
  return status;
}
