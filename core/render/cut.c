/* The tree is walked once for each frame, and not once for each ray. */
#include "render/cut.h"

#include "tree/two_field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A node starts to fade into its parent where the parent's fineness reaches this. It is all parent
 * by the time that the parent is drawn in its place, so no pop or edge shows. */
#define FADE_FROM 0.85

typedef struct {
  const squall_tree *tree;
  const sq_eye *eye;
  const sq_cast_params *params;
  const sq_lookup *table;
  double quality;
  sq_tree_cut *cut;
} walk;

/* Returns the width of a pixel at a depth, in voxels of `level`, over the quality. From 1 up, the
 * level is fine enough. */
static double fineness(const walk *w, int level, double depth) {
  return (w->eye->pixel[0] + w->eye->pixel[1] * depth) / (w->quality * w->eye->voxel[level]);
}

static bool add(const walk *w, sq_cut_node cut_node, int level, const sq_outline *outline) {
  memcpy(cut_node.pixels, outline->pixels, sizeof cut_node.pixels);
  cut_node.near = (float)outline->near;
  cut_node.far = (float)outline->far;
  cut_node.second = w->params->two_field ? sq_colours_of(w->tree, cut_node.node) : SQ_NO_NODE;
  if (!w->params->two_field && w->tree->links[cut_node.node].parent != SQ_NO_NODE &&
      fineness(w, level + 1, outline->far) > FADE_FROM)
    cut_node.second = w->tree->links[cut_node.node].parent;
  if (!SQ_RESERVE(w->cut->cut_nodes, w->cut->capacity, w->cut->count + 1))
    return false;
  w->cut->cut_nodes[w->cut->count++] = cut_node;
  return true;
}

/* Sets the link to an inner node. With fewer than two children it needs none, since each cut node
 * has its own box. */
static bool join(sq_tree_cut *cut, const sq_fork *fork, sq_link *link) {
  int count = 0;
  for (int i = 0; i < 8; i++)
    if (fork->inner_node.children[i] != SQ_NO_LINK) {
      *link = fork->inner_node.children[i];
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

/* Adds the cut under a node, from front to back, and sets the link to it. A node is left out if it
 * is transparent or out of view, and is drawn itself if it is a leaf or fine enough. Children are
 * in order of depth if the index of the nearest is XORed into a count. */
static bool descend(const walk *w, int32_t index, sq_link *link) {
  *link = SQ_NO_LINK;
  const sq_grid *grid = &w->tree->head.grid;
  const sq_node *node = &w->tree->nodes[index];
  if (!sq_lookup_shows(w->table, node->min, node->max))
    return true;
  sq_address address = sq_address_of(node->key);
  sq_cut_node cut_node = {.node = index};
  sq_node_box(grid, address, cut_node.bounds);
  sq_fork fork = {.node = index};
  int nearest = 0;
  for (size_t axis = 0; axis < 3; axis++) {
    double *side = cut_node.bounds + 2 * axis;
    double middle = (side[0] + side[1]) / 2;
    fork.inner_node.middle[axis] =
        sq_splits(grid, address.level, (int)axis) ? (float)middle : INFINITY;
    bool upper = w->eye->parallel ? w->eye->forward[axis] < 0 : middle < w->eye->position[axis];
    nearest |= upper << axis;
    /* An image of one slice is a voxel thick. */
    double inset = grid->size[axis] > 1 ? grid->inset : 0;
    side[0] = SQ_MAX(side[0], inset);
    side[1] = SQ_MIN(side[1], grid->size[axis] - inset);
  }
  sq_outline outline;
  if (!sq_outline_of(w->eye, w->params, cut_node.bounds, &outline))
    return true;
  if (node->flags & SQ_LEAF || address.level == 0 ||
      fineness(w, address.level, outline.near) >= 1) {
    *link = ~(sq_link)w->cut->count;
    return add(w, cut_node, address.level, &outline);
  }
  for (int i = 0; i < 8; i++) {
    int32_t child = w->tree->links[index].children[i ^ nearest];
    fork.inner_node.children[i ^ nearest] = SQ_NO_LINK;
    if (child != SQ_NO_NODE && !descend(w, child, &fork.inner_node.children[i ^ nearest]))
      return false;
  }
  return join(w->cut, &fork, link);
}

/* Enters each cut node in the squares under its outline. The first pass counts, and the second
 * fills each list from its end. */
static void distribute(sq_tree_cut *cut, bool fill) {
  for (size_t i = cut->count; i-- > 0;) {
    const int *p = cut->cut_nodes[i].pixels;
    for (int y = SQ_MAX(p[2] - 1, 0) / cut->side; y <= p[3] / cut->side; y++)
      for (int x = SQ_MAX(p[0] - 1, 0) / cut->side; x <= p[1] / cut->side; x++) {
        size_t *start = &cut->starts[(size_t)y * cut->columns + x];
        if (fill)
          cut->lists[--*start] = (uint32_t)i;
        else
          ++*start;
      }
  }
}

bool sq_cut_tree(const squall_tree *tree, const sq_eye *eye, sq_cast_params *params,
                 const sq_lookup *table, double quality, sq_tree_cut *cut) {
  const walk w = {tree, eye, params, table, quality, cut};
  for (int level = 0; level < sq_root_level(&tree->head.grid); level++) {
    const double at_eye = fineness(&w, level + 1, 0), rate = fineness(&w, level + 1, 1) - at_eye;
    params->fades[level][0] = (float)((at_eye - FADE_FROM) / (1 - FADE_FROM));
    params->fades[level][1] = (float)(rate / (1 - FADE_FROM));
  }
  cut->count = cut->fork_count = 0;
  return descend(&w, sq_tree_root(tree), &cut->root);
}

bool sq_cut_bin(sq_tree_cut *cut, const sq_cast_params *params, int side) {
  cut->side = side;
  cut->columns = (params->width + side - 1) / side;
  cut->rows = (params->height + side - 1) / side;
  size_t squares = (size_t)cut->columns * cut->rows;
  if (!SQ_RESERVE(cut->starts, cut->start_capacity, squares + 1))
    return false;
  memset(cut->starts, 0, (squares + 1) * sizeof *cut->starts);
  distribute(cut, false);
  for (size_t i = 1; i <= squares; i++)
    cut->starts[i] += cut->starts[i - 1];
  if (!SQ_RESERVE(cut->lists, cut->list_capacity, cut->starts[squares]))
    return false;
  distribute(cut, true);
  return true;
}

void sq_cut_slabs(const sq_tree_cut *cut, const sq_eye *eye, sq_globe *globe) {
  double near = INFINITY, far = -INFINITY;
  for (const sq_cut_node *cut_node = cut->cut_nodes; cut_node < cut->cut_nodes + cut->count;
       cut_node++) {
    near = fmin(near, cut_node->near);
    far = fmax(far, cut_node->far);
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

void sq_cut_outline(const sq_tree_cut *cut, int pixels[4]) {
  for (int k = 0; k < 4; k++) {
    pixels[k] = k % 2 ? -1 : SQUALL_MAX_IMAGE_SIDE;
    for (size_t i = 0; i < cut->count; i++)
      pixels[k] = k % 2 ? SQ_MAX(pixels[k], cut->cut_nodes[i].pixels[k])
                        : SQ_MIN(pixels[k], cut->cut_nodes[i].pixels[k]);
  }
}

void sq_cut_free(sq_tree_cut *cut) {
  free(cut->forks);
  free(cut->cut_nodes);
  free(cut->starts);
  free(cut->lists);
}
