/* The header of a NRRD file, as teem.sourceforge.net/nrrd/format.html defines it. */
#ifndef SQ_NRRD_HEADER_H
#define SQ_NRRD_HEADER_H

#include "base/base.h"
#include "squall/tree.h"

enum { SQ_MOST_HEADER_BYTES = 1 << 20, SQ_NRRD_AXES = 4 };

typedef enum { SQ_NRRD_RAW, SQ_NRRD_GZIP, SQ_NRRD_BZIP2, SQ_NRRD_TEXT } sq_nrrd_encoding;

typedef struct {
  squall_image image; /* without data */
  int steps;
  int order[SQ_NRRD_AXES]; /* the file's axis for each of x, y, z and time; 0 is the fastest */
  sq_nrrd_encoding encoding;
  bool big_endian;
  const char *data_file;        /* in the text; NULL if the data follow the header */
  size_t length;                /* of the header */
  int64_t line_skip, byte_skip; /* a byte skip of -1 puts the data at the end */
} sq_nrrd;

/* `text` is the start of the file with a zero after it, and gets spoilt. */
squall_status sq_parse_nrrd(char *text, const char *name, sq_nrrd *header, squall_job *job);

#endif
