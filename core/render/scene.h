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

/* Returns the box of a cut node. That is complete for a constant node, and any other needs
 * sq_box_sample too. */
sq_box sq_box_of(const sq_scene *scene, const sq_cut_node *cut_node);

/* Gives a box its bricks, and shrinks it to the part that shows. The second slot holds the brick
 * that it fades into or takes its colours from, or is NULL. Returns false if nothing is left. */
bool sq_box_sample(const sq_scene *scene, sq_slot *const slots[2], sq_box *box);

#endif
