/* The light in a tree, for one transfer function and one sun. */
#ifndef SQ_LIGHT_H
#define SQ_LIGHT_H

#include "light/shadow.h"
#include "squall/render.h"

/* A new light is all zeros. */
typedef struct {
  squall_tree *tree;
  uint64_t serial; /* This is a hash of all that the light depends on. */
  sq_shadow_setting setting;
  sq_shadows *shadows;
  /* Each of these has a value for every code. `outwards` is how far the echo there is shaded like a
   * surface and not like a mist, and is negative where opacity falls as the value rises. */
  float *extinction, *outwards;
  int least_shown; /* No lower code shows, or lies next to a surface. */
} sq_light;

/* Keeps the light if nothing that it depends on has changed, and otherwise forgets it. `voxel` is
 * the size in the picture of a voxel of level 0. */
squall_status sq_light_update(sq_light *light, squall_tree *tree, const squall_transfer *transfer,
                              const squall_render_options *options, const double voxel[3],
                              squall_job *job);
void sq_light_free(sq_light *light);

/* Returns the node whose light brick serves a node. Level 0 is too noisy to give normals, so it
 * takes its parent's. */
static inline int32_t sq_light_node(const squall_tree *tree, int32_t node) {
  const int32_t parent = tree->links[node].parent;
  return sq_address_of(tree->nodes[node].key).level == 0 && parent != SQ_NO_NODE ? parent : node;
}

/* Fills `reader->codes` with the light brick of a node of `drawn`, which is the light's own tree or
 * a two-field tree of it. Voxel i of a light brick lies at corner i of the node's core. It is
 * defined in bake.c. */
squall_status sq_bake_light(const sq_light *light, const squall_tree *drawn, int32_t node,
                            sq_brick_reader *reader, squall_job *job);

#endif
