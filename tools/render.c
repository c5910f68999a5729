/* squall render: its options. */
#include "draw.h"

#include <math.h>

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

static int run(int argc, char **argv) {
  request r = default_request();
  double budget = (double)r.splats.budget;
  option options[] = {
      [PICTURE_OPTIONS] = {"mode", r.mode.names, "how to draw it (volume)", parse_choice, &r.mode},
      {"look", r.look.names, "lit has a sun, shadows and shells (classic)", parse_choice, &r.look},
      {"shade", NULL, "light the volume from the camera", parse_switch, &r.options.shade},
      {"quality", "Q", "from 0.1 to 8: voxels to a pixel (1)", parse_positive, &r.options.quality},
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
  list_picture_options(&r, options);
  session s = {0};
  start_session(&s, &render_command, MAKES_HYBRIDS, options, COUNT(options), argc, argv);
  const int status = settle_request(&s, &r);
  if (status != 0)
    return status;
  if (r.options.quality < 0.1 || r.options.quality > 8)
    return usage_error(&render_command, "--quality must be from 0.1 to 8");
  if (s.hybrid_given && r.mode.chosen != HYBRID)
    return usage_error(&render_command, "the --hybrid options need --mode hybrid");
  s.hybrid_given = r.mode.chosen == HYBRID;
  if (r.mode.chosen == SPLATS && (r.options.shade || s.dataset.backend > SQUALL_BACKEND_CPU))
    return usage_error(&render_command, "splats have no --shade, and no CUDA or OpenCL back end");
  if (r.mode.chosen == SPLATS && r.look.chosen == SQUALL_LIT)
    return usage_error(&render_command, "splats have no lit look");
  r.options.look = (squall_look)r.look.chosen;
  r.splats.metric = (squall_metric)r.metric.chosen;
  r.splats.budget = (int64_t)fmin(budget, 1e18);
  if (r.memory_mb > 0)
    r.options.pool_bytes = r.options.device_pool_bytes =
        (size_t)ceil(fmin(r.memory_mb, 1e9) * (1 << 20));
  return finish(&s, draw(&s, &r));
}

const subcommand render_command = {
    "render",
    "INPUT... -o OUT.png [--size WxH] [--mode volume|mip|splats|hybrid] [--backend "
    "auto|cpu|cuda|opencl]",
    "Draws one field at one time. By default the camera frames the echo from the south.", run};
