/* What a back end is given to draw a frame. */
#ifndef SQ_RENDER_SCENE_H
#define SQ_RENDER_SCENE_H

#include "render/beam_limits.h"
#include "render/cut.h"
#include "render/pool.h"
#include "render/strides.h"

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
  bool exact; /* Nothing is saved on rays or on samples. */
  sq_stride strides[SQ_MAX_LEVELS];
  /* The rest is for the Lit look. */
  const sq_derived *derived;
  bool peaks;                   /* The derived bricks hold peaks, and not light. */
  const sq_node_limits *limits; /* Each node of the tree has an entry. */
} sq_scene;

static inline bool sq_has_light(const sq_scene *scene) {
  return scene->derived && !scene->peaks;
}

/* A box is drawn from up to three bricks: its own, the one that it fades into or takes its colours
 * from, and its light. */
enum { SQ_OWN_BRICK, SQ_SECOND_BRICK, SQ_LIGHT_BRICK, SQ_BOX_BRICKS };

/* Lists the pool's nodes for a cut node's bricks, with SQ_NO_NODE for each that it does not have. A
 * constant box has none. */
void sq_box_bricks(const sq_scene *scene, const sq_cut_node *cut_node,
                   int32_t nodes[SQ_BOX_BRICKS]);

/* Returns the box of a cut node. That is complete for a constant node, and any other needs
 * sq_box_sample too. */
sq_box sq_box_of(const sq_scene *scene, const sq_cut_node *cut_node);

/* Gives a box its bricks, and shrinks it to the part that shows. Any slot but its own may be NULL.
 * Returns false if nothing is left. */
bool sq_box_sample(const sq_scene *scene, sq_slot *const slots[SQ_BOX_BRICKS], sq_box *box);

#endif
