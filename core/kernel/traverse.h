/* Takes one ray through the tree cut, for a back end that gives each ray a thread of its own.
 *
 * A group of threads draws one screen tile. The including file supplies the lanes, a brick filter,
 * and four macros. SQ_GROUP_X and SQ_GROUP_Y number the group's screen tile within the band.
 * SQ_GROUP_SHARED puts a variable in the memory that the group shares, and SQ_PARKED also keeps it
 * out of the registers. Both are empty where SQ_RAYS_HELD is 1. */
#ifndef SQ_TRAVERSE_H
#define SQ_TRAVERSE_H

#include "kernel/cast_launch.h"
#include "kernel/chord.h"
#include "kernel/march.h"

typedef struct {
  SQ_GLOBAL const uint32_t *table;
  SQ_GLOBAL const sq_inner_node *inner_nodes;
  SQ_GLOBAL const sq_cast_leaf *leaves;
  SQ_GLOBAL sq_leaf_flags *flags;
  SQ_GLOBAL uint32_t *picture;
  SQ_GLOBAL float *saved;
} cast_buffers;

/* Returns the index of a thread's ray in sq_rays. */
SQ_INLINE int ray_of(int thread) {
  return SQ_RAYS_HELD == 1 ? 0 : thread;
}

SQ_INLINE int column_of(int thread) {
  return SQ_GROUP_X * SQ_SCREEN_TILE + sq_ray_column(thread);
}

SQ_INLINE int row_of(SQ_CONSTANT sq_cast_launch *launch, int thread) {
  return launch->first_row + SQ_GROUP_Y * SQ_SCREEN_TILE + sq_ray_row(thread);
}

/* Descends from the root to the link that the ray is in at `t`, and finds where the ray leaves it.
 * This is kd-restart traversal, which needs no stack. Sides are told by comparing distances along
 * the ray, never positions, so `exit` is always beyond `t`. */
SQ_INLINE sq_link descend(sq_link link, const cast_buffers *b, const sq_rays *rays, int ray,
                          float t, float *exit) {
  *exit = INFINITY;
  while (link >= 0) {
    SQ_GLOBAL const sq_inner_node *inner_node = &b->inner_nodes[link];
    int octant = 0;
    for (int axis = 0; axis < 3; axis++) {
      float inverse = rays->inverse[axis][ray];
      float middle = (inner_node->middle[axis] - rays->origin[axis][ray]) * inverse;
      bool ahead = middle > t;
      *exit = ahead ? v_min(middle, *exit) : *exit;
      octant |= (ahead != (inverse > 0)) << axis;
    }
    link = inner_node->children[octant];
  }
  return link;
}

SQ_INLINE bool waits_for(SQ_GLOBAL const sq_cast_leaf *leaf, const sq_rays *rays, int ray) {
  real in, out;
  return leaf->absent && intersect(rays, ray, &leaf->box, leaf->box.code, &in, &out);
}

/* Marches a ray from `t` through one leaf after another. Returns the t at which it must wait for a
 * brick, or infinity if it is finished. All threads that flag a leaf write the same byte, so they
 * need no atomics. */
SQ_INLINE float follow(SQ_CONSTANT sq_cast_launch *launch, const cast_buffers *b,
                       atlas_texture atlas, sq_mode mode, sq_rays *rays, int ray, float t) {
  SQ_PARKED float exits[SQ_RAYS_HELD];
  for (; t < rays->end[ray] && rays->transmittance[ray] > OPAQUE; t = exits[ray]) {
    float exit;
    const sq_link link = descend(launch->root, b, rays, ray, t, &exit);
    exits[ray] = exit;
    if (link == SQ_NO_LINK)
      continue;
    SQ_GLOBAL const sq_cast_leaf *leaf = &b->leaves[~link];
    if (leaf->absent && !waits_for(leaf, rays, ray))
      continue;
    b->flags[~link].reached = 1;
    if (leaf->absent)
      return t;
    const brick_format f = {launch->params.wide != 0, leaf->box.holes != 0,
                            has_two_fields(mode, &launch->params), b->table};
    cross_box(f, atlas, mode, &launch->params, rays, ray, &leaf->box);
  }
  return INFINITY;
}

/* On the globe, puts a ray on its chord at `t`, and returns false if it has none left. Finding the
 * slab anew each time saves a register. */
SQ_INLINE bool take_chord(SQ_CONSTANT sq_cast_launch *launch, sq_rays *rays, int thread, float t) {
  SQ_CONSTANT sq_globe *globe = &launch->params.globe;
  const int ray = ray_of(thread);
  int slab = 0;
  while (slab < globe->slab_count && globe->slabs[slab + 1] <= t)
    slab++;
  if (slab == globe->slab_count || t >= rays->stop[ray] || rays->transmittance[ray] <= OPAQUE)
    return false;
  sq_bend_ray(globe, sq_eye_ray_of(&launch->params, column_of(thread), row_of(launch, thread)),
              globe->slabs[slab], globe->slabs[slab + 1], rays, ray);
  return true;
}

/* Follows a ray along each of its chords in turn, or straight on in the Map frame. */
SQ_INLINE float follow_chords(SQ_CONSTANT sq_cast_launch *launch, const cast_buffers *b,
                              atlas_texture atlas, sq_mode mode, sq_rays *rays, int thread,
                              float t) {
  const int ray = ray_of(thread);
  for (t = v_max(t, rays->begin[ray]);; t = rays->end[ray]) {
    if (launch->params.globe.slab_count > 0 && !take_chord(launch, rays, thread, t))
      return INFINITY;
    t = follow(launch, b, atlas, mode, rays, ray, t);
    SQ_RELOAD_ON_DEVICE;
    if (t < INFINITY || launch->params.globe.slab_count == 0)
      return t;
  }
}

/* Flags the absent leaves that a ray will meet after the one at `t`, unless it turns opaque first.
 * Loading those too saves a pass for each. */
SQ_INLINE void look_ahead(SQ_CONSTANT sq_cast_launch *launch, const cast_buffers *b, sq_rays *rays,
                          int thread, float t) {
  const int ray = ray_of(thread);
  for (int found = 0; found <= launch->look_ahead;) {
    if (t >= rays->end[ray]) {
      t = rays->end[ray];
      if (!take_chord(launch, rays, thread, t))
        return;
    }
    const sq_link link = descend(launch->root, b, rays, ray, t, &t);
    if (link != SQ_NO_LINK && waits_for(&b->leaves[~link], rays, ray)) {
      b->flags[~link].ahead = 1;
      found++;
    }
  }
}

SQ_INLINE void exchange(SQ_GLOBAL float *saved, float *own, bool save) {
  if (save)
    *saved = *own;
  else
    *own = *saved;
}

SQ_INLINE void exchange_light(SQ_GLOBAL float *saved, size_t plane, sq_rays *rays, int ray,
                              bool save) {
  for (int k = 0; k < 3; k++)
    exchange(&saved[(SQ_SAVED_RGB + k) * plane], &rays->rgb[k][ray], save);
  exchange(&saved[SQ_SAVED_TRANSMITTANCE * plane], &rays->transmittance[ray], save);
  exchange(&saved[SQ_SAVED_MAXIMUM * plane], &rays->maximum[ray], save);
  exchange(&saved[SQ_SAVED_BEGIN * plane], &rays->begin[ray], save);
}

/* Runs one pass for one ray. It starts the ray or restores it, follows it, and then writes its
 * pixel or saves it for the next pass.
 *
 * A warp covers 8 by 4 pixels, so its rays stay in the same bricks. In CUDA a ray's state lives in
 * shared memory, which leaves the registers to the inner loop. No thread reads another's. */
SQ_INLINE void cast_ray(SQ_CONSTANT sq_cast_launch *launch, const cast_buffers *b,
                        atlas_texture atlas, sq_mode mode, int thread) {
  SQ_GROUP_SHARED sq_rays rays;
  SQ_CONSTANT sq_cast_params *params = &launch->params;
  const int ray = ray_of(thread), column = column_of(thread), row = row_of(launch, thread);
  if (column >= params->width || row >= params->height)
    return;
  SQ_PARKED int pixels[SQ_RAYS_HELD];
  int pixel = row * params->width + column;
  pixels[ray] = pixel;
  const size_t plane = (size_t)params->width * (size_t)params->height;
  float t = launch->resume ? b->saved[SQ_SAVED_T * plane + pixel] : params->near;
  if (t == INFINITY)
    return;
  sq_start_ray(params, column, row, &rays, ray);
  if (params->depth)
    rays.end[ray] =
        sq_scene_depth(params, (SQ_GLOBAL const float *)(b->picture + plane), column, row);
  for (int k = 0; k < params->clip_count; k++)
    sq_apply_clip(params, k, sq_eye_ray_of(params, column, row), &rays, ray);
  if (params->globe.slab_count > 0)
    sq_confine_ray(&params->globe, sq_eye_ray_of(params, column, row), &rays, ray);
  if (launch->resume)
    exchange_light(b->saved + pixel, plane, &rays, ray, false);
  t = follow_chords(launch, b, atlas, mode, &rays, thread, t);
  pixel = pixels[ray];
  b->saved[SQ_SAVED_T * plane + pixel] = t;
  if (t < INFINITY) {
    exchange_light(b->saved + pixel, plane, &rays, ray, true);
    look_ahead(launch, b, &rays, thread, t);
    return;
  }
  if (mode == SQ_MODE_MAXIMUM)
    sq_colour_maximum(&params->sampling, (SQ_GLOBAL const float *)(b->table + SQ_TABLE_ENTRIES),
                      &rays, ray);
  b->picture[pixel] = sq_pixel_of(&rays, ray);
}

#endif
