/* NEXRAD Level II, as an entry in the table of formats. */
#include "reader/level2/level2.h"

#include "reader/level2/assemble.h"
#include "reader/level2/container.h"
#include "reader/level2/outline.h"

static bool join(sq_part *whole, const sq_part *next) {
  sq_level2_part own = sq_level2_part_of(whole);
  const sq_span later = sq_level2_part_of(next).span;
  if (!sq_span_continues(&own.span, &later))
    return false;
  sq_span_append(&own.span, &later);
  memcpy(whole->own, &own, sizeof own);
  return true;
}

const sq_format sq_level2_format = {.name = "NEXRAD Level II",
                                    .recognises = sq_is_level2,
                                    .has_checksums = sq_level2_has_records,
                                    .probe = sq_outline_level2,
                                    .join = join,
                                    .read = sq_assemble_level2};
