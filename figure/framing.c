/* Chooses what a first picture looks at, and from where. */
#include "figure/figure.h"

#include "geo/globe.h"
#include "render/defaults.h"
#include "tree/tree.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Echo counts from this far under the peak, and the more the stronger it is. In clear air all
 * echo counts alike, but only in the lowest layers: far specks are as tall as the beam is wide. */
#define COUNTED_DB 20.0
enum { CLEAR_AIR_LAYERS = 2 };

/* The box holds this fraction of the weight along each axis, so that a stray cell does not push the
 * storms into the distance. */
static const double held[3] = {0.91, 0.91, 0.999};

/* Level 2 has a brick for each tile of 30 km, and its voxels average specks of clutter away. Among
 * more tiles than this, a coarser level is read. */
enum { FINEST_LEVEL = 2, MOST_BRICKS = 400 };

/* A picture shows at least this much land each way. */
#define LEAST_WIDTH_KM 70.0

typedef struct {
  double at, weight;
} share;

typedef struct {
  bool clear_air;
  share *shares[3];
  size_t counts[3], capacities[3];
} weighing;

/* Adds the weight in each plane of a brick, along each axis. */
static bool weigh_brick(weighing *w, const sq_grid *grid, sq_address address, const uint16_t *codes,
                        int least) {
  double sums[3][SQ_CORE] = {{0}};
  for (int y = 0; y < SQ_CORE; y++)
    for (int x = 0; x < SQ_CORE; x++)
      for (int z = 0; z < (w->clear_air ? CLEAR_AIR_LAYERS : SQ_CORE); z++) {
        const int excess =
            SQ_MIN(codes[SQ_VOXEL(x + 1, y + 1, z + 1)] - least, w->clear_air ? 1 : INT_MAX);
        if (excess <= 0)
          continue;
        sums[0][x] += excess * excess;
        sums[1][y] += excess * excess;
        sums[2][z] += excess;
      }
  /* Mercator's voxels are smaller towards the poles. */
  const double north = ldexp((address.at[1] + 0.5) * SQ_CORE, address.level) / SQ_EARTH_SIDE;
  const double area = pow(cosh((2 * north - 1) * M_PI), -2);
  for (int axis = 0; axis < 3; axis++) {
    if (!SQ_RESERVE(w->shares[axis], w->capacities[axis], w->counts[axis] + SQ_CORE))
      return false;
    for (int i = 0; i < SQ_CORE; i++)
      if (sums[axis][i] > 0)
        w->shares[axis][w->counts[axis]++] = (share){
            grid->origin[axis] + grid->voxel[axis] * ldexp(address.at[axis] * SQ_CORE + i + 0.5,
                                                           sq_shift(grid, address.level, axis)),
            sums[axis][i] * area};
  }
  return true;
}

/* Finds the shortest range that holds a fraction of the weight. The shares must ascend. */
static void find_bulk(const share *shares, size_t count, double fraction, double range[2]) {
  double total = 0, sum = 0;
  for (size_t i = 0; i < count; i++)
    total += shares[i].weight;
  range[0] = shares[0].at;
  range[1] = shares[count - 1].at;
  for (size_t first = 0, last = 0; last < count; last++) {
    sum += shares[last].weight;
    while (first < last && sum - shares[first].weight >= fraction * total)
      sum -= shares[first++].weight;
    if (sum >= fraction * total && shares[last].at - shares[first].at < range[1] - range[0]) {
      range[0] = shares[first].at;
      range[1] = shares[last].at;
    }
  }
}

static bool counts(const sq_node *node, int level, int least) {
  return sq_address_of(node->key).level == level && node->min <= node->max && node->max > least;
}

static squall_status weigh(weighing *w, const squall_tree *tree, int least, squall_job *job) {
  int level = FINEST_LEVEL - 1;
  for (int count = MOST_BRICKS + 1; count > MOST_BRICKS;) {
    level++;
    count = 0;
    for (int32_t i = 0; i < tree->head.node_count; i++)
      count += counts(&tree->nodes[i], level, least);
  }
  sq_brick_reader reader = {0};
  squall_status status = SQUALL_OK;
  for (int32_t i = 0; status == SQUALL_OK && i < tree->head.node_count; i++) {
    if (!counts(&tree->nodes[i], level, least))
      continue;
    status = sq_read_brick(&reader, tree, i, job);
    if (status == SQUALL_OK &&
        !weigh_brick(w, &tree->head.grid, sq_address_of(tree->nodes[i].key), reader.codes, least))
      status = SQ_NO_MEMORY(job);
  }
  sq_brick_reader_free(&reader);
  return status;
}

void sq_covered_box(const double coverage_km[4], double box[6]) {
  for (int side = 0; side < 4; side++) {
    const double width = coverage_km[side ^ 1] - coverage_km[side];
    box[side] = coverage_km[side] + copysign(fmin(fabs(width) / 3, 300), width);
  }
  box[4] = 0;
  box[5] = 1;
}

squall_status sq_storm_box(const squall_tree *reflectivity, double peak_dbz, double box[6],
                           squall_job *job) {
  const sq_head *head = &reflectivity->head;
  sq_covered_box(head->info.value_bounds, box);
  if (isnan(peak_dbz))
    return SQUALL_OK;
  const double least =
      (fmin(peak_dbz, 55) - COUNTED_DB - head->encoding.offset) / head->encoding.scale;
  weighing w = {.clear_air = peak_dbz < SQ_CLEAR_AIR_PEAK_DBZ};
  const squall_status status =
      weigh(&w, reflectivity,
            w.clear_air ? SQ_CODE_CLEAR : (int)SQ_CLAMP(least, SQ_CODE_CLEAR, UINT16_MAX), job);
  for (size_t axis = 0; axis < 3; axis++) {
    const size_t count = w.counts[axis];
    if (status == SQUALL_OK && count > 0) {
      qsort(w.shares[axis], count, sizeof(share), sq_compare_doubles);
      double *range = box + 2 * axis;
      find_bulk(w.shares[axis], count, held[axis], range);
      const double width = range[1] - range[0],
                   margin = fmax((LEAST_WIDTH_KM - width) / 2, width * 0.1);
      range[0] = axis < 2 ? range[0] - margin : 0;
      range[1] += axis < 2 ? margin : 0;
    }
    free(w.shares[axis]);
  }
  return status;
}

double sq_figure_tilt(const double box[6]) {
  /* Up to 600 km a storm's height matters most. By 3000 km the picture is nearly a map. */
  const double width_km = fmax(box[1] - box[0], box[3] - box[2]);
  return 30 + 30 * SQ_CLAMP((width_km - 600) / 2400, 0, 1);
}

/* Moves a camera of the Map frame to the same place over the globe. */
static squall_camera onto_globe(const squall_frame *frame, const squall_camera *flat) {
  const sq_place place = sq_map_place(&frame->map, flat->focal_point);
  const sq_compass here = sq_compass_at(place),
                   centre =
                       sq_compass_at((sq_place){frame->map.latitude_deg, frame->map.longitude_deg});
  const double scale =
      cos(place.latitude_deg * SQ_RADIAN) / cos(frame->map.latitude_deg * SQ_RADIAN);
  squall_camera camera = {.view_angle_deg = flat->view_angle_deg};
  squall_frame_place(frame, place.latitude_deg, place.longitude_deg,
                     flat->focal_point[2] * 1000 / frame->exaggeration, camera.focal_point);
  memcpy(camera.position, camera.focal_point, sizeof camera.position);
  for (int axis = 0; axis < 3; axis++)
    for (int k = 0; k < 3; k++) {
      const double *a = centre.of[axis], *b = here.of[k],
                   part = a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
      camera.position[axis] += part * scale * (flat->position[k] - flat->focal_point[k]);
      camera.up[axis] += part * flat->up[k];
    }
  return camera;
}

squall_camera sq_figure_camera(const squall_frame *frame, const double box[6], double tilt_deg,
                               double aspect) {
  double shown[6];
  squall_frame_bounds(&(squall_frame){frame->map, frame->exaggeration, false}, box, shown);
  /* The legend takes about a tenth of the width, and the caption a twentieth of the height. */
  squall_camera flat = squall_camera_fit(shown, tilt_deg, aspect * 0.95);
  for (int axis = 0; axis < 3; axis++)
    flat.position[axis] += 0.05 * (flat.position[axis] - flat.focal_point[axis]);
  return frame->globe ? onto_globe(frame, &flat) : flat;
}

void sq_close_in(squall_camera *camera, const sq_pin *pin) {
  double away[3], up[3];
  for (int axis = 0; axis < 3; axis++) {
    away[axis] = camera->position[axis] - camera->focal_point[axis];
    up[axis] = pin->head[axis] - pin->foot[axis];
  }
  /* This is half the height of the picture. A storm with its anvil is some 60 km across. */
  const double wanted_km = fmax(0.95 * sqrt(sq_dot_double(up, up)), 35);
  const double shown_km =
      camera->parallel_scale > 0
          ? camera->parallel_scale
          : sqrt(sq_dot_double(away, away)) * tan(camera->view_angle_deg / 2 * SQ_RADIAN);
  const double share = fmin(wanted_km / shown_km, 1);
  for (int axis = 0; axis < 3; axis++) {
    camera->focal_point[axis] = pin->foot[axis] + 0.55 * up[axis];
    camera->position[axis] =
        camera->focal_point[axis] + (camera->parallel_scale > 0 ? 1 : share) * away[axis];
  }
  camera->parallel_scale *= share;
}

void sq_turn_camera(squall_camera *camera, bool globe, double tilt_deg, const squall_map *map) {
  const double *focus = camera->focal_point, *eye = camera->position;
  const double slope = tan(camera->view_angle_deg / 2 * SQ_RADIAN);
  const double distance =
      camera->parallel_scale > 0
          ? camera->parallel_scale / slope
          : hypot(hypot(eye[0] - focus[0], eye[1] - focus[1]), eye[2] - focus[2]);
  double up[3] = {0, 0, 1}, north[3] = {0, 1, 0};
  if (globe) {
    const sq_place place = sq_globe_under(map, focus);
    sq_globe_up(map, place, up);
    sq_globe_up(map, (sq_place){place.latitude_deg + 90, place.longitude_deg}, north);
  }
  const double sine = sin(tilt_deg * SQ_RADIAN),
               cosine = tilt_deg < 90 ? cos(tilt_deg * SQ_RADIAN) : 0;
  for (int axis = 0; axis < 3; axis++) {
    camera->position[axis] = focus[axis] + distance * (sine * up[axis] - cosine * north[axis]);
    camera->up[axis] = tilt_deg < 90 ? up[axis] : north[axis];
  }
  camera->parallel_scale = tilt_deg < 90 ? 0 : distance * slope;
}

bool sq_keep_above_ground(squall_camera *camera, bool globe) {
  /* The camera looks down by at least this much. Past the second angle it is nearly overhead, and
   * keeps its own up. */
  const double least = sin(2 * SQ_RADIAN), overhead = sin(88 * SQ_RADIAN);
  double up[3] = {0, 0, 1}, away[3], distance = 0, rise = 0;
  const double *focus = camera->focal_point,
               radius = hypot(hypot(focus[0], focus[1]), focus[2] + SQUALL_GLOBE_RADIUS_KM);
  for (int axis = 0; globe && radius > 1 && axis < 3; axis++)
    up[axis] = (focus[axis] + (axis == 2 ? SQUALL_GLOBE_RADIUS_KM : 0)) / radius;
  const double depth = fmax(globe ? SQUALL_GLOBE_RADIUS_KM - radius : -focus[2], 0);
  for (int axis = 0; axis < 3; axis++) {
    away[axis] = camera->position[axis] - focus[axis];
    distance = hypot(distance, away[axis]);
    rise += away[axis] * up[axis];
  }
  const double wanted = fmax(rise, least * distance + depth);
  if (!(fmax(fabs(rise), wanted) < overhead * distance))
    return false;
  const double gain =
      sqrt((distance * distance - wanted * wanted) / (distance * distance - rise * rise));
  bool changed = wanted > rise;
  for (int axis = 0; axis < 3; axis++) {
    changed |= camera->up[axis] != up[axis];
    camera->position[axis] =
        focus[axis] + (away[axis] - rise * up[axis]) * gain + wanted * up[axis];
    camera->up[axis] = up[axis];
  }
  return changed;
}

void sq_find_storms(const squall_tree *reflectivity, double *peak_dbz, double box[6],
                    squall_job *job) {
  if (!reflectivity || squall_tree_peak(reflectivity, peak_dbz, job) != SQUALL_OK)
    *peak_dbz = NAN;
  else if (!isnan(*peak_dbz))
    sq_storm_box(reflectivity, *peak_dbz, box, job);
}
