/* A geodesic for each pixel would take seconds. So the places are found at the corners of small
 * cells of pixels, and are bilinear between them. */
#include "figure/plan_view.h"

#include "figure/lens.h"
#include "figure/paint.h"
#include "geo/globe.h"
#include "product/raster.h"
#include "product/sight.h"
#include "product/sweep_map.h"

#include <stdlib.h>

enum { CELL = 8 };

/* Both are premultiplied. */
static const float veil[4] = {0.15F, 0.15F, 0.15F, 0.26F};
static const float range_folded[4] = {0.47F, 0.12F, 0.62F, 1};

/* What is known of the ground at a corner of a cell. */
typedef struct {
  bool on_ground;
  double point[3];                         /* This is in the frame. */
  float xy_km[2];                          /* This is in the Map frame. */
  float offsets_m[SQ_MOST_TILT_RADARS][2]; /* These lead east and north from each radar. */
} corner;

static void find_offsets(const sq_plan_layer *layer, const double xy_km[2], corner *c) {
  const sq_place place = sq_map_place(&layer->frame.map, xy_km);
  for (int i = 0; i < layer->content->radar_count; i++) {
    const squall_site *site = &layer->content->radars[i].site;
    /* Twenty degrees of latitude, or sixty of longitude, are far out of any radar's range. */
    double offset_m[2] = {INFINITY, INFINITY};
    if (fabs(place.latitude_deg - site->latitude_deg) < 20 &&
        fabs(remainder(place.longitude_deg - site->longitude_deg, 360)) < 60)
      sq_offset_to((sq_place){site->latitude_deg, site->longitude_deg}, place, offset_m);
    c->offsets_m[i][0] = (float)offset_m[0];
    c->offsets_m[i][1] = (float)offset_m[1];
  }
}

/* The nearest radar that knows the place gives its gate. If none does, the nearest says why. */
static sq_reading read_gates(const sq_plan_content *content, const corner *c, int *radar) {
  sq_reading best = {SQUALL_UNKNOWN, NAN, false, false};
  float least = (float)(SQ_MAX_RANGE_M * SQ_MAX_RANGE_M);
  *radar = -1;
  for (int i = 0; i < content->radar_count; i++) {
    const float *offset = c->offsets_m[i], square = offset[0] * offset[0] + offset[1] * offset[1];
    if (!(square < least) && best.state != SQUALL_UNKNOWN)
      continue;
    const sq_reading own = sq_sweep_map_at(content->radars[i].gates, offset[0], offset[1]);
    if (own.state != SQUALL_UNKNOWN || (best.state == SQUALL_UNKNOWN && square < least)) {
      best = own;
      least = square;
      *radar = i;
    }
  }
  return best;
}

sq_reading sq_plan_view_at(const sq_plan_layer *layer, const double xy_km[2], int *radar) {
  const sq_plan_content *content = layer->content;
  const sq_quantity_info info = sq_quantity_describe(content->request.quantity);
  *radar = -1;
  if (content->raster)
    return sq_unpack(&info, sq_raster_at(content->raster, xy_km[0], xy_km[1], 0));
  corner c;
  find_offsets(layer, xy_km, &c);
  return read_gates(content, &c, radar);
}

typedef struct {
  const sq_sheet *sheet;
  const sq_plan_layer *layer;
  const squall_transfer *colors;
  sq_quantity_info info;
  sq_lens lens;
  int first[2]; /* The first cell starts at this pixel, so that cells are in step with the whole. */
  size_t columns; /* This counts the corners in a row. */
  corner *corners;
} drawing;

static squall_status corner_task(void *context, size_t row, int thread, squall_job *job) {
  (void)thread, (void)job;
  const drawing *d = context;
  const sq_sheet *sheet = d->sheet;
  for (size_t i = 0; i < d->columns; i++) {
    corner *c = &d->corners[row * d->columns + i];
    const double pixel[2] = {sheet->offset[0] + d->first[0] + (int)i * CELL,
                             sheet->whole[1] - sheet->offset[1] - d->first[1] - (int)row * CELL};
    c->on_ground = sq_ground_under(&d->lens, pixel, c->point);
    if (!c->on_ground)
      continue;
    double xyz[3];
    sq_frame_to_map(&d->layer->frame, c->point, xyz);
    /* A ray that passes the globe comes to a point above the ground. */
    c->on_ground = fabs(xyz[2] - d->layer->ground_m / 1000) < 1;
    c->xy_km[0] = (float)xyz[0];
    c->xy_km[1] = (float)xyz[1];
    find_offsets(d->layer, xyz, c);
  }
  return SQUALL_OK;
}

static bool is_clipped(const squall_view *view, const corner *const around[4],
                       const float weights[4]) {
  for (int i = 0; i < view->clip_count; i++) {
    double side = view->clips[i][3];
    for (int k = 0; k < 12; k++)
      side += view->clips[i][k % 3] * around[k / 3]->point[k % 3] * weights[k / 3];
    if (side < 0)
      return true;
  }
  return false;
}

static sq_reading read_between(const drawing *d, const corner *const around[4], const float w[4],
                               double pixel_km) {
  const sq_plan_content *content = d->layer->content;
  corner c;
#define BETWEEN(member)                                                                            \
  (around[0]->member * w[0] + around[1]->member * w[1] + around[2]->member * w[2] +                \
   around[3]->member * w[3])
  if (content->raster)
    return sq_unpack(&d->info,
                     sq_raster_at(content->raster, BETWEEN(xy_km[0]), BETWEEN(xy_km[1]), pixel_km));
  for (int i = 0; i < content->radar_count; i++) {
    c.offsets_m[i][0] = BETWEEN(offsets_m[i][0]);
    c.offsets_m[i][1] = BETWEEN(offsets_m[i][1]);
  }
#undef BETWEEN
  int radar;
  return read_gates(content, &c, &radar);
}

static void set_pixel(const drawing *d, sq_reading reading, bool on_hatching, uint8_t *pixel) {
  const float *colour =
      reading.folded                    ? range_folded
      : reading.state == SQUALL_UNKNOWN ? veil
      : reading.state == SQUALL_ECHO
          ? sq_colour_of(d->layer->content->request.quantity, d->colors, reading.value)
          : NULL;
  if (!colour)
    return;
  const float gain =
      (colour == veil ? 1 : colour[3]) * (reading.top_unseen && on_hatching ? 0.3F : 1);
  for (int k = 0; k < 4; k++)
    pixel[k] = (uint8_t)(255 * colour[k] * (k < 3 ? gain : 1) + 0.5F);
}

static void draw_cell(const drawing *d, int left, int bottom, const corner *const around[4]) {
  const sq_sheet *sheet = d->sheet;
  const int width = sheet->view.width, period = (int)lround(6 * sq_scale_of(sheet));
  const double pixel_km =
      hypotf(around[1]->xy_km[0] - around[0]->xy_km[0], around[1]->xy_km[1] - around[0]->xy_km[1]) /
      CELL;
  for (int y = SQ_MAX(bottom, 0); y < SQ_MIN(bottom + CELL, sheet->view.height); y++)
    for (int x = SQ_MAX(left, 0); x < SQ_MIN(left + CELL, width); x++) {
      const float u = ((float)(x - left) + 0.5F) / CELL, v = ((float)(y - bottom) + 0.5F) / CELL;
      const float weights[4] = {(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v};
      if (is_clipped(&sheet->view, around, weights))
        continue;
      const sq_reading reading = read_between(d, around, weights, pixel_km);
      set_pixel(d, reading,
                reading.top_unseen &&
                    sq_is_on_hatching(x + sheet->offset[0], y + sheet->offset[1], period),
                sheet->rgba + 4 * ((size_t)y * width + x));
    }
}

static squall_status cell_task(void *context, size_t row, int thread, squall_job *job) {
  (void)thread, (void)job;
  const drawing *d = context;
  for (size_t i = 0; i + 1 < d->columns; i++) {
    const corner *c = &d->corners[row * d->columns + i];
    const corner *const around[4] = {c, c + 1, c + d->columns, c + d->columns + 1};
    if (around[0]->on_ground && around[1]->on_ground && around[2]->on_ground &&
        around[3]->on_ground)
      draw_cell(d, d->first[0] + (int)i * CELL, d->first[1] + (int)row * CELL, around);
  }
  return SQUALL_OK;
}

squall_status sq_draw_plan_view(const sq_sheet *sheet, const sq_plan_layer *layer,
                                const squall_transfer *colors, squall_job *job) {
  memset(sheet->rgba, 0, 4 * (size_t)sheet->view.width * (size_t)sheet->view.height);
  drawing d = {
      sheet,
      layer,
      colors,
      sq_quantity_describe(layer->content->request.quantity),
      sq_lens_of(sheet, layer->frame.globe, layer->ground_m / 1000 * layer->frame.exaggeration),
      .first = {-(sheet->offset[0] % CELL), -(sheet->offset[1] % CELL)}};
  if (!sq_lens_sees_ground(&d.lens))
    return SQUALL_OK;
  d.columns = (size_t)(sheet->view.width - d.first[0] - 1) / CELL + 2;
  const size_t rows = (size_t)(sheet->view.height - d.first[1] - 1) / CELL + 2;
  d.corners = malloc(rows * d.columns * sizeof *d.corners);
  squall_status status =
      d.corners ? sq_parallel(job, NULL, rows, corner_task, &d) : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK)
    status = sq_parallel(job, NULL, rows - 1, cell_task, &d);
  free(d.corners);
  return status;
}
