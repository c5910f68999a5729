/* The three kinds of figure that squall plot draws: the scene in 3D, a plan view and a section. */
#ifndef SQ_TOOLS_FIGURES_H
#define SQ_TOOLS_FIGURES_H

#include "follow.h"

#include "figure/words.h"
#include "squall/palette.h"

enum { VIEW_3D, VIEW_PLAN, VIEW_SECTION };
enum { MOST_SHAPEFILES = 32 };

typedef struct {
  const char *paths[MOST_SHAPEFILES];
  int count;
} path_list;

typedef struct {
  session s;
  request r;
  choice view;
  bool takes_any_view; /* No option has settled the view, so the data may. */
  path_list shapefiles;
  const char *natural_earth;
  unsigned parts;
  sq_plan_request plan;
  double ends[4], region_deg[4]; /* Each is NaN unless it was given. */
  bool beams, knots, all_tracks;
  follower follow;

  squall_dataset *dataset;
  squall_dataset_info info;
  squall_frame frame;
  sq_geography *geography;
  squall_renderer *renderer;
  sq_plan_view *plan_view;
  squall_tree *trees[SQ_FIELD_SLOTS]; /* These are of the step `loaded`. */
  int loaded;
  squall_transfer opacity, colors, flat_colors;
  float rgba[3][4 * SQUALL_PALETTE_SAMPLES]; /* These are the samples of those three. */
  squall_camera camera;
  sq_sheet sheet;
  uint8_t *layer;
} plotting;

/* Reads the map, and chooses one camera and one scale for all the steps of the open dataset. */
squall_status begin_figures(plotting *p);

/* Draws a step into the sheet, and gives the words of its caption. */
squall_status draw_figure(plotting *p, int step, sq_caption_words *words);

void end_figures(plotting *p);

#endif
