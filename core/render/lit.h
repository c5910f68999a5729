/* What the Lit look keeps from frame to frame, and what it adds to a frame's scene. */
#ifndef SQ_RENDER_LIT_H
#define SQ_RENDER_LIT_H

#include "light/light.h"
#include "render/scene.h"

/* A new one is all zeros. */
typedef struct {
  sq_light light;
  squall_tree *drawn;     /* The two members below belong to this tree. */
  sq_node_limits *limits; /* Each node has an entry, which is filled when it is first drawn. */
  sq_derived derived;
  int least_peak; /* Maximum intensity shows no lower code. */
} sq_lit;

/* Turns a scene, whose cut is made, to the Lit look. `shape` is the tree that gives the opacity. */
squall_status sq_light_scene(sq_lit *lit, squall_tree *shape, const squall_view *view,
                             const squall_render_options *options, sq_scene *scene,
                             squall_job *job);
void sq_lit_free(sq_lit *lit);

#endif
