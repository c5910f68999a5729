/* A brick is unpacked only when a ray that is still alive reaches its box. */
#include "render/screen_tile.h"

#include "kernel/pixel.h"

#include <string.h>

typedef struct {
  const sq_scene *scene;
  sq_worker *worker;
  uint64_t now;
  int column, row; /* These are the coordinates of the first pixel. */
  sq_rays rays;
} screen_tile;

/* Returns the bits of the packets that a rectangle of pixels touches. The first factor has the
 * columns within one row of packets, EACH_ROW repeats those in all four rows, and the last term
 * keeps the rows that are wanted. */
static uint32_t packets_under(const screen_tile *t, const int pixels[4]) {
  enum { EACH_ROW = 1 | 1 << 4 | 1 << 8 | 1 << 12 };
  int left = SQ_MAX(pixels[0] - t->column, 0) / 4, right = SQ_MIN(pixels[1] - t->column, 15) / 4;
  int bottom = SQ_MAX(pixels[2] - t->row, 0) / 4, top = SQ_MIN(pixels[3] - t->row, 15) / 4;
  return ((2U << right) - (1U << left)) * EACH_ROW & ((16U << 4 * top) - (1U << 4 * bottom));
}

/* Asks for a node's brick in the background, and pins the nearest ancestor's in its place. */
static squall_status get_stand_in(screen_tile *t, int32_t node, sq_slot **slot, squall_job *job) {
  const sq_links *links = t->scene->tree->links;
  for (int up = 0; !*slot && up < SQ_STAND_IN_LEVELS && links[node].parent != SQ_NO_NODE; up++) {
    if (up == 0)
      sq_pool_request(t->worker->pool, node);
    t->worker->stood_in = true;
    node = links[node].parent;
    *slot = sq_pool_find(t->worker->pool, node, t->now);
  }
  return *slot ? SQUALL_OK
               : sq_pool_load(t->worker->pool, node, t->now, &t->worker->reader, slot,
                              &t->worker->loads, job);
}

/* Pins the bricks of `nodes`. A brick that is not in the pool is loaded only if the box can change
 * some ray, and otherwise `matters` becomes false. In a hurry, only light is waited for. */
static squall_status get_slots(screen_tile *t, const int32_t nodes[SQ_BOX_BRICKS],
                               const sq_box *box, sq_slot *slots[SQ_BOX_BRICKS], bool *matters,
                               squall_job *job) {
  sq_worker *worker = t->worker;
  for (int k = 0; k < SQ_BOX_BRICKS; k++) {
    const bool stood_in = k == SQ_SECOND_BRICK && slots[SQ_OWN_BRICK]->node != nodes[SQ_OWN_BRICK];
    if (nodes[k] == SQ_NO_NODE || stood_in)
      continue;
    slots[k] = sq_pool_find(worker->pool, nodes[k], t->now);
    if (slots[k])
      continue;
    *matters = worker->kernel->matters(&t->rays, box, box->code);
    if (!*matters)
      return SQUALL_OK;
    if (!t->scene->hurry || k == SQ_LIGHT_BRICK) {
      SQ_TRY(sq_pool_load(worker->pool, nodes[k], t->now, &worker->reader, &slots[k],
                          &worker->loads, job));
    } else if (k == SQ_OWN_BRICK) {
      SQ_TRY(get_stand_in(t, nodes[k], &slots[k], job));
    } else {
      sq_pool_request(worker->pool, nodes[k]);
      worker->stood_in = true;
    }
  }
  return SQUALL_OK;
}

static squall_status cross(screen_tile *t, const sq_cut_node *cut_node, squall_job *job) {
  const sq_scene *scene = t->scene;
  uint32_t packets = packets_under(t, cut_node->pixels) & t->rays.live;
  if (!packets)
    return SQUALL_OK;
  sq_box box = sq_box_of(scene, cut_node);
  box.packets = packets;
  int32_t nodes[SQ_BOX_BRICKS];
  sq_box_bricks(scene, cut_node, nodes);
  if (nodes[SQ_OWN_BRICK] == SQ_NO_NODE) {
    t->worker->kernel->march(&scene->params, &t->rays, &box);
    return SQUALL_OK;
  }
  sq_slot *slots[SQ_BOX_BRICKS] = {NULL};
  bool matters = true;
  squall_status status = get_slots(t, nodes, &box, slots, &matters, job);
  if (status == SQUALL_OK && matters && sq_box_sample(scene, slots, &box))
    t->worker->kernel->march(&scene->params, &t->rays, &box);
  for (int k = 0; k < SQ_BOX_BRICKS; k++)
    sq_slot_unpin(slots[k]);
  return status;
}

/* Finds the point that the screen tile's chords seem to come from, along each axis, in bricks of
 * the finest level. If all run one way, that is infinitely far behind them. If they spread both
 * ways, it is the place of the one that does not move along that axis. */
static void find_source(const screen_tile *t, float depth, float source[3]) {
  /* These are the rays at the corners, by the bits of a ray's index in kernel/cast.h. */
  enum { LAST_COLUMN = 3 | 3 << 4, LAST_ROW = 3 << 2 | 3 << 6 };
  static const int corners[] = {0, LAST_COLUMN, LAST_ROW, LAST_COLUMN | LAST_ROW};
  for (int axis = 0; axis < 3; axis++) {
    const float *direction = t->rays.direction[axis], *origin = t->rays.origin[axis];
    int low = 0, high = 0;
    for (size_t i = 1; i < SQ_COUNT(corners); i++) {
      low = direction[corners[i]] < direction[low] ? corners[i] : low;
      high = direction[corners[i]] > direction[high] ? corners[i] : high;
    }
    const float from = origin[low] + direction[low] * depth,
                to = origin[high] + direction[high] * depth;
    source[axis] = direction[low] >= 0 ? -INFINITY
                   : direction[high] <= 0
                       ? INFINITY
                       : (from - (to - from) * direction[low] / (direction[high] - direction[low]) +
                          t->scene->params.globe.anchor[axis]) /
                             SQ_CORE;
  }
}

/* Returns whether rays from `source` meet `a` before `b`. The highest plane of the tree that parts
 * the two decides, by the side of it that the source is on. */
static bool comes_before(const sq_cut_node *a, const sq_cut_node *b, const float source[3]) {
  int widest = -1;
  bool before = false;
  for (size_t axis = 0; axis < 3; axis++) {
    const unsigned own = (unsigned)a->bounds[2 * axis] / SQ_CORE,
                   other = (unsigned)b->bounds[2 * axis] / SQ_CORE;
    if (own == other || SQ_HIGHEST_BIT(own ^ other) <= widest)
      continue;
    widest = SQ_HIGHEST_BIT(own ^ other);
    before = (own < other) == (source[axis] < (float)(SQ_MAX(own, other) >> widest << widest));
  }
  return before;
}

/* Takes the rays through the Globe frame, slab by slab. A curved ray can meet the nodes in any
 * order, so each slab sorts its own to the front of the list. */
static squall_status cross_globe(screen_tile *t, uint32_t *list, size_t count, squall_job *job) {
  const sq_cast_params *params = &t->scene->params;
  const sq_cut_node *cut_nodes = t->scene->cut->cut_nodes;
  float begin = INFINITY, stop = -INFINITY, source[3];
  for (int i = 0; i < SQ_SCREEN_TILE_RAYS; i++) {
    const bool any = t->rays.begin[i] < t->rays.stop[i];
    begin = any ? SQ_MIN(begin, t->rays.begin[i]) : begin;
    stop = any ? SQ_MAX(stop, t->rays.stop[i]) : stop;
  }
  for (int slab = 0; slab < params->globe.slab_count && t->rays.live; slab++) {
    const float near = SQ_MAX(params->globe.slabs[slab], begin),
                far = SQ_MIN(params->globe.slabs[slab + 1], stop);
    size_t sorted = 0;
    for (size_t i = 0; near < far && i < count; i++) {
      const uint32_t own = list[i];
      if (cut_nodes[own].near > far || cut_nodes[own].far < near)
        continue;
      if (sorted == 0) {
        t->worker->kernel->bend(params, t->column, t->row, slab, &t->rays);
        find_source(t, near, source);
      }
      size_t at = sorted++;
      for (list[i] = list[at];
           at > 0 && comes_before(&cut_nodes[own], &cut_nodes[list[at - 1]], source); at--)
        list[at] = list[at - 1];
      list[at] = own;
    }
    for (size_t i = 0; i < sorted && t->rays.live; i++)
      SQ_TRY(cross(t, &cut_nodes[list[i]], job));
  }
  return SQUALL_OK;
}

/* Writes the pixels of a screen tile, row by row. If `rays` is NULL they are transparent. */
SQ_VECTORISED static void write_pixels(const sq_cast_params *params, int column, int row,
                                       const sq_rays *rays) {
  uint32_t packed[SQ_SCREEN_TILE_RAYS], line[SQ_SCREEN_TILE] = {0};
  for (int i = 0; rays && i < SQ_SCREEN_TILE_RAYS; i++)
    packed[i] = sq_pixel_of(rays, i);
  size_t width = (size_t)SQ_MIN(SQ_SCREEN_TILE, params->width - column);
  for (int y = 0; y < SQ_SCREEN_TILE && row + y < params->height; y++) {
    for (int x = 0; rays && x < SQ_SCREEN_TILE; x += 4)
      memcpy(line + x, packed + (y / 4 * 64 + x * 4 + y % 4 * 4), 4 * sizeof *line);
    memcpy(params->rgba + 4 * ((size_t)(row + y) * params->width + column), line, 4 * width);
  }
}

squall_status sq_draw_screen_tile(const sq_scene *scene, sq_worker *worker, int column, int row,
                                  squall_job *job) {
  const sq_tree_cut *cut = scene->cut;
  const size_t *range = cut->starts + (size_t)row * cut->columns + column;
  if (range[0] == range[1]) {
    write_pixels(&scene->params, column * SQ_SCREEN_TILE, row * SQ_SCREEN_TILE, NULL);
    return SQUALL_OK;
  }
  screen_tile t;
  t.scene = scene;
  t.worker = worker;
  t.now = sq_pool_tick(worker->pool);
  t.column = column * SQ_SCREEN_TILE;
  t.row = row * SQ_SCREEN_TILE;
  worker->kernel->start(&scene->params, t.column, t.row, &t.rays);
  if (scene->params.globe.slab_count > 0)
    SQ_TRY(cross_globe(&t, cut->lists + range[0], range[1] - range[0], job));
  else
    for (size_t i = range[0]; i < range[1] && t.rays.live; i++)
      SQ_TRY(cross(&t, &cut->cut_nodes[cut->lists[i]], job));
  for (int i = 0; scene->params.mode == SQ_MODE_MAXIMUM && i < SQ_SCREEN_TILE_RAYS; i++)
    sq_colour_maximum(&scene->params.sampling, scene->table->transfer.rgba, &t.rays, i);
  write_pixels(&scene->params, t.column, t.row, &t.rays);
  return SQUALL_OK;
}
