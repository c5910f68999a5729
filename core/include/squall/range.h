/* The range of an array of floats. ParaView asks for it before it shows anything, and takes seconds
 * to find it for itself. */
#ifndef SQUALL_RANGE_H
#define SQUALL_RANGE_H

#include "squall/job.h"

/* Over `count` tuples of 1 or 3 floats; `component` is -1 for the magnitude of 3. Passes over NaN,
 * and returns false if there is nothing else. */
SQUALL_API bool squall_range_of(const float *values, size_t count, int components, int component,
                                double range[2]);

#endif
