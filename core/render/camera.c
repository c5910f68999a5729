/* Cameras, for callers that have none of their own. */
#include "squall/render.h"

#include "base/base.h"
#include "geo/geodesy.h"

static bool normalise(double v[3]) {
  double length = sqrt(sq_dot_double(v, v));
  for (int i = 0; i < 3; i++)
    v[i] /= length;
  return length > 1e-12 && isfinite(length);
}

static void cross(const double a[3], const double b[3], double out[3]) {
  for (int i = 0; i < 3; i++)
    out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

bool squall_view_from_camera(const squall_camera *camera, int width, int height,
                             double vertical_exaggeration, squall_view *view) {
  *view = (squall_view){width, height,
                        .model = {[0] = 1, [5] = 1, [10] = vertical_exaggeration, [15] = 1},
                        .view = {[15] = 1}};
  double *right = view->view, *up = view->view + 4, *back = view->view + 8;
  for (int i = 0; i < 3; i++)
    back[i] = camera->position[i] - camera->focal_point[i];
  double distance = sqrt(sq_dot_double(back, back)), near = distance * 1e-4, far = distance * 1e5;
  bool sound = normalise(back);
  cross(camera->up, back, right);
  sound &= normalise(right);
  cross(back, right, up);
  for (double *row = view->view; row < view->view + 12; row += 4)
    row[3] = -sq_dot_double(row, camera->position);
  double *p = view->projection;
  if (camera->parallel_scale > 0) {
    p[5] = 1 / camera->parallel_scale;
    p[10] = -2 / (far - near);
    p[11] = -(far + near) / (far - near);
    p[15] = 1;
  } else {
    p[5] = 1 / tan(camera->view_angle_deg / 2 * SQ_RADIAN);
    p[10] = -(far + near) / (far - near);
    p[11] = -2 * far * near / (far - near);
    p[14] = -1;
  }
  p[0] = p[5] * height / width;
  return sound;
}

squall_camera squall_camera_fit(const double box[6], double tilt_deg, double aspect) {
  double s = sin(tilt_deg * SQ_RADIAN), c = cos(tilt_deg * SQ_RADIAN);
  squall_camera camera = {.up = {0, s, c}, .view_angle_deg = 30};
  const double back[3] = {0, -c, s}, slope = tan(camera.view_angle_deg / 2 * SQ_RADIAN);
  double distance = 1e-6;
  for (int corner = 0; corner < 8; corner++) {
    double offset[3];
    for (size_t axis = 0; axis < 3; axis++) {
      camera.focal_point[axis] = (box[2 * axis] + box[2 * axis + 1]) / 2;
      offset[axis] = box[2 * axis + (corner >> axis & 1)] - camera.focal_point[axis];
    }
    double spread = fmax(fabs(offset[0]) / aspect, fabs(sq_dot_double(offset, camera.up)));
    distance = fmax(distance, sq_dot_double(offset, back) + spread / slope);
  }
  for (int axis = 0; axis < 3; axis++)
    camera.position[axis] = camera.focal_point[axis] + distance * back[axis];
  return camera;
}

void squall_view_clip_to_box(squall_view *view, const double box[6]) {
  for (int side = 0; side < 6 && view->clip_count < SQUALL_MOST_CLIPS; side++) {
    double *plane = view->clips[view->clip_count++];
    plane[0] = plane[1] = plane[2] = 0;
    plane[side / 2] = side % 2 ? -1 : 1;
    plane[3] = -plane[side / 2] * box[side];
  }
}
