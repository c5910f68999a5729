/* Column products, and slices at a constant height: one reading for each column of a tree. */
#ifndef SQ_PRODUCT_H
#define SQ_PRODUCT_H

#include "product/quantity.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Heights are in km above sea level. */
typedef struct {
  double echo_top_dbz;
  double isotherms_km[2]; /* MESH needs the heights of 0 and -20 °C. Both are 0 until given. */
  double height_km;       /* A field is sliced at this height. */
} sq_product_options;

#define SQ_ECHO_TOP_DBZ 18.0

static inline bool sq_has_isotherms(const sq_product_options *options) {
  return options->isotherms_km[0] != 0 || options->isotherms_km[1] != 0;
}

/* Fails if the options lack what the quantity needs. */
squall_status sq_check_product(sq_quantity quantity, const sq_product_options *options,
                               squall_job *job);

#ifdef __cplusplus
}
#endif

#endif
