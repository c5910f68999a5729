/* The quantities that a radar measures, and the three states of a measurement. */
#ifndef SQUALL_FIELD_H
#define SQUALL_FIELD_H

#include "squall/job.h"

typedef enum {
  SQUALL_REFLECTIVITY,
  SQUALL_VELOCITY,
  SQUALL_SPECTRUM_WIDTH,
  SQUALL_DIFFERENTIAL_REFLECTIVITY,
  SQUALL_DIFFERENTIAL_PHASE,
  SQUALL_CORRELATION_COEFFICIENT,
  SQUALL_CLUTTER_POWER_REMOVED,
  SQUALL_DEALIASED_VELOCITY, /* these three are derived from velocity */
  SQUALL_STORM_RELATIVE_VELOCITY,
  SQUALL_AZIMUTHAL_SHEAR,
  SQUALL_FIELD_COUNT
} squall_field;

/* A set of fields has bit (1 << field) set for each member. Later releases raise
 * SQUALL_FIELD_COUNT, but never past the capacity of a set. */
typedef uint32_t squall_fields;
enum { SQUALL_FIELD_CAPACITY = 32 };
enum {
  SQUALL_ALL_FIELDS = (1 << SQUALL_DEALIASED_VELOCITY) - 1, /* that a file can hold */
  SQUALL_DERIVED_FIELDS = (1 << SQUALL_FIELD_COUNT) - 1 - SQUALL_ALL_FIELDS
};

typedef enum {
  SQUALL_UNKNOWN, /* no beam there, or range folded */
  SQUALL_CLEAR,   /* the radar looked, and the signal was below its threshold */
  SQUALL_ECHO     /* a value was measured */
} squall_state;

SQUALL_API const char *squall_field_name(squall_field field);   /* "Reflectivity" */
SQUALL_API const char *squall_field_moment(squall_field field); /* "REF", as in Level II */
SQUALL_API const char *squall_field_unit(squall_field field);   /* "dBZ"; "" for a ratio */

/* Finds a field by its name or its moment, in any case. */
SQUALL_API bool squall_field_find(const char *name, squall_field *field);

/* The same among the first `count` fields. The macro passes the count that a program was compiled
 * with, so a later library never gives it a field that its arrays have no place for. */
SQUALL_API bool squall_field_find_within(int count, const char *name, squall_field *field);
#define squall_field_find(...) squall_field_find_within(SQUALL_FIELD_COUNT, __VA_ARGS__)

#endif
