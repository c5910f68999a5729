/* Shadows are soft, so they are found at every SPACING-th pixel each way, and are bilinear between.
 */
#include "render/ground.h"

#include "grid/info.h"
#include "kernel/chord.h"

#include <stdlib.h>

enum { SPACING = 3, BAND_ROWS = 8 };

/* The fractions of the ground's light that come from the sun and from the sky. */
static const float shares[SQ_LIGHTS] = {0.42F, 0.22F};

/* No terrain is higher, and nothing higher takes a shadow. */
#define HIGHEST_TERRAIN_M 4500.0

/* A shadow is read at the finest level whose voxels span this many pixels. It fades into the next
 * level from FADE_FROM of the way there. */
#define VOXEL_PIXELS 2.0
#define FADE_FROM 0.75

typedef struct {
  const sq_scene *scene;
  const sq_light *light;
  float strength;
  double ground, highest; /* These are heights in grid space. */
  int finest, coarsest;
  int columns, rows; /* These count the places where shadows are found. */
  float *shadows;
  sq_brick_reader *readers;
} shading;

/* Returns the t at which a ray comes down to a height of grid space, or infinity. */
static double descent_to(const sq_scene *scene, sq_eye_ray s, double height) {
  const sq_cast_params *p = &scene->params;
  if (scene->eye.radius == 0) {
    const float *m = p->to_grid[2];
    const double rate = m[0] * s.dx + m[1] * s.dy - m[2];
    return rate < 0 ? (height - scene->eye.position[2] - m[0] * s.x - m[1] * s.y) / rate : INFINITY;
  }
  const sq_triple from = sq_to_earth(&p->globe, s.x, s.y, 0, 1),
                  along = sq_to_earth(&p->globe, s.dx, s.dy, -1, 0);
  const double radius = 1 + height * scene->eye.layer;
  double a = 0, b = 0, c = -radius * radius;
  for (int axis = 0; axis < 3; axis++) {
    a += (double)along.of[axis] * along.of[axis];
    b += (double)along.of[axis] * from.of[axis];
    c += (double)from.of[axis] * from.of[axis];
  }
  return b * b > a * c ? (-b - sqrt(b * b - a * c)) / a : INFINITY;
}

/* Finds the point of grid space that takes a pixel's shadow, and returns its t, or infinity. */
static double find_receiver(const shading *g, int column, int row, double point[3]) {
  const sq_cast_params *p = &g->scene->params;
  const sq_eye_ray s = sq_eye_ray_of(p, column, row);
  double t = descent_to(g->scene, s, g->ground);
  if (p->depth)
    t = fmin(t,
             sq_scene_depth(p, p->depth, SQ_MIN(column, p->width - 1), SQ_MIN(row, p->height - 1)));
  if (!(t > p->near && t < 1e20))
    return INFINITY;
  const double in_eye[3] = {s.x + s.dx * t, s.y + s.dy * t, -t};
  for (int k = p->cutaway_count; k < p->clip_count; k++) {
    const float *plane = p->clips[k];
    if (plane[0] * in_eye[0] + plane[1] * in_eye[1] + plane[2] * in_eye[2] + plane[3] < 0)
      return INFINITY;
  }
  const sq_triple on_globe =
      g->scene->eye.radius > 0 ? sq_in_grid(&p->globe, s, (float)t) : (sq_triple){{0}};
  bool near = true;
  for (int axis = 0; axis < 3; axis++) {
    const float *m = p->to_grid[axis];
    point[axis] =
        g->scene->eye.position[axis] +
        (g->scene->eye.radius > 0 ? on_globe.of[axis]
                                  : m[0] * in_eye[0] + m[1] * in_eye[1] + m[2] * in_eye[2]);
    near &= fabs(point[axis]) < 4.0 * SQ_MAX_SIDE;
  }
  return near && point[2] <= g->highest ? t : INFINITY;
}

static float shadow_at(sq_shadow_probe probes[SQ_LIGHTS], const double point[3]) {
  float shadow = 0;
  for (int k = 0; k < SQ_LIGHTS; k++)
    shadow += shares[k] * (1 - sq_shadow_at(&probes[k], point));
  return shadow;
}

static squall_status find_band(void *context, size_t item, int thread, squall_job *job) {
  const shading *g = context;
  const sq_eye *eye = &g->scene->eye;
  sq_shadow_probe probes[SQ_MAX_LEVELS][SQ_LIGHTS];
  for (int level = g->finest; level <= g->coarsest; level++)
    for (int k = 0; k < SQ_LIGHTS; k++)
      probes[level][k] = sq_shadow_probe_of(g->light->shadows, (sq_light_source)k, level,
                                            &g->readers[thread], job);
  for (int y = (int)item * BAND_ROWS; y < SQ_MIN(((int)item + 1) * BAND_ROWS, g->rows); y++)
    for (int x = 0; x < g->columns; x++) {
      double point[3];
      const double t = find_receiver(g, x * SPACING, y * SPACING, point);
      if (t == INFINITY)
        continue;
      /* This is the width that a voxel should have, in voxels of level 0. */
      const double wanted = VOXEL_PIXELS * (eye->pixel[0] + eye->pixel[1] * t) *
                            g->scene->params.per_unit / g->light->setting.voxel[0];
      int level = g->finest;
      while (level < g->coarsest && wanted * probes[level][0].per_voxel[0] >= 1)
        level++;
      float shadow = shadow_at(probes[level], point);
      const double fade = (wanted * probes[level][0].per_voxel[0] - FADE_FROM) / (1 - FADE_FROM);
      if (fade > 0 && level < g->coarsest)
        shadow += (shadow_at(probes[level + 1], point) - shadow) * (float)fade;
      g->shadows[(size_t)y * g->columns + x] = shadow * g->strength;
    }
  for (int level = g->finest; level <= g->coarsest; level++)
    for (int k = 0; k < SQ_LIGHTS; k++)
      SQ_TRY(probes[level][k].status);
  return SQUALL_OK;
}

/* Darkens the pixels of one square of the lattice. Returns false if it has no shadow. */
static bool darken(const shading *g, int x, int y) {
  const sq_cast_params *p = &g->scene->params;
  const float *a = g->shadows + (size_t)y * g->columns + x, *b = a + g->columns;
  if (a[0] + a[1] + b[0] + b[1] == 0)
    return false;
  for (int j = 0; j < SQ_MIN(SPACING, p->height - y * SPACING); j++) {
    const float up = (float)j / SPACING, left = a[0] + (b[0] - a[0]) * up,
                rate = (a[1] + (b[1] - a[1]) * up - left) / SPACING;
    uint8_t *alpha = p->rgba + 4 * ((size_t)(y * SPACING + j) * p->width + (size_t)x * SPACING) + 3;
    for (int i = 0; i < SQ_MIN(SPACING, p->width - x * SPACING); i++, alpha += 4)
      *alpha += (uint8_t)(int)((float)(255 - *alpha) * (left + rate * (float)i) + 0.5F);
  }
  return true;
}

static void set_heights(shading *g) {
  const squall_tree *tree = g->light->tree;
  g->ground = sq_is_radar(&tree->head.info) ? INFINITY : tree->head.grid.inset;
  for (int i = 0; i < tree->head.info.source_count; i++)
    g->ground = fmin(g->ground, fmax(tree->sources[i].site.height_m, 0) / SQ_LAYER_M);
  g->highest = sq_is_radar(&tree->head.info) ? HIGHEST_TERRAIN_M / SQ_LAYER_M : g->ground + 1;
}

squall_status sq_shade_ground(const sq_scene *scene, const sq_light *light, double strength,
                              int pixels[4], squall_job *job) {
  const sq_grid *grid = &light->tree->head.grid;
  const int threads = sq_thread_count(job);
  shading g = {scene,
               light,
               (float)strength,
               .finest = sq_shadow_level(grid),
               .coarsest = sq_root_level(grid),
               .columns = (scene->params.width - 1) / SPACING + 2,
               .rows = (scene->params.height - 1) / SPACING + 2};
  set_heights(&g);
  g.shadows = calloc((size_t)g.columns * (size_t)g.rows, sizeof *g.shadows);
  g.readers = calloc((size_t)threads, sizeof *g.readers);
  const squall_status status =
      g.shadows && g.readers
          ? sq_parallel(job, NULL, (size_t)(g.rows + BAND_ROWS - 1) / BAND_ROWS, find_band, &g)
          : SQ_NO_MEMORY(job);
  for (int y = 0; status == SQUALL_OK && y < g.rows - 1; y++)
    for (int x = 0; x < g.columns - 1; x++)
      if (darken(&g, x, y)) {
        pixels[0] = SQ_MIN(pixels[0], x * SPACING);
        pixels[1] = SQ_MAX(pixels[1], SQ_MIN((x + 1) * SPACING, scene->params.width) - 1);
        pixels[2] = SQ_MIN(pixels[2], y * SPACING);
        pixels[3] = SQ_MAX(pixels[3], SQ_MIN((y + 1) * SPACING, scene->params.height) - 1);
      }
  for (int i = 0; g.readers && i < threads; i++)
    sq_brick_reader_free(&g.readers[i]);
  free(g.readers);
  free(g.shadows);
  return status;
}
