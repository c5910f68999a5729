/* Turns a visit into the box and samplers that the kernel marches through. */
#include "render/scene.h"

#include <string.h>

sq_span sq_span_of(const sq_scene *scene, const sq_visit *visit) {
  const sq_node *node = &scene->tree->nodes[visit->node];
  sq_span span = {.fade = {visit->fade[0], visit->fade[1]}, .stretch = 1, .code = node->max};
  if (scene->eye.radius > 0)
    span.stretch = (float)(scene->eye.cosine *
                           cosh(((visit->box[2] + visit->box[3]) / SQ_EARTH_SIDE - 1) * M_PI));
  for (size_t axis = 0; axis < 3; axis++) {
    span.low[axis] = (float)(visit->box[2 * axis] - scene->eye.position[axis]);
    span.high[axis] = (float)(visit->box[2 * axis + 1] - scene->eye.position[axis]);
  }
  if (!(node->flags & SQ_HAS_BRICK)) {
    float rgba[4];
    sq_lookup_exact(scene->table, node->constant, rgba);
    span.code = node->constant < scene->table->encoding.first_value ? -1.0F : (float)node->constant;
    span.extinction = scene->frame.mode == SQ_MODE_SURFACES ? 0 : sq_extinction(rgba[3]);
    memcpy(span.rgb, rgba, sizeof span.rgb);
  }
  return span;
}

static sq_sampler sampler_of(const sq_scene *scene, const sq_slot *slot) {
  sq_address address = sq_address_of(scene->tree->nodes[slot->node].key);
  sq_sampler sampler = {.brick = slot->brick};
  for (int axis = 0; axis < 3; axis++) {
    double gain = 65536.0 / (1 << sq_shift(&scene->tree->head.grid, address.level, axis));
    sampler.gain[axis] = (float)gain;
    sampler.bias[axis] =
        (float)(scene->eye.position[axis] * gain - (address.at[axis] * SQ_CORE - 0.5) * 65536);
  }
  return sampler;
}

/* Shrinks the span to the part of its brick that shows. Returns false if nothing is left. */
static bool tighten(const sq_scene *scene, sq_slot *slot, sq_span *span) {
  int cells[6];
  bool any = sq_slot_bounds(slot, scene->table, cells);
  int margin = span->coarse.brick.voxels && !scene->frame.painted
                   ? 2
                   : 0; /* the level above is more blurred */
  for (size_t axis = 0; axis < 3; axis++) {
    float bias = span->fine.bias[axis], per_gain = 1 / span->fine.gain[axis];
    float low = ((float)((cells[2 * axis] - margin) * 65536) - bias) * per_gain;
    float high = ((float)((cells[2 * axis + 1] + margin) * 65536) - bias) * per_gain;
    span->low[axis] = SQ_MAX(span->low[axis], low);
    span->high[axis] = SQ_MIN(span->high[axis], high);
    any &= span->low[axis] < span->high[axis];
  }
  return any;
}

bool sq_span_sample(const sq_scene *scene, sq_slot *const slots[2], sq_span *span) {
  span->fine = sampler_of(scene, slots[0]);
  if (slots[1])
    span->coarse = sampler_of(scene, slots[1]);
  span->holes = slots[0]->holes || (slots[1] && slots[1]->holes && !scene->frame.painted);
  return tighten(scene, slots[0], span);
}
