/* Makes a volume from the Level II files of one scan. */
#ifndef SQ_ASSEMBLE_H
#define SQ_ASSEMBLE_H

#include "reader/format.h"

/* This is the format's `read`. */
squall_status sq_assemble_level2(const sq_inputs *inputs, const sq_scan *scan, squall_fields fields,
                                 squall_volume *volume, squall_job *job);

#endif
