/* A plan view is one quantity as a flat layer on the map: a tilt of each radar, a slice at a
 * constant height, or a column product. */
#ifndef SQ_PLAN_VIEW_H
#define SQ_PLAN_VIEW_H

#include "product/product.h"
#include "squall/dataset.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sq_plan_view sq_plan_view;

/* Each radar's volume stays in memory, so that another tilt takes no reading. */
enum { SQ_MOST_TILT_RADARS = 16 };

typedef struct {
  sq_quantity quantity;
  bool at_height;       /* A field is sliced at the height of `product`, and is else a tilt. */
  double elevation_deg; /* The tilt is the one nearest to this. */
  int repeat;           /* This counts the tilt's earlier visits, as of SAILS. */
  bool swath;           /* A product is the greatest since the first step. */
  sq_product_options product;
} sq_plan_request;

/* No tilt is lower, so the one nearest to this is the lowest. */
#define SQ_LOWEST_TILT_DEG (-2.0)

/* A rotation track is always a swath. */
static inline bool sq_is_swath(sq_quantity quantity, bool asked) {
  return quantity == SQ_ROTATION_TRACK || (asked && sq_is_product(quantity));
}

/* Returns whether a dataset's tilts can be shown. Where they cannot, a slice at this height stands
 * in for them. */
bool sq_has_tilts(const squall_dataset *dataset);
#define SQ_SLICE_HEIGHT_KM 3.0

/* Returns NULL if out of memory. The dataset must outlive the view. */
sq_plan_view *sq_plan_view_create(squall_dataset *dataset);
void sq_plan_view_destroy(sq_plan_view *view);

/* Makes the view show a step, and reuses what it can of the last. A step that lacks the field is
 * all unknown. */
squall_status sq_plan_view_update(sq_plan_view *view, int step, const sq_plan_request *request,
                                  squall_job *job);

/* Fails, with a message that lists the fields there are, if a dataset lacks a quantity's source. */
squall_status sq_check_source(const squall_dataset *dataset, sq_quantity quantity, squall_job *job);

typedef struct {
  sq_plan_request request; /* For a tilt, this has the elevation of the first radar's sweep. */
  bool any;                /* The step has the field. */
  int64_t times_ms[2];     /* These are the first and the last time that went into it. */
  const struct sq_raster *raster; /* This is NULL for a tilt, which has the members below. */
  int radar_count;
  struct {
    squall_site site;
    double elevation_deg;
    const struct sq_sweep_map *gates;
  } radars[SQ_MOST_TILT_RADARS];
} sq_plan_content;

/* The content lasts until the next update. */
const sq_plan_content *sq_plan_view_content(const sq_plan_view *view);

#ifdef __cplusplus
}
#endif

#endif
