/* Each file is one part: a volume, or some of its sweeps or variables. */
#ifndef SQ_HDF_PART_H
#define SQ_HDF_PART_H

#include "reader/format.h"
#include "reader/hdf/records.h"

typedef struct {
  sq_convention convention;
  int sweep_count;
  float fixed_angle_deg; /* This is its last sweep's. */
  bool splits_cuts;      /* Two sweeps in a row have one angle. */
  int64_t nominal_ms;
  size_t volume; /* The parts of a volume have the same number here. */
} sq_hdf_part;

_Static_assert(sizeof(sq_hdf_part) <= SQ_PART_WORDS * sizeof(uint64_t), "it fits in a part");

static inline sq_hdf_part sq_hdf_part_of(const sq_part *part) {
  sq_hdf_part own;
  memcpy(&own, part->own, sizeof own);
  return own;
}

void sq_mark_hdf_volumes(sq_entry *entries, size_t count);
squall_status sq_assemble_hdf(const sq_inputs *inputs, const sq_scan *scan, squall_fields fields,
                              squall_volume *volume, squall_job *job);

#endif
