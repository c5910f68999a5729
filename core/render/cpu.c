/* A thread takes a square of screen tiles at a time. The squares wind to and fro along stripes of
 * the picture, so that a small pool seldom loses a brick that is still wanted. */
#include "render/cpu.h"

/* A square is this many screen tiles wide, and a stripe is this many squares high. */
enum { SQUARE = 2, STRIPE = 4 };

typedef struct {
  const sq_scene *scene;
  sq_worker *workers;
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

static int squares_along(int tiles) {
  return (tiles + SQUARE - 1) / SQUARE;
}

static squall_status square_task(void *context, size_t item, int thread, squall_job *job) {
  const drawing *d = context;
  const sq_tree_cut *cut = d->scene->cut;
  /* Threads side by side would wait for each other's bricks, so they start far apart. */
  item = item % d->streams * d->stream_length + item / d->streams;
  int across = squares_along(cut->columns), stripe = (int)item / (STRIPE * across);
  int x = (int)item / STRIPE % across, y = stripe * STRIPE + (int)item % STRIPE;
  x = stripe % 2 ? across - 1 - x : x;
  for (int row = y * SQUARE; row < SQ_MIN((y + 1) * SQUARE, cut->rows); row++)
    for (int column = x * SQUARE; column < SQ_MIN((x + 1) * SQUARE, cut->columns); column++)
      SQ_TRY(sq_draw_screen_tile(d->scene, &d->workers[thread], column, row, job));
  return SQUALL_OK;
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
  if (!sq_cut_bin(scene->cut, &scene->params))
    return SQ_NO_MEMORY(job);
  squall_job limited = *job;
  limited.threads =
      SQ_MIN(sq_thread_count(job),
             sq_pool_threads(sq_pool_size(cpu->pool), sq_has_light(scene) ? SQ_BOX_BRICKS : 2));
  sq_worker *end = cpu->workers + limited.threads;
  for (sq_worker *p = cpu->workers; p < end; p++)
    *p = (sq_worker){kernel_for(cpu->isa), cpu->pool, p->reader, 0, false};
  size_t stripes = (size_t)(squares_along(scene->cut->rows) + STRIPE - 1) / STRIPE;
  size_t squares = stripes * STRIPE * (size_t)squares_along(scene->cut->columns);
  size_t streams = SQ_CLAMP((size_t)limited.threads, 1, 1 + sq_pool_size(cpu->pool) / 256);
  drawing d = {scene, cpu->workers, streams, (squares + streams - 1) / streams};
  squall_status status =
      sq_parallel(&limited, "Drawing", streams * d.stream_length, square_task, &d);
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
  for (int i = 0; i < SQUALL_MAX_THREADS; i++)
    sq_brick_reader_free(&cpu->workers[i].reader);
}
