/* Lines are clipped before they are divided by w. Cairo's coordinates are fixed-point, and a point
 * near the camera's plane would overflow them. */
#include "figure/lens.h"

#include "base/base.h"

#include <math.h>
#include <string.h>

/* Points nearer to each other than this many pixels are drawn as one. */
#define TOLERANCE 1.5

static const double globe_centre[3] = {0, 0, -SQUALL_GLOBE_RADIUS_KM};

static void find_horizon(sq_lens *lens) {
  for (int axis = 0; axis < 3; axis++)
    lens->to_eye[axis] =
        lens->parallel ? -lens->forward[axis] : lens->eye[axis] - globe_centre[axis];
  const double distance = sqrt(sq_dot_double(lens->to_eye, lens->to_eye));
  for (int axis = 0; axis < 3; axis++)
    lens->to_eye[axis] /= distance;
  lens->horizon = lens->parallel ? 0 : lens->ground / distance;
}

sq_lens sq_lens_of(const sq_sheet *sheet, bool globe, double rise_km) {
  const squall_view *view = &sheet->view;
  const double margin = 16;
  sq_lens lens = {.bounds = {-margin, -margin, sheet->whole[0] + margin, sheet->whole[1] + margin},
                  .parallel = view->projection[14] == 0,
                  .globe = globe,
                  .ground = rise_km + (globe ? SQUALL_GLOBE_RADIUS_KM : 0)};
  for (int k = 0; k < 4; k++) {
    double clip[4] = {0};
    for (int i = 0; i < 16; i++)
      clip[i / 4] += view->projection[i] * view->view[4 * (i % 4) + k];
    lens.rows[0][k] = (clip[0] + clip[3]) * view->width / 2 + clip[3] * sheet->offset[0];
    lens.rows[1][k] =
        clip[3] * (sheet->whole[1] - sheet->offset[1]) - (clip[1] + clip[3]) * view->height / 2;
    lens.rows[2][k] = clip[3];
  }
  for (int axis = 0; axis < 3; axis++) {
    lens.forward[axis] = -view->view[8 + axis];
    for (int i = 0; i < 3; i++)
      lens.eye[axis] -= view->view[4 * i + axis] * view->view[4 * i + 3];
  }
  if (globe)
    find_horizon(&lens);
  return lens;
}

bool sq_lens_sees_ground(const sq_lens *lens) {
  return lens->globe      ? lens->horizon < 1
         : lens->parallel ? lens->forward[2] < 0
                          : lens->eye[2] > lens->ground;
}

/* A point as x, y and w. */
typedef struct {
  double of[3];
} projected;

static projected apply(const sq_lens *lens, const double point[3]) {
  projected p;
  for (int i = 0; i < 3; i++)
    p.of[i] = sq_dot_double(lens->rows[i], point) + lens->rows[i][3];
  return p;
}

/* Returns how far beyond the horizon's plane a point is. That is negative if it shows. */
static double beyond_horizon(const sq_lens *lens, const double point[3]) {
  return lens->globe ? lens->horizon * lens->ground - sq_dot_double(point, lens->to_eye) +
                           sq_dot_double(globe_centre, lens->to_eye)
                     : -1;
}

bool sq_pixel_at(const sq_lens *lens, const double point[3], double pixel[2]) {
  const projected p = apply(lens, point);
  pixel[0] = p.of[0] / p.of[2];
  pixel[1] = p.of[1] / p.of[2];
  return p.of[2] > 0 && beyond_horizon(lens, point) <= 0;
}

/* A point beyond the horizon moves onto it, so that a continent ends on the globe's limb. */
static projected apply_in_sight(const sq_lens *lens, const double point[3]) {
  if (beyond_horizon(lens, point) <= 0)
    return apply(lens, point);
  double across[3], moved[3];
  for (int axis = 0; axis < 3; axis++)
    across[axis] = point[axis] - globe_centre[axis];
  const double along = sq_dot_double(across, lens->to_eye);
  for (int axis = 0; axis < 3; axis++)
    across[axis] -= along * lens->to_eye[axis];
  const double gain =
      sqrt((1 - lens->horizon * lens->horizon) / (sq_dot_double(across, across) + 1e-12));
  for (int axis = 0; axis < 3; axis++)
    moved[axis] = globe_centre[axis] +
                  lens->ground * (lens->horizon * lens->to_eye[axis] + gain * across[axis]);
  return apply(lens, moved);
}

void sq_ray_through(const sq_lens *lens, const double pixel[2], double start[3], double way[3]) {
  /* The ray is where two planes meet. */
  double planes[2][4];
  for (int i = 0; i < 8; i++)
    planes[i / 4][i % 4] = lens->rows[i / 4][i % 4] - pixel[i / 4] * lens->rows[2][i % 4];
  for (int axis = 0; axis < 3; axis++)
    way[axis] = planes[0][(axis + 1) % 3] * planes[1][(axis + 2) % 3] -
                planes[0][(axis + 2) % 3] * planes[1][(axis + 1) % 3];
  const double gain =
      copysign(1 / sqrt(sq_dot_double(way, way)), sq_dot_double(way, lens->forward));
  for (int axis = 0; axis < 3; axis++) {
    way[axis] *= gain;
    start[axis] = lens->eye[axis];
    /* The planes of a parallel camera stand at right angles, and miss the eye. */
    for (int i = 0; lens->parallel && i < 2; i++)
      start[axis] -= planes[i][axis] * (sq_dot_double(planes[i], lens->eye) + planes[i][3]) /
                     sq_dot_double(planes[i], planes[i]);
  }
}

bool sq_ground_under(const sq_lens *lens, const double pixel[2], double point[3]) {
  double start[3], way[3];
  sq_ray_through(lens, pixel, start, way);
  double t = (lens->ground - start[2]) / way[2];
  if (lens->globe) {
    const double from[3] = {start[0], start[1], start[2] - globe_centre[2]},
                 nearest = -sq_dot_double(from, way);
    t = nearest -
        sqrt(fmax(lens->ground * lens->ground - sq_dot_double(from, from) + nearest * nearest, 0));
    t = lens->parallel ? t : fmax(t, 0);
  }
  for (int axis = 0; axis < 3; axis++)
    point[axis] = start[axis] + t * way[axis];
  return isfinite(t) && (t > 0 || lens->parallel || lens->globe);
}

enum { SIDES = 4 };

/* Returns how far inside one side of the bounds a point is, times w. No point behind the camera is
 * inside all four. */
static double inside(const sq_lens *lens, projected p, int side) {
  const sq_rectangle *b = &lens->bounds;
  return side == 0   ? p.of[0] - b->left * p.of[2]
         : side == 1 ? b->right * p.of[2] - p.of[0]
         : side == 2 ? p.of[1] - b->top * p.of[2]
                     : b->bottom * p.of[2] - p.of[1];
}

static projected between(projected a, projected b, double fraction) {
  for (int i = 0; i < 3; i++)
    a.of[i] += (b.of[i] - a.of[i]) * fraction;
  return a;
}

typedef struct {
  cairo_t *cairo;
  bool down;
  double last[2];
} pencil;

static void draw_to(pencil *pen, projected p, bool must) {
  const double x = p.of[0] / p.of[2], y = p.of[1] / p.of[2];
  if (!(p.of[2] > 0) ||
      (pen->down && !must && fabs(x - pen->last[0]) + fabs(y - pen->last[1]) < TOLERANCE))
    return;
  (pen->down ? cairo_line_to : cairo_move_to)(pen->cairo, x, y);
  *pen = (pencil){pen->cairo, true, {x, y}};
}

void sq_trace_line(const sq_lens *lens, cairo_t *cairo, const double (*points)[3], size_t count) {
  pencil pen = {.cairo = cairo};
  projected a = apply(lens, points[0]);
  for (size_t i = 1; i < count; i++) {
    const projected b = apply(lens, points[i]);
    double in = 0,
           out = beyond_horizon(lens, points[i - 1]) <= 0 && beyond_horizon(lens, points[i]) <= 0;
    for (int side = 0; side < SIDES && in < out; side++) {
      const double from = inside(lens, a, side), to = inside(lens, b, side);
      if (from < 0)
        in = to < 0 ? 1 : fmax(in, from / (from - to));
      else if (to < 0)
        out = fmin(out, from / (from - to));
    }
    if (in < out && !pen.down)
      draw_to(&pen, between(a, b, in), true);
    if (in < out)
      draw_to(&pen, between(a, b, out), out < 1 || i + 1 == count);
    pen.down &= in < out && out == 1;
    a = b;
  }
}

/* Sutherland and Hodgman's clipping, as a chain with one stage for each side. */
typedef struct {
  const sq_lens *lens;
  pencil pen;
  projected first[SIDES], last[SIDES];
  bool started[SIDES];
} clipper;

static void clip(clipper *c, int side, projected p) {
  if (side == SIDES) {
    draw_to(&c->pen, p, false);
    return;
  }
  const double to = inside(c->lens, p, side),
               from = c->started[side] ? inside(c->lens, c->last[side], side) : to;
  if ((from < 0) != (to < 0))
    clip(c, side + 1, between(c->last[side], p, from / (from - to)));
  if (to >= 0)
    clip(c, side + 1, p);
  c->first[side] = c->started[side] ? c->first[side] : p;
  c->last[side] = p;
  c->started[side] = true;
}

void sq_trace_ring(const sq_lens *lens, cairo_t *cairo, const double (*points)[3], size_t count) {
  clipper c = {lens, .pen = {.cairo = cairo}};
  for (size_t i = 0; i < count; i++)
    clip(&c, 0, apply_in_sight(lens, points[i]));
  for (int side = 0; side < SIDES && c.started[side]; side++)
    clip(&c, side, c.first[side]);
  if (c.pen.down)
    cairo_close_path(cairo);
}

void sq_trace_limb(const sq_lens *lens, cairo_t *cairo) {
  /* Any points round the far side of the globe move onto the horizon. */
  enum { POINTS = 720 };
  const double *n = lens->to_eye;
  const bool steep = fabs(n[2]) > 0.7;
  const double a[3] = {steep ? n[2] : -n[1], steep ? 0 : n[0], steep ? -n[0] : 0};
  double points[POINTS][3];
  for (int i = 0; i < POINTS; i++)
    for (int axis = 0; axis < 3; axis++) {
      const double b =
          n[(axis + 1) % 3] * a[(axis + 2) % 3] - n[(axis + 2) % 3] * a[(axis + 1) % 3];
      points[i][axis] = globe_centre[axis] - n[axis] + a[axis] * cos(2 * M_PI * i / POINTS) +
                        b * sin(2 * M_PI * i / POINTS);
    }
  sq_trace_ring(lens, cairo, (const double(*)[3])points, POINTS);
}
