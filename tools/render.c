/* squall render. */
#include "command.h"

#include "squall/output.h"
#include "squall/palette.h"

#include <math.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  const char *output;
  int size[2];
  squall_field field;
  choice mode, palette, background;
  double exaggeration, tilt_deg, memory_mb;
  double position[3], focal_point[3]; /* NaN unless given */
  bool parallel;
  squall_render_options options;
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

static squall_camera aim(const request *r, const squall_tree *tree,
                         const squall_transfer *transfer) {
  double box[6];
  squall_visible_bounds(tree, transfer, box);
  box[4] *= r->exaggeration;
  box[5] *= r->exaggeration;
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
  return camera;
}

/* From premultiplied RGBA, in place, to RGB over the background or to plain RGBA. */
static void flatten(uint8_t *pixels, size_t count, const uint8_t *background) {
  for (size_t i = 0; i < count; i++) {
    const uint8_t *in = pixels + 4 * i;
    uint8_t *out = pixels + (background ? 3 : 4) * i;
    int alpha = in[3];
    for (int k = 0; k < 3; k++) {
      int level = background ? in[k] + (background[k] * (255 - alpha) + 127) / 255
                  : alpha    ? (255 * in[k] + alpha / 2) / alpha
                             : 0;
      out[k] = (uint8_t)(level < 255 ? level : 255);
    }
  }
}

static squall_status write_png(const request *r, uint8_t *pixels, squall_job *job) {
  static const uint8_t colours[][3] = {{16, 20, 28}, {0, 0, 0}, {255, 255, 255}};
  bool opaque = r->background.chosen < COUNT(colours);
  flatten(pixels, (size_t)r->size[0] * (size_t)r->size[1],
          opaque ? colours[r->background.chosen] : NULL);
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = (png_uint_32)r->size[0],
                     .height = (png_uint_32)r->size[1],
                     .format = opaque ? PNG_FORMAT_RGB : PNG_FORMAT_RGBA};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  void *file = malloc(size);
  squall_status status = SQUALL_NO_MEMORY;
  if (file && png_image_write_to_memory(&image, file, &size, 0, pixels,
                                        -(png_int_32)PNG_IMAGE_ROW_STRIDE(image), NULL))
    status = squall_write_file(r->output, file, size, job);
  free(file);
  return status;
}

static squall_status draw(const request *r, squall_tree *tree, squall_job *job) {
  float rgba[4 * SQUALL_PALETTE_SAMPLES];
  squall_palette palette = squall_palette_for(r->field, (squall_palette_kind)r->palette.chosen);
  squall_transfer transfer = squall_palette_transfer(&palette, rgba);
  squall_camera camera = aim(r, tree, &transfer);
  squall_view view;
  if (!squall_view_from_camera(&camera, r->size[0], r->size[1], r->exaggeration, &view)) {
    snprintf(job->message, sizeof job->message, "the camera is at the point that it looks at");
    return SQUALL_BAD_ARGUMENT;
  }
  snprintf(job->message, sizeof job->message, "out of memory");
  squall_renderer *renderer = squall_renderer_create();
  uint8_t *pixels = malloc(4 * (size_t)r->size[0] * (size_t)r->size[1]);
  squall_status status =
      renderer && pixels ? squall_render(renderer, tree, &view, &transfer, &r->options, pixels, job)
                         : SQUALL_NO_MEMORY;
  if (status == SQUALL_OK)
    status = write_png(r, pixels, job);
  if (status == SQUALL_OK) {
    squall_render_report report = squall_renderer_report(renderer);
    bool on_gpu = strcmp(report.backend, "cuda") == 0;
    printf("%s: %s%s, drawn on the %s (%s)%s%s\n", r->output,
           squall_tree_describe(tree).simulated ? "simulated " : "", squall_field_name(r->field),
           on_gpu ? "GPU" : "CPU", on_gpu ? report.backend_note : report.backend,
           on_gpu || !*report.backend_note ? "" : ", since ", on_gpu ? "" : report.backend_note);
  }
  free(pixels);
  squall_renderer_destroy(renderer);
  return status;
}

static int run(int argc, char **argv) {
  request r = {.size = {1280, 720},
               .mode = {"volume|mip", 0},
               .palette = {"nws|color-blind", 0},
               .background = {"dark|black|white|none", 0},
               .exaggeration = 4,
               .tilt_deg = 35,
               .position = {NAN, NAN, NAN},
               .focal_point = {NAN, NAN, NAN},
               .options = squall_render_defaults()};
  const option options[] = {
      {"output", "OUT.png", "the picture to write", parse_text, (void *)&r.output},
      {"size", "WxH", "in pixels (1280x720)", parse_size, r.size},
      {"field", "NAME", "the field to draw (Reflectivity)", parse_field, &r.field},
      {"mode", r.mode.names, "composite, or maximum intensity (volume)", parse_choice, &r.mode},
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
      {"memory", "MB", "for unpacked bricks (256; on a GPU, half of what is free)", parse_positive,
       &r.memory_mb}};
  session s = {0};
  start_session(&s, &render_command, GRIDS_INPUT, options, COUNT(options), argc, argv);
  if (!r.output)
    return usage_error(&render_command, "render needs -o OUT.png");
  if (r.options.quality < 0.1 || r.options.quality > 8)
    return usage_error(&render_command, "--quality must be from 0.1 to 8");
  if (squall_can_open(r.output))
    return failure("%s: this holds radar data, and will not be overwritten", r.output);
  r.options.blend = (squall_blend)r.mode.chosen;
  r.options.backend = s.dataset.backend;
  if (r.memory_mb > 0)
    r.options.pool_bytes = r.options.device_pool_bytes =
        (size_t)ceil(fmin(r.memory_mb, 1e9) * (1 << 20));
  squall_tree *tree = NULL;
  squall_status status = open_tree(&s, r.field, &tree);
  if (status == SQUALL_OK)
    status = draw(&r, tree, &s.job);
  squall_tree_release(tree);
  return finish(&s, status);
}

const subcommand render_command = {
    "render", "INPUT... -o OUT.png [--size WxH] [--mode volume|mip] [--backend auto|cpu|cuda]",
    "Draws one field at one time. By default the camera frames the echo from the south.", run};
