/* Loads a hybrid's points, and makes the views that use some of them. */
#include "tree/hybrid.h"

#include "squall/hybrid.h"
#include "tree/detail.h"
#include "tree/stored.h"

#include <stdlib.h>
#include <string.h>

static squall_status read_brick(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                                squall_job *job) {
  const sq_detail *detail = tree->state;
  int32_t stored = node;
  while (tree->nodes[stored].flags & SQ_MADE)
    stored = tree->links[stored].parent;
  SQ_TRY(sq_stored_kind.read_brick(reader, detail->whole, stored, job));
  return stored != node || (detail->points && detail->points_alone)
             ? sq_add_detail(reader, tree, detail, stored, node, job)
             : SQUALL_OK;
}

static void free_points(sq_points *points, int node_count) {
  for (int i = 0; points && points->lists && i < node_count; i++)
    free(points->lists[i]);
  free(points ? (void *)points->lists : NULL);
  free(points);
}

/* A view owns only its nodes, and borrows all else from the whole tree. */
static void free_hybrid(squall_tree *tree) {
  sq_detail *detail = tree->state;
  if (detail->whole == tree) {
    free_points(detail->points, tree->head.node_count);
    sq_stored_kind.free(tree);
  } else {
    free(tree->nodes);
    squall_tree_release(detail->whole);
  }
  free(detail);
}

static const sq_tree_kind hybrid_kind = {read_brick, free_hybrid};

static sq_detail *detail_of(const squall_tree *tree) {
  return tree->kind == &hybrid_kind ? tree->state : NULL;
}

bool sq_is_hybrid(const squall_tree *tree) {
  return detail_of(tree) && detail_of(tree)->points;
}

bool sq_has_rounded_points(const squall_tree *tree) {
  return sq_is_hybrid(tree) && detail_of(tree)->points->rounded;
}

const squall_tree *sq_whole_tree(const squall_tree *tree) {
  return detail_of(tree) ? detail_of(tree)->whole : tree;
}

typedef struct {
  sq_point_codec *codec;
  int64_t counts[SQ_RANKS];
  sq_point points[SQ_MOST_POINTS];
} loader;

typedef struct {
  const squall_tree *tree;
  sq_points *points;
  loader *loaders;
} loading;

static squall_status load_task(void *context, size_t node, int thread, squall_job *job) {
  const squall_tree *tree = ((const loading *)context)->tree;
  loader *l = &((const loading *)context)->loaders[thread];
  if (!(tree->nodes[node].flags & SQ_HAS_POINTS))
    return SQUALL_OK;
  l->codec = l->codec ? l->codec : sq_point_codec_create();
  if (!l->codec)
    return SQ_NO_MEMORY(job);
  const uint64_t key = tree->nodes[node].key;
  size_t size = SQ_MAX_POINT_BYTES;
  SQ_TRY(sq_store_get_brick(tree->store, &tree->head, key, sq_point_buffer(l->codec), &size, job));
  const int count = sq_address_of(key).level != 0 ? 0
                    : tree->nodes[node].flags & SQ_ROUNDED
                        ? sq_rounded_points_unpack(l->codec, size, key, l->points)
                        : sq_points_unpack(l->codec, size, key, l->points);
  if (count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the store is damaged: points of %s fail their check",
                   sq_store_name(tree->store), tree->head.info.field);
  sq_point *list = ((const loading *)context)->points->lists[node] =
      calloc((size_t)count + 1, sizeof *list);
  if (!list)
    return SQ_NO_MEMORY(job);
  memcpy(list, l->points, (size_t)count * sizeof *list);
  for (int i = 0; i < count; i++)
    l->counts[list[i].rank]++;
  return SQUALL_OK;
}

squall_status sq_load_points(squall_tree *tree, squall_job *job) {
  const size_t count = (size_t)tree->head.node_count;
  bool hybrid = false, rounded = false;
  for (size_t i = 0; i < count; i++) {
    if (!(tree->nodes[i].flags & SQ_MADE))
      continue;
    hybrid = true;
    rounded |= (tree->nodes[i].flags & SQ_ROUNDED) != 0;
    if (sq_address_of(tree->nodes[i].key).level > 1 || i + 1 == count)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the store is damaged: a small volume is missing",
                     sq_store_name(tree->store));
  }
  if (!hybrid)
    return SQUALL_OK;
  const int threads = sq_thread_count(job);
  sq_detail *detail = malloc(sizeof *detail);
  if (!detail)
    return SQ_NO_MEMORY(job);
  sq_points *points = calloc(1, sizeof *points);
  *detail = (sq_detail){tree, points, .least_rank = 1};
  tree->kind = &hybrid_kind;
  tree->state = detail;
  if (points)
    *points = (sq_points){(sq_point **)calloc(count, sizeof(sq_point *)), .rounded = rounded};
  loading l = {tree, points, calloc((size_t)threads, sizeof(loader))};
  squall_status status = points && points->lists && l.loaders
                             ? sq_parallel(job, NULL, count, load_task, &l)
                             : SQ_NO_MEMORY(job);
  for (int i = 0; l.loaders && i < threads; i++) {
    for (int rank = 0; status == SQUALL_OK && rank < SQ_RANKS; rank++)
      points->counts[rank] += l.loaders[i].counts[rank];
    sq_point_codec_destroy(l.loaders[i].codec);
  }
  free(l.loaders);
  return status;
}

int64_t squall_tree_point_count(const squall_tree *tree) {
  if (!sq_is_hybrid(tree))
    return 0;
  const sq_detail *detail = tree->state;
  int64_t count = 0;
  for (int rank = detail->least_rank; rank < SQ_RANKS; rank++)
    count += detail->points->counts[rank];
  return count;
}

/* Chooses the least rank that a view uses. It takes whole ranks from the top, for as long as they
 * fit the fraction. */
static void choose_rank(squall_tree *view, double fraction) {
  sq_detail *detail = view->state;
  const int64_t *counts = detail->points->counts;
  double left = fraction * (double)squall_tree_point_count(detail->whole);
  int rank = SQ_RANKS - 1;
  for (; rank > 0 && (double)counts[rank] <= left; rank--)
    left -= (double)counts[rank];
  detail->least_rank = rank + 1;
  squall_tree_info *info = &view->head.info;
  const double rounding = detail->points->rounded ? info->max_error : 0;
  if (rank > 0)
    info->max_error = fmax(info->max_error,
                           rank == SQ_STATE_RANK
                               ? info->max - info->min
                               : sq_least_error(rank + 1) * view->head.encoding.scale + rounding);
}

/* Cuts a view's nodes back to where points are in use. Elsewhere the small volume is drawn as it
 * is, or nothing is if the points are drawn alone. */
static void prune(squall_tree *view, bool *busy) {
  const sq_detail *detail = view->state;
  for (int32_t i = 0; i < view->head.node_count; i++) {
    sq_node *node = &view->nodes[i];
    bool made = node->flags & SQ_MADE, refined = made;
    busy[i] |= made && node->constant >= detail->least_rank;
    for (int octant = 0; octant < 8; octant++) {
      int32_t child = view->links[i].children[octant];
      refined |= child != SQ_NO_NODE && view->nodes[child].flags & SQ_MADE;
    }
    if (refined && !busy[i])
      node->flags |= SQ_LEAF;
    if (detail->points_alone && busy[i])
      node->flags |= SQ_HAS_BRICK;
    else if (detail->points_alone && i != sq_tree_root(view))
      node->min = UINT16_MAX, node->max = 0;
    else if (detail->points_alone)
      *node = (sq_node){node->key, UINT16_MAX, 0, 0, SQ_LEAF};
    if (view->links[i].parent != SQ_NO_NODE)
      busy[view->links[i].parent] |= busy[i];
  }
}

squall_status squall_tree_with_detail(squall_tree *hybrid, const squall_detail *detail,
                                      squall_tree **tree, squall_job *job) {
  *tree = NULL;
  if (!(detail->share >= 0 && detail->share <= 1))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the share of points must be from 0 to 1");
  squall_tree *whole = detail_of(hybrid) ? detail_of(hybrid)->whole : hybrid;
  const size_t count = (size_t)whole->head.node_count;
  sq_detail *own = malloc(sizeof *own);
  sq_node *nodes = malloc(count * sizeof *nodes);
  bool *busy = calloc(count, sizeof *busy);
  squall_tree *view = own && nodes && busy ? sq_tree_create(&hybrid_kind, &whole->head) : NULL;
  if (view) {
    *own = (sq_detail){squall_tree_retain(whole),
                       sq_is_hybrid(whole) ? detail_of(whole)->points : NULL, SQ_RANKS,
                       detail->parts == SQUALL_POINTS_ALONE, detail->shape == SQUALL_GAUSSIAN};
    view->state = own;
    view->store = whole->store;
    view->nodes = memcpy(nodes, whole->nodes, count * sizeof *nodes);
    view->links = whole->links;
    view->sources = whole->sources;
    view->public_sources = whole->public_sources;
    if (own->points)
      choose_rank(view, detail->parts == SQUALL_VOLUME_ALONE ? 0 : detail->share);
    if (own->points_alone) /* Every voxel without a point is then a hole. */
      view->head.encoding.first_value = view->head.encoding.first_blended = SQ_FIRST_ECHO;
    prune(view, busy);
  } else {
    free(own);
    free(nodes);
  }
  free(busy);
  *tree = view;
  return view ? SQUALL_OK : SQ_NO_MEMORY(job);
}
