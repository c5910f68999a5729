/* A brick is unpacked only when a ray that is still alive reaches its box. */
#include "render/batch.h"

#include <math.h>

enum { PACKETS = SQ_RAYS_HELD / SQ_PACKET_RAYS };

typedef struct {
  const sq_scene *scene;
  sq_worker *worker;
  sq_reached *reached;
  uint64_t now;
  sq_ray_pixels pixels;
  sq_rays rays;
} batch;

/* Takes up to a batch of pixels. The last packet is filled up with copies of the last pixel. */
static void take_pixels(const sq_pixel *pixels, size_t count, sq_ray_pixels *taken) {
  taken->count = (int)(count + SQ_PACKET_RAYS - 1) / SQ_PACKET_RAYS * SQ_PACKET_RAYS;
  for (size_t i = 0; i < (size_t)taken->count; i++) {
    taken->columns[i] = pixels[SQ_MIN(i, count - 1)].column;
    taken->rows[i] = pixels[SQ_MIN(i, count - 1)].row;
  }
}

/* Lists the square's cut nodes whose outline touches some packet, and returns how many. */
SQ_VECTORISED static size_t find_candidates(const sq_square *square, const sq_ray_pixels *pixels,
                                            sq_candidate *candidates) {
  /* These are each packet's first and last column and row. */
  int32_t sides[4][PACKETS];
  for (int packet = 0; packet < PACKETS; packet++) {
    int32_t left = INT32_MAX, right = -1, bottom = INT32_MAX, top = -1;
    const int first = packet * SQ_PACKET_RAYS;
    for (int i = first; first < pixels->count && i < first + SQ_PACKET_RAYS; i++) {
      left = SQ_MIN(left, pixels->columns[i]);
      right = SQ_MAX(right, pixels->columns[i]);
      bottom = SQ_MIN(bottom, pixels->rows[i]);
      top = SQ_MAX(top, pixels->rows[i]);
    }
    sides[0][packet] = left, sides[1][packet] = right;
    sides[2][packet] = bottom, sides[3][packet] = top;
  }
  size_t count = 0;
  for (size_t i = 0; i < square->list_length; i++) {
    const int *p = square->scene->cut->cut_nodes[square->list[i]].pixels;
    uint32_t packets = 0;
#pragma omp simd reduction(| : packets)
    for (int k = 0; k < PACKETS; k++)
      packets |= (uint32_t)((sides[0][k] <= p[1]) & (sides[1][k] >= p[0]) & (sides[2][k] <= p[3]) &
                            (sides[3][k] >= p[2]))
                 << k;
    candidates[count] = (sq_candidate){square->list[i], packets};
    count += packets != 0;
  }
  return count;
}

/* Asks for a node's brick in the background, and pins the nearest ancestor's in its place. */
static squall_status get_stand_in(batch *t, int32_t node, sq_slot **slot, squall_job *job) {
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
static squall_status get_slots(batch *t, const int32_t nodes[SQ_BOX_BRICKS], const sq_box *box,
                               sq_slot *slots[SQ_BOX_BRICKS], bool *matters, squall_job *job) {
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

static squall_status cross(batch *t, sq_candidate candidate, squall_job *job) {
  const sq_scene *scene = t->scene;
  if (!(candidate.packets & t->rays.live))
    return SQUALL_OK;
  const sq_cut_node *cut_node = &scene->cut->cut_nodes[candidate.index];
  sq_box box = sq_box_of(scene, cut_node);
  box.packets = candidate.packets;
  int32_t nodes[SQ_BOX_BRICKS];
  sq_box_bricks(scene, cut_node, nodes);
  if (nodes[SQ_OWN_BRICK] == SQ_NO_NODE) {
    t->worker->kernel->march(&scene->params, &t->rays, &box);
    return SQUALL_OK;
  }
  sq_slot *slots[SQ_BOX_BRICKS] = {NULL};
  bool matters = true;
  squall_status status = get_slots(t, nodes, &box, slots, &matters, job);
  if (status == SQUALL_OK && matters) {
    /* The rays are asked, so that what is noted does not depend on what the pool holds. */
    sq_reached *reached = t->reached ? &t->reached[candidate.index] : NULL;
    if (reached && !reached->noted && t->worker->kernel->matters(&t->rays, &box, box.code))
      sq_note_reached(reached, slots[SQ_OWN_BRICK]);
    if (sq_box_sample(scene, slots, &box))
      t->worker->kernel->march(&scene->params, &t->rays, &box);
  }
  for (int k = 0; k < SQ_BOX_BRICKS; k++)
    sq_slot_unpin(slots[k]);
  return status;
}

/* Finds the point that the batch's chords seem to come from, along each axis, in bricks of the
 * finest level. If all run one way, that is infinitely far behind them. If they spread both ways,
 * it is the place of the one that does not move along that axis. */
SQ_VECTORISED static void find_source(const batch *t, float depth, float source[3]) {
  for (int axis = 0; axis < 3; axis++) {
    const float *direction = t->rays.direction[axis], *origin = t->rays.origin[axis];
    float least = INFINITY, most = -INFINITY;
#pragma omp simd reduction(min : least) reduction(max : most)
    for (int i = 0; i < t->pixels.count; i++) {
      least = SQ_MIN(least, direction[i]);
      most = SQ_MAX(most, direction[i]);
    }
    source[axis] = least >= 0 ? -INFINITY : INFINITY;
    if (!(least < 0 && most > 0))
      continue;
    float from = 0, to = 0;
    for (int i = 0; i < t->pixels.count; i++) {
      from = direction[i] == least ? origin[i] + least * depth : from;
      to = direction[i] == most ? origin[i] + most * depth : to;
    }
    source[axis] =
        (from - (to - from) * least / (most - least) + t->scene->params.globe.anchor[axis]) /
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
static squall_status cross_globe(batch *t, sq_candidate *list, size_t count, squall_job *job) {
  const sq_cast_params *params = &t->scene->params;
  const sq_cut_node *cut_nodes = t->scene->cut->cut_nodes;
  float begin = INFINITY, stop = -INFINITY, source[3];
  for (int i = 0; i < t->pixels.count; i++) {
    const bool any = t->rays.begin[i] < t->rays.stop[i];
    begin = any ? SQ_MIN(begin, t->rays.begin[i]) : begin;
    stop = any ? SQ_MAX(stop, t->rays.stop[i]) : stop;
  }
  for (int slab = 0; slab < params->globe.slab_count && t->rays.live; slab++) {
    const float near = SQ_MAX(params->globe.slabs[slab], begin),
                far = SQ_MIN(params->globe.slabs[slab + 1], stop);
    size_t sorted = 0;
    for (size_t i = 0; near < far && i < count; i++) {
      const sq_candidate own = list[i];
      const sq_cut_node *node = &cut_nodes[own.index];
      if (node->near > far || node->far < near)
        continue;
      if (sorted == 0) {
        t->worker->kernel->bend(params, &t->pixels, slab, &t->rays);
        find_source(t, near, source);
      }
      size_t at = sorted++;
      for (list[i] = list[at]; at > 0 && comes_before(node, &cut_nodes[list[at - 1].index], source);
           at--)
        list[at] = list[at - 1];
      list[at] = own;
    }
    for (size_t i = 0; i < sorted && t->rays.live; i++)
      SQ_TRY(cross(t, list[i], job));
  }
  return SQUALL_OK;
}

static squall_status cast_batch(const sq_square *square, const sq_pixel *pixels, size_t count,
                                uint32_t *colours, sq_finding *findings, squall_job *job) {
  const sq_scene *scene = square->scene;
  sq_worker *worker = square->worker;
  batch t;
  take_pixels(pixels, count, &t.pixels);
  const size_t candidates = find_candidates(square, &t.pixels, worker->candidates);
  if (candidates == 0) {
    memset(colours, 0, count * sizeof *colours);
    for (size_t i = 0; findings && i < count; i++)
      findings[i] = SQ_NOTHING_FOUND;
    return SQUALL_OK;
  }
  t.scene = scene;
  t.worker = worker;
  t.reached = square->reached;
  t.now = sq_pool_tick(worker->pool);
  worker->kernel->start(&scene->params, &t.pixels, &t.rays);
  if (scene->params.globe.slab_count > 0)
    SQ_TRY(cross_globe(&t, worker->candidates, candidates, job));
  else
    for (size_t i = 0; i < candidates && t.rays.live; i++)
      SQ_TRY(cross(&t, worker->candidates[i], job));
  worker->kernel->finish(&scene->params, scene->table->transfer.rgba, &t.rays, (int)count, colours,
                         findings);
  return SQUALL_OK;
}

squall_status sq_cast_rays(const sq_square *square, const sq_pixel *pixels, size_t count,
                           uint32_t *colours, sq_finding *findings, squall_job *job) {
  if (!SQ_RESERVE(square->worker->candidates, square->worker->candidate_capacity,
                  square->list_length))
    return SQ_NO_MEMORY(job);
  for (size_t first = 0; first < count; first += SQ_RAYS_HELD)
    SQ_TRY(cast_batch(square, pixels + first, SQ_MIN(count - first, (size_t)SQ_RAYS_HELD),
                      colours + first, findings ? findings + first : NULL, job));
  return SQUALL_OK;
}
