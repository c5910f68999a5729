/* Draws a frame: it checks the request, makes the tree cut, and hands that to a back end. */
#include "geo/geodesy.h"
#include "grid/info.h"
#include "render/cpu.h"
#include "render/gpu.h"
#include "render/ground.h"
#include "render/lit.h"
#include "render/request.h"
#include "tree/two_field.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct squall_renderer {
  sq_gpu_backend *gpu;
  char why_not[300];      /* This says why there is no GPU back end, once that is known. */
  bool lost;              /* There was a GPU back end, and it failed. */
  squall_backend backend; /* The three members above hold for this back end and device. */
  int device;
  squall_tree *two_field;
  sq_lit lit;
  sq_tree_cut cut;
  squall_render_report report;
  sq_cpu_backend cpu;
  sq_lookup table;
};

squall_render_options squall_render_defaults(void) {
  return (squall_render_options){.quality = 1,
                                 .pool_bytes = (size_t)256 << 20,
                                 .sun_azimuth_deg = 250,
                                 .sun_elevation_deg = 45,
                                 .ground_shadows = 1};
}

squall_renderer *squall_renderer_create(void) {
  squall_renderer *renderer = calloc(1, sizeof *renderer);
  if (renderer) {
    renderer->cpu.isa = sq_choose_isa();
    renderer->report.backend = sq_isa_name(renderer->cpu.isa);
    renderer->report.backend_note = "";
  }
  return renderer;
}

void squall_renderer_destroy(squall_renderer *renderer) {
  if (!renderer)
    return;
  sq_gpu_destroy(renderer->gpu);
  sq_cpu_free(&renderer->cpu);
  sq_cut_free(&renderer->cut);
  sq_lit_free(&renderer->lit);
  squall_tree_release(renderer->two_field);
  free(renderer);
}

squall_render_report squall_renderer_report(const squall_renderer *renderer) {
  return renderer->report;
}

static squall_status check_look(const squall_view *view, const squall_render_options *options,
                                squall_job *job) {
  if (options->look == SQUALL_CLASSIC)
    return SQUALL_OK;
  if (options->look != SQUALL_LIT)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such look");
  if (!(options->sun_elevation_deg >= 10 && options->sun_elevation_deg <= 90) ||
      !isfinite(options->sun_azimuth_deg))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the sun must stand from 10 to 90 degrees high");
  if (!(options->ground_shadows >= 0 && options->ground_shadows <= 1))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the shadows on the ground must be from 0 to 1");
  if (options->part_clip_count < 0 || options->part_clip_count > view->clip_count)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the view has fewer clipping planes than its part");
  return SQUALL_OK;
}

static squall_status check(const squall_view *view, const squall_transfer *transfer,
                           const squall_render_options *options, squall_job *job) {
  SQ_TRY(sq_check_request(view, transfer, job));
  SQ_TRY(check_look(view, options, job));
  if (!(options->quality >= 0.1 && options->quality <= 8))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the quality must be from 0.1 to 8");
  if ((unsigned)options->blend > SQUALL_ISOSURFACES ||
      (unsigned)options->surface_count > SQUALL_MOST_SURFACES)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such blend, or more than %d isosurfaces",
                   SQUALL_MOST_SURFACES);
  for (int i = 0; i < options->surface_count; i++)
    if (!isfinite(options->surfaces[i]))
      return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the value of an isosurface is not finite");
  if (options->color_tree && (!options->colors || options->blend == SQUALL_MAXIMUM_INTENSITY))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "a second field needs colours, and cannot be drawn by maximum intensity");
  if (options->color_tree)
    SQ_TRY(sq_check_request(view, options->colors, job));
  return sq_check_backend(options->backend, options->device, job);
}

static void drop_gpu(squall_renderer *renderer) {
  sq_gpu_destroy(renderer->gpu);
  renderer->gpu = NULL;
}

/* A device that has failed is tried again only if the user chooses anew. */
static squall_status choose_backend(squall_renderer *renderer, squall_backend backend, int device,
                                    squall_job *job) {
  if (backend != renderer->backend || device != renderer->device) {
    drop_gpu(renderer);
    renderer->why_not[0] = 0;
    renderer->lost = false;
    renderer->backend = backend;
    renderer->device = device;
  }
  if (backend == SQUALL_BACKEND_CPU || renderer->gpu || renderer->lost)
    return SQUALL_OK;
  if (!renderer->why_not[0] && sq_gpu_create(backend, device, &renderer->gpu, job) != SQUALL_OK)
    snprintf(renderer->why_not, sizeof renderer->why_not, "%.299s", job->message);
  if (renderer->gpu)
    sq_cpu_free(&renderer->cpu);
  return renderer->gpu || !sq_insists_on_device(backend, device)
             ? SQUALL_OK
             : sq_refuse_device(backend, device, renderer->why_not, job);
}

static squall_status draw(squall_renderer *renderer, const sq_scene *scene,
                          const squall_render_options *options, squall_job *job) {
  squall_render_report *report = &renderer->report;
  if (renderer->gpu) {
    report->backend = sq_backend_name(sq_gpu_device(renderer->gpu)->backend);
    report->backend_note = sq_gpu_device(renderer->gpu)->card.name;
    squall_status status =
        sq_gpu_draw(renderer->gpu, scene, options->device_pool_bytes, report, job);
    if (status != SQUALL_NO_DEVICE && status != SQUALL_NO_MEMORY)
      return status;
    drop_gpu(renderer);
    renderer->lost = true;
    snprintf(renderer->why_not, sizeof renderer->why_not, "%.299s", job->message);
    sq_warn(job, "the GPU has failed, so the CPU draws from now on: %s", renderer->why_not);
  }
  report->backend = sq_isa_name(renderer->cpu.isa);
  report->backend_note = renderer->why_not;
  return sq_cpu_draw(&renderer->cpu, scene, options->pool_bytes, report, job);
}

static squall_status aim(const squall_view *view, sq_scene *scene, squall_job *job) {
  const sq_head *head = &scene->tree->head;
  if (view->globe == 0)
    return sq_aim(view, &head->grid, &scene->eye, &scene->params, job);
  if (!sq_is_radar(&head->info) || !(view->globe >= 1e-3 && view->globe <= 1e4))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the globe is for radar, at an exaggeration from 0.001 to 10000");
  sq_grid grid = head->grid;
  grid.voxel[2] *= view->globe;
  SQ_TRY(sq_aim(view, &grid, &scene->eye, &scene->params, job));
  /* On the grid of a Pacific map, the centre has another longitude than on the earth. */
  const double centre = -grid.origin[0] / (grid.voxel[0] * SQ_EARTH_SIDE);
  const squall_map on_grid = {head->info.map.latitude_deg,
                              sq_mercator_inverse(centre, 0).longitude_deg};
  return sq_eye_on_globe(view, &on_grid, &scene->eye, &scene->params)
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the camera is too far from the globe");
}

/* Puts the two-field tree in the place of the other, if there is a second field. */
static squall_status join_fields(squall_renderer *renderer, squall_tree **tree,
                                 squall_tree *colours, squall_job *job) {
  if (!renderer->two_field || !sq_two_field_is_of(renderer->two_field, *tree, colours)) {
    squall_tree_release(renderer->two_field);
    renderer->two_field = NULL;
    if (colours)
      SQ_TRY(sq_two_field_tree(*tree, colours, &renderer->two_field, job));
  }
  *tree = colours ? renderer->two_field : *tree;
  return SQUALL_OK;
}

static sq_mode mode_of(const squall_render_options *options) {
  if (options->look == SQUALL_LIT && options->blend != SQUALL_MAXIMUM_INTENSITY)
    return options->color_tree ? SQ_MODE_LIT_TWO_FIELD : SQ_MODE_LIT;
  if (options->blend != SQUALL_COMPOSITE)
    return options->blend == SQUALL_ISOSURFACES ? SQ_MODE_SURFACES : SQ_MODE_MAXIMUM;
  return options->color_tree ? SQ_MODE_TWO_FIELD
         : options->shade    ? SQ_MODE_SHADED
                             : SQ_MODE_COMPOSITE;
}

/* Returns the distance between samples, in voxels. Gradients and maxima need two to a voxel. */
static float step_of(const squall_render_options *options) {
  const bool halves =
      options->blend != SQUALL_COMPOSITE || (options->shade && options->look == SQUALL_CLASSIC);
  return (float)((halves ? 0.5 : 1) / fmax(options->quality, 1));
}

squall_status squall_render(squall_renderer *renderer, squall_tree *tree, const squall_view *view,
                            const squall_transfer *transfer, const squall_render_options *options,
                            uint8_t *rgba, squall_job *job) {
  SQ_TRY(check(view, transfer, options, job));
  squall_tree *shape = tree;
  SQ_TRY(join_fields(renderer, &tree, options->color_tree, job));
  sq_lookup *table = &renderer->table;
  sq_lookup_update(table, tree, transfer, options);
  sq_scene scene = {
      tree, table, &renderer->cut,
      /* A frame of two fields never hurries, since no coarser brick can stand in for colours. */
      .hurry = options->hurry && !options->color_tree, .exact = options->quality > 1,
      .params = {.rgba = rgba,
                 .mode = mode_of(options),
                 .shade = options->shade,
                 .two_field = options->color_tree != NULL,
                 .wide = tree->head.encoding.bits == 16,
                 .step = step_of(options),
                 .plane_spacing = (float)(1 / round(fmax(options->quality, 1))),
                 .table = table->entries,
                 .sampling = sq_lookup_sampling(table),
                 .bin_gain = table->bin_gain,
                 .bin_bias = table->bin_bias + 0.5F,
                 .specular = (float)fmin(fmax(options->specular, 0), 1),
                 .per_unit = (float)(1 / transfer->unit_distance)}};
  sq_lookup_surfaces(table, options, &scene.params);
  SQ_TRY(aim(view, &scene, job));
  if (options->look == SQUALL_LIT && options->blend == SQUALL_MAXIMUM_INTENSITY)
    sq_eye_for_peaks(&tree->head.grid, &scene.eye);
  if (!sq_cut_tree(tree, &scene.eye, &scene.params, table, options->quality, &renderer->cut))
    return SQ_NO_MEMORY(job);
  if (view->globe != 0)
    sq_cut_slabs(&renderer->cut, &scene.eye, &scene.params.globe);
  sq_cut_outline(&renderer->cut, renderer->report.pixels);
  if (options->look == SQUALL_LIT)
    SQ_TRY(sq_light_scene(&renderer->lit, shape, view, options, &scene, job));
  else
    sq_lit_free(&renderer->lit);
  if (!scene.exact)
    sq_find_strides(&tree->head.grid, &scene.eye, &scene.params, table, scene.strides);
  /* The old note may belong to a GPU back end that is about to go. */
  renderer->report.backend_note = "";
  SQ_TRY(choose_backend(renderer, options->backend, options->device, job));
  SQ_TRY(draw(renderer, &scene, options, job));
  return sq_has_light(&scene) && options->ground_shadows > 0
             ? sq_shade_ground(&scene, &renderer->lit.light, options->ground_shadows,
                               renderer->report.pixels, job)
             : SQUALL_OK;
}
