/* All that the catalog knows of NEXRAD Level II. */
#ifndef SQ_LEVEL2_H
#define SQ_LEVEL2_H

#include "reader/format.h"

extern const sq_format sq_level2_format;

#endif
