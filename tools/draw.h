/* Draws the picture that squall render is asked for. */
#ifndef SQ_TOOLS_DRAW_H
#define SQ_TOOLS_DRAW_H

#include "command.h"
#include "squall/palette.h"

enum { VOLUME, MIP, SPLATS, HYBRID };

typedef struct {
  const char *output;
  int size[2];
  squall_field field, opacity_field; /* the same, unless two are asked for */
  choice mode, palette, background, metric, parts, shape;
  double exaggeration, tilt_deg, memory_mb, detail;
  double position[3], focal_point[3]; /* NaN unless given */
  double clip_box[6], clip_plane[6];  /* likewise; the plane is a point and a normal */
  bool parallel, globe;
  squall_render_options options;
  squall_splat_options splats;
} request;

squall_status draw(session *s, const request *r);

#endif
