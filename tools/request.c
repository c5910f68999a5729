/* Parses the options of a picture, and turns them into a view. */
#include "request.h"

#include "picture.h"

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

static const char *parse_sun(const char *text, void *target) {
  squall_render_options *o = target;
  double angles[2];
  if (!read_numbers(text, angles, 2) || angles[1] < 10 || angles[1] > 90)
    return "an azimuth, and an elevation from 10 to 90, such as 250,45";
  o->sun_azimuth_deg = angles[0];
  o->sun_elevation_deg = angles[1];
  return NULL;
}

request default_request(void) {
  return (request){.size = {1280, 720},
                   .mode = {"volume|mip|splats|hybrid", 0},
                   .look = {"classic|lit", 0},
                   .parts = {"both|volume|points", 0},
                   .shape = {"square|gaussian", 0},
                   .detail = 1,
                   .opacity_field = SQ_FIELD_SLOTS,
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
}

void list_picture_options(request *r, option options[PICTURE_OPTIONS]) {
  const option own[PICTURE_OPTIONS] = {
      {"output", "OUT.png", "the picture to write", parse_text, (void *)&r->output},
      {"size", "WxH", "in pixels (1280x720)", parse_size, r->size},
      {"field", "NAME", "the field to draw (Reflectivity)", parse_field, &r->field},
      {"sun", "AZIMUTH,ELEVATION", "where the lit look's sun stands, in degrees (250,45)",
       parse_sun, &r->options},
      {"ground-shadows", "S", "from 0 to 1: how dark the lit look's are (1)", parse_not_negative,
       &r->options.ground_shadows},
      {"opacity-field", "NAME", "another field, to give the opacity", parse_field,
       &r->opacity_field},
      {"isosurface", "VALUE", "draw this surface, and no volume; may be repeated", add_surface,
       &r->options},
      {"clip-box", "X0,X1,Y0,Y1,Z0,Z1", "draw only what is inside, in km of the picture", parse_box,
       r->clip_box},
      {"clip-plane", "X,Y,Z,NX,NY,NZ", "cut away the side that the normal points to", parse_plane,
       r->clip_plane},
      {"globe", NULL, "a round earth, in place of a map", parse_switch, &r->globe},
      {"palette", r->palette.names, "the colour scale (nws)", parse_choice, &r->palette},
      {"background", r->background.names, "none is transparent (dark)", parse_choice,
       &r->background},
      {"exaggeration", "F", "multiplies heights (4)", parse_positive, &r->exaggeration},
      {"tilt", "DEGREES", "look north, and this far down; 90 is a map (render: 35)", parse_tilt,
       &r->tilt_deg},
      {"camera", "X,Y,Z", "where to stand, in km east, north and up", parse_point, r->position},
      {"look-at", "X,Y,Z", "what to look at (the middle of the echo)", parse_point, r->focal_point},
      {"parallel", NULL, "no perspective", parse_switch, &r->parallel},
  };
  memcpy(options, own, sizeof own);
}

int settle_request(session *s, request *r) {
  if (!r->output)
    return usage_error(s->command, "%s needs -o OUT.png", s->command->name);
  if (r->options.ground_shadows > 1)
    return usage_error(s->command, "--ground-shadows must be from 0 to 1");
  if (r->options.surface_count > 0 && (r->mode.chosen == MIP || r->mode.chosen == SPLATS))
    return usage_error(s->command, "--isosurface needs --mode volume or hybrid");
  r->opacity_field = r->opacity_field == SQ_FIELD_SLOTS ? r->field : r->opacity_field;
  r->options.blend = r->mode.chosen == MIP          ? SQUALL_MAXIMUM_INTENSITY
                     : r->options.surface_count > 0 ? SQUALL_ISOSURFACES
                                                    : SQUALL_COMPOSITE;
  r->options.backend = s->dataset.backend;
  r->options.device = s->dataset.device;
  return is_free_for_png(r->output)
             ? 0
             : failure("%s: this is no PNG picture, and will not be overwritten", r->output);
}

void clip_box_to_request(const request *r, double box[6]) {
  for (int side = 0; side < 6 && !isnan(r->clip_box[0]); side++)
    box[side] = fmin(fmax(box[side], r->clip_box[side & ~1]), r->clip_box[side | 1]);
}

squall_status aim_view(const request *r, squall_camera camera, bool keep_up,
                       const squall_frame *frame, squall_view *view, squall_job *job) {
  double away[3];
  for (int k = 0; k < 3; k++) {
    double focus = isnan(r->focal_point[k]) ? camera.focal_point[k] : r->focal_point[k];
    away[k] =
        isnan(r->position[k]) ? camera.position[k] - camera.focal_point[k] : r->position[k] - focus;
    camera.focal_point[k] = focus;
    camera.position[k] = focus + away[k];
  }
  bool overhead = hypot(away[0], away[1]) < 1e-6 * fabs(away[2]);
  if (!keep_up || !isnan(r->position[0]))
    memcpy(camera.up, (double[]){0, overhead, !overhead}, sizeof camera.up);
  if (r->parallel)
    camera.parallel_scale =
        hypot(hypot(away[0], away[1]), away[2]) * tan(camera.view_angle_deg * M_PI / 360);
  if (!squall_view_from_camera(&camera, r->size[0], r->size[1],
                               frame->globe ? 1 : frame->exaggeration, view)) {
    snprintf(job->message, sizeof job->message, "the camera is at the point that it looks at");
    return SQUALL_BAD_ARGUMENT;
  }
  view->globe = frame->globe ? frame->exaggeration : 0;
  if (!isnan(r->clip_box[0]))
    squall_view_clip_to_box(view, r->clip_box);
  const double *at = r->clip_plane, *n = at + 3;
  if (!isnan(at[0]))
    memcpy(view->clips[view->clip_count++],
           (double[]){-n[0], -n[1], -n[2], n[0] * at[0] + n[1] * at[1] + n[2] * at[2]},
           sizeof *view->clips);
  return SQUALL_OK;
}
