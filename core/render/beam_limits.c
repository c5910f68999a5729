/* Over the 4/3 earth, a beam at elevation e is r tan e + r^2 / 2R above its antenna, to within some
 * tens of metres. */
#include "render/beam_limits.h"

#include "geo/geodesy.h"

/* Above this level a node is over 120 km wide, and its steps are smaller than a pixel. */
enum { COARSEST_LEVEL = 4 };

/* The fade must start no lower than the centre of the highest unknown voxel under the beam, which
 * is as far as the filter reaches. That lies higher where the voxels are coarser, far from the
 * radar. So the fade starts half a layer under the beam's edge at the radar, and rises from there
 * by this slope. At the top, it ends half a layer under the edge. */
#define LIFT_SLOPE 0.0025

typedef struct {
  double distance;
  sq_beam_limit limit;
  bool sees_all; /* All of the node is well inside its beams. */
  bool needed;
} candidate;

static float height_at(const float line[2], float curve, double r) {
  return (float)(line[0] + r * (line[1] + r * curve));
}

/* Returns false if the radar is too far from the box to see into it. */
static bool make_candidate(const squall_tree *tree, const sq_source *source, const double box[6],
                           candidate *c) {
  double at[2], nearest[2], farthest[2];
  sq_mercator(sq_site_on_grid(&tree->head.info.map, &source->site), at);
  for (size_t axis = 0; axis < 2; axis++) {
    at[axis] *= SQ_EARTH_SIDE;
    nearest[axis] = SQ_CLAMP(at[axis], box[2 * axis], box[2 * axis + 1]) - at[axis];
    farthest[axis] = fmax(at[axis] - box[2 * axis], box[2 * axis + 1] - at[axis]);
  }
  /* Mercator's scale is that of the latitude halfway to the radar. */
  const double halfway = ((box[2] + box[3]) / 2 + at[1]) / 2 / SQ_EARTH_SIDE;
  const double voxel_m =
      2 * M_PI * SQUALL_GLOBE_RADIUS_KM * 1000 / SQ_EARTH_SIDE / cosh((2 * halfway - 1) * M_PI);
  const double r[2] = {hypot(nearest[0], nearest[1]), hypot(farthest[0], farthest[1])};
  if (r[0] * voxel_m > SQ_MAX_RANGE_M)
    return false;
  const double layers = voxel_m / SQ_LAYER_M;
  const float base = (float)(source->site.height_m / SQ_LAYER_M - 0.5);
  c->limit = (sq_beam_limit){
      {(float)at[0], (float)at[1]},
      {base, (float)((tan(source->span.low_deg * SQ_RADIAN) + LIFT_SLOPE) * layers)},
      {base + 0.5F, (float)(tan(fmin(source->span.high_deg, 89) * SQ_RADIAN) * layers)},
      (float)(voxel_m * layers / (2 * SQ_EFFECTIVE_RADIUS_M))};
  c->distance = r[0] + r[1];
  c->sees_all = height_at(c->limit.low, c->limit.curve, r[1]) + SQ_FADE_LAYERS <= box[4] &&
                height_at(c->limit.high, c->limit.curve, r[0]) - SQ_FADE_LAYERS >= box[5];
  c->needed = false;
  return true;
}

/* Marks the radars that bound what is seen of one column, up to the height `top`. That is the one
 * whose beams reach lowest, and the next in turn for as long as the column rises into a cone of
 * silence. */
static void mark_needed(candidate *all, int count, double x, double y, double top) {
  for (float last = -INFINITY;;) {
    candidate *best = NULL;
    float lowest = (float)top, ceiling = 0;
    for (candidate *c = all; c < all + count; c++) {
      const double east = x - c->limit.at[0], north = y - c->limit.at[1],
                   r = sqrt(east * east + north * north);
      const float floor = height_at(c->limit.low, c->limit.curve, r);
      if (floor > last && floor < lowest) {
        best = c;
        lowest = floor;
        ceiling = height_at(c->limit.high, c->limit.curve, r);
      }
    }
    if (!best)
      return;
    best->needed = true;
    if (ceiling - SQ_FADE_LAYERS >= top)
      return;
    last = lowest;
  }
}

sq_node_limits sq_limits_of(const squall_tree *tree, sq_address address) {
  enum { MOST_IN_REACH = 48 };
  const sq_node_limits none = {.known = true};
  double box[6];
  sq_node_box(&tree->head.grid, address, box);
  box[5] = fmin(box[5], SQ_EARTH_LAYERS);
  candidate all[MOST_IN_REACH];
  int count = 0;
  for (int i = 0; address.level <= COARSEST_LEVEL && i < tree->head.info.source_count; i++) {
    const sq_source *source = &tree->sources[i];
    candidate c;
    if (!make_candidate(tree, source, box, &c))
      continue;
    if (c.sees_all || count == MOST_IN_REACH || !(source->span.high_deg > source->span.low_deg))
      return none;
    int at = count++;
    for (; at > 0 && all[at - 1].distance > c.distance; at--)
      all[at] = all[at - 1];
    all[at] = c;
  }
  /* The beams are smooth, so a few columns stand for the node. */
  enum { COLUMNS = 5 };
  for (int y = 0; count > 1 && y < COLUMNS; y++)
    for (int x = 0; x < COLUMNS; x++)
      mark_needed(all, count, box[0] + (box[1] - box[0]) * x / (COLUMNS - 1),
                  box[2] + (box[3] - box[2]) * y / (COLUMNS - 1), box[5]);
  sq_node_limits own = none;
  for (int i = 0; i < count && own.count < SQ_MOST_LIMITS; i++)
    if (i == 0 || all[i].needed)
      own.limits[own.count++] = all[i].limit;
  return own;
}

bool sq_scans_volumes(const squall_tree *tree) {
  /* The shallowest pattern, that of clear air, spans 5 degrees. */
  for (int i = 0; i < tree->head.info.source_count; i++)
    if (tree->sources[i].span.high_deg - tree->sources[i].span.low_deg < 3)
      return false;
  return true;
}
