/* Besides the fields that Squall knows, any variable of a file can be a field under its own name.
 * Such a named field takes a slot for the life of the process, and never changes. */
#ifndef SQ_FIELD_H
#define SQ_FIELD_H

#include "squall/field.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SQ_MOST_NAMED_FIELDS = 12 };
#define SQ_FIELD_SLOTS (SQUALL_FIELD_COUNT + SQ_MOST_NAMED_FIELDS)
enum { SQ_NAME_SIZE = 64, SQ_UNIT_SIZE = 24 };

/* Its values run from `low` to `high`, in steps of `step` from `low`. */
typedef struct {
  char name[SQ_NAME_SIZE], unit[SQ_UNIT_SIZE];
  double low, high, step;
} sq_named_field;

static inline bool sq_is_named(squall_field field) {
  return field >= SQUALL_FIELD_COUNT;
}

const sq_named_field *sq_named_field_of(squall_field field);

/* Gives a field that holds all of `wanted`'s values. Its step is `wanted`'s or a whole part of
 * that, if 16 bits allow. */
squall_status sq_name_field(const sq_named_field *wanted, squall_field *field, squall_job *job);

/* These know the named fields too. Of those with one name, the last holds the values of all. */
#define sq_field_find(...) squall_field_find_within(SQ_FIELD_SLOTS, __VA_ARGS__)
#define sq_dataset_trees(...) squall_dataset_trees_within(SQ_FIELD_SLOTS, __VA_ARGS__)

#ifdef __cplusplus
}
#endif

#endif
