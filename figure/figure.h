/* What turns a picture of a storm into a figure: the ground with its labels, a caption and a
 * legend.
 *
 * squall plot and ParaView's Squall Scene both draw these through this header. Pixels are as the
 * renderers give them: RGBA, premultiplied, with the bottom row first. */
#ifndef SQ_FIGURE_H
#define SQ_FIGURE_H

#include "cell/marks.h"
#include "dataset/plan_view.h"
#include "squall/render.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The land, borders and towns round a dataset's radars, in one frame. */
typedef struct sq_geography sq_geography;

typedef struct {
  squall_frame frame;
  squall_dataset_info dataset;
  const char *folder; /* This holds Natural Earth's shapefiles. NULL or empty means Magics'. */
  int shapefile_count;
  const char *const *shapefiles; /* These are the user's own, such as counties and roads. */
} sq_geography_options;

squall_status sq_geography_read(const sq_geography_options *options, sq_geography **geography,
                                squall_job *job);
void sq_geography_free(sq_geography *geography);

/* The ground lies at the height of the lowest radar. */
double sq_ground_height_m(const squall_dataset_info *dataset);

/* The parts of a figure that can be switched. */
enum {
  SQ_PART_LAND = 1,
  SQ_PART_BORDERS = 2,
  SQ_PART_TOWNS = 4,
  SQ_PART_RADARS = 8,
  SQ_PART_CONE = 16,
  SQ_PART_CAPTION = 32,
  SQ_ALL_PARTS = 63
};

/* A rectangle of pixels, which counts from the top left of the whole figure. */
typedef struct {
  double left, top, right, bottom;
} sq_rectangle;

/* The pixels to draw into. They may be one part of a larger figure, which is then laid out whole.
 */
typedef struct {
  squall_view view; /* Its size and camera are the part's. Its model and depth are not used. */
  int whole[2];
  int offset[2]; /* The part's bottom left pixel is this one of the whole, counting likewise. */
  bool light;    /* The figure will be shown on a light background. */
  uint8_t *rgba;
} sq_sheet;

/* What a figure shows. */
typedef struct {
  unsigned parts;
  squall_frame frame;
  int64_t time_ms;
  const squall_tree *tree; /* This gives the shape. It is NULL if the step lacks the field. */
  const char *field;       /* This names the quantity of the colours. It may be NULL. */
  /* If this is set, the caption says where the Lit look has its shells. */
  const squall_transfer *opacity;
  const squall_render_options *options; /* This may be NULL. */
  int site_count;
  const squall_site *sites;
  const sq_plan_content *plan; /* This is set if the figure shows a plan view and no volume. */
  /* If this is set, a cross-section's line is marked, between two latitudes and longitudes. */
  const double *section_ends;
} sq_subject;

/* Overwrites the sheet with the ground. The storms are then laid over it, and so hide the
 * labels behind them. Only an opaque composite or a plan view needs the lines and labels once more
 * on top, without the land. No label touches another, the caption or one of the `taken` rectangles.
 */
void sq_draw_ground(const sq_sheet *sheet, const sq_geography *geography, const sq_subject *subject,
                    const sq_rectangle *taken, int taken_count);

/* Clears the pixels whose ground lies outside a box of the frame. */
void sq_crop_ground(const sq_sheet *sheet, const sq_geography *geography, const double box[6]);

/* Draws over the sheet: a heading at the top left, and a note on the picture at the bottom left. */
void sq_draw_caption(const sq_sheet *sheet, const sq_subject *subject);

/* Finds the last row of the note and the first of the heading, from the bottom of the whole figure.
 */
void sq_caption_strips(const sq_sheet *sheet, int rows[2]);

/* Draws over the sheet, unless its `rgba` is NULL, and returns the rectangle that it takes. */
sq_rectangle sq_draw_legend(const sq_sheet *sheet, sq_quantity quantity,
                            const squall_transfer *colors, bool knots);

/* Lays `front` over `back`, which gets the result. */
void sq_lay_over(const uint8_t *front, uint8_t *back, size_t count);

/* Lists round values for the ticks of a scale, and returns how many there are. */
enum { SQ_MOST_TICKS = 12 };
int sq_find_ticks(double low, double high, double ticks[SQ_MOST_TICKS]);

/* Finds a box of the Map frame to look at where there is no echo: the land near the radars. */
void sq_covered_box(const double coverage_km[4], double box[6]);

/* Finds the box of the Map frame, with true heights, that holds the bulk of the strongest echo. */
squall_status sq_storm_box(const squall_tree *reflectivity, double peak_dbz, double box[6],
                           squall_job *job);

/* Finds the peak of a tree and the box of its storms. With no tree, no echo or a tree that cannot
 * be read, the peak is NaN and the box stays as it is. */
void sq_find_storms(const squall_tree *reflectivity, double *peak_dbz, double box[6],
                    squall_job *job);

/* Returns a camera that looks north and down by `tilt_deg` at a box of the Map frame, and leaves
 * room for a caption and a legend. */
squall_camera sq_figure_camera(const squall_frame *frame, const double box[6], double tilt_deg,
                               double aspect);

/* Returns the tilt, in degrees, that suits the size of a box. */
double sq_figure_tilt(const double box[6]);

/* Turns a camera about its focal point, to look north and down by `tilt_deg`. At 90 degrees it
 * becomes parallel, and otherwise perspective. What is at the focal point keeps its size. */
void sq_turn_camera(squall_camera *camera, bool globe, double tilt_deg, const squall_map *map);

/* Moves a camera to look at a cell, without turning it. If the cell would be small, it also goes
 * closer. */
void sq_close_in(squall_camera *camera, const sq_pin *pin);

/* Levels a camera's horizon, and lifts it about its focal point if it is under the ground. Returns
 * whether that changed it. */
bool sq_keep_above_ground(squall_camera *camera, bool globe);

#ifdef __cplusplus
}
#endif

#endif
