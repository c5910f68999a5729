/* A raster holds a product, or a slice of a field, for every finest column that the radars cover.
 */
#ifndef SQ_RASTER_H
#define SQ_RASTER_H

#include "product/product.h"
#include "squall/tree.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sq_raster sq_raster;

/* Makes a raster over a box of the Map frame, in which all is unknown. */
squall_status sq_raster_create(sq_quantity quantity, const squall_map *map, const double box_km[4],
                               sq_raster **raster, squall_job *job);
void sq_raster_destroy(sq_raster *raster);

/* Raises each column to what the trees of one step have there, so the steps of a series make a
 * swath. */
squall_status sq_raster_add(sq_raster *raster, squall_tree *const trees[SQ_FIELD_SLOTS],
                            const sq_product_options *options, squall_job *job);

/* Reads a point of the Map frame. If a pixel of `pixel_km` covers several columns of a product, it
 * gets the greatest of them, so that no peak is lost from far off. */
sq_packed sq_raster_at(const sq_raster *raster, double x_km, double y_km, double pixel_km);

#ifdef __cplusplus
}
#endif

#endif
