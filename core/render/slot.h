/* Turns a brick into the form that the kernel reads. */
#ifndef SQ_SLOT_H
#define SQ_SLOT_H

#include "render/pool.h"

/* Finds the slot's ranges, and sets the codes of holes to 0. */
void sq_slot_measure(sq_slot *slot, uint16_t *codes, const sq_encoding *encoding);

/* Lays measured codes out as cpu_slot.h describes. */
void sq_slot_arrange(const uint16_t *codes, const sq_encoding *encoding, uint8_t *voxels);

#endif
