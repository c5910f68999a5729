/* A tile is made in one sweep from the top down. Its rays are parallel, so at each height they all
 * fall at the same fraction of a voxel, and one set of bilinear weights serves them all. */
#include "light/shadow.h"

#include "light/medium.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Neighbouring tiles share a row of rays, so that a bilinear filter needs only one tile. */
enum { TILE_STEP = SQ_BRICK - 1, PLANES_PER_LAYER = 2 };

/* The sky's optical depth counts this much. */
#define SKY_DEPTH 0.3

/* This bounds the work for any exaggeration. Past it, shadows are shorter than they should be. */
#define MOST_SHEAR 32.0

/* Plane k is at the height of k half layers. Ray i, j of the lattice meets the bottom of the grid
 * at the corner i, j of the level's voxels. */
typedef struct sq_shadow_tile {
  sq_tile_entry entry;
  int count; /* The planes from here up are in full light, and are not kept. */
  uint8_t planes[][SQ_BRICK][SQ_BRICK];
} shadow_tile;

struct sq_shadows {
  sq_shadow_setting setting;
  sq_medium medium;
  sq_tile_table tiles;
};

sq_shadows *sq_shadows_create(const sq_shadow_setting *setting) {
  sq_shadows *shadows = calloc(1, sizeof *shadows);
  if (shadows) {
    shadows->setting = *setting;
    shadows->medium.tree = setting->tree;
    shadows->medium.extinction = setting->extinction;
  }
  return shadows;
}

void sq_shadows_trim(sq_shadows *shadows, size_t bytes) {
  if (shadows->medium.tiles.bytes + shadows->tiles.bytes > bytes)
    sq_tile_table_clear(&shadows->medium.tiles);
  if (shadows->tiles.bytes > bytes)
    sq_tile_table_clear(&shadows->tiles);
}

void sq_shadows_destroy(sq_shadows *shadows) {
  if (shadows)
    sq_shadows_trim(shadows, 0);
  free(shadows);
}

int sq_shadow_level(const sq_grid *grid) {
  int level = SQ_MIN(1, sq_root_level(grid));
  while (sq_voxels_along(grid, level, 2) > SQ_MOST_SHADOW_LAYERS)
    level++;
  return level;
}

sq_shadow_probe sq_shadow_probe_of(sq_shadows *shadows, sq_light_source source, int level,
                                   sq_brick_reader *reader, squall_job *job) {
  const sq_shadow_setting *s = &shadows->setting;
  const sq_grid *grid = &s->tree->head.grid;
  sq_shadow_probe probe = {shadows, source,
                           level,   reader,
                           job,     .planes = PLANES_PER_LAYER * sq_voxels_along(grid, level, 2)};
  for (int axis = 0; axis < 3; axis++)
    probe.per_voxel[axis] = ldexpf(1, -sq_shift(grid, level, axis));
  for (int axis = 0; source == SQ_SUN && axis < 2; axis++)
    probe.shear[axis] = s->sun[axis] / s->sun[2] * (s->voxel[2] / probe.per_voxel[2]) /
                        (s->voxel[axis] / probe.per_voxel[axis]);
  const double excess = fmax(fmax(fabs(probe.shear[0]), fabs(probe.shear[1])) / MOST_SHEAR, 1);
  probe.shear[0] /= excess;
  probe.shear[1] /= excess;
  return probe;
}

typedef float sheet[SQ_BRICK][SQ_BRICK];

SQ_VECTORISED static void add_depth(sq_window window, const float fraction[2], float length,
                                    sheet depth) {
  const float east = fraction[0], north = fraction[1] * length, south = length - north;
  for (int y = 0; y < SQ_BRICK; y++) {
    SQ_INDEPENDENT
    for (int x = 0; x < SQ_BRICK; x++)
      depth[y][x] += (window[y][x] + (window[y][x + 1] - window[y][x]) * east) * south +
                     (window[y + 1][x] + (window[y + 1][x + 1] - window[y + 1][x]) * east) * north;
  }
}

/* e^-x is 1 over the fourth power of the series of e^(x/4), to within a third of a byte's step. */
SQ_VECTORISED static void to_transmittance(const float *restrict depth, uint8_t *restrict out) {
  for (int i = 0; i < SQ_BRICK * SQ_BRICK; i++) {
    const float x = SQ_MIN(depth[i], 20.0F) / 4,
                root = 1 + x * (1 + x * (0.5F + x * (1.0F / 5.5F)));
    out[i] = (uint8_t)(int)(255 / (root * root * (root * root)) + 0.5F);
  }
}

static squall_status make_tile(sq_shadow_probe *p, const int key[3], const shadow_tile **made) {
  const sq_shadow_setting *s = &p->shadows->setting;
  /* A step goes at most one voxel sideways. */
  const int steps =
      (int)fmax(ceil(fmax(fabs(p->shear[0]), fabs(p->shear[1])) / PLANES_PER_LAYER), 1);
  const double rise = 1.0 / (PLANES_PER_LAYER * steps);
  const float length = (float)(rise * s->voxel[2] / p->per_voxel[2] *
                               (p->source == SQ_SUN ? 1 / s->sun[2] : SKY_DEPTH));
  uint8_t planes[PLANES_PER_LAYER * SQ_MOST_SHADOW_LAYERS][SQ_BRICK][SQ_BRICK];
  sheet depth = {{0}};
  int count = 0;
  for (int plane = p->planes - 1; plane >= 0; plane--) {
    for (int step = 0; step < steps; step++) {
      const double height = (plane * steps + step + 0.5) * rise;
      int first[2];
      float fraction[2];
      for (int axis = 0; axis < 2; axis++) {
        const double at = key[2 - axis] * TILE_STEP + p->shear[axis] * height - 0.5;
        first[axis] = (int)floor(at);
        fraction[axis] = (float)(at - first[axis]);
      }
      sq_window window;
      bool any;
      SQ_TRY(sq_medium_window(&p->shadows->medium, p->level, first, (float)height, window, &any,
                              p->reader, p->job));
      if (any)
        add_depth(window, fraction, length, depth);
      count = any ? SQ_MAX(count, plane + 1) : count;
    }
    if (count > 0)
      to_transmittance(&depth[0][0], &planes[plane][0][0]);
  }
  const size_t bytes = sizeof(shadow_tile) + (size_t)count * sizeof *planes;
  shadow_tile *tile = malloc(bytes);
  if (!tile)
    return SQ_NO_MEMORY(p->job);
  tile->count = count;
  memcpy(tile->planes, planes, (size_t)count * sizeof *planes);
  sq_tile_add(&p->shadows->tiles, key, &tile->entry, bytes);
  *made = tile;
  return SQUALL_OK;
}

static const shadow_tile *tile_at(sq_shadow_probe *p, int x, int y) {
  static const shadow_tile full_light;
  if (p->last && p->last_tile[0] == x && p->last_tile[1] == y)
    return p->last;
  const int key[3] = {SQ_LIGHTS * p->level + (int)p->source, y, x};
  p->last = sq_tile_find(&p->shadows->tiles, key);
  if (!p->last && p->status == SQUALL_OK)
    p->status = make_tile(p, key, &p->last);
  p->last = p->last ? p->last : &full_light;
  p->last_tile[0] = x;
  p->last_tile[1] = y;
  return p->last;
}

/* Returns the place along an axis of the lattice of the ray through a point. */
static double ray_through(const sq_shadow_probe *p, const double point[3], int axis) {
  return point[axis] * p->per_voxel[axis] - p->shear[axis] * point[2] * p->per_voxel[2];
}

float sq_shadow_at(sq_shadow_probe *probe, const double point[3]) {
  int tile[2], at[2];
  float fraction[2];
  for (int axis = 0; axis < 2; axis++) {
    const double ray = ray_through(probe, point, axis);
    const int whole = (int)floor(ray);
    fraction[axis] = (float)(ray - whole);
    tile[axis] = sq_floor_divide(whole, TILE_STEP);
    at[axis] = whole - tile[axis] * TILE_STEP;
  }
  const shadow_tile *t = tile_at(probe, tile[0], tile[1]);
  const int plane = (int)SQ_MAX(point[2] * probe->per_voxel[2] * PLANES_PER_LAYER, 0);
  if (plane >= t->count)
    return 1;
  const uint8_t *a = &t->planes[plane][at[1]][at[0]], *b = a + SQ_BRICK;
  const float south = (float)a[0] + (float)(a[1] - a[0]) * fraction[0],
              north = (float)b[0] + (float)(b[1] - b[0]) * fraction[0];
  return (south + (north - south) * fraction[1]) * (1.0F / 255);
}

/* Adds `weight` times one plane of the rays from `first` on to a window of `size` rays. */
SQ_VECTORISED static void add_rays(sq_shadow_probe *p, const int first[2], const int size[2],
                                   int plane, float weight, sq_window window) {
  for (int y = 0, rows; y < size[1]; y += rows) {
    const int tile_y = sq_floor_divide(first[1] + y, TILE_STEP),
              from_y = first[1] + y - tile_y * TILE_STEP;
    rows = SQ_MIN(SQ_BRICK - from_y, size[1] - y);
    for (int x = 0, columns; x < size[0]; x += columns) {
      const int tile_x = sq_floor_divide(first[0] + x, TILE_STEP),
                from_x = first[0] + x - tile_x * TILE_STEP;
      columns = SQ_MIN(SQ_BRICK - from_x, size[0] - x);
      const shadow_tile *t = tile_at(p, tile_x, tile_y);
      /* The window holds the shadow, which is 1 less the transmittance. */
      for (int row = 0; plane < t->count && row < rows; row++) {
        const uint8_t *restrict from = t->planes[plane][from_y + row] + from_x;
        float *restrict to = window[y + row] + x;
        for (int i = 0; i < columns; i++)
          to[i] += (float)(255 - from[i]) * (weight * (1.0F / 255));
      }
    }
  }
}

SQ_VECTORISED void sq_shadow_plane(sq_shadow_probe *probe, const double corner[3],
                                   const int step[2], float out[SQ_BRICK][SQ_BRICK]) {
  int first[2], size[2], index[2][SQ_BRICK];
  float fraction[2][SQ_BRICK];
  for (int axis = 0; axis < 2; axis++) {
    const double ray = ray_through(probe, corner, axis);
    first[axis] = (int)floor(ray);
    const float start = SQ_MIN((float)(ray - first[axis]), 0.9999F),
                gain = (float)step[axis] * probe->per_voxel[axis];
    for (int i = 0; i < SQ_BRICK; i++) {
      const float at = start + gain * (float)i;
      index[axis][i] = (int)at;
      fraction[axis][i] = at - (float)index[axis][i];
    }
    size[axis] = index[axis][SQ_BRICK - 1] + 2;
  }
  const double height = corner[2] * probe->per_voxel[2] * PLANES_PER_LAYER + 1;
  const int plane = (int)height;
  const float upper = (float)(height - plane);
  sq_window window, rows;
  memset(window, 0, (size_t)size[1] * sizeof *window);
  add_rays(probe, first, size, plane, 1 - upper, window);
  if (upper > 0)
    add_rays(probe, first, size, plane + 1, upper, window);
  const bool in_step = size[0] == SQ_WINDOW;
  for (int y = 0; y < size[1]; y++) {
    const float *in = window[y];
    for (int x = 0; in_step && x < SQ_BRICK; x++)
      rows[y][x] = in[x] + (in[x + 1] - in[x]) * fraction[0][x];
    for (int x = 0; !in_step && x < SQ_BRICK; x++)
      rows[y][x] = in[index[0][x]] + (in[index[0][x] + 1] - in[index[0][x]]) * fraction[0][x];
  }
  for (int y = 0; y < SQ_BRICK; y++) {
    const float *south = rows[index[1][y]], *north = rows[index[1][y] + 1];
    for (int x = 0; x < SQ_BRICK; x++)
      out[y][x] = 1 - (south[x] + (north[x] - south[x]) * fraction[1][y]);
  }
}
