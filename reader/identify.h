/* Says what a file is that was given as radar data and is none. */
#ifndef SQ_IDENTIFY_H
#define SQ_IDENTIFY_H

#include "reader/format.h"

/* Writes a clause that can follow the file's name and a colon. `start` is its first bytes. Returns
 * whether the file is what a failed download leaves in the place of a volume. */
bool sq_identify(sq_formats formats, const uint8_t *start, size_t size, char *what, size_t room);

#endif
