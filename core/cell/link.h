/* Links the cells of a series into tracks. */
#ifndef SQ_LINK_H
#define SQ_LINK_H

#include "cell/track.h"

/* Takes `tracks` with only its cells, makes its tracks, and gives each cell its track and its
 * motion. A cell whose own track is too short takes the motion of those round it. */
squall_status sq_link_cells(sq_tracks *tracks, squall_job *job);

#endif
