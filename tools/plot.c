/* squall plot: a finished figure for each time step, with one camera and one scale for all. */
#include "request.h"

#include "base/base.h"
#include "figure/words.h"
#include "picture.h"
#include "render/defaults.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_SHAPEFILES = 32 };

typedef struct {
  const char *paths[MOST_SHAPEFILES];
  int count;
} path_list;

typedef struct {
  session s;
  request r;
  path_list shapefiles;
  const char *natural_earth;
  unsigned parts;

  squall_dataset *dataset;
  squall_dataset_info info;
  squall_frame frame;
  sq_geography *geography;
  squall_renderer *renderer;
  squall_tree *trees[SQUALL_FIELD_COUNT]; /* These are of the step `loaded`. */
  int loaded;
  squall_transfer opacity, colors;
  float opacity_rgba[4 * SQUALL_PALETTE_SAMPLES], color_rgba[4 * SQUALL_PALETTE_SAMPLES];
  sq_sheet sheet;
  uint8_t *storms;
} plotting;

static const char *add_path(const char *text, void *target) {
  path_list *list = target;
  if (list->count == MOST_SHAPEFILES)
    return "given at most 32 times";
  list->paths[list->count++] = text;
  return NULL;
}

static const char *leave_out(const char *text, void *target) {
  /* These are in the order of the parts' bits. */
  choice part = {"land|borders|towns|radars|cone|caption", 0};
  const char *fault = parse_choice(text, &part);
  *(unsigned *)target &= ~(1U << part.chosen);
  return fault;
}

static void release_trees(plotting *p) {
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++) {
    squall_tree_release(p->trees[field]);
    p->trees[field] = NULL;
  }
}

/* Reflectivity is always loaded, since the camera is aimed by it. */
static squall_status load_step(plotting *p, int step) {
  if (step == p->loaded)
    return SQUALL_OK;
  release_trees(p);
  p->loaded = step;
  const squall_fields fields =
      1U << SQUALL_REFLECTIVITY | 1U << p->r.field | 1U << p->r.opacity_field;
  return squall_dataset_trees(p->dataset, step, fields, p->trees, &p->s.job);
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
  const squall_palette_kind kind = (squall_palette_kind)r->palette.chosen;
  squall_palette palette = squall_palette_lit(r->opacity_field, kind, r->options.blend, peak);
  if (r->opacity_field == SQUALL_REFLECTIVITY)
    sq_drop_veil(&palette);
  p->opacity = squall_palette_transfer(&palette, p->opacity_rgba);
  palette = squall_palette_lit(r->field, kind, r->options.blend, peak);
  p->colors = squall_palette_transfer(&palette, p->color_rgba);
  const double aspect = (double)r->size[0] / r->size[1];
  const double tilt_deg = isnan(r->tilt_deg) ? sq_figure_tilt(box) : r->tilt_deg;
  squall_camera camera = sq_figure_camera(&p->frame, box, tilt_deg, aspect);
  if (!isnan(r->clip_box[0])) {
    squall_frame_bounds(&p->frame, box, box);
    clip_box_to_request(r, box);
    camera = squall_camera_fit(box, tilt_deg, aspect);
  }
  return aim_view(r, camera, true, &p->frame, &p->sheet.view, &p->s.job);
}

/* Draws the step that is loaded into the sheet. It may lack any field. */
static squall_status draw_figure(plotting *p, sq_subject *subject) {
  squall_tree *const *trees = p->trees;
  const request *r = &p->r;
  squall_render_options *options = &p->r.options;
  /* Without reflectivity, a field gives its own opacity. */
  const bool painted = r->opacity_field != r->field && trees[r->opacity_field] && trees[r->field];
  squall_tree *shape = trees[painted ? r->opacity_field : r->field];
  options->color_tree = painted ? trees[r->field] : NULL;
  options->colors = &p->colors;
  *subject = (sq_subject){p->parts,
                          p->frame,
                          squall_dataset_time(p->dataset, p->loaded),
                          shape,
                          squall_field_name(r->field),
                          painted ? &p->opacity : &p->colors,
                          options,
                          p->info.site_count,
                          p->info.sites};
  sq_sheet unseen = p->sheet;
  unseen.rgba = NULL;
  const sq_rectangle legend = sq_draw_legend(&unseen, r->field, &p->colors);
  const size_t pixels = (size_t)r->size[0] * (size_t)r->size[1];
  sq_draw_ground(&p->sheet, p->geography, subject, &legend, 1);
  if (shape) {
    SQ_TRY(squall_render(p->renderer, shape, &p->sheet.view, subject->opacity, options, p->storms,
                         &p->s.job));
    sq_lay_over(p->storms, p->sheet.rgba, pixels);
  }
  if (options->blend == SQUALL_MAXIMUM_INTENSITY) {
    sq_subject marks = *subject;
    marks.parts &= ~(unsigned)SQ_PART_LAND;
    unseen.rgba = p->storms;
    sq_draw_ground(&unseen, p->geography, &marks, &legend, 1);
    sq_lay_over(p->storms, p->sheet.rgba, pixels);
  }
  sq_draw_legend(&p->sheet, r->field, &p->colors);
  sq_draw_caption(&p->sheet, subject);
  return SQUALL_OK;
}

/* The frames of a series are numbered before the extension, as in storm_0001.png. */
static bool name_frame(const plotting *p, int step, char path[PATH_MAX]) {
  const char *output = p->r.output;
  const size_t length = strlen(output);
  const int stem =
      (int)(length >= 4 && strcasecmp(output + length - 4, ".png") == 0 ? length - 4 : length);
  const int digits = SQ_MAX(snprintf(NULL, 0, "%d", p->info.step_count), 4);
  return (p->info.step_count == 1 ? snprintf(path, PATH_MAX, "%s", output)
                                  : snprintf(path, PATH_MAX, "%.*s_%0*d%s", stem, output, digits,
                                             step + 1, output + stem)) < PATH_MAX;
}

static squall_status plot_step(plotting *p, int step) {
  char path[PATH_MAX];
  name_frame(p, step, path);
  sq_subject subject;
  SQ_TRY(load_step(p, step));
  SQ_TRY(draw_figure(p, &subject));
  SQ_TRY(write_png(path, p->r.size, p->r.background.chosen, p->sheet.rgba, &p->s.job));
  const sq_caption_words words = sq_words_for(&subject);
  clear_progress();
  printf("%s: %s, %s%s%s\n", path, words.title, words.time, *words.notice ? ". " : "",
         words.notice);
  return SQUALL_OK;
}

static squall_status plot(plotting *p) {
  session *s = &p->s;
  const request *r = &p->r;
  SQ_TRY(squall_dataset_open(s->inputs, s->input_count, &s->dataset, &p->dataset, &s->job));
  p->info = squall_dataset_describe(p->dataset);
  for (int step = 0; step < p->info.step_count; step++) {
    char path[PATH_MAX];
    if (!name_frame(p, step, path))
      return SQ_FAIL(&s->job, SQUALL_WRITE_FAILED, "%.200s: the name is too long", r->output);
    if (!is_free_for_png(path))
      return SQ_FAIL(&s->job, SQUALL_WRITE_FAILED,
                     "%s: this is no PNG picture, and will not be overwritten", path);
  }
  p->frame = (squall_frame){p->info.map, r->exaggeration, r->globe};
  const sq_geography_options map = {p->frame, p->info, p->natural_earth, p->shapefiles.count,
                                    p->shapefiles.paths};
  SQ_TRY(sq_geography_read(&map, &p->geography, &s->job));
  const size_t bytes = 4 * (size_t)r->size[0] * (size_t)r->size[1];
  p->sheet = (sq_sheet){.whole = {r->size[0], r->size[1]},
                        .light = is_light(r->background.chosen),
                        .rgba = malloc(bytes)};
  p->storms = malloc(bytes);
  p->renderer = squall_renderer_create();
  if (!p->sheet.rgba || !p->storms || !p->renderer)
    return out_of_memory(s);
  SQ_TRY(compose(p));
  for (int step = 0; step < p->info.step_count; step++)
    SQ_TRY(plot_step(p, step));
  return SQUALL_OK;
}

static int run(int argc, char **argv) {
  plotting p = {.r = default_request(), .parts = SQ_ALL_PARTS, .loaded = -1};
  request *r = &p.r;
  r->mode.names = "volume|mip";
  r->tilt_deg = NAN;
  choice view = {"3d", 0};
  option options[] = {
      [PICTURE_OPTIONS] = {"view", view.names, "the kind of figure (3d)", parse_choice, &view},
      {"mode", r->mode.names, "mip is the composite, seen from above (volume)", parse_choice,
       &r->mode},
      {"shapefile", "FILE.shp", "also draw these lines, such as counties; may be repeated",
       add_path, &p.shapefiles},
      {"natural-earth", "FOLDER", "of the shapefiles of land, borders and towns (Debian's)",
       parse_text, (void *)&p.natural_earth},
      {"without", "PART", "land, borders, towns, radars, cone or caption; may be repeated",
       leave_out, &p.parts}};
  list_picture_options(r, options);
  start_session(&p.s, &plot_command, GRIDS_INPUT, options, COUNT(options), argc, argv);
  const bool composite = r->mode.chosen == MIP;
  if (r->opacity_field == SQUALL_FIELD_COUNT && !composite && r->options.surface_count == 0)
    r->opacity_field = SQUALL_REFLECTIVITY;
  if (composite && isnan(r->tilt_deg) && isnan(r->position[0])) {
    r->tilt_deg = 90;
    r->parallel = true;
  }
  r->options.look = SQUALL_LIT;
  const int refusal = settle_request(&p.s, r);
  if (refusal != 0)
    return refusal;
  const squall_status status = plot(&p);
  release_trees(&p);
  squall_renderer_destroy(p.renderer);
  sq_geography_free(p.geography);
  squall_dataset_close(p.dataset);
  free(p.sheet.rgba);
  free(p.storms);
  return finish(&p.s, status);
}

const subcommand plot_command = {"plot",
                                 "INPUT... -o OUT.png [--view 3d] [--field NAME] [--size WxH]",
                                 "Draws a finished figure: lit, with a map, a caption and a "
                                 "legend. A series gives numbered frames.",
                                 run};
