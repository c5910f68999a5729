/* Finds where a box of grid space falls in the picture, in the Map frame or the Globe frame. */
#include "geo/globe.h"
#include "render/eye.h"

#include <math.h>

static void include(const sq_eye *eye, const double point[3], double range[4]) {
  const double *p = eye->projection;
  double per_w = 1 / (p[14] * point[2] + p[15]);
  for (size_t k = 0; k < 2; k++) {
    double at = (p[5 * k] * point[k] + p[4 * k + 2] * point[2] + p[4 * k + 3]) * per_w;
    range[2 * k] = SQ_MIN(range[2 * k], at);
    range[2 * k + 1] = SQ_MAX(range[2 * k + 1], at);
  }
}

static void find_flat_corners(const sq_eye *eye, const double box[6], double corners[8][3]) {
  for (int c = 0; c < 8; c++)
    for (int i = 0; i < 3; i++) {
      corners[c][i] = 0;
      for (int axis = 0; axis < 3; axis++)
        corners[c][i] +=
            eye->to_eye[i][axis] * (box[2 * axis + (c >> axis & 1)] - eye->position[axis]);
    }
}

/* Finds a straight box that holds a curved box of the globe. Returns its axes, which are east,
 * north and up at its middle, and sets its sides along them. */
static sq_compass straighten(const sq_eye *eye, const double box[6], double sides[3][2]) {
  const double half = (box[1] - box[0]) * M_PI / SQ_EARTH_SIDE,
               radii[2] = {1 + box[4] * eye->layer, 1 + box[5] * eye->layer};
  double sines[3], cosines[3];
  for (int k = 0; k < 3; k++) {
    const double e = exp(((box[2] + (box[3] - box[2]) * k / 2) / SQ_EARTH_SIDE - 0.5) * 2 * M_PI);
    cosines[k] = 2 * e / (e * e + 1);
    sines[k] = (e * e - 1) / (e * e + 1);
  }
  for (int axis = 0; axis < 3; axis++) {
    sides[axis][0] = half > 0.5 ? -radii[1] : INFINITY;
    sides[axis][1] = -sides[axis][0];
  }
  const double east = sin(half), inward[2] = {1, cos(half)};
  for (int i = 0; half <= 0.5 && i < 12; i++) {
    const double r = radii[i & 1], level = r * cosines[i / 4], x = level * inward[i >> 1 & 1],
                 z = r * sines[i / 4];
    const double at[3] = {i & 2 ? level * east : -level * east, cosines[1] * z - sines[1] * x,
                          cosines[1] * x + sines[1] * z};
    for (int axis = 0; axis < 3; axis++) {
      sides[axis][0] = SQ_MIN(sides[axis][0], at[axis]);
      sides[axis][1] = SQ_MAX(sides[axis][1], at[axis]);
    }
  }
  return sq_compass_at(
      (sq_place){asin(sines[1]) / SQ_RADIAN, ((box[0] + box[1]) / 2 / SQ_EARTH_SIDE - 0.5) * 360});
}

/* Finds the corners of that straight box in eye space. They get a margin, since the chords stray
 * from the rays. */
static void find_round_corners(const sq_eye *eye, const double box[6], double corners[8][3]) {
  double sides[3][2], axes[3][3];
  const sq_compass compass = straighten(eye, box, sides);
  for (int axis = 0; axis < 3; axis++)
    for (int i = 0; i < 3; i++) {
      const double *m = eye->from_earth[i], *v = compass.of[axis];
      axes[axis][i] = m[0] * v[0] + m[1] * v[1] + m[2] * v[2];
    }
  const double depth = fabs(eye->from_earth[2][3] + axes[2][2] * sides[2][1]);
  const double margin = 0.4 * (eye->pixel[0] + eye->pixel[1] * depth) / eye->radius + 2e-6;
  for (int c = 0; c < 8; c++)
    for (int i = 0; i < 3; i++) {
      corners[c][i] = eye->from_earth[i][3];
      for (int axis = 0; axis < 3; axis++)
        corners[c][i] +=
            axes[axis][i] * (c >> axis & 1 ? sides[axis][1] + margin : sides[axis][0] - margin);
    }
}

static bool is_clipped(const sq_cast_params *params, double corners[8][3]) {
  bool outside = false;
  for (int k = 0; !outside && k < params->clip_count; k++) {
    const float *p = params->clips[k];
    outside = true;
    for (int c = 0; c < 8; c++)
      outside &= p[0] * corners[c][0] + p[1] * corners[c][1] + p[2] * corners[c][2] + p[3] < 0;
  }
  return outside;
}

bool sq_outline_of(const sq_eye *eye, const sq_cast_params *params, const double box[6],
                   sq_outline *outline) {
  double corners[8][3], range[4] = {INFINITY, -INFINITY, INFINITY, -INFINITY};
  const double plane = -params->near;
  outline->near = INFINITY;
  outline->far = -INFINITY;
  (eye->radius > 0 ? find_round_corners : find_flat_corners)(eye, box, corners);
  for (int c = 0; c < 8; c++) {
    outline->near = SQ_MIN(outline->near, -corners[c][2]);
    outline->far = SQ_MAX(outline->far, -corners[c][2]);
    if (corners[c][2] <= plane)
      include(eye, corners[c], range);
  }
  if (outline->far <= params->near || is_clipped(params, corners))
    return false;
  for (int edge = 0; outline->near < params->near && edge < 24; edge++) {
    const double *a = corners[edge / 3], *b = corners[edge / 3 ^ 1 << edge % 3];
    if (a[2] > plane || b[2] <= plane)
      continue;
    double fraction = (plane - a[2]) / (b[2] - a[2]);
    include(eye,
            (double[]){a[0] + fraction * (b[0] - a[0]), a[1] + fraction * (b[1] - a[1]), plane},
            range);
  }
  outline->near = SQ_MAX(outline->near, params->near);
  const int size[2] = {params->width, params->height};
  for (size_t k = 0; k < 2; k++) {
    double first = ceil((range[2 * k] + 1) / 2 * size[k] - 0.6);
    double last = floor((range[2 * k + 1] + 1) / 2 * size[k] - 0.4);
    if (!(first <= last && last >= 0 && first < size[k]))
      return false;
    outline->pixels[2 * k] = (int)SQ_MAX(first, 0);
    outline->pixels[2 * k + 1] = (int)SQ_MIN(last, size[k] - 1);
  }
  return true;
}
