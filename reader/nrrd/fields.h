/* The fields of a NRRD header as text, and what the parts of the parser share. */
#ifndef SQ_NRRD_FIELDS_H
#define SQ_NRRD_FIELDS_H

#include "reader/nrrd/header.h"

typedef enum {
  SQ_NRRD_TYPE,
  SQ_NRRD_DIMENSION,
  SQ_NRRD_SIZES,
  SQ_NRRD_ENCODING,
  SQ_NRRD_ENDIAN,
  SQ_NRRD_DATA_FILE,
  SQ_NRRD_LINE_SKIP,
  SQ_NRRD_BYTE_SKIP,
  SQ_NRRD_SPACINGS,
  SQ_NRRD_DIRECTIONS,
  SQ_NRRD_ORIGIN,
  SQ_NRRD_AXIS_MINS,
  SQ_NRRD_AXIS_MAXS,
  SQ_NRRD_CENTERS,
  SQ_NRRD_KINDS,
  SQ_NRRD_FIELD_COUNT
} sq_nrrd_field;

/* Each field's spellings, as "one|two". */
extern const char *const sq_nrrd_field_names[SQ_NRRD_FIELD_COUNT];

typedef struct {
  const char *name;                  /* of the file */
  char *values[SQ_NRRD_FIELD_COUNT]; /* NULL where the header lacks the field */
  squall_job *job;
} sq_nrrd_fields;

/* Fails, and says what the field should have been, or that it is missing. */
squall_status sq_nrrd_refuse(const sq_nrrd_fields *fields, sq_nrrd_field field,
                             const char *expected);

/* Whether `length` characters are one of the words of "one|two", in any case. */
bool sq_nrrd_is_among(const char *word, size_t length, const char *list);

/* Reads up to `most` numbers, which spaces, commas and brackets divide, from `length` characters.
 * Returns how many there are, or -1. */
int sq_nrrd_numbers(const char *text, size_t length, double *numbers, int most);

/* Sets the sizes, the order of the axes and the lattice. */
squall_status sq_nrrd_read_axes(const sq_nrrd_fields *fields, sq_nrrd *header);

#endif
