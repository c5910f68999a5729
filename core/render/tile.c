/* A brick is unpacked only when a ray that is still alive reaches its box. */
#include "render/tile.h"

#include <math.h>
#include <string.h>

/* In a hurry, a brick up to this many levels coarser stands in. If none is at hand, the frame waits
 * for the coarsest, which serves at least 16 of the bricks wanted. */
enum { STAND_IN_LEVELS = 2 };

typedef struct {
  const sq_scene *scene;
  sq_painter *painter;
  uint64_t now;
  int column, row; /* of the first pixel */
  sq_rays rays;
} tile;

static uint32_t blocks_under(const tile *t, const int pixels[4]) {
  int left = SQ_MAX(pixels[0] - t->column, 0) / 4, right = SQ_MIN(pixels[1] - t->column, 15) / 4;
  int bottom = SQ_MAX(pixels[2] - t->row, 0) / 4, top = SQ_MIN(pixels[3] - t->row, 15) / 4;
  return ((2U << right) - (1U << left)) * 0x1111U & ((16U << 4 * top) - (1U << 4 * bottom));
}

static sq_sampler sampler_of(const sq_scene *scene, const sq_slot *slot) {
  sq_address address = sq_address_of(scene->tree->nodes[slot->node].key);
  sq_sampler sampler = {.voxels = slot->voxels};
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
  int margin = span->coarse.voxels ? 2 : 0; /* the level above is more blurred */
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

static squall_status get_stand_in(tile *t, int32_t node, sq_slot **slot, squall_job *job) {
  const sq_links *links = t->scene->tree->links;
  for (int up = 0; !*slot && up < STAND_IN_LEVELS && links[node].parent != SQ_NO_NODE; up++) {
    if (up == 0)
      sq_pool_request(t->scene->pool, node);
    t->painter->stood_in = true;
    node = links[node].parent;
    *slot = sq_pool_find(t->scene->pool, node, t->now);
  }
  return *slot ? SQUALL_OK
               : sq_pool_load(t->scene->pool, node, t->now, &t->painter->reader, slot,
                              &t->painter->loads, job);
}

/* Leaves `slots` NULL if no ray needs them. */
static squall_status get_slots(tile *t, const sq_visit *visit, const sq_span *span,
                               sq_slot *slots[2], squall_job *job) {
  const sq_scene *scene = t->scene;
  const int32_t nodes[2] = {visit->node, scene->tree->links[visit->node].parent};
  for (int k = 0; k <= visit->fades; k++) {
    slots[k] = sq_pool_find(scene->pool, nodes[k], t->now);
    if (slots[k])
      continue;
    if (!scene->kernel->matters(&scene->frame, &t->rays, span, span->code))
      return SQUALL_OK;
    if (scene->hurry && k == 0)
      return get_stand_in(t, nodes[k], &slots[k], job);
    if (scene->hurry) {
      sq_pool_request(scene->pool, nodes[k]);
      t->painter->stood_in = true;
    } else {
      SQ_TRY(sq_pool_load(scene->pool, nodes[k], t->now, &t->painter->reader, &slots[k],
                          &t->painter->loads, job));
    }
  }
  return SQUALL_OK;
}

static squall_status cross(tile *t, const sq_visit *visit, squall_job *job) {
  const sq_scene *scene = t->scene;
  const sq_node *node = &scene->tree->nodes[visit->node];
  sq_span span = {.blocks = blocks_under(t, visit->pixels) & t->rays.live,
                  .fade = {visit->fade[0], visit->fade[1]},
                  .code = node->max};
  if (!span.blocks)
    return SQUALL_OK;
  for (size_t axis = 0; axis < 3; axis++) {
    span.low[axis] = (float)(visit->box[2 * axis] - scene->eye.position[axis]);
    span.high[axis] = (float)(visit->box[2 * axis + 1] - scene->eye.position[axis]);
  }
  if (!(node->flags & SQ_HAS_BRICK)) {
    float rgba[4];
    sq_lookup_exact(scene->table, node->constant, rgba);
    span.code = node->constant < scene->table->encoding.first_value ? -1.0F : (float)node->constant;
    span.extinction = sq_extinction(rgba[3]);
    memcpy(span.rgb, rgba, sizeof span.rgb);
    scene->kernel->march(&scene->frame, &t->rays, &span);
    return SQUALL_OK;
  }
  sq_slot *slots[2] = {NULL, NULL};
  squall_status status = get_slots(t, visit, &span, slots, job);
  if (status == SQUALL_OK && slots[0]) {
    span.fine = sampler_of(scene, slots[0]);
    if (slots[1])
      span.coarse = sampler_of(scene, slots[1]);
    span.holes = slots[0]->holes || (slots[1] && slots[1]->holes);
    if (tighten(scene, slots[0], &span))
      scene->kernel->march(&scene->frame, &t->rays, &span);
  }
  sq_slot_unpin(slots[0]);
  sq_slot_unpin(slots[1]);
  return status;
}

/* As in ParaView, the maximum is drawn with its own opacity, whatever the unit distance. */
static void colour_maxima(const sq_lookup *table, sq_rays *rays) {
  for (int i = 0; i < SQ_TILE_RAYS; i++) {
    if (rays->maximum[i] < 0)
      continue;
    float rgba[4];
    sq_lookup_exact(table, rays->maximum[i], rgba);
    for (int k = 0; k < 3; k++)
      rays->rgb[k][i] = rgba[k] * rgba[3];
    rays->clear[i] = 1 - rgba[3];
  }
}

SQ_INLINE uint32_t to_byte(float x) {
  x = x > 0 ? x : 0;
  return (uint32_t)(int)((x < 1 ? x : 1) * 255 + 0.5F);
}

/* A tile without rays is transparent. */
SQ_VECTORISED static void write_pixels(const sq_frame *frame, int column, int row,
                                       const sq_rays *rays) {
  uint32_t packed[SQ_TILE_RAYS], line[SQ_TILE] = {0};
  for (int i = 0; rays && i < SQ_TILE_RAYS; i++)
    packed[i] = to_byte(rays->rgb[0][i]) | to_byte(rays->rgb[1][i]) << 8 |
                to_byte(rays->rgb[2][i]) << 16 | to_byte(1 - rays->clear[i]) << 24;
  size_t width = (size_t)SQ_MIN(SQ_TILE, frame->width - column);
  for (int y = 0; y < SQ_TILE && row + y < frame->height; y++) {
    for (int x = 0; rays && x < SQ_TILE; x += 4)
      memcpy(line + x, packed + (y / 4 * 64 + x * 4 + y % 4 * 4), 4 * sizeof *line);
    memcpy(frame->rgba + 4 * ((size_t)(row + y) * frame->width + column), line, 4 * width);
  }
}

squall_status sq_draw_tile(const sq_scene *scene, sq_painter *painter, int column, int row,
                           squall_job *job) {
  const sq_cut *cut = scene->cut;
  const size_t *range = cut->starts + (size_t)row * cut->columns + column;
  if (range[0] == range[1]) {
    write_pixels(&scene->frame, column * SQ_TILE, row * SQ_TILE, NULL);
    return SQUALL_OK;
  }
  tile t;
  t.scene = scene;
  t.painter = painter;
  t.now = sq_pool_tick(scene->pool);
  t.column = column * SQ_TILE;
  t.row = row * SQ_TILE;
  scene->kernel->start(&scene->frame, t.column, t.row, &t.rays);
  for (size_t i = range[0]; i < range[1] && t.rays.live; i++)
    SQ_TRY(cross(&t, &cut->visits[cut->lists[i]], job));
  if (scene->frame.mode == SQ_MODE_MAXIMUM)
    colour_maxima(scene->table, &t.rays);
  write_pixels(&scene->frame, t.column, t.row, &t.rays);
  return SQUALL_OK;
}
