/* Among several radars the rings would be clutter, and each sees into its neighbours' cones. */
#include "figure/radars.h"

#include "geo/geodesy.h"
#include "render/beam_limits.h"

#include <stdio.h>

/* A ring has a point every 3 degrees. Up to this many radars are named. */
enum { RING_POINTS = 121, MOST_NAMED = 20 };

/* The cone is drawn up to a storm's top, or as high as it gets within this distance. */
#define CONE_HEIGHT_M 12000.0
#define CONE_RADIUS_M 60000.0

typedef struct {
  double points[RING_POINTS][3];
} ring;

static ring ring_round(const squall_frame *frame, const squall_site *site, double radius_m,
                       double height_m) {
  ring r;
  for (int i = 0; i < RING_POINTS; i++) {
    const sq_place p = sq_travel((sq_place){site->latitude_deg, site->longitude_deg},
                                 360.0 * i / (RING_POINTS - 1), radius_m);
    squall_frame_place(frame, p.latitude_deg, p.longitude_deg, height_m, r.points[i]);
  }
  return r;
}

static void stroke(const sq_canvas *canvas, double opacity) {
  sq_set_colour(canvas, canvas->theme->ring, opacity);
  cairo_set_line_width(canvas->cairo, canvas->scale);
  cairo_stroke(canvas->cairo);
}

/* Labels a ring where there is room, trying from point `first` round to both sides. */
static void label_ring(sq_labels *labels, const ring *r, int first, const char *text) {
  const sq_label_style style = {{10.5, false, labels->canvas->theme->ring}, 0, 6};
  for (int i = 0, turn = RING_POINTS - 1; i < turn; i += 3)
    if (sq_place_label(labels, style, r->points[(first + turn + (i % 2 ? i : -i) / 2) % turn],
                       text))
      return;
}

static void draw_range_rings(sq_labels *labels, const sq_geography *geography,
                             const squall_site *site) {
  static const int ranges_km[] = {50, 100, 200, 300};
  for (size_t i = 0; i < SQ_COUNT(ranges_km); i++) {
    const ring r = ring_round(&geography->frame, site, ranges_km[i] * 1000.0, geography->height_m);
    sq_trace_line(labels->lens, labels->canvas->cairo, r.points, RING_POINTS);
    stroke(labels->canvas, 0.22);
    char text[16];
    snprintf(text, sizeof text, "%d km", ranges_km[i]);
    label_ring(labels, &r, RING_POINTS / 2, text);
  }
}

/* The cone is a faint funnel with a dashed rim and ribs. */
static void draw_cone(sq_labels *labels, const squall_frame *frame, const sq_source *source) {
  const sq_canvas *canvas = labels->canvas;
  const double top_deg = fmin(source->span.high_deg, 85);
  const double radius_m = fmin(CONE_HEIGHT_M / tan(top_deg * SQ_RADIAN), CONE_RADIUS_M);
  const ring rim =
      ring_round(frame, &source->site, radius_m,
                 source->site.height_m + sq_beam_over_ground(top_deg, radius_m).height_m);
  double rib[2][3];
  squall_frame_place(frame, source->site.latitude_deg, source->site.longitude_deg,
                     source->site.height_m, rib[0]);
  const double dash = 4 * canvas->scale;
  cairo_set_dash(canvas->cairo, &dash, 1, 0);
  sq_trace_line(labels->lens, canvas->cairo, rim.points, RING_POINTS);
  stroke(canvas, 0.6);
  for (int i = 0; i < RING_POINTS - 1; i += 15) {
    for (int axis = 0; axis < 3; axis++)
      rib[1][axis] = rim.points[i][axis];
    sq_trace_line(labels->lens, canvas->cairo, (const double(*)[3])rib, 2);
  }
  stroke(canvas, 0.3);
  cairo_set_dash(canvas->cairo, NULL, 0, 0);
  label_ring(labels, &rim, RING_POINTS / 4, "cone of silence");
}

void sq_draw_radars(sq_labels *labels, const sq_geography *geography, const sq_subject *subject) {
  const sq_label_style style = {{12, true, labels->canvas->theme->radar}, 3, 2};
  for (int i = 0; subject->parts & SQ_PART_RADARS && i < subject->site_count; i++) {
    const squall_site *site = &subject->sites[i];
    double point[3];
    squall_frame_place(&geography->frame, site->latitude_deg, site->longitude_deg,
                       geography->height_m, point);
    if (subject->site_count <= MOST_NAMED)
      sq_place_label(labels, style, point, site->id);
  }
  if (subject->site_count != 1)
    return;
  const squall_tree *tree = subject->tree;
  /* From straight above, the cone would only be one more ring. */
  const bool overhead = labels->lens->forward[2] < -0.99;
  if (subject->parts & SQ_PART_CONE && !overhead && tree && sq_scans_volumes(tree))
    draw_cone(labels, &geography->frame, &tree->sources[0]);
  if (subject->parts & SQ_PART_RADARS)
    draw_range_rings(labels, geography, subject->sites);
}
