/* Turns a brick into the form that the kernel reads. */
#ifndef SQ_SLOT_H
#define SQ_SLOT_H

#include "render/pool.h"

/* Spoils `codes`. */
void sq_slot_fill(sq_slot *slot, uint16_t *codes, const sq_encoding *encoding);

#endif
