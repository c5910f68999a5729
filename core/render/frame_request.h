/* The arguments of squall_render that decide the picture. */
#ifndef SQ_FRAME_REQUEST_H
#define SQ_FRAME_REQUEST_H

#include "squall/render.h"

typedef struct {
  squall_tree *tree;
  const squall_view *view;
  const squall_transfer *transfer;
  const squall_render_options *options;
} sq_frame_request;

#endif
