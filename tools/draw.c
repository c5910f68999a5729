/* Opens the input, aims the camera, and runs one of the renderers. */
#include "draw.h"

#include "base/base.h"
#include "grid/info.h"

#include "picture.h"
#include "squall/nrrd.h"
#include "squall/palette.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Frames a box of the data, which the picture shows in `frame`. */
static squall_status aim(const request *r, double box[6], const squall_frame *frame,
                         squall_view *view, squall_job *job) {
  squall_frame_bounds(frame, box, box);
  clip_box_to_request(r, box);
  return aim_view(r, squall_camera_fit(box, r->tilt_deg, (double)r->size[0] / r->size[1]), false,
                  frame, view, job);
}

typedef struct {
  squall_transfer transfer, colors; /* of the fields of opacity and of colour */
  float rgba[4 * SQUALL_PALETTE_SAMPLES], color_rgba[4 * SQUALL_PALETTE_SAMPLES];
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

static squall_status light_transfer(session *s, const request *r, const squall_tree *tree,
                                    drawing *d) {
  double peak;
  SQ_TRY(squall_tree_peak(tree, &peak, &s->job));
  const squall_palette palette = squall_palette_lit(
      r->opacity_field, (squall_palette_kind)r->palette.chosen, r->options.blend, peak);
  d->transfer = squall_palette_transfer(&palette, d->rgba);
  return SQUALL_OK;
}

static squall_status cast(session *s, const request *r, squall_tree *tree, squall_tree *colors,
                          drawing *d) {
  squall_render_options options = r->options;
  options.color_tree = colors;
  options.colors = &d->colors;
  const squall_tree_info info = squall_tree_describe(tree);
  d->simulated = info.simulated;
  if (!sq_is_radar(&info))
    fit_transfer(&info, d);
  else if (options.look == SQUALL_LIT)
    SQ_TRY(light_transfer(s, r, tree, d));
  double box[6];
  squall_view view;
  squall_visible_bounds(tree, &d->transfer, box);
  squall_renderer *renderer = squall_renderer_create();
  const squall_frame frame = {info.map, sq_is_radar(&info) ? r->exaggeration : 1, r->globe};
  squall_status status = renderer ? aim(r, box, &frame, &view, &s->job) : out_of_memory(s);
  if (status == SQUALL_OK)
    status = squall_render(renderer, tree, &view, &d->transfer, &options, d->pixels, &s->job);
  if (status == SQUALL_OK) {
    squall_render_report report = squall_renderer_report(renderer);
    if (device_phrase(report.backend))
      snprintf(d->method, sizeof d->method, "%s (%s)", device_phrase(report.backend),
               report.backend_note);
    else
      snprintf(d->method, sizeof d->method, "on the CPU (%s)%s%s", report.backend,
               *report.backend_note ? ", since " : "", report.backend_note);
    if (r->mode.chosen == HYBRID)
      snprintf(d->method + strlen(d->method), sizeof d->method - strlen(d->method),
               "; %lld points, largest error %g", (long long)squall_tree_point_count(tree),
               info.max_error);
  }
  squall_renderer_destroy(renderer);
  return status;
}

static squall_status open_and_cast(session *s, const request *r, drawing *d) {
  squall_tree *trees[2] = {NULL, NULL};
  squall_status status = r->opacity_field == r->field
                             ? open_tree(s, r->field, trees)
                             : open_trees(s, (squall_field[]){r->opacity_field, r->field}, trees);
  if (status == SQUALL_OK && r->mode.chosen == HYBRID)
    status = to_hybrid(s, r, trees);
  if (status == SQUALL_OK)
    status = cast(s, r, trees[0], trees[1], d);
  squall_tree_release(trees[0]);
  squall_tree_release(trees[1]);
  return status;
}

static squall_status splat(session *s, const request *r, drawing *d) {
  squall_cloud *cloud = NULL;
  const squall_cloud_options options = {r->exaggeration, r->globe, r->options.pool_bytes,
                                        r->opacity_field == r->field ? NULL : &d->transfer,
                                        r->opacity_field};
  squall_status status = open_cloud(s, r->field, &options, &cloud);
  if (status != SQUALL_OK)
    return status;
  squall_cloud_info info = squall_cloud_describe(cloud);
  d->simulated = info.simulated;
  double box[6];
  squall_view view;
  squall_cloud_visible_bounds(cloud, &d->colors, box);
  squall_splatter *splatter = squall_splatter_create();
  status =
      splatter ? aim(r, box, &(squall_frame){.exaggeration = 1}, &view, &s->job) : out_of_memory(s);
  if (status == SQUALL_OK)
    status = squall_splat(splatter, cloud, &view, &d->colors, &r->splats, d->pixels, &s->job);
  if (status == SQUALL_OK)
    snprintf(d->method, sizeof d->method, "as %lld splats for %lld gates",
             (long long)squall_splatter_report(splatter).splats, (long long)info.point_count);
  squall_splatter_destroy(splatter);
  squall_cloud_destroy(cloud);
  return status;
}

squall_status draw(session *s, const request *r) {
  squall_palette palette = squall_palette_for(r->field, (squall_palette_kind)r->palette.chosen);
  drawing d = {.pixels = malloc(4 * (size_t)r->size[0] * (size_t)r->size[1])};
  d.colors = squall_palette_transfer(&palette, d.color_rgba);
  palette = squall_palette_for(r->opacity_field, (squall_palette_kind)r->palette.chosen);
  d.transfer = squall_palette_transfer(&palette, d.rgba);
  snprintf(d.field, sizeof d.field, "%s", squall_field_name(r->field));
  squall_status status = !d.pixels                  ? out_of_memory(s)
                         : r->mode.chosen == SPLATS ? splat(s, r, &d)
                                                    : open_and_cast(s, r, &d);
  if (status == SQUALL_OK)
    status = write_png(r->output, r->size, r->background.chosen, d.pixels, &s->job);
  if (status == SQUALL_OK)
    printf("%s: %s%s, drawn %s\n", r->output, d.simulated ? "simulated " : "", d.field, d.method);
  free(d.pixels);
  return status;
}
