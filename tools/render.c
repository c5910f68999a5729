/* squall render: its options. */
#include "draw.h"

#include "picture.h"
#include "squall/palette.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

static const char *parse_box(const char *text, void *target) {
  const double *b = target;
  return read_numbers(text, target, 6) && b[0] < b[1] && b[2] < b[3] && b[4] < b[5]
             ? NULL
             : "three ascending pairs such as -60,0,-30,30,0,80";
}

static const char *parse_plane(const char *text, void *target) {
  const double *n = (double *)target + 3;
  return read_numbers(text, target, 6) && hypot(hypot(n[0], n[1]), n[2]) > 0
             ? NULL
             : "a point and a normal such as -38,-10,0,0,-1,0";
}

static const char *add_surface(const char *text, void *target) {
  squall_render_options *o = target;
  return o->surface_count < SQUALL_MOST_SURFACES &&
                 read_numbers(text, &o->surfaces[o->surface_count++], 1)
             ? NULL
             : "a number, at most 8 times";
}

static int run(int argc, char **argv) {
  request r = {.size = {1280, 720},
               .mode = {"volume|mip|splats|hybrid", 0},
               .parts = {"both|volume|points", 0},
               .shape = {"square|gaussian", 0},
               .detail = 1,
               .opacity_field = SQUALL_FIELD_COUNT,
               .clip_box = {NAN},
               .clip_plane = {NAN},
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
      {"opacity-field", "NAME", "another field, to give the opacity", parse_field,
       &r.opacity_field},
      {"isosurface", "VALUE", "draw this surface, and no volume; may be repeated", add_surface,
       &r.options},
      {"clip-box", "X0,X1,Y0,Y1,Z0,Z1", "draw only what is inside, in km of the picture", parse_box,
       r.clip_box},
      {"clip-plane", "X,Y,Z,NX,NY,NZ", "cut away the side that the normal points to", parse_plane,
       r.clip_plane},
      {"globe", NULL, "a round earth, in place of a map", parse_switch, &r.globe},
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
  if (!is_free_for_png(r.output))
    return failure("%s: this is no PNG picture, and will not be overwritten", r.output);
  if (r.mode.chosen == SPLATS && (r.options.shade || s.dataset.backend == SQUALL_BACKEND_CUDA))
    return usage_error(&render_command, "splats have no --shade, and no CUDA back end");
  if (r.options.surface_count > 0 && (r.mode.chosen == MIP || r.mode.chosen == SPLATS))
    return usage_error(&render_command, "--isosurface needs --mode volume or hybrid");
  r.opacity_field = r.opacity_field == SQUALL_FIELD_COUNT ? r.field : r.opacity_field;
  r.options.blend = r.mode.chosen == MIP          ? SQUALL_MAXIMUM_INTENSITY
                    : r.options.surface_count > 0 ? SQUALL_ISOSURFACES
                                                  : SQUALL_COMPOSITE;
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
