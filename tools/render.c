/* squall render. */
#include "command.h"

#include "picture.h"
#include "squall/nrrd.h"
#include "squall/palette.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VOLUME, MIP, SPLATS, HYBRID };

typedef struct {
  const char *output;
  int size[2];
  squall_field field;
  choice mode, palette, background, metric, parts, shape;
  double exaggeration, tilt_deg, memory_mb, detail;
  double position[3], focal_point[3]; /* NaN unless given */
  bool parallel;
  squall_render_options options;
  squall_splat_options splats;
} request;

static const char *parse_size(const char *text, void *target) {
  int *size = target;
  for (int k = 0; k < 2; k++) {
    char *end;
    long side = strtol(text, &end, 10);
    if (side < 1 || side > SQUALL_MAX_IMAGE_SIDE || (k ? *end != 0 : *end != 'x' && *end != 'X'))
      return "WIDTHxHEIGHT, each from 1 to 16384";
    size[k] = (int)side;
    text = end + 1;
  }
  return NULL;
}

static const char *parse_point(const char *text, void *target) {
  return read_numbers(text, target, 3) ? NULL : "three numbers such as 0,-180,90";
}

static const char *parse_tilt(const char *text, void *target) {
  return read_numbers(text, target, 1) && fabs(*(double *)target - 45) <= 45 ? NULL
                                                                             : "from 0 to 90";
}

static const char *parse_range(const char *text, void *target) {
  const double *range = target;
  return read_numbers(text, target, 2) && range[0] < range[1]
             ? NULL
             : "two ascending numbers such as 50,80";
}

static const char *parse_lens(const char *text, void *target) {
  return read_numbers(text, target, 4) && ((double *)target)[3] > 0
             ? NULL
             : "a centre and a positive radius such as -38,-10,8,15";
}

/* Frames a box of the data, whose heights the picture multiplies by `stretch`. */
static squall_status aim(const request *r, double box[6], double stretch, squall_view *view,
                         squall_job *job) {
  box[4] *= stretch;
  box[5] *= stretch;
  squall_camera camera = squall_camera_fit(box, r->tilt_deg, (double)r->size[0] / r->size[1]);
  double away[3];
  for (int k = 0; k < 3; k++) {
    double focus = isnan(r->focal_point[k]) ? camera.focal_point[k] : r->focal_point[k];
    away[k] =
        isnan(r->position[k]) ? camera.position[k] - camera.focal_point[k] : r->position[k] - focus;
    camera.focal_point[k] = focus;
    camera.position[k] = focus + away[k];
  }
  bool overhead = hypot(away[0], away[1]) < 1e-6 * fabs(away[2]);
  memcpy(camera.up, (double[]){0, overhead, !overhead}, sizeof camera.up);
  if (r->parallel)
    camera.parallel_scale =
        hypot(hypot(away[0], away[1]), away[2]) * tan(camera.view_angle_deg * M_PI / 360);
  if (squall_view_from_camera(&camera, r->size[0], r->size[1], stretch, view))
    return SQUALL_OK;
  snprintf(job->message, sizeof job->message, "the camera is at the point that it looks at");
  return SQUALL_BAD_ARGUMENT;
}

typedef struct {
  squall_transfer transfer;
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  char field[64];
  uint8_t *pixels;
  bool simulated;
  char method[500]; /* how it was drawn */
} drawing;

/* Takes `tree` over, and puts the view of its hybrid in its place. */
static squall_status to_hybrid(session *s, const request *r, squall_tree **tree) {
  squall_tree *hybrid;
  squall_status status = squall_tree_hybrid(*tree, &s->hybrid, &hybrid, &s->job);
  squall_tree_release(*tree);
  *tree = NULL;
  const squall_detail detail = {r->detail, (squall_parts)r->parts.chosen,
                                (squall_point_shape)r->shape.chosen};
  if (status == SQUALL_OK)
    status = squall_tree_with_detail(hybrid, &detail, tree, &s->job);
  squall_tree_release(hybrid);
  return status;
}

/* For a volume that is no radar's. */
static void fit_transfer(const squall_tree_info *info, drawing *d) {
  const squall_palette palette = squall_palette_over(info->min, info->max);
  const double *b = info->value_bounds;
  d->transfer = squall_palette_transfer(&palette, d->rgba);
  d->transfer.unit_distance =
      fmax(hypot(hypot(b[1] - b[0], b[3] - b[2]), b[5] - b[4]) / 100, 1e-20);
  memcpy(d->field, info->field, sizeof d->field);
}

static squall_status cast(session *s, const request *r, drawing *d) {
  squall_tree *tree = NULL;
  squall_status status = open_tree(s, r->field, &tree);
  if (status == SQUALL_OK && r->mode.chosen == HYBRID)
    status = to_hybrid(s, r, &tree);
  if (status != SQUALL_OK)
    return status;
  const squall_tree_info info = squall_tree_describe(tree);
  d->simulated = info.simulated;
  if (info.source_count == 0)
    fit_transfer(&info, d);
  double box[6];
  squall_view view;
  squall_visible_bounds(tree, &d->transfer, box);
  squall_renderer *renderer = squall_renderer_create();
  status = renderer ? aim(r, box, info.source_count ? r->exaggeration : 1, &view, &s->job)
                    : out_of_memory(s);
  if (status == SQUALL_OK)
    status = squall_render(renderer, tree, &view, &d->transfer, &r->options, d->pixels, &s->job);
  if (status == SQUALL_OK) {
    squall_render_report report = squall_renderer_report(renderer);
    bool on_gpu = strcmp(report.backend, "cuda") == 0;
    snprintf(d->method, sizeof d->method, "on the %s (%s)%s%s", on_gpu ? "GPU" : "CPU",
             on_gpu ? report.backend_note : report.backend,
             on_gpu || !*report.backend_note ? "" : ", since ", on_gpu ? "" : report.backend_note);
    if (r->mode.chosen == HYBRID)
      snprintf(d->method + strlen(d->method), sizeof d->method - strlen(d->method),
               "; %lld points, largest error %g", (long long)squall_tree_point_count(tree),
               info.max_error);
  }
  squall_renderer_destroy(renderer);
  squall_tree_release(tree);
  return status;
}

static squall_status splat(session *s, const request *r, drawing *d) {
  squall_cloud *cloud = NULL;
  squall_status status = open_cloud(s, r->field, r->exaggeration, r->options.pool_bytes, &cloud);
  if (status != SQUALL_OK)
    return status;
  squall_cloud_info info = squall_cloud_describe(cloud);
  d->simulated = info.simulated;
  double box[6];
  squall_view view;
  squall_cloud_visible_bounds(cloud, &d->transfer, box);
  squall_splatter *splatter = squall_splatter_create();
  status = splatter ? aim(r, box, 1, &view, &s->job) : out_of_memory(s);
  if (status == SQUALL_OK)
    status = squall_splat(splatter, cloud, &view, &d->transfer, &r->splats, d->pixels, &s->job);
  if (status == SQUALL_OK)
    snprintf(d->method, sizeof d->method, "as %lld splats for %lld gates",
             (long long)squall_splatter_report(splatter).splats, (long long)info.point_count);
  squall_splatter_destroy(splatter);
  squall_cloud_destroy(cloud);
  return status;
}

static squall_status draw(session *s, const request *r) {
  squall_palette palette = squall_palette_for(r->field, (squall_palette_kind)r->palette.chosen);
  drawing d = {.pixels = malloc(4 * (size_t)r->size[0] * (size_t)r->size[1])};
  d.transfer = squall_palette_transfer(&palette, d.rgba);
  snprintf(d.field, sizeof d.field, "%s", squall_field_name(r->field));
  squall_status status = !d.pixels                  ? out_of_memory(s)
                         : r->mode.chosen == SPLATS ? splat(s, r, &d)
                                                    : cast(s, r, &d);
  if (status == SQUALL_OK)
    status = write_png(r->output, r->size, r->background.chosen, d.pixels, &s->job);
  if (status == SQUALL_OK)
    printf("%s: %s%s, drawn %s\n", r->output, d.simulated ? "simulated " : "", d.field, d.method);
  free(d.pixels);
  return status;
}

static int run(int argc, char **argv) {
  request r = {.size = {1280, 720},
               .mode = {"volume|mip|splats|hybrid", 0},
               .parts = {"both|volume|points", 0},
               .shape = {"square|gaussian", 0},
               .detail = 1,
               .palette = {"nws|color-blind", 0},
               .background = {BACKGROUNDS, 0},
               .metric = {"size|value|both", 0},
               .exaggeration = 4,
               .tilt_deg = 35,
               .position = {NAN, NAN, NAN},
               .focal_point = {NAN, NAN, NAN},
               .options = squall_render_defaults(),
               .splats = squall_splat_defaults()};
  double budget = (double)r.splats.budget;
  const option options[] = {
      {"output", "OUT.png", "the picture to write", parse_text, (void *)&r.output},
      {"size", "WxH", "in pixels (1280x720)", parse_size, r.size},
      {"field", "NAME", "the field to draw (Reflectivity)", parse_field, &r.field},
      {"mode", r.mode.names, "how to draw it (volume)", parse_choice, &r.mode},
      {"palette", r.palette.names, "the colour scale (nws)", parse_choice, &r.palette},
      {"background", r.background.names, "none is transparent (dark)", parse_choice, &r.background},
      {"shade", NULL, "light the volume from the camera", parse_switch, &r.options.shade},
      {"quality", "Q", "from 0.1 to 8: voxels to a pixel (1)", parse_positive, &r.options.quality},
      {"exaggeration", "F", "multiplies heights (4)", parse_positive, &r.exaggeration},
      {"tilt", "DEGREES", "look north, and this far down; 90 is a map (35)", parse_tilt,
       &r.tilt_deg},
      {"camera", "X,Y,Z", "where to stand, in km east, north and up", parse_point, r.position},
      {"look-at", "X,Y,Z", "what to look at (the middle of the echo)", parse_point, r.focal_point},
      {"parallel", NULL, "no perspective", parse_switch, &r.parallel},
      {"memory", "MB", "for bricks or gates (256; on a GPU, half of what is free)", parse_positive,
       &r.memory_mb},
      {"metric", r.metric.names, "what a splat must meet to stand for many gates (size)",
       parse_choice, &r.metric},
      {"pixels", "P", "by size: the largest cell; 0 draws every gate (2)", parse_not_negative,
       &r.splats.pixels},
      {"error", "E", "by value: the largest RMS error, in the field's unit (3)", parse_not_negative,
       &r.splats.error},
      {"focus", "LOW,HIGH", "values that must meet --focus-error", parse_range,
       r.splats.focus_range},
      {"lens", "X,Y,Z,RADIUS", "a sphere that must meet it too", parse_lens, r.splats.lens},
      {"focus-error", "E", "the largest RMS error there (0)", parse_not_negative,
       &r.splats.focus_error},
      {"splats", "N", "the most to draw (8000000)", parse_positive, &budget},
      {"specular", "S", "from 0 to 1: highlights, with --shade (0)", parse_not_negative,
       &r.options.specular},
      {"detail", "SHARE", "from 0 to 1: of a hybrid's points, largest errors first (1)",
       parse_not_negative, &r.detail},
      {"parts", r.parts.names, "of a hybrid, to show (both)", parse_choice, &r.parts},
      {"shape", r.shape.names, "of its points (square)", parse_choice, &r.shape}};
  session s = {0};
  start_session(&s, &render_command, MAKES_HYBRIDS, options, COUNT(options), argc, argv);
  if (!r.output)
    return usage_error(&render_command, "render needs -o OUT.png");
  if (r.options.quality < 0.1 || r.options.quality > 8)
    return usage_error(&render_command, "--quality must be from 0.1 to 8");
  if (s.hybrid_given && r.mode.chosen != HYBRID)
    return usage_error(&render_command, "the --hybrid options need --mode hybrid");
  s.hybrid_given = r.mode.chosen == HYBRID;
  if (squall_can_open(r.output) || squall_is_nrrd(r.output))
    return failure("%s: this holds data, and will not be overwritten", r.output);
  if (r.mode.chosen == SPLATS && (r.options.shade || s.dataset.backend == SQUALL_BACKEND_CUDA))
    return usage_error(&render_command, "splats have no --shade, and no CUDA back end");
  r.options.blend = r.mode.chosen == MIP ? SQUALL_MAXIMUM_INTENSITY : SQUALL_COMPOSITE;
  r.splats.metric = (squall_metric)r.metric.chosen;
  r.splats.budget = (int64_t)fmin(budget, 1e18);
  r.options.backend = s.dataset.backend;
  if (r.memory_mb > 0)
    r.options.pool_bytes = r.options.device_pool_bytes =
        (size_t)ceil(fmin(r.memory_mb, 1e9) * (1 << 20));
  return finish(&s, draw(&s, &r));
}

const subcommand render_command = {
    "render",
    "INPUT... -o OUT.png [--size WxH] [--mode volume|mip|splats|hybrid] [--backend auto|cpu|cuda]",
    "Draws one field at one time. By default the camera frames the echo from the south.", run};
