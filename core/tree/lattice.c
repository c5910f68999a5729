/* Chooses the lattice of the image that filters see. */
#include "base/cpu.h"
#include "grid/grid.h"

#include <math.h>
#include <unistd.h>

/* Returns the number of points. The sizes are set only if that fits an int. */
static double lay_out(const double box_km[4], double spacing_km, squall_lattice *lattice) {
  const double top_km = 20;
  double sizes[3];
  for (int axis = 0; axis < 2; axis++) {
    double first = floor(box_km[2 * axis] / spacing_km + 0.5);
    sizes[axis] = fmax(floor(box_km[2 * axis + 1] / spacing_km + 0.5) - first + 1, 2);
    lattice->origin[axis] = first * spacing_km;
    lattice->spacing[axis] = spacing_km;
  }
  lattice->origin[2] = 0;
  lattice->spacing[2] = fmin(spacing_km, 1); /* A storm is only a few coarse cells high. */
  sizes[2] = floor(top_km / lattice->spacing[2] + 1e-9) + 1;
  double points = sizes[0] * sizes[1] * sizes[2];
  for (int axis = 0; points <= INT32_MAX && axis < 3; axis++)
    lattice->size[axis] = (int)sizes[axis];
  return points;
}

squall_status squall_lattice_over(const double box_km[4], double spacing_km, int fields,
                                  squall_lattice *lattice, squall_job *job) {
  if (!(spacing_km >= 0 && spacing_km <= 1e4))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the grid spacing is %g km. It must be positive, or 0 for automatic.",
                   spacing_km);
  for (int low = 0; low < 4; low += 2)
    if (!(box_km[low] < box_km[low + 1] && box_km[low] > -1e6 && box_km[low + 1] < 1e6))
      return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                     "the region is empty. Give west, east, south and north in km, in that order.");
  /* The trials are 0.25, 0.375, 0.5, 0.75, 1, 1.5 km and so on. */
  for (int step = 0; spacing_km == 0; step++) {
    double trial = ldexp(step % 2 ? 0.375 : 0.25, step / 2);
    if (lay_out(box_km, trial, lattice) * SQ_CLAMP(fields, 1, 1000) <= 1 << 25)
      spacing_km = trial;
  }
  double points = lay_out(box_km, spacing_km, lattice);
  if (!(points <= INT32_MAX))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "a grid spacing of %g km makes %.3g points, and the limit is 2^31. Choose a "
                   "wider spacing or a smaller region.",
                   spacing_km, points);
  return SQUALL_OK;
}

squall_status squall_lattice_allocate(const squall_lattice *lattice, float **values,
                                      squall_job *job) {
  double bytes = (double)sizeof **values * lattice->size[0] * lattice->size[1] * lattice->size[2];
  /* The system would promise more than it has, and then kill the process. */
  double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  *values = bytes > 0 && bytes < memory / 2 ? sq_allocate_large((size_t)bytes) : NULL;
  return *values ? SQUALL_OK
                 : SQ_FAIL(job, SQUALL_NO_MEMORY,
                           "there is no memory for an image of %.1f GB. Choose a wider spacing or "
                           "a smaller region.",
                           bytes / 1e9);
}
