/* Turns a cut node into the box and samplers that the kernel marches through. */
#include "render/scene.h"

#include <string.h>

sq_box sq_box_of(const sq_scene *scene, const sq_cut_node *cut_node) {
  const sq_node *node = &scene->tree->nodes[cut_node->node];
  sq_box box = {.fade = {cut_node->fade[0], cut_node->fade[1]}, .stretch = 1, .code = node->max};
  if (scene->eye.radius > 0)
    box.stretch =
        (float)(scene->eye.cosine *
                cosh(((cut_node->bounds[2] + cut_node->bounds[3]) / SQ_EARTH_SIDE - 1) * M_PI));
  for (size_t axis = 0; axis < 3; axis++) {
    box.low[axis] = (float)(cut_node->bounds[2 * axis] - scene->eye.position[axis]);
    box.high[axis] = (float)(cut_node->bounds[2 * axis + 1] - scene->eye.position[axis]);
  }
  if (!(node->flags & SQ_HAS_BRICK)) {
    float rgba[4];
    sq_lookup_exact(scene->table, node->constant, rgba);
    box.code = node->constant < scene->table->encoding.first_value ? -1.0F : (float)node->constant;
    box.extinction = scene->params.mode == SQ_MODE_SURFACES ? 0 : sq_extinction(rgba[3]);
    memcpy(box.rgb, rgba, sizeof box.rgb);
  }
  return box;
}

/* The 0.5 is the apron of one voxel, less the half voxel to the first voxel's centre. */
static sq_sampler sampler_of(const sq_scene *scene, const sq_slot *slot) {
  sq_address address = sq_address_of(scene->tree->nodes[slot->node].key);
  sq_sampler sampler = {.brick = slot->brick};
  for (int axis = 0; axis < 3; axis++) {
    double gain =
        (double)SQ_SUBVOXELS / (1 << sq_shift(&scene->tree->head.grid, address.level, axis));
    sampler.gain[axis] = (float)gain;
    sampler.bias[axis] = (float)(scene->eye.position[axis] * gain -
                                 (address.at[axis] * SQ_CORE - 0.5) * SQ_SUBVOXELS);
  }
  return sampler;
}

/* Shrinks the box to the part of its brick that shows. Returns false if nothing is left. */
static bool tighten(const sq_scene *scene, sq_slot *slot, sq_box *box) {
  int cells[6];
  bool any = sq_slot_bounds(slot, scene->table, cells);
  /* The level above is more blurred, so it reaches two voxels farther. */
  int margin = box->coarse.brick.voxels && !scene->params.two_field ? 2 : 0;
  for (size_t axis = 0; axis < 3; axis++) {
    float bias = box->fine.bias[axis], per_gain = 1 / box->fine.gain[axis];
    float low = ((float)((cells[2 * axis] - margin) * SQ_SUBVOXELS) - bias) * per_gain;
    float high = ((float)((cells[2 * axis + 1] + margin) * SQ_SUBVOXELS) - bias) * per_gain;
    box->low[axis] = SQ_MAX(box->low[axis], low);
    box->high[axis] = SQ_MIN(box->high[axis], high);
    any &= box->low[axis] < box->high[axis];
  }
  return any;
}

bool sq_box_sample(const sq_scene *scene, sq_slot *const slots[2], sq_box *box) {
  box->fine = sampler_of(scene, slots[0]);
  if (slots[1])
    box->coarse = sampler_of(scene, slots[1]);
  box->holes = slots[0]->holes || (slots[1] && slots[1]->holes && !scene->params.two_field);
  return tighten(scene, slots[0], box);
}
