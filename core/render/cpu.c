/* A thread takes a square of the picture at a time. The squares wind to and fro along stripes, so
 * that a small pool seldom loses a brick that is still wanted. */
#include "render/cpu.h"

#include "render/square.h"

#include <stdlib.h>

/* A stripe is this many pixels high. */
enum { STRIPE = 2 * SQ_LARGEST_SQUARE };

/* A picture of fewer pixels is quick anyway, and gets every ray. */
enum { FEWEST_TO_REFINE = 128 * 128 };

typedef enum { EVERY_RAY, SPARSE_RAYS, REFINING } stage;

typedef struct {
  sq_cpu_backend *cpu;
  const sq_scene *scene;
  stage stage;
  size_t streams, stream_length; /* The squares are dealt out as this many runs of this length. */
} drawing;

static const sq_kernel *kernel_for(sq_isa isa) {
#ifdef __x86_64__
  if (isa != SQ_PORTABLE)
    return isa == SQ_AVX512 ? &sq_kernel_avx512 : &sq_kernel_avx2;
#elif defined(__aarch64__)
  if (isa == SQ_NEON)
    return &sq_kernel_neon;
#endif
  (void)isa;
  return &sq_kernel_portable;
}

static squall_status square_task(void *context, size_t item, int thread, squall_job *job) {
  const drawing *d = context;
  const sq_tree_cut *cut = d->scene->cut;
  /* Refining starts where the sparse rays ended, among the bricks that were used last. */
  item = d->stage == REFINING ? d->streams * d->stream_length - 1 - item : item;
  /* Threads side by side would wait for each other's bricks, so they start far apart. */
  item = item % d->streams * d->stream_length + item / d->streams;
  const int height = STRIPE / cut->side, stripe = (int)item / (height * cut->columns);
  int x = (int)item / height % cut->columns, y = stripe * height + (int)item % height;
  x = stripe % 2 ? cut->columns - 1 - x : x;
  if (y >= cut->rows)
    return SQUALL_OK;
  const size_t *range = cut->starts + (size_t)y * cut->columns + x;
  sq_sparse *sparse = &d->cpu->sparse;
  const sq_square square = {d->scene,
                            &d->cpu->workers[thread],
                            x * cut->side,
                            y * cut->side,
                            cut->lists + range[0],
                            range[1] - range[0],
                            d->stage == SPARSE_RAYS ? sparse->reached : NULL};
  return d->stage == EVERY_RAY     ? sq_cast_square(&square, job)
         : d->stage == SPARSE_RAYS ? sq_cast_sparsely(&square, sparse, job)
                                   : sq_refine_square(&square, sparse, job);
}

static squall_status draw_squares(sq_cpu_backend *cpu, const sq_scene *scene, stage stage,
                                  squall_job *job) {
  const sq_tree_cut *cut = scene->cut;
  const size_t height = STRIPE / (size_t)cut->side;
  const size_t squares = ((size_t)cut->rows + height - 1) / height * height * (size_t)cut->columns;
  const size_t streams = SQ_CLAMP((size_t)job->threads, 1, 1 + sq_pool_size(cpu->pool) / 256);
  drawing d = {cpu, scene, stage, streams, (squares + streams - 1) / streams};
  return sq_parallel(job, stage == REFINING ? "Refining" : "Drawing", streams * d.stream_length,
                     square_task, &d);
}

/* Interpolating carries a colour up to the next sparse ray, so the outline grows by that much. */
static squall_status draw_sparsely(sq_cpu_backend *cpu, const sq_scene *scene, int outline[4],
                                   squall_job *job) {
  if (!sq_sparse_begin(&cpu->sparse, scene))
    return SQ_NO_MEMORY(job);
  SQ_TRY(draw_squares(cpu, scene, SPARSE_RAYS, job));
  SQ_TRY(sq_find_pinpoints(&cpu->sparse, scene, job));
  const int apart[2] = {SQ_SPARSE_COLUMNS, SQ_SPARSE_ROWS},
            size[2] = {scene->params.width, scene->params.height};
  for (size_t k = 0; k < 2; k++) {
    outline[2 * k] = SQ_MAX(outline[2 * k] - apart[k], 0);
    outline[2 * k + 1] = SQ_MIN(outline[2 * k + 1] + apart[k], size[k] - 1);
  }
  return draw_squares(cpu, scene, REFINING, job);
}

static squall_status size_pool(sq_cpu_backend *cpu, size_t bytes, squall_job *job) {
  size_t slots = SQ_CLAMP(bytes / SQ_SLOT_BYTES, SQ_FEWEST_SLOTS, (size_t)1 << 24);
  if (!cpu->pool || sq_pool_size(cpu->pool) != slots) {
    sq_pool_destroy(cpu->pool);
    cpu->pool = sq_pool_create(slots, NULL);
  }
  return cpu->pool ? SQUALL_OK
                   : SQ_FAIL(job, SQUALL_NO_MEMORY,
                             "there is no memory for a brick pool of %zu MiB", bytes >> 20);
}

squall_status sq_cpu_draw(sq_cpu_backend *cpu, const sq_scene *scene, size_t pool_bytes,
                          squall_render_report *report, squall_job *job) {
  SQ_TRY(size_pool(cpu, pool_bytes, job));
  SQ_TRY(sq_pool_begin(cpu->pool, scene->tree, job));
  sq_pool_derive(cpu->pool, scene->derived);
  const int pixels = scene->params.width * scene->params.height;
  const bool sparse = !scene->exact && pixels >= FEWEST_TO_REFINE && scene->cut->count > 0 &&
                      sq_can_guard_pinpoints(scene);
  /* A hurried picture is small, and needs small squares to keep the threads busy. */
  const bool large = sparse && !scene->hurry;
  if (!sq_cut_bin(scene->cut, &scene->params, large ? SQ_LARGEST_SQUARE : SQ_LARGEST_SQUARE / 2))
    return SQ_NO_MEMORY(job);
  squall_job limited = *job;
  limited.threads =
      SQ_MIN(sq_thread_count(job),
             sq_pool_threads(sq_pool_size(cpu->pool), sq_has_light(scene) ? SQ_BOX_BRICKS : 2));
  sq_worker *end = cpu->workers + limited.threads;
  for (sq_worker *p = cpu->workers; p < end; p++)
    *p = (sq_worker){
        p->reader, p->candidates, p->candidate_capacity, kernel_for(cpu->isa), cpu->pool, 0, false};
  const squall_status status = sparse ? draw_sparsely(cpu, scene, report->pixels, &limited)
                                      : draw_squares(cpu, scene, EVERY_RAY, &limited);
  report->bricks_loaded = 0;
  report->bricks_held = (int64_t)sq_pool_held(cpu->pool);
  report->finished = true;
  for (const sq_worker *p = cpu->workers; p < end; p++) {
    report->bricks_loaded += p->loads;
    report->finished &= !p->stood_in;
  }
  return status == SQUALL_OK ? status : SQ_FAIL(job, status, "%s", limited.message);
}

void sq_cpu_free(sq_cpu_backend *cpu) {
  sq_pool_destroy(cpu->pool);
  cpu->pool = NULL;
  sq_sparse_free(&cpu->sparse);
  for (sq_worker *p = cpu->workers; p < cpu->workers + SQUALL_MAX_THREADS; p++) {
    sq_brick_reader_free(&p->reader);
    free(p->candidates);
    *p = (sq_worker){0};
  }
}
