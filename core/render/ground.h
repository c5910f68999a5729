/* Casts a tree's shadows on the ground, behind a finished picture. */
#ifndef SQ_GROUND_H
#define SQ_GROUND_H

#include "light/light.h"
#include "render/scene.h"

/* A shadow is black, with the opacity of the light that it takes away, so it darkens whatever the
 * picture is laid over. It falls on the opaque scene where that is low enough to be terrain, and
 * elsewhere on the level of the ground. `pixels` is the picture's outline, and grows to hold the
 * shadows. */
squall_status sq_shade_ground(const sq_scene *scene, const sq_light *light, double strength,
                              int pixels[4], squall_job *job);

#endif
