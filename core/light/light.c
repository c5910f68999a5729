/* Turns a transfer function and a sun into what the shadows and the light bricks are made from. */
#include "light/light.h"

#include "geo/geodesy.h"
#include "grid/transfer.h"

#include <stdlib.h>

/* Echo is shaded wholly like a surface from this opacity up. */
#define SURFACE_OPACITY 0.2F

void sq_light_free(sq_light *light) {
  sq_shadows_destroy(light->shadows);
  squall_tree_release(light->tree);
  free(light->extinction);
  *light = (sq_light){0};
}

static float opacity_of(const squall_transfer *transfer, const sq_encoding *encoding, double code) {
  float rgba[4];
  sq_transfer_at(transfer, encoding, code, rgba);
  return rgba[3];
}

/* Fills the two tables. Among isosurfaces, only what is inside the lowest casts a shadow.
 *
 * The light bricks are coarser than the surfaces, so a surface also lies between corners whose
 * value is somewhat off its own. Each code is therefore shaded as the more opaque of its neighbours
 * at `reach` either way, which is 6 dB of reflectivity. */
static void classify(sq_light *light, const squall_transfer *transfer,
                     const squall_render_options *options) {
  const sq_encoding *e = &light->tree->head.encoding;
  const sq_node *root = &light->tree->nodes[sq_tree_root(light->tree)];
  const bool surfaces = options->blend == SQUALL_ISOSURFACES;
  const double reach = (transfer->max - transfer->min) * 0.075 / e->scale;
  const int first = SQ_MAX(root->min, e->first_value), last = SQ_MIN(root->max, (1 << e->bits) - 1);
  double lowest = surfaces ? INFINITY : -INFINITY;
  for (int i = 0; i < options->surface_count; i++)
    lowest = fmin(lowest, options->surfaces[i]);
  light->least_shown = first;
  int faintest = first;
  float least = INFINITY;
  for (int code = first; code <= last; code++) {
    const float opacity = opacity_of(transfer, e, code);
    light->extinction[code] = e->offset + e->scale * code >= lowest ? sq_extinction(opacity) : 0;
    faintest = opacity < least ? code : faintest;
    least = fminf(opacity, least);
  }
  for (int code = first; code <= last; code++) {
    const float near =
        fmaxf(opacity_of(transfer, e, code),
              fmaxf(opacity_of(transfer, e, code - reach), opacity_of(transfer, e, code + reach)));
    light->least_shown += light->least_shown == code && near <= 0 && !surfaces;
    light->outwards[code] =
        (surfaces ? 1 : fminf(near / SURFACE_OPACITY, 1)) * (code < faintest ? -1.0F : 1.0F);
  }
}

static uint64_t hash_of(const squall_transfer *transfer, const squall_render_options *options,
                        const double voxel[3]) {
  /* The voxel's size comes through the camera's matrix, so its last digits vary with the view. */
  const float numbers[] = {(float)transfer->min,
                           (float)transfer->max,
                           (float)transfer->unit_distance,
                           (float)options->sun_azimuth_deg,
                           (float)options->sun_elevation_deg,
                           (float)options->blend,
                           (float)voxel[0],
                           (float)voxel[1],
                           (float)voxel[2]};
  uint64_t hash = SQ_HASH(SQ_HASH_START, numbers);
  for (size_t i = 0; i < (size_t)transfer->count; i++)
    hash = SQ_HASH(hash, transfer->rgba[4 * i + 3]);
  return options->blend == SQUALL_ISOSURFACES
             ? sq_hash(hash, options->surfaces, (size_t)options->surface_count * sizeof(double))
             : hash;
}

squall_status sq_light_update(sq_light *light, squall_tree *tree, const squall_transfer *transfer,
                              const squall_render_options *options, const double voxel[3],
                              squall_job *job) {
  const uint64_t serial = hash_of(transfer, options, voxel);
  if (light->tree == tree && light->serial == serial)
    return SQUALL_OK;
  sq_light_free(light);
  const size_t codes = (size_t)UINT16_MAX + 1;
  light->extinction = calloc(2 * codes, sizeof *light->extinction);
  const double azimuth = options->sun_azimuth_deg * SQ_RADIAN,
               elevation = options->sun_elevation_deg * SQ_RADIAN, *way = tree->head.grid.voxel;
  light->setting = (sq_shadow_setting){tree, light->extinction,
                                       .sun = {copysign(1, way[0]) * sin(azimuth) * cos(elevation),
                                               copysign(1, way[1]) * cos(azimuth) * cos(elevation),
                                               sin(elevation)}};
  for (int axis = 0; axis < 3; axis++)
    light->setting.voxel[axis] = (float)voxel[axis] / transfer->unit_distance;
  light->shadows = light->extinction ? sq_shadows_create(&light->setting) : NULL;
  if (!light->shadows)
    return SQ_NO_MEMORY(job);
  light->outwards = light->extinction + codes;
  light->tree = squall_tree_retain(tree);
  light->serial = serial;
  classify(light, transfer, options);
  return SQUALL_OK;
}
