/* Light bricks and bricks of peaks are the pool's derived bricks, so both back ends make them on
 * demand and keep them under the memory budget. */
#include "render/lit.h"

#include "render/shells.h"
#include "tree/peaks.h"

#include <math.h>
#include <stdlib.h>

/* Between frames, the shadows may keep this fraction of the pool's size. */
enum { SHADOW_SHARE = 4 };

void sq_lit_free(sq_lit *lit) {
  sq_light_free(&lit->light);
  squall_tree_release(lit->drawn);
  free(lit->limits);
  *lit = (sq_lit){0};
}

static squall_status read_light(const void *context, int32_t node, sq_brick_reader *reader,
                                squall_job *job) {
  const sq_lit *lit = context;
  return sq_bake_light(&lit->light, lit->drawn, node, reader, job);
}

static squall_status read_peaks(const void *context, int32_t node, sq_brick_reader *reader,
                                squall_job *job) {
  const sq_lit *lit = context;
  return sq_read_peaks(reader, lit->drawn, node, lit->least_peak, job);
}

static void keep_peaks(sq_lit *lit, sq_scene *scene) {
  const unsigned highest = scene->tree->nodes[sq_tree_root(scene->tree)].max;
  unsigned least = 0;
  while (least < highest && !sq_lookup_shows(scene->table, 0, least))
    least++;
  lit->least_peak = (int)least;
  lit->derived = (sq_derived){read_peaks, lit, least};
  scene->peaks = true;
  scene->hurry = false;
}

/* Finds the size in the world of a voxel of level 0. */
static void measure_voxel(const squall_view *view, const sq_grid *grid, double voxel[3]) {
  const double *m = view->model;
  for (int axis = 0; axis < 3; axis++)
    voxel[axis] = hypot(hypot(m[axis], m[4 + axis]), m[8 + axis]) * fabs(grid->voxel[axis]);
  voxel[2] *= view->globe != 0 ? view->globe : 1;
}

squall_status sq_light_scene(sq_lit *lit, squall_tree *shape, const squall_view *view,
                             const squall_render_options *options, sq_scene *scene,
                             squall_job *job) {
  if (lit->drawn != scene->tree) {
    sq_lit_free(lit);
    lit->limits = calloc((size_t)scene->tree->head.node_count, sizeof *lit->limits);
    if (!lit->limits)
      return SQ_NO_MEMORY(job);
    lit->drawn = squall_tree_retain(scene->tree);
  }
  scene->derived = &lit->derived;
  if (options->blend == SQUALL_MAXIMUM_INTENSITY) {
    keep_peaks(lit, scene);
    return SQUALL_OK;
  }
  double voxel[3];
  measure_voxel(view, &shape->head.grid, voxel);
  SQ_TRY(sq_light_update(&lit->light, shape, &scene->table->transfer, options, voxel, job));
  sq_shadows_trim(lit->light.shadows, options->pool_bytes / SHADOW_SHARE);
  lit->derived = (sq_derived){read_light, lit, lit->light.serial};
  for (size_t i = 0; i < scene->cut->count; i++) {
    const int32_t node = scene->cut->cut_nodes[i].node;
    if (!lit->limits[node].known)
      lit->limits[node] = sq_limits_of(shape, sq_address_of(scene->tree->nodes[node].key));
  }
  scene->limits = lit->limits;
  sq_cast_params *params = &scene->params;
  sq_find_shells(scene->table, options, params);
  params->cutaway_count = view->clip_count - options->part_clip_count;
  params->holes_are_unknown = shape->head.encoding.first_blended == SQ_CODE_CLEAR;
  params->caps = sq_scans_volumes(shape);
  return SQUALL_OK;
}
