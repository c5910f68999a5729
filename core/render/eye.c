/* Rays come from the whole projection matrix, so a tile of a large screenshot gets its own share
 * of them, and the level of detail of the whole. */
#include "render/eye.h"

#include <math.h>
#include <string.h>

/* Returns the determinant. */
static double invert(double m[3][3], double inverse[3][3]) {
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      inverse[k][i] = m[(i + 1) % 3][(k + 1) % 3] * m[(i + 2) % 3][(k + 2) % 3] -
                      m[(i + 1) % 3][(k + 2) % 3] * m[(i + 2) % 3][(k + 1) % 3];
  double determinant = m[0][0] * inverse[0][0] + m[0][1] * inverse[1][0] + m[0][2] * inverse[2][0];
  for (int i = 0; i < 9; i++)
    inverse[i / 3][i % 3] /= determinant;
  return determinant;
}

/* A stretched voxel counts as the cube of its volume, but as no less than its middle edge. Edges
 * that no level could shorten do not count at all. */
static void measure_voxels(const sq_grid *grid, sq_eye *eye) {
  for (int level = 1; level <= sq_root_level(grid); level++) {
    double edges[3], longest = 0;
    for (int axis = 0; axis < 3; axis++) {
      int shift = sq_shift(grid, level, axis);
      edges[axis] = ldexp(
          hypot(hypot(eye->to_eye[0][axis], eye->to_eye[1][axis]), eye->to_eye[2][axis]), shift);
      longest = shift > 0 ? fmax(longest, edges[axis]) : longest;
    }
    for (int axis = 0; axis < 3; axis++)
      edges[axis] = sq_shift(grid, level, axis) > 0 ? edges[axis] : longest;
    double middle = fmax(fmin(edges[0], edges[1]), fmin(fmax(edges[0], edges[1]), edges[2]));
    eye->voxel[level] = fmax(middle, cbrt(edges[0] * edges[1] * edges[2]));
  }
}

static void aim_rays(const squall_view *view, sq_eye *eye, sq_frame *frame) {
  const double *p = view->projection;
  const int size[2] = {view->width, view->height};
  double finest = INFINITY;
  for (size_t k = 0; k < 2; k++) {
    double scale = p[5 * k], step = 2.0 / size[k], first = step / 2 - 1;
    frame->origin[k][0] = (float)((first * p[15] - p[4 * k + 3]) / scale);
    frame->origin[k][1] = (float)(step * p[15] / scale);
    frame->slope[k][0] = (float)((p[4 * k + 2] - first * p[14]) / scale);
    frame->slope[k][1] = (float)(-step * p[14] / scale);
    finest = fmin(finest, fabs(step / scale));
  }
  eye->pixel[0] = finest * p[15];
  eye->pixel[1] = finest * -p[14];
  const double terms[4] = {p[11] + p[15], -2 * p[15], p[10] + p[14], -2 * p[14]};
  memcpy(frame->depth_terms, terms, sizeof terms);
  double plane = terms[0] / terms[2];
  frame->near = (float)(eye->parallel ? SQ_MIN(plane, 0) : plane * 1e-3);
}

bool sq_eye_from_view(const squall_view *view, const sq_grid *grid, sq_eye *eye, sq_frame *frame) {
  *eye = (sq_eye){.parallel = view->projection[14] == 0};
  memcpy(eye->projection, view->projection, sizeof eye->projection);
  double corner[3], to_grid[3][3]; /* of the grid, in eye space */
  for (int i = 0; i < 3; i++) {
    corner[i] = 0;
    for (int k = 0; k < 4; k++) {
      double product = 0;
      for (int j = 0; j < 4; j++)
        product += view->view[4 * i + j] * view->model[4 * j + k];
      corner[i] += product * (k < 3 ? grid->origin[k] : 1);
      if (k < 3)
        eye->to_eye[i][k] = product * grid->voxel[k];
    }
  }
  bool sound = isnormal(invert(eye->to_eye, to_grid));
  for (int i = 0; i < 3; i++) {
    for (int k = 0; k < 3; k++) {
      eye->position[i] -= to_grid[i][k] * corner[k];
      frame->to_grid[i][k] = (float)to_grid[i][k];
      sound &= fabs(to_grid[i][k]) < 1e20;
    }
    eye->forward[i] = -to_grid[i][2];
    sound &= fabs(eye->position[i]) < 1e20;
  }
  frame->width = view->width;
  frame->height = view->height;
  frame->depth = view->depth;
  aim_rays(view, eye, frame);
  measure_voxels(grid, eye);
  for (int i = 0; i < 16; i++)
    sound &= isfinite(view->projection[i]);
  return sound && view->projection[0] != 0 && view->projection[5] != 0 && isfinite(frame->near) &&
         (eye->parallel || frame->near > 0);
}

static void include(const sq_eye *eye, const double point[3], double range[4]) {
  const double *p = eye->projection;
  double per_w = 1 / (p[14] * point[2] + p[15]);
  for (size_t k = 0; k < 2; k++) {
    double at = (p[5 * k] * point[k] + p[4 * k + 2] * point[2] + p[4 * k + 3]) * per_w;
    range[2 * k] = SQ_MIN(range[2 * k], at);
    range[2 * k + 1] = SQ_MAX(range[2 * k + 1], at);
  }
}

bool sq_outline_of(const sq_eye *eye, const sq_frame *frame, const double box[6],
                   sq_outline *outline) {
  double corners[8][3], range[4] = {INFINITY, -INFINITY, INFINITY, -INFINITY};
  const double plane = -frame->near;
  outline->near = INFINITY;
  outline->far = -INFINITY;
  for (int c = 0; c < 8; c++) {
    for (int i = 0; i < 3; i++) {
      corners[c][i] = 0;
      for (int axis = 0; axis < 3; axis++)
        corners[c][i] +=
            eye->to_eye[i][axis] * (box[2 * axis + (c >> axis & 1)] - eye->position[axis]);
    }
    outline->near = SQ_MIN(outline->near, -corners[c][2]);
    outline->far = SQ_MAX(outline->far, -corners[c][2]);
    if (corners[c][2] <= plane)
      include(eye, corners[c], range);
  }
  if (outline->far <= frame->near)
    return false;
  for (int edge = 0; outline->near < frame->near && edge < 24; edge++) {
    const double *a = corners[edge / 3], *b = corners[edge / 3 ^ 1 << edge % 3];
    if (a[2] > plane || b[2] <= plane)
      continue;
    double share = (plane - a[2]) / (b[2] - a[2]);
    include(eye, (double[]){a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), plane},
            range);
  }
  outline->near = SQ_MAX(outline->near, frame->near);
  const int size[2] = {frame->width, frame->height};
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
