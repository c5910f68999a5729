/* Finds the radars whose lowest or highest beam bounds the echo in a node.
 *
 * The voxels end in steps there: one ring for each layer that the lowest beam leaves behind, and a
 * staircase up the cone of silence. The Lit look ends the echo on the beams' own smooth surfaces.
 */
#ifndef SQ_BEAM_LIMITS_H
#define SQ_BEAM_LIMITS_H

#include "kernel/cast.h"
#include "tree/tree.h"

typedef struct {
  bool known;
  /* This is 0 if one radar sees all of the node, or if the limits are not known. */
  int count;
  sq_beam_limit limits[SQ_MOST_LIMITS]; /* These are in grid space. */
} sq_node_limits;

sq_node_limits sq_limits_of(const squall_tree *tree, sq_address address);

/* Returns whether the radars have more than a tilt or two. Only then is the top of their beams an
 * exception that is worth marking. */
bool sq_scans_volumes(const squall_tree *tree);

#endif
