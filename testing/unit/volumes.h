/* Trees of volumes that are given by formulas. */
#ifndef SQ_VOLUMES_H
#define SQ_VOLUMES_H

#include "support.h"

#include "squall/tree.h"

typedef double (*formula)(double x, double y, double z);

static inline squall_tree *tree_of(formula f, squall_lattice lattice) {
  const int *n = lattice.size;
  float *values = allocate(sizeof(float) * n[0] * n[1] * n[2]), *value = values;
  for (int z = 0; z < n[2]; z++)
    for (int y = 0; y < n[1]; y++)
      for (int x = 0; x < n[0]; x++)
        *value++ = (float)f(lattice.origin[0] + x * lattice.spacing[0],
                            lattice.origin[1] + y * lattice.spacing[1],
                            lattice.origin[2] + z * lattice.spacing[2]);
  squall_job job = {0};
  squall_tree *tree;
  assert_ok(job, squall_tree_from_image(
                     &(squall_image){values, SQUALL_FLOAT32, 1, 0, lattice, false}, &tree, &job));
  free(values);
  return tree;
}

/* From -1 to 1 on each axis. */
static inline squall_lattice cube_of(int side) {
  double step = 2.0 / (side - 1);
  return (squall_lattice){{side, side, side}, {-1, -1, -1}, {step, step, step}};
}

#endif
