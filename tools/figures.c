/* A figure is the ground, the storms or a plan view, the lines and labels, and then the words. */
#include "figures.h"

#include "base/base.h"
#include "figure/chart.h"
#include "figure/plan_view.h"
#include "figure/tracks.h"
#include "picture.h"
#include "render/defaults.h"
#include "squall/time.h"
#include "tree/tree.h"

#include <math.h>
#include <stdlib.h>

/* No two tilts of a pattern are twice this far apart. */
#define NEAREST_TILT_DEG 3.0

/* Reflectivity is always loaded, since the camera is aimed by it. A plan view reads its own field.
 */
static squall_status load_step(plotting *p, int step) {
  if (step == p->loaded)
    return SQUALL_OK;
  sq_release_trees(p->trees);
  p->loaded = step;
  const squall_fields fields =
      1U << SQUALL_REFLECTIVITY |
      (p->view.chosen == VIEW_PLAN ? 0 : 1U << p->r.field | 1U << p->r.opacity_field);
  return sq_dataset_trees(p->dataset, step, fields, p->trees, &p->s.job);
}

/* Widens a box and raises a peak by one step's reflectivity. */
static squall_status survey_step(plotting *p, int step, double box[6], double *peak) {
  SQ_TRY(load_step(p, step));
  const squall_tree *tree = p->trees[SQUALL_REFLECTIVITY];
  double own[6], own_peak = NAN;
  if (tree)
    SQ_TRY(squall_tree_peak(tree, &own_peak, &p->s.job));
  if (isnan(own_peak))
    return SQUALL_OK;
  SQ_TRY(sq_storm_box(tree, own_peak, own, &p->s.job));
  for (int side = 0; side < 6; side++)
    box[side] = side % 2 ? fmax(box[side], own[side]) : fmin(box[side], own[side]);
  *peak = fmax(*peak, own_peak);
  return SQUALL_OK;
}

static void choose_scales(plotting *p, double peak) {
  const request *r = &p->r;
  const squall_palette_kind kind = (squall_palette_kind)r->palette.chosen;
  squall_palette palette = squall_palette_lit(r->opacity_field, kind, r->options.blend, peak);
  if (r->opacity_field == SQUALL_REFLECTIVITY)
    sq_drop_veil(&palette);
  p->opacity = squall_palette_transfer(&palette, p->rgba[0]);
  palette = squall_palette_lit(r->field, kind, r->options.blend, peak);
  p->colors = squall_palette_transfer(&palette, p->rgba[1]);
  if (sq_is_product(p->plan.quantity))
    palette = sq_palette_of(p->plan.quantity, kind);
  p->flat_colors = squall_palette_transfer(&palette, p->rgba[2]);
  for (size_t i = 0; i < SQUALL_PALETTE_SAMPLES; i++)
    p->rgba[2][4 * i + 3] = 1;
}

/* Puts the sides of the region that was asked for in the place of a box's. */
static squall_status frame_region(plotting *p, double box[6]) {
  const double *region = p->region_deg, *covered = p->info.coverage_km;
  for (int end = 0; end < 2; end++) {
    double xy[2];
    squall_map_project(&p->info.map, region[2 + end], remainder(region[end], 360), xy);
    box[end] = xy[0];
    box[2 + end] = xy[1];
  }
  if (box[0] >= box[1])
    return SQ_FAIL(&p->s.job, SQUALL_BAD_ARGUMENT, "--region must give west before east");
  if (box[0] > covered[1] || box[1] < covered[0] || box[2] > covered[3] || box[3] < covered[2])
    return SQ_FAIL(&p->s.job, SQUALL_BAD_INPUT, "%s: the region %g,%g,%g,%g lies outside the data",
                   p->s.inputs[0], region[0], region[1], region[2], region[3]);
  return SQUALL_OK;
}

/* Chooses the camera and the scales. The last, the middle and the first step stand for a series. */
static squall_status compose(plotting *p) {
  const request *r = &p->r;
  double box[6] = {NAN, NAN, NAN, NAN, NAN, NAN}, peak = NAN;
  for (int i = 2; i >= 0; i--) {
    const int step = (p->info.step_count - 1) * i / 2;
    if (step != p->loaded)
      SQ_TRY(survey_step(p, step, box, &peak));
  }
  if (isnan(peak))
    sq_covered_box(p->info.coverage_km, box);
  if (!isnan(p->region_deg[0]))
    SQ_TRY(frame_region(p, box));
  if (p->view.chosen == VIEW_PLAN)
    box[5] = box[4];
  choose_scales(p, peak);
  const double aspect = (double)r->size[0] / r->size[1];
  const double tilt_deg = isnan(r->tilt_deg) ? sq_figure_tilt(box) : r->tilt_deg;
  squall_camera camera = sq_figure_camera(&p->frame, box, tilt_deg, aspect);
  if (!isnan(r->clip_box[0])) {
    squall_frame_bounds(&p->frame, box, box);
    clip_box_to_request(r, box);
    camera = squall_camera_fit(box, tilt_deg, aspect);
  }
  if (p->follow.wanted && isnan(p->region_deg[0]) && isnan(r->clip_box[0])) {
    const sq_pin pin = sq_pin_at(&p->follow.tracks, p->follow.track, p->follow.time_ms, &p->frame);
    sq_close_in(&camera, &pin);
  }
  p->camera = camera;
  return SQUALL_OK;
}

squall_status begin_figures(plotting *p) {
  const request *r = &p->r;
  p->loaded = -1;
  p->frame = (squall_frame){p->info.map, r->exaggeration, r->globe};
  const sq_geography_options map = {p->frame, p->info, p->natural_earth, p->shapefiles.count,
                                    p->shapefiles.paths};
  if (p->view.chosen != VIEW_SECTION)
    SQ_TRY(sq_geography_read(&map, &p->geography, &p->s.job));
  const size_t bytes = 4 * (size_t)r->size[0] * (size_t)r->size[1];
  p->sheet = (sq_sheet){.whole = {r->size[0], r->size[1]},
                        .light = is_light(r->background.chosen),
                        .rgba = malloc(bytes)};
  p->layer = malloc(bytes);
  p->renderer = squall_renderer_create();
  const bool flat = p->view.chosen == VIEW_PLAN;
  p->plan_view = flat ? sq_plan_view_create(p->dataset) : NULL;
  if (!p->sheet.rgba || !p->layer || !p->renderer || (flat && !p->plan_view))
    return out_of_memory(&p->s);
  if (p->view.chosen != VIEW_3D)
    SQ_TRY(sq_check_source(p->dataset, p->plan.quantity, &p->s.job));
  return compose(p);
}

void end_figures(plotting *p) {
  sq_release_trees(p->trees);
  sq_tracks_free(&p->follow.tracks);
  sq_plan_view_destroy(p->plan_view);
  squall_renderer_destroy(p->renderer);
  sq_geography_free(p->geography);
  free(p->sheet.rgba);
  free(p->layer);
}

static squall_status lacks_field(plotting *p, int step) {
  return SQ_FAIL(&p->s.job, SQUALL_BAD_INPUT, "%s: there is no %s at %s", p->s.inputs[0],
                 squall_field_name(sq_source_field(p->plan.quantity)),
                 squall_time_format(squall_dataset_time(p->dataset, step)).text);
}

static squall_status draw_section(plotting *p, int step, sq_subject *subject) {
  SQ_TRY(load_step(p, step));
  subject->tree = p->trees[p->r.field];
  if (!subject->tree)
    return lacks_field(p, step);
  sq_section *section;
  SQ_TRY(sq_section_cut(subject->tree, p->ends, p->ends + 2, &section, &p->s.job));
  sq_radar_tilts tilts;
  const int site = sq_nearest_site(p->dataset, step, section);
  const squall_status status =
      p->beams ? sq_dataset_tilts(p->dataset, step, site, &tilts, &p->s.job) : SQUALL_OK;
  const sq_chart chart = {section, subject->tree, p->beams ? &tilts : NULL, p->knots};
  if (status == SQUALL_OK)
    sq_draw_chart(&p->sheet, &chart, &p->flat_colors);
  free(section);
  return status;
}

static squall_status update_plan_view(plotting *p, int step) {
  SQ_TRY(sq_plan_view_update(p->plan_view, step, &p->plan, &p->s.job));
  const sq_plan_content *content = sq_plan_view_content(p->plan_view);
  if (!content->any && p->info.step_count == 1)
    return lacks_field(p, step);
  if (fabs(content->request.elevation_deg - p->plan.elevation_deg) > NEAREST_TILT_DEG &&
      p->plan.elevation_deg > 0)
    return SQ_FAIL(&p->s.job, SQUALL_BAD_INPUT,
                   "%s: there is no tilt near %g degrees. The nearest is at %.1f", p->s.inputs[0],
                   p->plan.elevation_deg, content->request.elevation_deg);
  return SQUALL_OK;
}

/* Chooses the trees of the storms. Without reflectivity, a field gives its own opacity. */
static squall_tree *choose_shape(plotting *p, sq_subject *subject) {
  squall_tree *const *trees = p->trees;
  request *r = &p->r;
  const bool painted = r->opacity_field != r->field && trees[r->opacity_field] && trees[r->field];
  r->options.color_tree = painted ? trees[r->field] : NULL;
  r->options.colors = &p->colors;
  subject->opacity = painted ? &p->opacity : &p->colors;
  subject->options = &r->options;
  return trees[painted ? r->opacity_field : r->field];
}

static squall_status draw_tracks(plotting *p, int64_t time_ms, sq_rectangle legend) {
  sq_marks marks;
  const sq_mark_choice which = {p->follow.track, p->all_tracks ? 0 : INFINITY};
  const squall_status status =
      sq_mark_tracks(&p->follow.tracks, time_ms, which, &p->frame, &marks, &p->s.job);
  if (status == SQUALL_OK && marks.count > 0)
    sq_draw_tracks(&p->sheet, &marks, p->frame.globe, legend);
  sq_marks_free(&marks);
  return status;
}

static squall_status draw_map(plotting *p, int step, sq_subject *subject) {
  const bool plan = p->view.chosen == VIEW_PLAN;
  if (plan)
    SQ_TRY(update_plan_view(p, step));
  SQ_TRY(load_step(p, step));
  squall_tree *shape = plan ? NULL : choose_shape(p, subject);
  subject->tree = plan ? p->trees[SQUALL_REFLECTIVITY] : shape;
  subject->plan = plan ? sq_plan_view_content(p->plan_view) : NULL;
  const squall_transfer *scale = plan ? &p->flat_colors : &p->colors;
  sq_sheet layer = p->sheet;
  layer.rgba = NULL;
  const sq_rectangle legend = sq_draw_legend(&layer, p->plan.quantity, scale, p->knots);
  layer.rgba = p->layer;
  const size_t pixels = (size_t)p->r.size[0] * (size_t)p->r.size[1];
  sq_draw_ground(&p->sheet, p->geography, subject, &legend, 1);
  if (plan) {
    const sq_plan_layer flat = {subject->plan, p->frame, sq_ground_height_m(&p->info)};
    SQ_TRY(sq_draw_plan_view(&layer, &flat, scale, &p->s.job));
  } else if (shape) {
    SQ_TRY(squall_render(p->renderer, shape, &layer.view, subject->opacity, subject->options,
                         p->layer, &p->s.job));
  }
  if (plan || shape)
    sq_lay_over(p->layer, p->sheet.rgba, pixels);
  if (plan || p->r.options.blend == SQUALL_MAXIMUM_INTENSITY) {
    sq_subject marks = *subject;
    marks.parts &= ~(unsigned)SQ_PART_LAND;
    sq_draw_ground(&layer, p->geography, &marks, &legend, 1);
    sq_lay_over(p->layer, p->sheet.rgba, pixels);
  }
  SQ_TRY(draw_tracks(p, subject->time_ms, legend));
  sq_draw_legend(&p->sheet, p->plan.quantity, scale, p->knots);
  sq_draw_caption(&p->sheet, subject);
  return SQUALL_OK;
}

squall_status draw_figure(plotting *p, int step, sq_caption_words *words) {
  if (p->follow.wanted)
    follow_to(&p->follow, squall_dataset_time(p->dataset, step), &p->frame, &p->camera, &p->r,
              p->ends);
  SQ_TRY(aim_view(&p->r, p->camera, true, &p->frame, &p->sheet.view, &p->s.job));
  sq_subject subject = {p->parts,
                        p->frame,
                        squall_dataset_time(p->dataset, step),
                        .field = sq_quantity_describe(p->plan.quantity).name,
                        .site_count = p->info.site_count,
                        .sites = p->info.sites,
                        .section_ends = isnan(p->ends[0]) ? NULL : p->ends};
  SQ_TRY((p->view.chosen == VIEW_SECTION ? draw_section : draw_map)(p, step, &subject));
  *words = sq_words_for(&subject);
  return SQUALL_OK;
}
