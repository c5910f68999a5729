/* Sorts the trees of several stores by time and field, and copies or combines those of each. */
#include "squall/merge.h"

#include "geo/geodesy.h"
#include "grid/info.h"
#include "merge/combine.h"
#include "squall/time.h"
#include "tree/copy.h"
#include "tree/hybrid.h"
#include "tree/open.h"
#include "tree/verify.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  sq_head head;
  sq_store *store;
  size_t order;
  bool in_output;
} offer;

typedef struct {
  sq_store *output;
  offer *offers;
  size_t count, capacity;
  squall_tree_info first; /* whose map and kind the output has */
  squall_merge_report *report;
} merging;

static squall_status take_offers(merging *m, const char *path, bool in_output, squall_job *job) {
  sq_store *store;
  sq_head *heads;
  size_t count;
  SQ_TRY(sq_store_open(path, &store, job));
  if (!in_output) /* another program may be writing to it */
    sq_store_hold(store);
  squall_status status = sq_store_list(store, &heads, &count, job);
  if (status == SQUALL_OK && !SQ_RESERVE(m->offers, m->capacity, m->count + count + 1))
    status = SQ_NO_MEMORY(job);
  for (size_t i = 0; status == SQUALL_OK && i < count; i++) {
    m->first = m->count == 0 ? heads[i].info : m->first;
    m->offers[m->count] = (offer){heads[i], sq_store_retain(store), m->count, in_output};
    m->count++;
    if (sq_is_radar(&heads[i].info) != sq_is_radar(&m->first))
      status =
          SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: radar and other volumes cannot share a store", path);
    else if (sq_is_pacific(&heads[i].info.map) != sq_is_pacific(&m->first.map))
      status = SQ_FAIL(job, SQUALL_BAD_INPUT,
                       "%s: a store that spans the date line cannot be merged with one that does "
                       "not. Build their files together.",
                       path);
  }
  free(heads);
  sq_store_release(store);
  return status;
}

static int compare_steps(const offer *a, const offer *b) {
  const squall_tree_info *x = &a->head.info, *y = &b->head.info;
  return x->time_ms != y->time_ms ? SQ_ORDER(x->time_ms, y->time_ms) : strcmp(x->field, y->field);
}

/* Within a step, the tree with the most radars comes first. */
static int compare_offers(const void *left, const void *right) {
  const offer *a = left, *b = right;
  int order = compare_steps(a, b);
  order = order ? order : b->head.info.source_count - a->head.info.source_count;
  return order ? order : SQ_ORDER(a->order, b->order);
}

/* The earth's grid is the same under every map, so only the description changes. */
static sq_head in_map(sq_head head, const squall_map *map) {
  if (!sq_is_radar(&head.info) || (head.info.map.latitude_deg == map->latitude_deg &&
                                   head.info.map.longitude_deg == map->longitude_deg))
    return head;
  const sq_grid grid = sq_earth_grid(map);
  for (int side = 0; side < 4; side++) {
    double *at = &head.info.value_bounds[side];
    *at = grid.origin[side / 2] +
          (*at - head.grid.origin[side / 2]) / head.grid.voxel[side / 2] * grid.voxel[side / 2];
  }
  head.grid = grid;
  head.info.map = *map;
  return head;
}

static bool covers(const squall_tree *a, const squall_tree *b) {
  int found = 0;
  for (int i = 0; i < a->head.info.source_count && found < b->head.info.source_count; i++)
    found += strcmp(a->sources[i].site.id, b->sources[found].site.id) == 0;
  return found == b->head.info.source_count;
}

static bool is_plain_mosaic(const squall_tree *tree, const squall_tree *like) {
  const sq_grid earth = sq_earth_grid(&tree->head.info.map);
  return !sq_is_hybrid(tree) && memcmp(tree->head.grid.size, earth.size, sizeof earth.size) == 0 &&
         memcmp(tree->head.grid.halvings, earth.halvings, sizeof earth.halvings) == 0 &&
         tree->head.encoding.scale == like->head.encoding.scale &&
         tree->head.encoding.offset == like->head.encoding.offset &&
         tree->head.encoding.bits == like->head.encoding.bits;
}

/* Leaves the trees that add something at the front of `trees`. */
static squall_status open_trees(const offer *offers, size_t count, squall_tree **trees,
                                size_t *kept, squall_job *job) {
  for (const offer *o = offers; o < offers + count; o++) {
    SQ_TRY(sq_tree_open(o->store, &o->head, &trees[*kept], job));
    const squall_tree *tree = trees[(*kept)++], *first = trees[0];
    if (tree == first)
      continue;
    const bool alike = tree->head.info.brick_bytes == first->head.info.brick_bytes &&
                       tree->head.node_count == first->head.node_count;
    const squall_time_text when = squall_time_format(o->head.info.time_ms);
    if (covers(first, tree) && (alike || sq_is_radar(&o->head.info))) {
      if (!alike && o->head.info.source_count == first->head.info.source_count)
        sq_warn(job, "%s: its %s at %s is left out, for that of %s from the same radars.",
                sq_store_name(o->store), o->head.info.field, when.text,
                sq_store_name(first->store));
      squall_tree_release(trees[--*kept]);
    } else if (!is_plain_mosaic(tree, first) || !is_plain_mosaic(first, first)) {
      return SQ_FAIL(
          job, SQUALL_BAD_INPUT,
          "%s: its %s at %s differs from that of %s, and only full mosaics can be combined",
          sq_store_name(o->store), o->head.info.field, when.text, sq_store_name(first->store));
    }
  }
  return SQUALL_OK;
}

static squall_status merge_step(merging *m, const offer *offers, size_t count, squall_job *job) {
  squall_tree **trees = (squall_tree **)calloc(count, sizeof(squall_tree *));
  size_t kept = 0;
  squall_status status = trees ? open_trees(offers, count, trees, &kept, job) : SQ_NO_MEMORY(job);
  sq_head head = in_map(offers->head, &m->first.map);
  for (size_t i = 0; status == SQUALL_OK && i < kept && (kept > 1 || offers->in_output); i++)
    status = sq_verify_tree(trees[i], job); /* a copy checks its tree itself */
  if (status == SQUALL_OK && kept > 1)
    status = sq_combine_trees(m->output, &head, trees, kept, job);
  else if (status == SQUALL_OK && !offers->in_output)
    status = sq_copy_tree(m->output, &head, trees[0], job);
  ++*(kept > 1            ? &m->report->combined
      : offers->in_output ? &m->report->up_to_date
                          : &m->report->copied);
  while (kept > 0)
    squall_tree_release(trees[--kept]);
  free((void *)trees);
  return status;
}

static squall_status merge(merging *m, const char *const *paths, int count, const char *path,
                           squall_job *job) {
  SQ_TRY(sq_store_edit(path, &m->output, job));
  if (sq_is_database(path))
    SQ_TRY(take_offers(m, path, true, job));
  for (int i = 0; i < count; i++)
    SQ_TRY(take_offers(m, paths[i], false, job));
  if (m->count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the store is empty", count > 0 ? paths[0] : path);
  qsort(m->offers, m->count, sizeof *m->offers, compare_offers);
  for (size_t first = 0, end; first < m->count; first = end) {
    for (end = first + 1; end < m->count && compare_steps(&m->offers[first], &m->offers[end]) == 0;)
      end++;
    SQ_TRY(merge_step(m, m->offers + first, end - first, job));
  }
  return sq_store_commit(m->output, job);
}

squall_status squall_merge_stores(const char *const *paths, int count, const char *path,
                                  squall_merge_report *report, squall_job *job) {
  *report = (squall_merge_report){0};
  merging m = {.report = report};
  squall_status status = merge(&m, paths, count, path, job);
  for (size_t i = 0; i < m.count; i++)
    sq_store_release(m.offers[i].store);
  sq_store_release(m.output);
  free(m.offers);
  return status;
}
