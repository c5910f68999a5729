/* How much a code shows is measured by the integral of the extinction up to it. That suits any
 * transfer function: a ramp, a step, or a thin spike. */
#include "render/pinpoints.h"

#include <stdlib.h>

/* Rays have found a part if the integral up to their highest code is this fraction of the part's.
 * With the usual ramp for reflectivity, that is within 5 dB of a 60 dBZ core. */
#define FOUND 0.7F

/* A part is too faint to hold a pinpoint if its optical depth, along its shortest edge, must be
 * under this. */
#define FAINT 0.1F

enum { NODES_TO_A_TASK = 64 };

typedef struct {
  const sq_scene *scene;
  sq_sparse *sparse;
  /* For a part whose highest code falls in each bin: the code that some ray must have met, and the
   * highest extinction that it can have. */
  float least_peak[SQ_TRANSFER_BINS], densest[SQ_TRANSFER_BINS];
} search;

bool sq_can_guard_pinpoints(const sq_scene *scene) {
  /* If the lowest code shows, as in velocity, a pinpoint can be a trough. Between two clipping
   * planes, it can be a sliver of any part. */
  const sq_cast_params *p = &scene->params;
  return (p->mode == SQ_MODE_COMPOSITE || p->mode == SQ_MODE_LIT) && p->clip_count == 0 &&
         scene->table->seen[1] == 0;
}

bool sq_sparse_begin(sq_sparse *s, const sq_scene *scene) {
  const size_t width = (size_t)scene->params.width, height = (size_t)scene->params.height;
  s->columns = (scene->params.width - 1) / SQ_SPARSE_COLUMNS + 1;
  s->rows = (scene->params.height - 1) / SQ_SPARSE_ROWS + 1;
  const size_t rays = (size_t)s->columns * (size_t)s->rows;
  if (!SQ_RESERVE(s->colours, s->capacities[0], rays) ||
      !SQ_RESERVE(s->findings, s->capacities[1], rays) ||
      !SQ_RESERVE(s->reached, s->capacities[2], scene->cut->count) ||
      !SQ_RESERVE(s->wanted, s->capacities[3], width * height))
    return false;
  for (size_t i = 0; i < scene->cut->count; i++)
    atomic_init(&s->reached[i].noted, false);
  /* The pixels past the last sparse ray have no neighbour on one side. */
  const size_t last_column = (size_t)(s->columns - 1) * SQ_SPARSE_COLUMNS,
               last_row = (size_t)(s->rows - 1) * SQ_SPARSE_ROWS;
  memset(s->wanted, 1, width * height);
  for (size_t row = 0; row <= last_row; row++)
    memset(s->wanted + row * width, 0, last_column + 1);
  return true;
}

void sq_sparse_free(sq_sparse *sparse) {
  free(sparse->colours);
  free(sparse->findings);
  free(sparse->reached);
  free(sparse->wanted);
  *sparse = (sq_sparse){0};
}

void sq_note_reached(sq_reached *reached, const sq_slot *slot) {
  if (atomic_exchange(&reached->noted, true))
    return;
  reached->node = slot->node;
  memcpy(reached->part_max, slot->part_max, sizeof reached->part_max);
}

static void tabulate(search *s) {
  const sq_lookup *table = s->scene->table;
  const sq_cast_params *p = &s->scene->params;
  const float *integrals = table->integrals;
  float densest = 0;
  for (int bin = 0, least = 0; bin < SQ_TRANSFER_BINS; bin++) {
    while (least < bin && integrals[least + 1] <= FOUND * integrals[bin])
      least++;
    densest = fmaxf(densest, integrals[bin] - integrals[SQ_MAX(bin - 1, 0)]);
    /* A ray must also have gone into each shell that the part reaches right through. */
    float place = (float)least;
    for (const sq_shell *shell = p->shells; shell < p->shells + p->shell_count; shell++)
      if ((float)bin + 0.5F >= shell->start + 1 / shell->per_bin) {
        place = fmaxf(place, shell->start + 0.5F / shell->per_bin - 0.5F);
        densest = INFINITY;
      }
    s->least_peak[bin] = (place - table->bin_bias) / table->bin_gain;
    s->densest[bin] = densest;
  }
}

static int bin_of(const sq_lookup *table, unsigned code) {
  const float place = (float)code * table->bin_gain + table->bin_bias + 0.5F;
  return (int)SQ_CLAMP(place, 0, SQ_TRANSFER_BINS - 1);
}

/* Returns whether the sparse rays in an outline account for a highest code: one of them met about
 * as much, or all of them ended in front of it. */
static bool is_accounted_for(const search *s, const sq_outline *outline, int bin) {
  const int *p = outline->pixels;
  const sq_sparse *sparse = s->sparse;
  bool any = false, hidden = true;
  for (int y = (p[2] + SQ_SPARSE_ROWS - 1) / SQ_SPARSE_ROWS; y <= p[3] / SQ_SPARSE_ROWS; y++)
    for (int x = (p[0] + SQ_SPARSE_COLUMNS - 1) / SQ_SPARSE_COLUMNS; x <= p[1] / SQ_SPARSE_COLUMNS;
         x++) {
      const sq_finding found = sparse->findings[(size_t)y * sparse->columns + x];
      if (found.peak > s->least_peak[bin])
        return true;
      any = true;
      hidden &= found.reach < outline->near;
    }
  return any && hidden;
}

/* Threads may mark one pixel at once, which is harmless. */
static void want(const search *s, const int p[4]) {
  const sq_cast_params *params = &s->scene->params;
  for (int row = SQ_MAX(p[2], 0); row <= SQ_MIN(p[3], params->height - 1); row++)
    for (int column = SQ_MAX(p[0], 0); column <= SQ_MIN(p[1], params->width - 1); column++)
      __atomic_store_n(&s->sparse->wanted[(size_t)row * params->width + column], 1,
                       __ATOMIC_RELAXED);
}

static void guard(const search *s, const sq_outline *outline, int bin) {
  if (!is_accounted_for(s, outline, bin))
    want(s, outline->pixels);
}

/* A ray whose highest code is within a shell's thickness of the shell has its outline close by. */
static void guard_grazes(const search *s) {
  const sq_cast_params *p = &s->scene->params;
  const sq_sparse *sparse = s->sparse;
  for (const sq_shell *shell = p->shells; shell < p->shells + p->shell_count; shell++)
    for (int y = 0; y < sparse->rows; y++)
      for (int x = 0; x < sparse->columns; x++) {
        const float peak = sparse->findings[(size_t)y * sparse->columns + x].peak;
        if (fabsf(peak * p->bin_gain + p->bin_bias - shell->start) * shell->per_bin < 1)
          want(s, (int[]){(x - 1) * SQ_SPARSE_COLUMNS + 1, (x + 1) * SQ_SPARSE_COLUMNS - 1,
                          (y - 1) * SQ_SPARSE_ROWS + 1, (y + 1) * SQ_SPARSE_ROWS - 1});
      }
}

static void guard_parts(const search *s, const sq_reached *reached) {
  const sq_scene *scene = s->scene;
  const sq_grid *grid = &scene->tree->head.grid;
  const sq_address address = sq_address_of(scene->tree->nodes[reached->node].key);
  double voxel[3], shortest = INFINITY;
  for (int axis = 0; axis < 3; axis++) {
    voxel[axis] = 1 << sq_shift(grid, address.level, axis);
    shortest = fmin(shortest, sq_voxel_edge(grid, &scene->eye, address.level, axis));
  }
  const double faint = FAINT / (SQ_PART * shortest * scene->params.per_unit);
  for (int part = 0; part < SQ_BRICK_PARTS; part++) {
    const int bin = bin_of(scene->table, reached->part_max[part]);
    if (s->densest[bin] < faint)
      continue;
    /* The filter spreads a voxel as far as the centres of its neighbours. The first voxel of a
     * brick is its apron. */
    const int at[3] = {part / SQ_PARTS % SQ_PARTS, part / SQ_PARTS / SQ_PARTS, part % SQ_PARTS};
    double box[6];
    for (size_t axis = 0; axis < 3; axis++) {
      box[2 * axis] = (address.at[axis] * SQ_CORE + at[axis] * SQ_PART - 1.5) * voxel[axis];
      box[2 * axis + 1] = box[2 * axis] + (SQ_PART + 1) * voxel[axis];
    }
    sq_outline outline;
    if (sq_outline_of(&scene->eye, &scene->params, box, &outline))
      guard(s, &outline, bin);
  }
}

/* A cut node that no sparse ray went through is hidden, unless it is so thin that it fits between
 * them. */
static void guard_thin_node(const search *s, const sq_cut_node *cut_node) {
  const int *p = cut_node->pixels;
  if (p[1] - p[0] < 4 * SQ_SPARSE_COLUMNS || p[3] - p[2] < 4 * SQ_SPARSE_ROWS)
    guard(s, &(sq_outline){{p[0], p[1], p[2], p[3]}, cut_node->near, cut_node->far},
          bin_of(s->scene->table, s->scene->tree->nodes[cut_node->node].max));
}

static squall_status guard_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread, (void)job;
  const search *s = context;
  const sq_tree_cut *cut = s->scene->cut;
  for (size_t i = item * NODES_TO_A_TASK; i < SQ_MIN((item + 1) * NODES_TO_A_TASK, cut->count); i++)
    if (s->sparse->reached[i].noted)
      guard_parts(s, &s->sparse->reached[i]);
    else
      guard_thin_node(s, &cut->cut_nodes[i]);
  return SQUALL_OK;
}

squall_status sq_find_pinpoints(sq_sparse *sparse, const sq_scene *scene, squall_job *job) {
  search s = {.scene = scene, .sparse = sparse};
  tabulate(&s);
  guard_grazes(&s);
  return sq_parallel(job, NULL, (scene->cut->count + NODES_TO_A_TASK - 1) / NODES_TO_A_TASK,
                     guard_task, &s);
}
