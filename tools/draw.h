/* Draws the picture that squall render is asked for. */
#ifndef SQ_TOOLS_DRAW_H
#define SQ_TOOLS_DRAW_H

#include "request.h"

squall_status draw(session *s, const request *r);

#endif
