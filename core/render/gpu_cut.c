/* Every record is made anew in each pass, and compared with the one that was sent. So a seat that
 * is out of date costs a copy, and never a wrong picture. */
#include "render/gpu_cut.h"

#include <math.h>
#include <stdlib.h>

/* Anchors lie this many voxels apart. At that distance from one, a float still has 11 bits of
 * fraction, which is more than the 8 of a texture's filter. */
#define ANCHOR_SPACING 4096.0

void sq_anchor_for_device(sq_scene *scene) {
  const sq_head *head = &scene->tree->head;
  double anchor[3];
  for (size_t axis = 0; axis < 3; axis++) {
    /* Precision matters only where there are values, so a distant eye leaves the anchor there. */
    const double *bounds = head->info.value_bounds + 2 * axis, origin = head->grid.origin[axis];
    const double a = (bounds[0] - origin) / head->grid.voxel[axis],
                 b = (bounds[1] - origin) / head->grid.voxel[axis];
    const double nearest = fmin(fmax(scene->eye.position[axis], fmin(a, b)), fmax(a, b));
    anchor[axis] = round(nearest / ANCHOR_SPACING) * ANCHOR_SPACING;
  }
  sq_move_anchor(&scene->eye, anchor, &scene->params);
}

/* The first member of both a cut node and a fork is its node. */
static int32_t node_at(const void *items, size_t size, size_t index) {
  return *(const int32_t *)((const uint8_t *)items + index * size);
}

static bool is_seated(const sq_seating *s, int32_t node) {
  return s->of_node[node] < s->count && s->seats[s->of_node[node]].node == node;
}

/* Gives each item a seat: its own if it has one, or else one that no other item has. Returns false
 * if out of memory. */
static bool seat(sq_seating *s, uint32_t frame, size_t node_count, const void *items, size_t size,
                 size_t count) {
  const size_t known = s->node_capacity;
  if (!SQ_RESERVE(s->of_node, s->node_capacity, node_count) ||
      !SQ_RESERVE(s->seats, s->capacity, count))
    return false;
  memset(s->of_node + known, 0, (s->node_capacity - known) * sizeof *s->of_node);
  for (size_t i = 0; i < count; i++)
    if (is_seated(s, node_at(items, size, i)))
      s->seats[s->of_node[node_at(items, size, i)]].frame = frame;
  for (size_t i = 0, vacant = 0; i < count; i++) {
    const int32_t node = node_at(items, size, i);
    if (is_seated(s, node))
      continue;
    while (vacant < s->count && s->seats[vacant].frame == frame)
      vacant++;
    s->count = SQ_MAX(s->count, vacant + 1);
    s->seats[vacant] = (sq_seat){node, frame};
    s->of_node[node] = (uint32_t)vacant;
  }
  return true;
}

static sq_link seated_link(const sq_gpu_cut *g, const sq_tree_cut *cut, sq_link link) {
  return link == SQ_NO_LINK ? link
         : link >= 0        ? (sq_link)g->forks.of_node[cut->forks[link].node]
                            : ~(sq_link)sq_seat_of(g, &cut->cut_nodes[~link]);
}

squall_status sq_gpu_cut_begin(sq_gpu_cut *g, const sq_device *device, sq_stream *stream,
                               const sq_scene *scene, squall_job *job) {
  const sq_tree_cut *cut = scene->cut;
  const size_t nodes = (size_t)scene->tree->head.node_count;
  g->frame++;
  if (!seat(&g->leaves, g->frame, nodes, cut->cut_nodes, sizeof *cut->cut_nodes, cut->count) ||
      !seat(&g->forks, g->frame, nodes, cut->forks, sizeof *cut->forks, cut->fork_count) ||
      !SQ_RESERVE(g->needs, g->need_capacity, cut->count))
    return SQ_NO_MEMORY(job);
  SQ_TRY(
      sq_records_reserve(device, &g->leaves.records, g->leaves.count, sizeof(sq_cast_leaf), job));
  SQ_TRY(sq_records_reserve(device, &g->forks.records, g->forks.count, sizeof(sq_inner_node), job));
  g->root = seated_link(g, cut, cut->root);
  for (size_t i = 0; i < cut->fork_count; i++) {
    sq_inner_node record = cut->forks[i].inner_node;
    for (int axis = 0; axis < 3; axis++)
      record.middle[axis] -= (float)scene->eye.anchor[axis];
    for (int octant = 0; octant < 8; octant++)
      record.children[octant] = seated_link(g, cut, record.children[octant]);
    sq_records_put(&g->forks.records, g->forks.of_node[cut->forks[i].node], &record, sizeof record);
  }
  return sq_records_send(device, stream, &g->forks.records, job);
}

/* Leaves the need as it is if its values are in the pool. Otherwise it takes the nearest ancestor
 * that is, or the coarsest that may stand in. */
static void hurry(const squall_tree *tree, sq_pool *pool, sq_need *need) {
  int32_t *own = &need->nodes[SQ_OWN_BRICK], *second = &need->nodes[SQ_SECOND_BRICK];
  if (sq_pool_peek(pool, *own) && (*second == SQ_NO_NODE || sq_pool_peek(pool, *second)))
    return;
  need->stands_in = *second != SQ_NO_NODE;
  *second = SQ_NO_NODE;
  for (int up = 0; up < SQ_STAND_IN_LEVELS && !sq_pool_peek(pool, *own) &&
                   tree->links[*own].parent != SQ_NO_NODE;
       up++) {
    *own = tree->links[*own].parent;
    need->stands_in = true;
  }
}

static void make_leaf(const sq_scene *scene, sq_pool *pool, const sq_cut_node *cut_node,
                      sq_need *need, sq_cast_leaf *leaf) {
  *leaf = (sq_cast_leaf){.box = sq_box_of(scene, cut_node)};
  *need = (sq_need){.stands_in = false};
  sq_box_bricks(scene, cut_node, need->nodes);
  if (need->nodes[SQ_OWN_BRICK] == SQ_NO_NODE)
    return;
  if (scene->hurry)
    hurry(scene->tree, pool, need);
  sq_slot *slots[SQ_BOX_BRICKS] = {NULL};
  for (int k = 0; k < SQ_BOX_BRICKS; k++)
    if (need->nodes[k] != SQ_NO_NODE) {
      slots[k] = sq_pool_peek(pool, need->nodes[k]);
      need->absent |= !slots[k];
    }
  leaf->absent = need->absent;
  if (!need->absent && !sq_box_sample(scene, slots, &leaf->box))
    leaf->box.code = -1; /* No ray's maximum is lower, so none enters the box. */
}

squall_status sq_gpu_cut_send(sq_gpu_cut *g, const sq_device *device, sq_stream *stream,
                              const sq_scene *scene, sq_pool *pool, squall_job *job) {
  for (size_t i = 0; i < scene->cut->count; i++) {
    const sq_cut_node *cut_node = &scene->cut->cut_nodes[i];
    sq_cast_leaf leaf;
    make_leaf(scene, pool, cut_node, &g->needs[i], &leaf);
    sq_records_put(&g->leaves.records, sq_seat_of(g, cut_node), &leaf, sizeof leaf);
  }
  return sq_records_send(device, stream, &g->leaves.records, job);
}

static void free_seating(sq_seating *s, const sq_device *device) {
  free(s->seats);
  free(s->of_node);
  sq_records_free(device, &s->records);
}

void sq_gpu_cut_free(sq_gpu_cut *g, const sq_device *device) {
  free_seating(&g->leaves, device);
  free_seating(&g->forks, device);
  free(g->needs);
  *g = (sq_gpu_cut){0};
}
