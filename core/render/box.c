/* Turns a cut node into the box and samplers that the kernel marches through. */
#include "render/scene.h"

#include "light/light.h"

#include <string.h>

/* Light varies even across a node of one code, so that is then read as a brick too. */
static bool is_constant(const sq_scene *scene, const sq_node *node) {
  return !(node->flags & SQ_HAS_BRICK) && !sq_has_light(scene);
}

void sq_box_bricks(const sq_scene *scene, const sq_cut_node *cut_node,
                   int32_t nodes[SQ_BOX_BRICKS]) {
  const squall_tree *tree = scene->tree;
  const int32_t own = cut_node->node;
  nodes[SQ_OWN_BRICK] = nodes[SQ_SECOND_BRICK] = nodes[SQ_LIGHT_BRICK] = SQ_NO_NODE;
  if (is_constant(scene, &tree->nodes[own]))
    return;
  nodes[SQ_OWN_BRICK] =
      scene->peaks && !(tree->nodes[own].flags & SQ_LEAF) ? sq_derived_node(tree, own) : own;
  if (!scene->peaks)
    nodes[SQ_SECOND_BRICK] = cut_node->second;
  if (sq_has_light(scene))
    nodes[SQ_LIGHT_BRICK] = sq_derived_node(tree, sq_light_node(tree, own));
}

static void set_limits(const sq_scene *scene, const sq_node_limits *limits, sq_box *box) {
  box->limit_count = limits->count;
  for (int i = 0; i < limits->count; i++) {
    sq_beam_limit *own = &box->limits[i];
    *own = limits->limits[i];
    own->at[0] = (float)(own->at[0] - scene->eye.anchor[0]);
    own->at[1] = (float)(own->at[1] - scene->eye.anchor[1]);
    own->low[0] = (float)(own->low[0] - scene->eye.anchor[2]);
    own->high[0] = (float)(own->high[0] - scene->eye.anchor[2]);
  }
}

/* Returns whether a voxel of a cut node spans under 3 pixels. A filter could then lose its peak
 * between the rays, and its square edges cannot be told. */
static bool has_small_voxels(const sq_scene *scene, const sq_cut_node *cut_node) {
  const sq_eye *eye = &scene->eye;
  const double width = (cut_node->bounds[1] - cut_node->bounds[0]) / SQ_CORE *
                       hypot(hypot(eye->to_eye[0][0], eye->to_eye[1][0]), eye->to_eye[2][0]);
  return width < 3 * (eye->pixel[0] + eye->pixel[1] * cut_node->far);
}

sq_box sq_box_of(const sq_scene *scene, const sq_cut_node *cut_node) {
  const sq_node *node = &scene->tree->nodes[cut_node->node];
  sq_box box = {.level = sq_address_of(node->key).level, .stretch = 1, .code = node->max};
  if (scene->eye.radius > 0)
    box.stretch =
        (float)(scene->eye.cosine *
                cosh(((cut_node->bounds[2] + cut_node->bounds[3]) / SQ_EARTH_SIDE - 1) * M_PI));
  for (size_t axis = 0; axis < 3; axis++) {
    box.low[axis] = (float)(cut_node->bounds[2 * axis] - scene->eye.anchor[axis]);
    box.high[axis] = (float)(cut_node->bounds[2 * axis + 1] - scene->eye.anchor[axis]);
  }
  box.nearest = scene->peaks && (!(node->flags & SQ_LEAF) || has_small_voxels(scene, cut_node));
  /* Between the planes of its voxels the value is still a cubic. A leaf above the finest level has
   * wide voxels, in which a shell's outline would show that, except in a hurry. */
  box.dense_stride = box.level > 0 && node->flags & SQ_LEAF && !scene->hurry ? 0.5F : 1;
  if (scene->limits)
    set_limits(scene, &scene->limits[cut_node->node], &box);
  if (is_constant(scene, node)) {
    float rgba[4];
    sq_lookup_exact(scene->table, node->constant, rgba);
    box.code = node->constant < scene->table->encoding.first_value ? -1.0F : (float)node->constant;
    box.extinction = scene->params.mode == SQ_MODE_SURFACES ? 0 : sq_extinction(rgba[3]);
    memcpy(box.rgb, rgba, sizeof box.rgb);
  }
  return box;
}

/* A derived brick has the address of the node that it is derived from. */
static sq_address address_of(const sq_scene *scene, const sq_slot *slot) {
  return sq_address_of(scene->tree->nodes[slot->node % scene->tree->head.node_count].key);
}

/* The node's box starts `start` voxels from the centre of the brick's first voxel. */
static sq_sampler sampler_of(const sq_scene *scene, const sq_slot *slot, double start) {
  const sq_address address = address_of(scene, slot);
  sq_sampler sampler = {.brick = slot->brick};
  for (int axis = 0; axis < 3; axis++) {
    double gain =
        (double)SQ_SUBVOXELS / (1 << sq_shift(&scene->tree->head.grid, address.level, axis));
    sampler.gain[axis] = (float)gain;
    sampler.bias[axis] = (float)(scene->eye.anchor[axis] * gain -
                                 (address.at[axis] * SQ_CORE - start) * SQ_SUBVOXELS);
  }
  return sampler;
}

/* Turns a side of a box in the brick, in voxels, into a position. */
static float position_of(const sq_box *box, size_t axis, int side) {
  return ((float)(side * SQ_SUBVOXELS) - box->fine.bias[axis]) * (1 / box->fine.gain[axis]);
}

/* The level above is more blurred, so it reaches two voxels farther. */
static int blur_of(const sq_scene *scene, const sq_box *box) {
  return box->coarse.brick.voxels && !scene->params.two_field ? 2 : 0;
}

/* Shrinks the box to the part of its brick that shows. Returns false if nothing is left. */
static bool tighten(const sq_scene *scene, sq_slot *slot, sq_box *box) {
  int sides[6];
  bool any = sq_slot_bounds(slot, scene->table, sides);
  const int blur = blur_of(scene, box);
  for (size_t axis = 0; axis < 3; axis++) {
    box->low[axis] = SQ_MAX(box->low[axis], position_of(box, axis, sides[2 * axis] - blur));
    box->high[axis] = SQ_MIN(box->high[axis], position_of(box, axis, sides[2 * axis + 1] + blur));
    any &= box->low[axis] < box->high[axis];
  }
  return any;
}

/* Finds the dense part. A faint margin that is under two strides thick would save no samples, so it
 * counts as dense. */
static void find_dense_part(const sq_scene *scene, sq_slot *slot, sq_box *box) {
  const sq_stride *stride = &scene->strides[address_of(scene, slot).level];
  int sides[6] = {0, SQ_BRICK - 1, 0, SQ_BRICK - 1, 0, SQ_BRICK - 1};
  const bool any = stride->first_dense == 0 || sq_slot_dense(slot, stride->first_dense, sides);
  const int blur = blur_of(scene, box);
  for (size_t axis = 0; axis < 3; axis++) {
    const float low = position_of(box, axis, sides[2 * axis] - blur),
                high = position_of(box, axis, sides[2 * axis + 1] + blur);
    box->strides[axis] = SQ_MAX(stride->voxels[axis], 1.0F);
    const float thin = 2 * box->strides[axis] * SQ_SUBVOXELS / box->fine.gain[axis];
    box->dense_low[axis] = !any || low - box->low[axis] < thin ? box->low[axis] : low;
    box->dense_high[axis] = !any                            ? box->low[axis]
                            : box->high[axis] - high < thin ? box->high[axis]
                                                            : high;
  }
}

bool sq_box_sample(const sq_scene *scene, sq_slot *const slots[SQ_BOX_BRICKS], sq_box *box) {
  /* A brick of values has an apron. A light brick starts at the box's corner, and the slight shift
   * keeps rounding from reading before it. */
  const double after_apron = 0.5, at_corner = 0.01;
  sq_slot *own = slots[SQ_OWN_BRICK], *second = slots[SQ_SECOND_BRICK];
  box->fine = sampler_of(scene, own, after_apron);
  if (second)
    box->coarse = sampler_of(scene, second, after_apron);
  if (slots[SQ_LIGHT_BRICK])
    box->light = sampler_of(scene, slots[SQ_LIGHT_BRICK], at_corner);
  box->holes = own->holes || (second && second->holes && !scene->params.two_field);
  if (!tighten(scene, own, box))
    return false;
  find_dense_part(scene, own, box);
  return true;
}
