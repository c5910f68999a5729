/* Means over the neighbourhood of any place on a sweep, at three scales. */
#ifndef SQ_NEARBY_H
#define SQ_NEARBY_H

#include <stdbool.h>

/* The finest cells are 2.8 degrees by 2 km. Each scale's are four times the last's along each side,
 * and a neighbourhood is three cells by three. */
enum { SQ_NEARBY_SCALES = 3, SQ_NEARBY_SECTORS = 128, SQ_NEARBY_CELL_M = 2000 };

typedef struct {
  float sum, count;
} sq_nearby_cell;

/* What the three scales together say of the neighbourhood of a finest cell. */
typedef struct {
  float sum, weight; /* the mean is their quotient; the weight is 1 amid a well-filled one */
  float count;       /* of the gates in the finest neighbourhood */
} sq_nearby_mean;

/* Starts zeroed. */
typedef struct {
  int annuli; /* of the finest cells; a multiple of 16 */
  sq_nearby_cell *added;
  sq_nearby_mean *means;
} sq_nearby;

/* Returns false if out of memory. It must be freed in any case. */
bool sq_nearby_create(sq_nearby *nearby, double farthest_m);
void sq_nearby_free(sq_nearby *nearby);

/* The index of a finest cell, in `added` and in `means`. */
static inline int sq_nearby_index(const sq_nearby *nearby, int sector, int annulus) {
  return sector * nearby->annuli + annulus;
}

/* Brings `means` up to date with `added`. */
void sq_nearby_update(sq_nearby *nearby);

#endif
