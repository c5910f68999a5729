/* What a back end is given to draw a frame. */
#ifndef SQ_RENDER_SCENE_H
#define SQ_RENDER_SCENE_H

#include "render/cut.h"
#include "render/pool.h"

/* In a hurry, a brick up to this many levels coarser stands in. If none is at hand, the frame waits
 * for the coarsest, which serves at least 16 of the bricks wanted. */
enum { SQ_STAND_IN_LEVELS = 2 };

typedef struct {
  squall_tree *tree;
  const sq_lookup *table;
  sq_tree_cut *cut;
  sq_eye eye;
  sq_cast_params params;
  bool hurry;
} sq_scene;

/* Complete for a constant node. */
sq_box sq_box_of(const sq_scene *scene, const sq_cut_node *cut_node);

/* Gives a box its brick, and the one that it fades into or takes its colours from or NULL, and
 * shrinks it to the part that shows. Returns false if nothing is left. */
bool sq_box_sample(const sq_scene *scene, sq_slot *const slots[2], sq_box *box);

#endif
