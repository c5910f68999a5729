/* Takes one ray through the tree cut, for a back end that gives each ray a thread of its own.
 *
 * A group of threads draws one screen tile. The including file supplies the lanes, a brick filter,
 * and three macros: SQ_GROUP_X and SQ_GROUP_Y number the group's screen tile, and SQ_GROUP_SHARED
 * puts a variable in the memory that the group shares. */
#ifndef SQ_TRAVERSE_H
#define SQ_TRAVERSE_H

#include "kernel/cast_launch.h"
#include "kernel/chord.h"
#include "kernel/march.h"

SQ_INLINE int column_of(int ray) {
  return SQ_GROUP_X * SQ_SCREEN_TILE + sq_ray_column(ray);
}

SQ_INLINE int row_of(int ray) {
  return SQ_GROUP_Y * SQ_SCREEN_TILE + sq_ray_row(ray);
}

/* Descends from the root to the link that the ray is in at `t`, and finds where the ray leaves it.
 * This is kd-restart traversal, which needs no stack. Sides are told by comparing distances along
 * the ray, never positions, so `exit` is always beyond `t`. */
SQ_INLINE sq_link descend(const sq_cast_launch *launch, const sq_rays *rays, int ray, float t,
                          float *exit) {
  sq_link link = launch->root;
  *exit = INFINITY;
  while (link >= 0) {
    const sq_inner_node *inner_node = &launch->inner_nodes[link];
    int octant = 0;
    for (int axis = 0; axis < 3; axis++) {
      float inverse = rays->inverse[axis][ray];
      float crossing = (inner_node->middle[axis] - rays->origin[axis][ray]) * inverse;
      bool ahead = crossing > t;
      *exit = ahead ? v_min(crossing, *exit) : *exit;
      octant |= (ahead != (inverse > 0)) << axis;
    }
    link = inner_node->children[octant];
  }
  return link;
}

/* Marches a ray from `t` through one leaf after another. Returns the t at which it must wait for a
 * brick, or infinity if it is finished. All threads that flag a leaf write the same byte, so they
 * need no atomics. */
SQ_INLINE float follow(const sq_cast_launch *launch, sq_mode mode, sq_rays *rays, int ray,
                       float t) {
  SQ_GROUP_SHARED volatile float exits[SQ_SCREEN_TILE_RAYS];
  for (; t < rays->end[ray] && rays->transmittance[ray] > OPAQUE; t = exits[ray]) {
    float exit;
    sq_link link = descend(launch, rays, ray, t, &exit);
    exits[ray] = exit;
    if (link == SQ_NO_LINK)
      continue;
    const sq_cast_leaf *leaf = &launch->leaves[~link];
    if (leaf->absent) {
      real in, out;
      if (!intersect(rays, ray, &leaf->box, leaf->box.code, &in, &out))
        continue;
      launch->flags[~link] = SQ_MISSING;
      return t;
    }
    if (launch->flags[~link] == SQ_UNREACHED)
      launch->flags[~link] = SQ_USED;
    const brick_format f = {launch->params.wide, leaf->box.holes, launch->texture,
                            has_two_fields(mode, &launch->params)};
    cross_box(f, mode, &launch->params, rays, ray, &leaf->box);
  }
  return INFINITY;
}

/* Follows a ray along each of its chords in turn, or straight on in the Map frame. Finding the slab
 * anew each time saves a register. */
SQ_INLINE float follow_chords(const sq_cast_launch *launch, sq_mode mode, sq_rays *rays, int ray,
                              float t) {
  const sq_globe *globe = &launch->params.globe;
  for (t = v_max(t, rays->begin[ray]);; t = rays->end[ray]) {
    if (globe->slab_count > 0) {
      int slab = 0;
      while (slab < globe->slab_count && globe->slabs[slab + 1] <= t)
        slab++;
      if (slab == globe->slab_count || t >= rays->stop[ray] || rays->transmittance[ray] <= OPAQUE)
        return INFINITY;
      sq_bend_ray(globe, sq_eye_ray_of(&launch->params, column_of(ray), row_of(ray)),
                  globe->slabs[slab], globe->slabs[slab + 1], rays, ray);
    }
    t = follow(launch, mode, rays, ray, t);
    SQ_RELOAD_ON_DEVICE;
    if (t < INFINITY || globe->slab_count == 0)
      return t;
  }
}

SQ_INLINE void exchange(float *saved, float *own, bool save) {
  *(save ? saved : own) = *(save ? own : saved);
}

SQ_INLINE void exchange_light(float *saved, size_t plane, sq_rays *rays, int ray, bool save) {
  for (int k = 0; k < 3; k++)
    exchange(&saved[(SQ_SAVED_RGB + k) * plane], &rays->rgb[k][ray], save);
  exchange(&saved[SQ_SAVED_TRANSMITTANCE * plane], &rays->transmittance[ray], save);
  exchange(&saved[SQ_SAVED_MAXIMUM * plane], &rays->maximum[ray], save);
  exchange(&saved[SQ_SAVED_BEGIN * plane], &rays->begin[ray], save);
}

/* Runs one pass for one ray. It starts the ray or restores it, follows it, and then writes its
 * pixel or saves it for the next pass.
 *
 * A warp covers 8 by 4 pixels, so its rays stay in the same bricks. A ray's state lives in shared
 * memory, which leaves the registers to the inner loop. No thread reads another's. */
SQ_INLINE void cast_ray(const sq_cast_launch *launch, sq_mode mode, int ray) {
  SQ_GROUP_SHARED sq_rays rays;
  const sq_cast_params *params = &launch->params;
  const int column = column_of(ray), row = row_of(ray);
  if (column >= params->width || row >= params->height)
    return;
  /* Being volatile, the index too waits in shared memory and not in a register. */
  SQ_GROUP_SHARED volatile int pixels[SQ_SCREEN_TILE_RAYS];
  int pixel = row * params->width + column;
  pixels[ray] = pixel;
  const size_t plane = (size_t)params->width * (size_t)params->height;
  float t = launch->resume ? launch->saved[SQ_SAVED_T * plane + pixel] : params->near;
  if (t == INFINITY)
    return;
  sq_start_ray(params, column, row, &rays, ray);
  if (params->depth)
    rays.end[ray] = sq_scene_depth(params, column, row);
  for (int k = 0; k < params->clip_count; k++)
    sq_apply_clip(params, k, sq_eye_ray_of(params, column, row), &rays, ray);
  if (params->globe.slab_count > 0)
    sq_confine_ray(&params->globe, sq_eye_ray_of(params, column, row), &rays, ray);
  if (launch->resume)
    exchange_light(launch->saved + pixel, plane, &rays, ray, false);
  t = follow_chords(launch, mode, &rays, ray, t);
  pixel = pixels[ray];
  launch->saved[SQ_SAVED_T * plane + pixel] = t;
  if (t < INFINITY) {
    exchange_light(launch->saved + pixel, plane, &rays, ray, true);
    return;
  }
  if (mode == SQ_MODE_MAXIMUM)
    sq_colour_maximum(&launch->transfer, &launch->encoding, &rays, ray);
  ((uint32_t *)params->rgba)[pixel] = sq_pixel_of(&rays, ray);
}

#endif
