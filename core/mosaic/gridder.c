/* With Auto, the CPU grids until it has spent as long as a device takes to start. Then a trial
 * settles which of them goes on. So a single volume never waits for a driver. */
#include "mosaic/gridder.h"

#include "mosaic/trial.h"

#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

/* We allow this long for opening a device and loading its program. It is not measured on a card. */
#define START_SECONDS 0.5

typedef enum { UNTRIED, ON_DEVICE, ON_CPU } choice;

struct sq_gridder {
  sq_device device;
  choice choice;
  double cpu_seconds; /* This estimates what the CPU has spent, and will on the present mosaic. */
  bool used_cpu;
  char note[300];
  atomic_bool failed;
  squall_job first_failure;
  size_t *tiles; /* These two belong to the present mosaic. */
  sq_gpu_mosaic *mosaic;
};

#define NOTE(gridder, ...) snprintf((gridder)->note, sizeof(gridder)->note, __VA_ARGS__)

squall_status sq_gridder_create(squall_backend backend, int number, sq_gridder **gridder,
                                squall_job *job) {
  *gridder = NULL;
  if (backend == SQUALL_BACKEND_CPU)
    return SQUALL_OK;
  const bool insists = sq_insists_on_device(backend, number);
  squall_job own = {0};
  sq_device device = {0};
  const bool found = sq_choose_device(backend, number, &device, &own) == SQUALL_OK &&
                     (!insists || sq_open_device(&device, &own) == SQUALL_OK);
  if (!found && insists)
    return sq_refuse_device(backend, number, own.message, job);
  sq_gridder *g = *gridder = calloc(1, sizeof *g);
  if (!g)
    return SQ_NO_MEMORY(job);
  g->device = device;
  g->choice = !found || !device.card.rounds_exactly ? ON_CPU : insists ? ON_DEVICE : UNTRIED;
  if (!found)
    NOTE(g, "%.299s", own.message);
  else if (!device.card.rounds_exactly)
    NOTE(g, "%s does not round as the CPU does", device.card.name);
  else if (!insists)
    NOTE(g, "that is done before %s could start", device.card.name);
  return SQUALL_OK;
}

void sq_gridder_destroy(sq_gridder *gridder) {
  free(gridder);
}

static bool succeeds(sq_gridder *g, squall_status status, const squall_job *job) {
  if (status != SQUALL_OK && !atomic_exchange(&g->failed, true))
    g->first_failure = *job;
  return status == SQUALL_OK;
}

static squall_status try_device(sq_gridder *g, const sq_workload *workload, squall_job *job) {
  double seconds;
  SQ_TRY(sq_estimate_on_cpu(workload, &seconds, job));
  g->cpu_seconds += seconds;
  if (g->cpu_seconds < START_SECONDS)
    return SQUALL_OK;
  sq_trial trial;
  SQ_TRY(sq_open_device(&g->device, job));
  SQ_TRY(sq_run_trial(workload, &g->device, &trial, job));
  g->choice = trial.same_codes && trial.device_seconds < trial.cpu_seconds ? ON_DEVICE : ON_CPU;
  NOTE(g, "%s %s", g->device.card.name,
       !trial.same_codes     ? "gave other codes in a trial"
       : g->choice == ON_CPU ? "was slower in a trial"
                             : "took over only once there was enough to do");
  return SQUALL_OK;
}

static squall_status begin(sq_gridder *g, sq_workload workload, sq_tile_result *const *cached,
                           squall_job *job) {
  const sq_plan *plan = workload.plan;
  workload.tiles = g->tiles = malloc(plan->tile_count * sizeof *g->tiles);
  if (!g->tiles)
    return SQ_NO_MEMORY(job);
  for (size_t tile = 0; tile < plan->tile_count; tile++)
    if (!cached || !cached[tile])
      g->tiles[workload.count++] = tile;
  if (workload.count == 0)
    return SQUALL_OK;
  if (g->choice == UNTRIED)
    SQ_TRY(try_device(g, &workload, job));
  g->used_cpu |= g->choice != ON_DEVICE;
  return g->choice == ON_DEVICE ? sq_gpu_mosaic_begin(&g->device, plan, workload.merge, g->tiles,
                                                      workload.count, &g->mosaic, job)
                                : SQUALL_OK;
}

void sq_gridder_begin(sq_gridder *g, const sq_plan *plan, squall_merge merge,
                      sq_tile_result *const *cached, int threads) {
  squall_job job = {0};
  if (g && g->choice != ON_CPU && !g->failed && !plan->empty)
    succeeds(g, begin(g, (sq_workload){plan, merge, .threads = threads}, cached, &job), &job);
}

bool sq_gridder_fill(sq_gridder *g, size_t tile, const sq_block *block, int *top) {
  if (!g || !g->mosaic || g->failed)
    return false;
  squall_job job = {0};
  return succeeds(g, sq_gpu_mosaic_fill(g->mosaic, tile, block, top, &job), &job);
}

void sq_gridder_end(sq_gridder *g) {
  if (!g)
    return;
  sq_gpu_mosaic_end(g->mosaic);
  free(g->tiles);
  g->mosaic = NULL;
  g->tiles = NULL;
}

sq_gridder_report sq_gridder_describe(const sq_gridder *g) {
  if (g && g->choice == ON_DEVICE && !g->used_cpu && !g->failed)
    return (sq_gridder_report){sq_backend_name(g->device.backend),
                               g->device.card.kind != SQ_NOT_A_GPU, "", NULL};
  if (g && g->failed)
    return (sq_gridder_report){"cpu", false, "", g->first_failure.message};
  return (sq_gridder_report){"cpu", false, g ? g->note : "", NULL};
}
