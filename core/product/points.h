/* Reads products at the points of a grid, with no raster in between. */
#ifndef SQ_PRODUCT_POINTS_H
#define SQ_PRODUCT_POINTS_H

#include "product/tiles.h"

/* Reads every pair of `counts[0]` x and `counts[1]` y of the Map frame, which ascend. `results` has
 * an array for each product of the order, by its quantity, in which x runs fastest. Points that
 * nothing is known of may be left as they are. */
squall_status sq_products_at(const sq_product_order *order, const squall_map *map,
                             const double *const axes[2], const int counts[2],
                             sq_packed *const results[SQ_QUANTITY_COUNT], squall_job *job);

#endif
