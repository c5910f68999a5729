/* Each tile of the mosaic's quadtree collects the gates that lie in it and grows a tree of its own,
 * so memory holds the loose gates of only one tile for each thread. */
#include "splat/gates.h"

#include "geo/ground_path.h"
#include "splat/grow.h"
#include "splat/overlap.h"

#include <stdlib.h>

enum { TRACKS = 720 }; /* A straight line between two of these errs by 4 m at most. */
#define LEAST_OVERLAP 0.005F

typedef struct {
  float ground_m, height_km;
} gate_place;

/* Where a radar's gates are. */
typedef struct {
  sq_ground_path paths[TRACKS + 1];
  gate_place *places[SQ_MAX_TILTS];
  /* These gates lie past the antenna and under the top of the grid. */
  int first[SQ_MAX_TILTS], end[SQ_MAX_TILTS];
  size_t first_shape;
  unsigned highest_code;
} layout;

typedef struct {
  sq_leaf_list list;
  sq_overlap_weights *overlaps;
  size_t overlap_capacity;
} workspace;

typedef struct {
  const sq_gathering *how;
  squall_cloud *cloud;
  sq_plan plan;
  sq_grid earth;
  layout *layouts;
  int code_shift;
  workspace *spaces;
  sq_grower *growers;
  sq_subtree *subtrees; /* Each tile has one. */
} gathering;

/* Returns the depth of a tilt's cells, in radians. A cell reaches halfway to the tilts that the
 * mosaic would interpolate to, or else half a beam. */
static double cell_depth(const sq_radar *radar, int index) {
  const sq_tilt *tilt = &radar->tilt_set.tilts[index];
  bool below = index > 0 && radar->tables.bridges >> (index - 1) & 1,
       above = radar->tables.bridges >> index & 1;
  return (below ? (tilt->elevation_deg - tilt[-1].elevation_deg) * SQ_RADIAN / 2
                : radar->tables.half_beam) +
         (above ? (tilt[1].elevation_deg - tilt->elevation_deg) * SQ_RADIAN / 2
                : radar->tables.half_beam);
}

SQ_VECTORISED static unsigned highest_code(const sq_tilt *tilt) {
  const sq_tilt_radial *last = &tilt->radials[tilt->radial_count - 1];
  const uint16_t *codes = tilt->codes;
  uint16_t highest = 0;
#pragma omp simd reduction(max : highest)
  for (size_t i = 0; i < last->start + last->stored; i++)
    highest = SQ_MAX(highest, codes[i]);
  return highest;
}

static squall_status lay_out(void *context, size_t index, int thread, squall_job *job) {
  (void)thread;
  const gathering *g = context;
  const sq_radar *radar = g->plan.radars[index];
  const squall_site *site = &radar->tilt_set.source.site;
  layout *l = &g->layouts[index];
  for (int i = 0; i <= TRACKS; i++)
    l->paths[i] = sq_ground_path_from(&g->how->frame.map, site, 360.0 * i / TRACKS);
  const squall_frame *frame = &g->how->frame;
  /* This is the scale of the map at the radar. */
  const double stretch =
      frame->globe ? 1 : sq_ground_path_km(l->paths, 1, 1000) - sq_ground_path_km(l->paths, 1, 0);
  float antenna[3], up[3] = {0, 0, 1};
  sq_ground_path_point(l->paths, frame, 0, site->height_m / 1000, antenna);
  for (int axis = 0; frame->globe && axis < 3; axis++)
    up[axis] = (float)sq_ground_path_km(l->paths, 2 + axis, 0);
  for (int t = 0; t < radar->tilt_set.tilt_count; t++) {
    const sq_tilt *tilt = &radar->tilt_set.tilts[t];
    l->places[t] = malloc(((size_t)tilt->layout.gate_count + 1) * sizeof(gate_place));
    if (!l->places[t])
      return SQ_NO_MEMORY(job);
    for (int i = 0; i < tilt->layout.gate_count; i++) {
      double range_m = tilt->layout.first_gate_m + i * tilt->layout.gate_spacing_m;
      sq_beam_point p = sq_beam_at_range(tilt->elevation_deg, range_m);
      l->places[t][i] =
          (gate_place){(float)p.ground_m, (float)((site->height_m + p.height_m) / 1000)};
      if (p.ground_m > SQ_MAX_RANGE_M || l->places[t][i].height_km > SQ_GRID_TOP_KM)
        break;
      l->first[t] += p.ground_m < 1;
      l->end[t]++;
    }
    double cosine = fmax(radar->tables.cosine[t], 0.1);
    g->cloud->gate_shapes[l->first_shape + (size_t)t] = (sq_gate_shape){
        {antenna[0], antenna[1], antenna[2]},
        {up[0], up[1], up[2]},
        (float)(tilt->layout.gate_spacing_m / 1000 * cosine * stretch),
        (float)(tilt->spacing * 2 * M_PI / SQ_AZIMUTH_BINS),
        (float)(cell_depth(radar, t) * frame->exaggeration / (cosine * cosine * stretch))};
    unsigned highest = radar->tilt_set.encoding.bits == 16 ? highest_code(tilt) : UINT8_MAX;
    l->highest_code = SQ_MAX(l->highest_code, highest);
  }
  return SQUALL_OK;
}

/* One radar's view of one tile. */
typedef struct {
  const gathering *g;
  const sq_radar *radar;
  const layout *layout;
  const sq_overlap_weights *overlaps; /* This is NULL if the radar has the tile to itself. */
  int tile[2];
  double middle_m; /* The tile's centre is this far from the radar. */
  sq_leaf_list *list;
} tile_view;

/* Converts a coordinate to tiles. The whole part is the tile that it lies in. */
SQ_INLINE double in_tiles(const gathering *g, int axis, double km) {
  return (km - g->earth.origin[axis]) * (SQ_TILES_ROUND / (g->earth.voxel[axis] * SQ_EARTH_SIDE));
}

static int first_gate_from(const layout *l, int tilt, double ground_m) {
  int low = l->first[tilt];
  for (int high = l->end[tilt]; low < high;) {
    int middle = (low + high) / 2;
    if (l->places[tilt][middle].ground_m < ground_m)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Finds the distances between which a path may be in the tile, by its tangent and a margin. */
static void clip_track(const tile_view *s, const sq_ground_path *path, double ground_m[2]) {
  ground_m[0] = 0;
  ground_m[1] = SQ_MAX_RANGE_M;
  for (int axis = 0; axis < 2; axis++) {
    double at = in_tiles(s->g, axis, sq_ground_path_km(path, axis, s->middle_m)) - s->tile[axis];
    double next =
        in_tiles(s->g, axis, sq_ground_path_km(path, axis, s->middle_m + 100)) - s->tile[axis];
    double per_tile = 100 / (next != at ? next - at : 1e-20);
    double a = s->middle_m + (-0.02 - at) * per_tile, b = s->middle_m + (1.02 - at) * per_tile;
    ground_m[0] = SQ_MAX(ground_m[0], SQ_MIN(a, b));
    ground_m[1] = SQ_MIN(ground_m[1], SQ_MAX(a, b));
  }
}

/* Returns a gate's weight, from the second field's gate in the same place. */
static float weigh(const tile_view *s, const sq_tilt *own, int radial, int gate) {
  const sq_tilt_set *tilt_set = &s->g->how->weighing[s->layout - s->g->layouts]->tilt_set;
  const sq_tilt *tilt = NULL;
  double least_deg = SQ_SAME_TILT_DEG;
  for (const sq_tilt *other = tilt_set->tilts; other < tilt_set->tilts + tilt_set->tilt_count;
       other++)
    if (fabs(other->elevation_deg - own->elevation_deg) < least_deg) {
      least_deg = fabs(other->elevation_deg - own->elevation_deg);
      tilt = other;
    }
  if (!tilt)
    return 0;
  const unsigned nearest =
      SQ_NEAREST_RADIAL(tilt->bearings[(int)own->headings[radial] % SQ_AZIMUTH_BINS]);
  const double range_m = own->layout.first_gate_m + gate * own->layout.gate_spacing_m;
  const double other = (range_m - tilt->layout.first_gate_m) / tilt->layout.gate_spacing_m + 0.5;
  const unsigned code = nearest == SQ_NO_RADIAL || other < 0
                            ? 0
                            : sq_tilt_code(tilt, tilt_set->encoding.bits == 16,
                                           tilt->radials[nearest], (unsigned)other);
  return code < SQ_FIRST_ECHO
             ? 0
             : sq_weight_of(s->g->how->opacity,
                            tilt_set->encoding.offset + tilt_set->encoding.scale * code);
}

SQ_VECTORISED static bool gather_radial(const tile_view *s, int t, int index) {
  const gathering *g = s->g;
  const sq_tilt *tilt = &s->radar->tilt_set.tilts[t];
  const sq_tilt_radial radial = tilt->radials[index];
  double place = (double)tilt->headings[index] * TRACKS / SQ_AZIMUTH_BINS, ground_m[2];
  const int below = SQ_MIN((int)place, TRACKS - 1);
  const sq_ground_path *around = &s->layout->paths[below];
  sq_ground_path path;
  for (int axis = 0; axis < SQ_GROUND_PATH_AXES; axis++)
    for (int k = 0; k < 4; k++)
      path.terms[axis][k] = around[0].terms[axis][k] +
                            (around[1].terms[axis][k] - around[0].terms[axis][k]) * (place - below);
  clip_track(s, &path, ground_m);
  if (ground_m[0] > ground_m[1])
    return true;
  const int first = first_gate_from(s->layout, t, ground_m[0]);
  const int end = SQ_MIN(s->layout->end[t], radial.stored);
  if (first >= end || !sq_leaves_reserve(s->list, (size_t)(end - first)))
    return first >= end;
  const size_t shape = s->layout->first_shape + (size_t)t;
  const sq_gate_shape beam = g->cloud->gate_shapes[shape];
  const gate_place *places = s->layout->places[t];
  const bool wide = s->radar->tilt_set.encoding.bits == 16;
  sq_leaf *leaf = s->list->leaves + s->list->count;
  for (int i = first; i < end && places[i].ground_m <= ground_m[1]; i++) {
    unsigned code = sq_tilt_code(tilt, wide, radial, (unsigned)i);
    if (code < SQ_FIRST_ECHO)
      continue;
    const double x = sq_ground_path_km(&path, 0, places[i].ground_m),
                 y = sq_ground_path_km(&path, 1, places[i].ground_m);
    const double u = in_tiles(g, 0, x), v = in_tiles(g, 1, y);
    if (u < s->tile[0] || u >= s->tile[0] + 1 || v < s->tile[1] || v >= s->tile[1] + 1)
      continue;
    float overlap = s->overlaps ? sq_overlap_weight_at(s->overlaps, (float)(u - s->tile[0]),
                                                       (float)(v - s->tile[1]), places[i].height_km)
                                : 1;
    const float weight = g->how->weighing ? weigh(s, tilt, index, i) : 1;
    *leaf = (sq_leaf){.code = (uint16_t)(code << g->code_shift), .shape = (uint16_t)shape};
    sq_ground_path_point(&path, &g->how->frame, places[i].ground_m, places[i].height_km, leaf->at);
    const float d[3] = {leaf->at[0] - beam.antenna[0], leaf->at[1] - beam.antenna[1],
                        leaf->at[2] - beam.antenna[2]};
    const float rise = sq_dot(d, beam.up), square = SQ_MAX(sq_dot(d, d) - rise * rise, 0.0F);
    leaf->volume = weight * overlap * beam.length * beam.width * beam.rise * square + 1e-20F;
    leaf += overlap >= LEAST_OVERLAP && weight > 0;
  }
  s->list->count = (size_t)(leaf - s->list->leaves);
  return true;
}

static bool gather_radar(tile_view *s) {
  const squall_site *site = &s->radar->tilt_set.source.site;
  const sq_place centre =
      sq_mercator_inverse((s->tile[0] + 0.5) / SQ_TILES_ROUND, (s->tile[1] + 0.5) / SQ_TILES_ROUND);
  const double radius_m = 0.75 * 40075e3 * cos(centre.latitude_deg * SQ_RADIAN) / SQ_TILES_ROUND;
  double offset[2];
  sq_offset_to(sq_site_on_grid(&s->g->plan.map, site), centre, offset);
  s->middle_m = hypot(offset[0], offset[1]);
  const double per_radian = SQ_AZIMUTH_BINS / (2 * M_PI);
  const float heading = (float)((atan2(-offset[0], -offset[1]) + M_PI) * per_radian);
  const float half =
      (float)((s->middle_m > radius_m ? asin(radius_m / s->middle_m) : 2 * M_PI) * per_radian);
  for (int t = 0; t < s->radar->tilt_set.tilt_count; t++) {
    const sq_tilt *tilt = &s->radar->tilt_set.tilts[t];
    const int nearest = first_gate_from(s->layout, t, s->middle_m - radius_m);
    for (int i = 0; nearest < s->layout->end[t] && i < tilt->radial_count; i++) {
      float turn = fabsf(tilt->headings[i] - heading);
      if ((turn <= half || turn >= SQ_AZIMUTH_BINS - half) && tilt->radials[i].stored > nearest &&
          !gather_radial(s, t, i))
        return false;
    }
  }
  return true;
}

static squall_status tile_task(void *context, size_t tile, int thread, squall_job *job) {
  const gathering *g = context;
  workspace *space = &g->spaces[thread];
  const sq_contact *contacts = g->plan.contacts + g->plan.starts[tile];
  const size_t count = g->plan.starts[tile + 1] - g->plan.starts[tile];
  const int *at = g->plan.tiles[tile].address.at;
  bool shared = false;
  space->list.count = 0;
  for (size_t i = 0; i < count; i++) {
    if (!contacts[i].busy)
      continue;
    if (count > 1 && !shared) {
      if (!SQ_RESERVE(space->overlaps, space->overlap_capacity, count))
        return SQ_NO_MEMORY(job);
      sq_weigh_overlap(&g->plan, tile, g->how->nearest, space->overlaps);
      shared = true;
    }
    tile_view s = {g,
                   g->plan.radars[contacts[i].radar],
                   &g->layouts[contacts[i].radar],
                   shared ? &space->overlaps[i] : NULL,
                   {at[0], at[1]},
                   .list = &space->list};
    if (!gather_radar(&s))
      return SQ_NO_MEMORY(job);
  }
  if (!sq_leaves_sort(&space->list))
    return SQ_NO_MEMORY(job);
  return space->list.count == 0
             ? SQUALL_OK
             : sq_grow(&g->growers[thread], space->list.leaves, space->list.splits,
                       space->list.count, &g->subtrees[tile], job);
}

static squall_status join_tiles(gathering *g, squall_job *job) {
  const size_t room = g->plan.tile_count;
  uint64_t *items = malloc(2 * room * sizeof *items);
  sq_subtree *subtrees = malloc(room * sizeof *subtrees);
  uint8_t *splits = malloc(room);
  squall_status status = items && subtrees && splits ? SQUALL_OK : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK) {
    size_t count = 0;
    for (size_t i = 0; i < room; i++) {
      const int *at = g->plan.tiles[i].address.at;
      uint32_t key = sq_spread_bits((uint32_t)at[0]) | sq_spread_bits((uint32_t)at[1]) << 1;
      if (g->subtrees[i].branch.count > 0)
        items[count++] = (uint64_t)key << 32 | i;
    }
    const uint64_t *sorted = sq_sort_items(items, items + room, count, 3);
    for (size_t i = 0; i < count; i++) {
      subtrees[i] = g->subtrees[(uint32_t)sorted[i]];
      splits[i] =
          sq_split_between((uint32_t)(sorted[i - (i > 0)] >> 32), (uint32_t)(sorted[i] >> 32), 0);
    }
    status = sq_finish_cloud(g->growers, sq_thread_count(job), subtrees, splits, count, job);
  }
  free(items);
  free(subtrees);
  free(splits);
  return status;
}

static squall_status gather(gathering *g, const sq_radar *const *radars, size_t count,
                            squall_job *job) {
  SQ_TRY(sq_cloud_create(g->how->pool_bytes, &g->cloud, job));
  if (!g->layouts || !g->spaces || !g->growers ||
      !sq_plan_tiles(&g->plan, &g->how->frame.map, radars, count, SQ_WHOLE_EARTH))
    return SQ_NO_MEMORY(job);
  g->cloud->weighed = g->how->weighing != NULL;
  size_t shape_count = 0;
  for (size_t i = 0; i < count; i++) {
    g->layouts[i].first_shape = shape_count;
    shape_count += (size_t)radars[i]->tilt_set.tilt_count;
    g->cloud->info.simulated |= radars[i]->tilt_set.simulated;
  }
  if (shape_count > UINT16_MAX)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "the radars have over %d tilts, the limit for splats",
                   UINT16_MAX);
  g->cloud->gate_shapes = malloc((shape_count + 1) * sizeof *g->cloud->gate_shapes);
  g->subtrees = calloc(g->plan.tile_count, sizeof *g->subtrees);
  if (!g->cloud->gate_shapes || !g->subtrees)
    return SQ_NO_MEMORY(job);
  SQ_TRY(sq_parallel(job, NULL, count, lay_out, g));
  unsigned highest = 1; /* The codes are spread over 16 bits, so that means keep their fractions. */
  for (size_t i = 0; i < count; i++)
    highest = SQ_MAX(highest, g->layouts[i].highest_code);
  g->code_shift = 15 - SQ_HIGHEST_BIT(highest);
  g->cloud->encoding.offset = radars[0]->tilt_set.encoding.offset;
  g->cloud->encoding.scale = ldexp(radars[0]->tilt_set.encoding.scale, -g->code_shift);
  for (int i = 0; i < sq_thread_count(job); i++)
    g->growers[i].cloud = g->cloud;
  SQ_TRY(sq_parallel(job, "Sorting gates", g->plan.tile_count, tile_task, g));
  return join_tiles(g, job);
}

squall_status sq_gather_gates(const sq_gathering *how, const sq_radar *const *radars, size_t count,
                              squall_cloud **cloud, squall_job *job) {
  const size_t threads = (size_t)sq_thread_count(job);
  gathering g = {
      how, .earth = sq_earth_grid(&how->frame.map), .layouts = calloc(count, sizeof(layout)),
      .spaces = calloc(threads, sizeof(workspace)), .growers = calloc(threads, sizeof(sq_grower))};
  squall_status status = gather(&g, radars, count, job);
  for (size_t i = 0; g.layouts && i < count; i++)
    for (int t = 0; t < SQ_MAX_TILTS; t++)
      free(g.layouts[i].places[t]);
  for (size_t i = 0; g.spaces && i < threads; i++) {
    sq_leaves_free(&g.spaces[i].list);
    free(g.spaces[i].overlaps);
  }
  sq_plan_free(&g.plan);
  free(g.layouts);
  free(g.spaces);
  free(g.growers);
  free(g.subtrees);
  *cloud = status == SQUALL_OK ? g.cloud : NULL;
  if (status != SQUALL_OK)
    squall_cloud_destroy(g.cloud);
  return status;
}
