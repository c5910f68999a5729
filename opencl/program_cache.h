/* Keeps built programs on disk, since a driver's compiler can take seconds. */
#ifndef SQ_PROGRAM_CACHE_H
#define SQ_PROGRAM_CACHE_H

#include "base/base.h"

/* An entry has a `name`, which says whose it is, and a `recipe`, which is a hash of all that it was
 * built from. So a new driver or release replaces the old entry, and the cache does not grow. */
typedef struct {
  uint64_t name, recipe;
} sq_program_key;

/* Returns the binary, for the caller to free, or NULL if there is none or it is damaged. */
uint8_t *sq_recall_program(sq_program_key key, size_t *size);

/* Failing costs only time, so it is silent. */
void sq_keep_program(sq_program_key key, const uint8_t *binary, size_t size);

#endif
