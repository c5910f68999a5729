/* The splatter: draws gates, or any points, where they are and with no grid. */
#ifndef SQUALL_SPLATS_H
#define SQUALL_SPLATS_H

#include "squall/render.h"

/* A tree over points. Each node sums up the points under it. Any thread may read one. */
typedef struct squall_cloud squall_cloud;
typedef struct squall_splatter squall_splatter;

typedef struct {
  int64_t point_count, node_count;
  int64_t bytes;    /* in memory and on disk together */
  double bounds[6]; /* of the points' centres */
  double min, max;  /* of the values; NaN if there are none */
  double spacing;   /* the median size of a point; 0 for gates */
  bool simulated;
  SQUALL_RESERVED(8);
} squall_cloud_info;

typedef struct {
  size_t count;
  const double *positions; /* x, y, z triples */
  const double *values;
  /* If set, the values give only the colour, and these give the opacity, once and for all. */
  const double *opacity_values;
  const squall_transfer *opacity;
} squall_points;

/* Sizes each point by the distance to its neighbours, and leaves out any whose place or value is
 * not finite. What does not fit in `pool_bytes` goes to a nameless
 * file in TMPDIR, and is read back as views need it. The limit is 2^31 points. */
SQUALL_API squall_status squall_cloud_from_points(const squall_points *points, size_t pool_bytes,
                                                  squall_cloud **cloud, squall_job *job);
SQUALL_API void squall_cloud_destroy(squall_cloud *cloud);
SQUALL_API squall_cloud_info squall_cloud_describe(const squall_cloud *cloud);

/* The box that holds all but stray specks of what the transfer function shows. */
SQUALL_API void squall_cloud_visible_bounds(const squall_cloud *cloud,
                                            const squall_transfer *transfer, double box[6]);

/* What a node must meet to be drawn in place of its points. */
typedef enum { SQUALL_BY_SIZE, SQUALL_BY_VALUE, SQUALL_BY_SIZE_AND_VALUE } squall_metric;

typedef struct {
  squall_metric metric;
  double pixels; /* the longest side of the box round its points' centres; 0 draws every point */
  double error;  /* the RMS error of its value, and of each node's below it */
  /* With any metric, a node must also meet `focus_error` if its values reach into `focus_range`, or
   * if it reaches into the lens: x, y, z and radius in the cloud's space. */
  double focus_error;
  double focus_range[2]; /* none unless it ascends */
  double lens[4];        /* none unless the radius is positive */
  int64_t budget;        /* every threshold is raised until there are no more splats than this */
  bool hurry;            /* start from the thresholds of the last frame that hurried */
  /* A node of weak echo whose optical depth is n times under this may be n times larger than
   * `pixels`, up to 4 times. With 0, none may. */
  double faint_depth;
  SQUALL_RESERVED(15);
} squall_splat_options;

/* What the last frame took. */
typedef struct {
  int64_t splats;
  double coarsening; /* by which the budget multiplied the thresholds */
  int pixels[4];     /* as in squall_render_report */
  SQUALL_RESERVED(8);
} squall_splat_report;

enum { SQUALL_FEWEST_SPLATS = 100, SQUALL_MOST_SPLATS = 1 << 26 }; /* for the budget */

SQUALL_API squall_splat_options squall_splat_defaults(void);

/* Returns NULL if out of memory. */
SQUALL_API squall_splatter *squall_splatter_create(void);
SQUALL_API void squall_splatter_destroy(squall_splatter *splatter);

/* Draws into `rgba` as squall_render does. */
SQUALL_API squall_status squall_splat(squall_splatter *splatter, const squall_cloud *cloud,
                                      const squall_view *view, const squall_transfer *transfer,
                                      const squall_splat_options *options, uint8_t *rgba,
                                      squall_job *job);
SQUALL_API squall_splat_report squall_splatter_report(const squall_splatter *splatter);

#endif
