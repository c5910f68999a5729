/* A frame: check the request, cut the tree, and share the tiles among the threads. */
#include "render/tile.h"

#include "base/cpu.h"

#include <math.h>
#include <stdlib.h>

/* A thread takes a square of tiles at a time, and the squares wind along bands, so that a small
 * pool seldom loses a brick that is still wanted. */
enum { SQUARE = 2, BAND = 4 };

struct squall_renderer {
  sq_isa isa;
  sq_pool *pool;
  sq_cut cut;
  sq_scene scene;
  size_t streams, stream_length; /* of squares */
  squall_render_report report;
  sq_painter painters[SQUALL_MAX_THREADS];
  sq_lookup table;
};

squall_render_options squall_render_defaults(void) {
  return (squall_render_options){.quality = 1, .pool_bytes = (size_t)256 << 20};
}

squall_renderer *squall_renderer_create(void) {
  squall_renderer *renderer = calloc(1, sizeof *renderer);
  if (renderer) {
    renderer->isa = sq_choose_isa();
    renderer->report.backend = sq_isa_name(renderer->isa);
  }
  return renderer;
}

void squall_renderer_destroy(squall_renderer *renderer) {
  if (!renderer)
    return;
  sq_pool_destroy(renderer->pool);
  sq_cut_free(&renderer->cut);
  for (int i = 0; i < SQUALL_MAX_THREADS; i++)
    sq_brick_reader_free(&renderer->painters[i].reader);
  free(renderer);
}

squall_render_report squall_renderer_report(const squall_renderer *renderer) {
  return renderer->report;
}

static const sq_kernel *kernel_for(sq_isa isa) {
#ifdef __x86_64__
  if (isa != SQ_PORTABLE)
    return isa == SQ_AVX512 ? &sq_kernel_avx512 : &sq_kernel_avx2;
#endif
  (void)isa;
  return &sq_kernel_portable;
}

static squall_status check(const squall_view *view, const squall_transfer *transfer,
                           const squall_render_options *options, squall_job *job) {
  if (view->width < 1 || view->height < 1 || view->width > SQUALL_MAX_IMAGE_SIDE ||
      view->height > SQUALL_MAX_IMAGE_SIDE)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "a picture must be 1 to %d pixels along each side",
                   SQUALL_MAX_IMAGE_SIDE);
  if (!transfer->rgba || transfer->count < 1 || !isfinite(transfer->max - transfer->min) ||
      transfer->max < transfer->min)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the transfer function is empty or has no range");
  if (!(transfer->unit_distance > 1e-30 && transfer->unit_distance < 1e30))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the unit distance of opacity must be positive");
  if (!(options->quality >= 0.1 && options->quality <= 8))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the quality must be from 0.1 to 8");
  return SQUALL_OK;
}

static int squares_along(int tiles) {
  return (tiles + SQUARE - 1) / SQUARE;
}

static squall_status square_task(void *context, size_t item, int thread, squall_job *job) {
  squall_renderer *renderer = context;
  const sq_cut *cut = &renderer->cut;
  /* Threads side by side would wait for each other's bricks, so they start far apart. */
  item = item % renderer->streams * renderer->stream_length + item / renderer->streams;
  int across = squares_along(cut->columns), band = (int)item / (BAND * across);
  int x = (int)item / BAND % across, y = band * BAND + (int)item % BAND;
  x = band % 2 ? across - 1 - x : x;
  for (int row = y * SQUARE; row < SQ_MIN((y + 1) * SQUARE, cut->rows); row++)
    for (int column = x * SQUARE; column < SQ_MIN((x + 1) * SQUARE, cut->columns); column++)
      SQ_TRY(sq_draw_tile(&renderer->scene, &renderer->painters[thread], column, row, job));
  return SQUALL_OK;
}

static squall_status draw(squall_renderer *renderer, squall_job *job) {
  squall_job limited = *job;
  limited.threads = SQ_MIN(sq_thread_count(job), sq_pool_threads(sq_pool_size(renderer->pool)));
  size_t bands = (size_t)(squares_along(renderer->cut.rows) + BAND - 1) / BAND;
  size_t squares = bands * BAND * (size_t)squares_along(renderer->cut.columns);
  renderer->streams = SQ_MIN((size_t)limited.threads, 1 + sq_pool_size(renderer->pool) / 256);
  renderer->stream_length = (squares + renderer->streams - 1) / renderer->streams;
  squall_status status = sq_parallel(
      &limited, "Drawing", renderer->streams * renderer->stream_length, square_task, renderer);
  squall_render_report *report = &renderer->report;
  *report = (squall_render_report){report->backend,
                                   0,
                                   (int64_t)sq_pool_held(renderer->pool),
                                   {SQUALL_MAX_IMAGE_SIDE, -1, SQUALL_MAX_IMAGE_SIDE, -1},
                                   true};
  for (const sq_visit *v = renderer->cut.visits;
       v && v < renderer->cut.visits + renderer->cut.count; v++)
    for (int k = 0; k < 4; k++)
      report->pixels[k] =
          k % 2 ? SQ_MAX(report->pixels[k], v->pixels[k]) : SQ_MIN(report->pixels[k], v->pixels[k]);
  for (sq_painter *p = renderer->painters; p < renderer->painters + limited.threads; p++) {
    report->bricks_loaded += p->loads;
    report->finished &= !p->stood_in;
    *p = (sq_painter){.reader = p->reader};
  }
  return status == SQUALL_OK ? status : SQ_FAIL(job, status, "%s", limited.message);
}

squall_status squall_render(squall_renderer *renderer, squall_tree *tree, const squall_view *view,
                            const squall_transfer *transfer, const squall_render_options *options,
                            uint8_t *rgba, squall_job *job) {
  SQ_TRY(check(view, transfer, options, job));
  size_t slots = SQ_CLAMP(options->pool_bytes / SQ_SLOT_BYTES, 3, (size_t)1 << 24);
  if (!renderer->pool || sq_pool_size(renderer->pool) != slots) {
    sq_pool_destroy(renderer->pool);
    renderer->pool = sq_pool_create(slots);
  }
  if (!renderer->pool)
    return SQ_FAIL(job, SQUALL_NO_MEMORY, "there is no memory for a brick pool of %zu MiB",
                   options->pool_bytes >> 20);
  SQ_TRY(sq_pool_begin(renderer->pool, tree, job));

  bool maximum = options->blend == SQUALL_MAXIMUM_INTENSITY;
  sq_lookup *table = &renderer->table;
  sq_lookup_update(table, tree, transfer, maximum);
  sq_scene *scene = &renderer->scene;
  *scene = (sq_scene){
      tree,
      kernel_for(renderer->isa),
      table,
      &renderer->cut,
      renderer->pool,
      .hurry = options->hurry,
      .frame = {.rgba = rgba,
                .mode = maximum          ? SQ_MODE_MAXIMUM
                        : options->shade ? SQ_MODE_SHADED
                                         : SQ_MODE_COMPOSITE,
                .wide = tree->head.encoding.bits == 16,
                .step = (float)((maximum || options->shade ? 0.5 : 1) / fmax(options->quality, 1)),
                .table = table->entries,
                .knot_gain = table->knot_gain,
                .knot_bias = table->knot_bias + 0.5F,
                .per_unit = (float)(1 / transfer->unit_distance)}};
  if (!sq_eye_from_view(view, &tree->head.grid, &scene->eye, &scene->frame))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the view's matrices are singular or not finite");
  if (!sq_cut_tree(tree, &scene->eye, &scene->frame, table, options->quality, &renderer->cut))
    return SQ_NO_MEMORY(job);
  return draw(renderer, job);
}
