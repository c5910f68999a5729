/* The tree is walked once for the frame, not once for each ray. */
#include "render/cut.h"

#include "tree/two_field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A node starts to fade into its parent when the parent's voxels would cover 1 / this pixels. It is
 * all parent by the time the parent is drawn in its place, so no pop or edge shows. */
#define FADE_FROM 0.85

typedef struct {
  const squall_tree *tree;
  const sq_eye *eye;
  const sq_frame *frame;
  const sq_lookup *table;
  double quality;
  sq_cut *cut;
} walk;

/* Pixels to a voxel of `level`, inverted: from 1 up, the level is fine enough. */
static double fineness(const walk *w, int level, double depth) {
  return (w->eye->pixel[0] + w->eye->pixel[1] * depth) / (w->quality * w->eye->voxel[level]);
}

static bool add(const walk *w, sq_visit visit, int level, const sq_outline *outline) {
  memcpy(visit.pixels, outline->pixels, sizeof visit.pixels);
  visit.near = (float)outline->near;
  visit.far = (float)outline->far;
  visit.second = w->frame->painted ? sq_colours_of(w->tree, visit.node) : SQ_NO_NODE;
  if (!w->frame->painted && w->tree->links[visit.node].parent != SQ_NO_NODE) {
    double at_eye = fineness(w, level + 1, 0), rate = fineness(w, level + 1, 1) - at_eye;
    if (at_eye + rate * outline->far > FADE_FROM)
      visit.second = w->tree->links[visit.node].parent;
    visit.fade[0] = (float)((at_eye - FADE_FROM) / (1 - FADE_FROM));
    visit.fade[1] = (float)(rate / (1 - FADE_FROM));
  }
  if (!SQ_RESERVE(w->cut->visits, w->cut->capacity, w->cut->count + 1))
    return false;
  w->cut->visits[w->cut->count++] = visit;
  return true;
}

/* Needs no fork for fewer than two children, since each visit has its own box. */
static bool join(sq_cut *cut, const sq_fork *fork, sq_link *link) {
  int count = 0;
  for (int i = 0; i < 8; i++)
    if (fork->children[i] != SQ_NO_LINK) {
      *link = fork->children[i];
      count++;
    }
  if (count < 2)
    return true;
  if (!SQ_RESERVE(cut->forks, cut->fork_capacity, cut->fork_count + 1))
    return false;
  *link = (sq_link)cut->fork_count;
  cut->forks[cut->fork_count++] = *fork;
  return true;
}

static bool descend(const walk *w, int32_t index, sq_link *link) {
  *link = SQ_NO_LINK;
  const sq_grid *grid = &w->tree->head.grid;
  const sq_node *node = &w->tree->nodes[index];
  if (!sq_lookup_shows(w->table, node->min, node->max))
    return true;
  sq_address address = sq_address_of(node->key);
  sq_visit visit = {.node = index};
  sq_node_box(grid, address, visit.box);
  sq_fork fork;
  int nearest = 0;
  for (size_t axis = 0; axis < 3; axis++) {
    double *side = visit.box + 2 * axis;
    double middle = (side[0] + side[1]) / 2 - w->eye->position[axis];
    fork.middle[axis] = sq_splits(grid, address.level, (int)axis) ? (float)middle : INFINITY;
    bool upper = w->eye->parallel ? w->eye->forward[axis] < 0 : middle < 0;
    nearest |= upper << axis;
    double inset = grid->size[axis] > 1 ? grid->inset : 0; /* a single slice is a voxel thick */
    side[0] = SQ_MAX(side[0], inset);
    side[1] = SQ_MIN(side[1], grid->size[axis] - inset);
  }
  sq_outline outline;
  if (!sq_outline_of(w->eye, w->frame, visit.box, &outline))
    return true;
  if (node->flags & SQ_LEAF || address.level == 0 ||
      fineness(w, address.level, outline.near) >= 1) {
    *link = ~(sq_link)w->cut->count;
    return add(w, visit, address.level, &outline);
  }
  for (int i = 0; i < 8; i++) {
    int32_t child = w->tree->links[index].children[i ^ nearest];
    fork.children[i ^ nearest] = SQ_NO_LINK;
    if (child != SQ_NO_NODE && !descend(w, child, &fork.children[i ^ nearest]))
      return false;
  }
  return join(w->cut, &fork, link);
}

/* The first pass counts, and the second fills each list from its end. */
static void distribute(sq_cut *cut, bool fill) {
  for (size_t i = cut->count; i-- > 0;) {
    const int *p = cut->visits[i].pixels;
    for (int y = p[2] / SQ_TILE; y <= p[3] / SQ_TILE; y++)
      for (int x = p[0] / SQ_TILE; x <= p[1] / SQ_TILE; x++) {
        size_t *start = &cut->starts[(size_t)y * cut->columns + x];
        if (fill)
          cut->lists[--*start] = (uint32_t)i;
        else
          ++*start;
      }
  }
}

bool sq_cut_tree(const squall_tree *tree, const sq_eye *eye, const sq_frame *frame,
                 const sq_lookup *table, double quality, sq_cut *cut) {
  cut->count = cut->fork_count = 0;
  return descend(&(walk){tree, eye, frame, table, quality, cut}, sq_tree_root(tree), &cut->root);
}

bool sq_cut_bin(sq_cut *cut, const sq_frame *frame) {
  cut->columns = (frame->width + SQ_TILE - 1) / SQ_TILE;
  cut->rows = (frame->height + SQ_TILE - 1) / SQ_TILE;
  size_t tiles = (size_t)cut->columns * cut->rows;
  if (!SQ_RESERVE(cut->starts, cut->start_capacity, tiles + 1))
    return false;
  memset(cut->starts, 0, (tiles + 1) * sizeof *cut->starts);
  distribute(cut, false);
  for (size_t i = 1; i <= tiles; i++)
    cut->starts[i] += cut->starts[i - 1];
  if (!SQ_RESERVE(cut->lists, cut->list_capacity, cut->starts[tiles]))
    return false;
  distribute(cut, true);
  return true;
}

void sq_cut_slabs(const sq_cut *cut, const sq_eye *eye, sq_globe *globe) {
  double near = INFINITY, far = -INFINITY;
  for (const sq_visit *visit = cut->visits; visit < cut->visits + cut->count; visit++) {
    near = fmin(near, visit->near);
    far = fmax(far, visit->far);
  }
  for (double t = -INFINITY, slack = 1; t < far; slack *= 2) {
    globe->slabs[0] = (float)near;
    for (t = near, globe->slab_count = 0; t < far && globe->slab_count < SQ_MOST_SLABS;) {
      const double stray = fmax(0.2 * (eye->pixel[0] + eye->pixel[1] * t), 1e-6 * eye->radius);
      t += slack * sqrt(8 * eye->radius * fmin(stray, 0.01 * eye->radius));
      globe->slabs[++globe->slab_count] = (float)t;
    }
  }
}

void sq_cut_outline(const sq_cut *cut, int pixels[4]) {
  for (int k = 0; k < 4; k++) {
    pixels[k] = k % 2 ? -1 : SQUALL_MAX_IMAGE_SIDE;
    for (size_t i = 0; i < cut->count; i++)
      pixels[k] = k % 2 ? SQ_MAX(pixels[k], cut->visits[i].pixels[k])
                        : SQ_MIN(pixels[k], cut->visits[i].pixels[k]);
  }
}

void sq_cut_free(sq_cut *cut) {
  free(cut->forks);
  free(cut->visits);
  free(cut->starts);
  free(cut->lists);
}
