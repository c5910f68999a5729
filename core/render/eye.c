/* Rays come from the whole projection matrix. So each part of a screenshot that ParaView draws in
 * parts gets its own rays, and the level of detail of the whole. */
#include "render/eye.h"

#include "geo/globe.h"

#include <math.h>
#include <string.h>

/* Inverts a matrix by its cofactors, and returns the determinant. */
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

double sq_voxel_edge(const sq_grid *grid, const sq_eye *eye, int level, int axis) {
  return ldexp(hypot(hypot(eye->to_eye[0][axis], eye->to_eye[1][axis]), eye->to_eye[2][axis]),
               sq_shift(grid, level, axis));
}

/* Finds the size of each level's voxels in the world. A stretched voxel counts as the cube of the
 * same volume, but as no less than its middle edge. Edges that no level could shorten do not count
 * at all. */
static void measure_voxels(const sq_grid *grid, sq_eye *eye) {
  for (int level = 1; level <= sq_root_level(grid); level++) {
    double edges[3], longest = 0;
    for (int axis = 0; axis < 3; axis++) {
      edges[axis] = sq_voxel_edge(grid, eye, level, axis);
      longest = sq_shift(grid, level, axis) > 0 ? fmax(longest, edges[axis]) : longest;
    }
    for (int axis = 0; axis < 3; axis++)
      edges[axis] = sq_shift(grid, level, axis) > 0 ? edges[axis] : longest;
    double middle = fmax(fmin(edges[0], edges[1]), fmin(fmax(edges[0], edges[1]), edges[2]));
    eye->voxel[level] = fmax(middle, cbrt(edges[0] * edges[1] * edges[2]));
  }
}

void sq_eye_for_peaks(const sq_grid *grid, sq_eye *eye) {
  /* A level is drawn once its size is under a pixel. The factor is a little under a half, since a
   * picture may be turned against the grid. */
  for (int level = 1; level <= sq_root_level(grid); level++)
    eye->voxel[level] =
        0.4 * fmin(sq_voxel_edge(grid, eye, level, 0), sq_voxel_edge(grid, eye, level, 1));
}

static void aim_rays(const squall_view *view, sq_eye *eye, sq_cast_params *params) {
  const double *p = view->projection;
  const int size[2] = {view->width, view->height};
  double finest = INFINITY;
  for (size_t k = 0; k < 2; k++) {
    double scale = p[5 * k], step = 2.0 / size[k], first = step / 2 - 1;
    params->origin[k][0] = (float)((first * p[15] - p[4 * k + 3]) / scale);
    params->origin[k][1] = (float)(step * p[15] / scale);
    params->slope[k][0] = (float)((p[4 * k + 2] - first * p[14]) / scale);
    params->slope[k][1] = (float)(-step * p[14] / scale);
    finest = fmin(finest, fabs(step / scale));
  }
  eye->pixel[0] = finest * p[15];
  eye->pixel[1] = finest * -p[14];
  const double terms[4] = {p[11] - p[15], 2 * p[15], p[10] - p[14], 2 * p[14]};
  for (int k = 0; k < 4; k++)
    params->depth_terms[k] = (float)terms[k];
  double plane = (p[11] + p[15]) / (p[10] + p[14]);
  params->near = (float)(eye->parallel ? SQ_MIN(plane, 0) : plane * 1e-3);
}

/* Moves the clipping planes into eye space. Returns false if one is not finite. */
static bool move_clips(const squall_view *view, sq_cast_params *params) {
  bool sound = true;
  params->clip_count = view->clip_count;
  for (int k = 0; k < view->clip_count; k++) {
    const double *plane = view->clips[k], length = hypot(hypot(plane[0], plane[1]), plane[2]);
    double offset = plane[3] / length;
    for (size_t i = 0; i < 3; i++) {
      const double *row = view->view + 4 * i;
      const double normal = (row[0] * plane[0] + row[1] * plane[1] + row[2] * plane[2]) / length;
      params->clips[k][i] = (float)normal;
      offset -= normal * row[3];
    }
    sound &= fabs(offset) < 1e30;
    params->clips[k][3] = sound ? (float)offset : 0;
  }
  return sound;
}

bool sq_eye_from_view(const squall_view *view, const sq_grid *grid, sq_eye *eye,
                      sq_cast_params *params) {
  *eye = (sq_eye){.parallel = view->projection[14] == 0};
  memcpy(eye->projection, view->projection, sizeof eye->projection);
  double corner[3], to_grid[3][3]; /* `corner` is the grid's origin, in eye space. */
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
      params->to_grid[i][k] = (float)to_grid[i][k];
      sound &= fabs(to_grid[i][k]) < 1e20;
    }
    eye->forward[i] = -to_grid[i][2];
    eye->anchor[i] = eye->position[i];
    sound &= fabs(eye->position[i]) < 1e20;
  }
  params->width = view->width;
  params->height = view->height;
  params->depth = view->depth;
  aim_rays(view, eye, params);
  measure_voxels(grid, eye);
  for (int i = 0; i < 16; i++)
    sound &= isfinite(view->projection[i]);
  return sound && move_clips(view, params) && view->projection[0] != 0 &&
         view->projection[5] != 0 && isfinite(params->near) && (eye->parallel || params->near > 0);
}

bool sq_eye_on_globe(const squall_view *view, const squall_map *map, sq_eye *eye,
                     sq_cast_params *params) {
  const sq_compass axes = sq_compass_at((sq_place){map->latitude_deg, map->longitude_deg});
  double turn[3][3], back[3][3];
  for (int i = 0; i < 3; i++) {
    double row[4] = {0}; /* This row leads from the Globe frame to eye space. */
    for (int k = 0; k < 16; k++)
      row[k % 4] += view->view[4 * i + k / 4] * view->model[k];
    for (int k = 0; k < 3; k++)
      eye->from_earth[i][k] = turn[i][k] =
          SQUALL_GLOBE_RADIUS_KM *
          (row[0] * axes.of[0][k] + row[1] * axes.of[1][k] + row[2] * axes.of[2][k]);
    eye->from_earth[i][3] = row[3] - SQUALL_GLOBE_RADIUS_KM * row[2];
  }
  eye->radius = cbrt(fabs(invert(turn, back)));
  eye->layer = SQ_LAYER_M / 1000 * view->globe / SQUALL_GLOBE_RADIUS_KM;
  eye->cosine = cos(map->latitude_deg * SQ_RADIAN);
  sq_globe *globe = &params->globe;
  globe->top = (float)(1 + SQ_EARTH_LAYERS * eye->layer);
  globe->per_radius = (float)(1 / eye->layer);
  bool sound = true;
  for (int i = 0; i < 3; i++) {
    double shift = 0;
    for (int k = 0; k < 3; k++) {
      globe->to_earth[i][k] = (float)back[i][k];
      shift -= back[i][k] * eye->from_earth[k][3];
    }
    sound &= fabs(shift) < 1e4; /* Any farther, and floats would not tell the layers apart. */
    globe->to_earth[i][3] = (float)shift;
    globe->anchor[i] = (float)eye->position[i];
    eye->anchor[i] = eye->position[i] = globe->anchor[i];
  }
  return sound;
}

void sq_move_anchor(sq_eye *eye, const double anchor[3], sq_cast_params *params) {
  for (int i = 0; i < 3; i++) {
    eye->anchor[i] = anchor[i];
    params->eye[i] = (float)(eye->position[i] - anchor[i]);
    params->globe.anchor[i] = (float)anchor[i];
  }
}
