/* The options that squall render and squall plot share. */
#ifndef SQ_TOOLS_REQUEST_H
#define SQ_TOOLS_REQUEST_H

#include "command.h"

enum { VOLUME, MIP, SPLATS, HYBRID };

typedef struct {
  const char *output;
  int size[2];
  squall_field field, opacity_field; /* the same, unless two are asked for */
  choice mode, look, palette, background, metric, parts, shape;
  double exaggeration, tilt_deg, memory_mb, detail;
  double position[3], focal_point[3]; /* NaN unless given */
  double clip_box[6], clip_plane[6];  /* likewise; the plane is a point and a normal */
  bool parallel, globe;
  squall_render_options options;
  squall_splat_options splats;
} request;

request default_request(void);

/* Fills `options` with the shared ones, which store into `r`. */
enum { PICTURE_OPTIONS = 17 };
void list_picture_options(request *r, option options[PICTURE_OPTIONS]);

/* Checks and completes a request once its options are parsed. Returns 0, or the exit status. */
int settle_request(session *s, request *r);

/* Makes the view of a camera, after the request's own changes to that camera. Its up is the
 * frame's, unless `keep_up` is set and the request gives it no other place. */
squall_status aim_view(const request *r, squall_camera camera, bool keep_up,
                       const squall_frame *frame, squall_view *view, squall_job *job);

/* Shrinks a box of the picture to the request's clipping box, if it has one. */
void clip_box_to_request(const request *r, double box[6]);

#endif
