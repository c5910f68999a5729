/* Draws one square of the picture on the CPU: with a ray for every pixel, or from sparse rays, with
 * more only where the picture is not smooth between them. */
#ifndef SQ_SQUARE_H
#define SQ_SQUARE_H

#include "render/batch.h"

/* No square is more pixels wide. */
enum { SQ_LARGEST_SQUARE = 64 };

squall_status sq_cast_square(const sq_square *square, squall_job *job);

/* These two draw a square together. All squares must have been through the first, and the frame
 * through sq_find_pinpoints, before any comes to the second. */
squall_status sq_cast_sparsely(const sq_square *square, sq_sparse *sparse, squall_job *job);
squall_status sq_refine_square(const sq_square *square, const sq_sparse *sparse, squall_job *job);

#endif
