/* squall plot: a finished figure for each time step, with one camera and one scale for all. */
#include "figures.h"

#include "base/base.h"
#include "dataset/cells.h"
#include "dataset/volumes.h"
#include "picture.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { NOT_GIVEN = -1 };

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

static const char *parse_elevation(const char *text, void *target) {
  const double *degrees = target;
  return read_numbers(text, target, 1) && *degrees >= -2 && *degrees <= 90 ? NULL : "from -2 to 90";
}

/* A swath is one figure, of the last step. */
static int first_step(const plotting *p) {
  return sq_is_swath(p->plan.quantity, p->plan.swath) ? p->info.step_count - 1 : 0;
}

/* The frames of a series are numbered before the extension, as in storm_0001.png. */
static bool name_frame(const plotting *p, int step, char path[PATH_MAX]) {
  const char *output = p->r.output;
  const size_t length = strlen(output);
  const int stem =
      (int)(length >= 4 && strcasecmp(output + length - 4, ".png") == 0 ? length - 4 : length);
  const int digits = SQ_MAX(snprintf(NULL, 0, "%d", p->info.step_count), 4);
  return (first_step(p) == p->info.step_count - 1
              ? snprintf(path, PATH_MAX, "%s", output)
              : snprintf(path, PATH_MAX, "%.*s_%0*d%s", stem, output, digits, step + 1,
                         output + stem)) < PATH_MAX;
}

static squall_status plot_step(plotting *p, int step) {
  char path[PATH_MAX];
  name_frame(p, step, path);
  sq_caption_words words;
  SQ_TRY(draw_figure(p, step, &words));
  SQ_TRY(write_png(path, p->r.size, p->r.background.chosen, p->sheet.rgba, &p->s.job));
  clear_progress();
  printf("%s: %s, %s%s%s\n", path, words.title, words.time, *words.notice ? ". " : "",
         words.notice);
  return SQUALL_OK;
}

/* Storm-relative velocity takes the motion of the cell that is followed, unless one was given. */
static squall_status take_storm_motion(plotting *p) {
  session *s = &p->s;
  double *m_s = s->dataset.analysis.storm_motion_m_s;
  if ((p->r.field != SQUALL_STORM_RELATIVE_VELOCITY &&
       p->r.opacity_field != SQUALL_STORM_RELATIVE_VELOCITY) ||
      m_s[0] != 0 || m_s[1] != 0 || p->info.store_version > 0)
    return SQUALL_OK;
  if (!sq_mean_motion(&p->follow.tracks, p->follow.track, m_s))
    return SQ_FAIL(&s->job, SQUALL_BAD_INPUT,
                   "%s: track %d is too short to show its motion. Give one with --storm-motion.",
                   s->inputs[0], p->follow.track);
  clear_progress();
  sq_warn(&s->job, SQUALL_NOTE "velocity is relative to track %d, which moves at %.1f,%.1f m/s.",
          p->follow.track, m_s[0], m_s[1]);
  squall_dataset_close(p->dataset);
  squall_job quiet = {.threads = s->job.threads}; /* The files have given their warnings. */
  const squall_status status =
      squall_dataset_open(s->inputs, s->input_count, &s->dataset, &p->dataset, &quiet);
  if (status != SQUALL_OK)
    return SQ_FAIL(&s->job, status, "%s", quiet.message);
  p->info = squall_dataset_describe(p->dataset);
  return SQUALL_OK;
}

static squall_status find_tracks(plotting *p) {
  const sq_cell_options options = {{.echo_top_dbz = p->plan.product.echo_top_dbz}, true};
  SQ_TRY(sq_dataset_tracks(p->dataset, &options, &p->follow.tracks, &p->s.job));
  if (!p->follow.wanted)
    return SQUALL_OK;
  SQ_TRY(choose_track(&p->follow, p->s.inputs[0], &p->s.job));
  p->follow.time_ms = squall_dataset_time(p->dataset, 0);
  if (p->view.chosen == VIEW_SECTION && isnan(p->ends[0]))
    cut_through_cell(&p->follow, p->ends);
  return take_storm_motion(p);
}

static squall_status plot(plotting *p) {
  session *s = &p->s;
  SQ_TRY(squall_dataset_open(s->inputs, s->input_count, &s->dataset, &p->dataset, &s->job));
  p->info = squall_dataset_describe(p->dataset);
  for (int step = first_step(p); step < p->info.step_count; step++) {
    char path[PATH_MAX];
    if (!name_frame(p, step, path))
      return SQ_FAIL(&s->job, SQUALL_WRITE_FAILED, "%.200s: the name is too long", p->r.output);
    if (!is_free_for_png(path))
      return SQ_FAIL(&s->job, SQUALL_WRITE_FAILED,
                     "%s: this is no PNG picture, and will not be overwritten", path);
  }
  if (p->takes_any_view && sq_is_lone_range_height(p->dataset, 0)) {
    p->view.chosen = VIEW_SECTION;
    SQ_TRY(sq_range_height_ends(p->dataset, 0, p->r.field, p->ends, &s->job));
  }
  if (p->follow.wanted || p->all_tracks)
    SQ_TRY(find_tracks(p));
  sq_plan_request *plan = &p->plan;
  plan->at_height =
      !isnan(plan->product.height_km) || (isnan(plan->elevation_deg) && !sq_has_tilts(p->dataset));
  plan->product.height_km =
      isnan(plan->product.height_km) ? SQ_SLICE_HEIGHT_KM : plan->product.height_km;
  plan->elevation_deg = isnan(plan->elevation_deg) ? SQ_LOWEST_TILT_DEG : plan->elevation_deg;
  SQ_TRY(begin_figures(p));
  for (int step = first_step(p); step < p->info.step_count; step++)
    SQ_TRY(plot_step(p, step));
  return SQUALL_OK;
}

/* Chooses the view by the other options, unless it was given. Returns what is wrong, or NULL. */
static const char *settle_view(plotting *p) {
  const bool product = p->plan.quantity != NOT_GIVEN, ends = !isnan(p->ends[0]);
  const int layers = product + !isnan(p->plan.elevation_deg) + !isnan(p->plan.product.height_km);
  p->takes_any_view =
      p->view.chosen == NOT_GIVEN && layers == 0 && !ends && isnan(p->r.position[0]);
  if (p->view.chosen == NOT_GIVEN)
    p->view.chosen = layers > 0 ? VIEW_PLAN : ends ? VIEW_SECTION : VIEW_3D;
  p->plan.quantity = product ? p->plan.quantity : (sq_quantity)p->r.field;
  if (ends == isnan(p->ends[2]) || (p->view.chosen == VIEW_SECTION && !ends && !p->follow.wanted))
    return "a cross-section needs both --from LAT,LON and --to LAT,LON";
  if (layers > 1)
    return "give only one of --product, --elevation and --height";
  if (layers > 0 && p->view.chosen != VIEW_PLAN)
    return "--product, --elevation and --height need --view plan";
  return p->plan.swath && !product ? "--swath needs --product" : NULL;
}

static int run(int argc, char **argv) {
  plotting p = {.r = default_request(),
                .view = {"3d|plan|section", NOT_GIVEN},
                .parts = SQ_ALL_PARTS,
                .plan = {NOT_GIVEN, .elevation_deg = NAN, .product.height_km = NAN},
                .ends = {NAN, NAN, NAN, NAN},
                .region_deg = {NAN}};
  request *r = &p.r;
  r->mode.names = "volume|mip";
  r->tilt_deg = NAN;
  option options[] = {
      [PICTURE_OPTIONS + PRODUCT_OPTIONS] = {"view", p.view.names,
                                             "the kind of figure (3d, or as other options imply)",
                                             parse_choice, &p.view},
      {"elevation", "DEG", "a plan view of the tilt nearest to this (the lowest)", parse_elevation,
       &p.plan.elevation_deg},
      {"repeat", "N", "that tilt's Nth repeat, as of SAILS", parse_count, &p.plan.repeat},
      {"height", "KM", "a plan view at this height above sea level", parse_not_negative,
       &p.plan.product.height_km},
      {"product", "NAME",
       "a plan view of CompositeReflectivity, EchoTop, VIL, MESH or RotationTrack", parse_product,
       &p.plan.quantity},
      {"from", "LAT,LON", "one end of a cross-section", parse_place, p.ends},
      {"to", "LAT,LON", "its other end", parse_place, p.ends + 2},
      swath_option(&p.plan.swath),
      interval_option(&p.s),
      {"follow", "TRACK|strongest|LAT,LON",
       "move the camera, the clipping and the section with this cell", parse_follow, &p.follow},
      {"tracks", NULL, "draw the tracks of the strong storm cells", parse_switch, &p.all_tracks},
      {"beams", NULL, "draw the beams on a cross-section", parse_switch, &p.beams},
      {"knots", NULL, "give speeds in knots", parse_switch, &p.knots},
      {"region", "W,E,S,N", "what to look at, in degrees (the storms)", parse_region, p.region_deg},
      {"mode", r->mode.names, "mip is the composite, seen from above (volume)", parse_choice,
       &r->mode},
      {"shapefile", "FILE.shp", "also draw these lines, such as counties; may be repeated",
       add_path, &p.shapefiles},
      {"natural-earth", "FOLDER", "of the shapefiles of land, borders and towns (Magics')",
       parse_text, (void *)&p.natural_earth},
      {"without", "PART", "land, borders, towns, radars, cone or caption; may be repeated",
       leave_out, &p.parts}};
  list_picture_options(r, options);
  list_product_options(&p.plan.product, options + PICTURE_OPTIONS);
  start_session(&p.s, &plot_command, GRIDS_INPUT, options, COUNT(options), argc, argv);
  const char *fault = settle_view(&p);
  if (fault)
    return usage_error(&plot_command, "%s", fault);
  if (sq_is_product(p.plan.quantity) &&
      sq_check_product(p.plan.quantity, &p.plan.product, &p.s.job) != SQUALL_OK)
    return finish(&p.s, SQUALL_BAD_ARGUMENT);
  const bool composite = r->mode.chosen == MIP;
  if (r->opacity_field == SQ_FIELD_SLOTS && !composite && r->options.surface_count == 0)
    r->opacity_field = SQUALL_REFLECTIVITY;
  if ((composite || p.view.chosen == VIEW_PLAN) && isnan(r->tilt_deg) && isnan(r->position[0])) {
    r->tilt_deg = 90;
    r->parallel = true;
  }
  r->options.look = SQUALL_LIT;
  const int refusal = settle_request(&p.s, r);
  if (refusal != 0)
    return refusal;
  const squall_status status = plot(&p);
  end_figures(&p);
  squall_dataset_close(p.dataset);
  return finish(&p.s, status);
}

const subcommand plot_command = {
    "plot",
    "INPUT... -o OUT.png [--view 3d|plan|section] [--field NAME] [--product NAME] "
    "[--elevation DEG] [--from LAT,LON --to LAT,LON]",
    "Draws a finished figure, with a caption and a legend: the lit storms on a map, a plan view or "
    "a cross-section.\nA series gives numbered frames.",
    run};
