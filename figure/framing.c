/* Chooses what a first picture looks at, and from where. */
#include "figure/figure.h"

#include "geo/globe.h"
#include "tree/tree.h"

#include <stdlib.h>
#include <string.h>

/* Echo counts from this far under the peak, and the more the stronger it is. */
#define COUNTED_DB 20.0

/* This fraction of the weight is left outside on each side, so that a stray cell does not push the
 * storms into the distance. */
#define STRAYS 0.04

/* Level 2 has a brick for each tile of 30 km, and its voxels average specks of clutter away. Among
 * more tiles than this, a coarser level is read. */
enum { FINEST_LEVEL = 2, MOST_BRICKS = 400 };

/* A picture shows at least this much land each way. */
#define LEAST_WIDTH_KM 70.0

typedef struct {
  double at, weight;
} share;

typedef struct {
  share *shares[3];
  size_t counts[3], capacities[3];
} weighing;

/* Adds the weight in each plane of a brick, along each axis. */
static bool weigh_brick(weighing *w, const sq_grid *grid, sq_address address, const uint16_t *codes,
                        int least) {
  double sums[3][SQ_CORE] = {{0}};
  for (int y = 0; y < SQ_CORE; y++)
    for (int x = 0; x < SQ_CORE; x++)
      for (int z = 0; z < SQ_CORE; z++) {
        const int excess = codes[SQ_VOXEL(x + 1, y + 1, z + 1)] - least;
        if (excess <= 0)
          continue;
        sums[0][x] += excess * excess;
        sums[1][y] += excess * excess;
        sums[2][z] += excess;
      }
  for (int axis = 0; axis < 3; axis++) {
    if (!SQ_RESERVE(w->shares[axis], w->capacities[axis], w->counts[axis] + SQ_CORE))
      return false;
    for (int i = 0; i < SQ_CORE; i++)
      if (sums[axis][i] > 0)
        w->shares[axis][w->counts[axis]++] = (share){
            grid->origin[axis] + grid->voxel[axis] * ldexp(address.at[axis] * SQ_CORE + i + 0.5,
                                                           sq_shift(grid, address.level, axis)),
            sums[axis][i]};
  }
  return true;
}

/* Returns the place below which a fraction of the weight lies. The shares must ascend. */
static double quantile(const share *shares, size_t count, double fraction) {
  double total = 0, sum = 0;
  for (size_t i = 0; i < count; i++)
    total += shares[i].weight;
  size_t i = 0;
  while (i + 1 < count && (sum += shares[i].weight) < fraction * total)
    i++;
  return shares[i].at;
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
  weighing w = {.counts = {0}};
  const squall_status status =
      weigh(&w, reflectivity, (int)SQ_CLAMP(least, SQ_CODE_CLEAR, UINT16_MAX), job);
  for (size_t axis = 0; axis < 3; axis++) {
    const size_t count = w.counts[axis];
    if (status == SQUALL_OK && count > 0) {
      qsort(w.shares[axis], count, sizeof(share), sq_compare_doubles);
      const double low = quantile(w.shares[axis], count, STRAYS),
                   high = quantile(w.shares[axis], count, axis < 2 ? 1 - STRAYS : 0.999);
      const double margin = fmax((LEAST_WIDTH_KM - (high - low)) / 2, (high - low) * 0.04);
      box[2 * axis] = axis < 2 ? low - margin : 0;
      box[2 * axis + 1] = axis < 2 ? high + margin : high;
    }
    free(w.shares[axis]);
  }
  return status;
}

squall_camera sq_figure_camera(const squall_frame *frame, const double box[6], double tilt_deg,
                               double aspect) {
  double shown[6];
  squall_frame_bounds(frame, box, shown);
  /* The legend takes about a tenth of the width. */
  return squall_camera_fit(shown, tilt_deg, aspect * 0.9);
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
