/* The steering motion is that which the cells of a region have in common. It is the first guess for
 * a cell that has no past. */
#ifndef SQ_STEERING_H
#define SQ_STEERING_H

#include "cell/track.h"

/* Returns 0 for cells of the same strength and size, and about 1 where either differs much. */
double sq_unlikeness(const sq_cell *a, const sq_cell *b);

/* Finds the steering motion at each of the earlier cells, from the cells of the next step. It is 0
 * where no cell can have moved to any of those. Returns false if out of memory. */
bool sq_find_steering(const sq_cell *earlier, size_t earlier_count, const sq_cell *later,
                      size_t later_count, double (*m_s)[2]);

#endif
