/* A tar or zip archive, opened for libarchive to read. */
#ifndef SQ_SOURCE_H
#define SQ_SOURCE_H

#include "reader/io/inputs.h"

#include <archive.h>
#include <zlib.h>

enum { SQ_SOURCE_STEP = 1 << 17 };

typedef struct {
  struct archive *archive;
  struct archive *unwrapper; /* takes off any wrappers but an outer gzip; or NULL */
  int64_t unpacked_bytes, allowance;
  sq_range range;
  int64_t position;
  int lead_bytes; /* of zeros, which libarchive is given before the archive itself */
  bool lead_given, gzipped;
  z_stream stream;
  int inflation; /* zlib's last status */
  uint8_t packed[SQ_SOURCE_STEP], unpacked[SQ_SOURCE_STEP];
} sq_source;

/* The piece at `index` is an archive in `wrappers` layers. Messages do not name it. */
squall_status sq_source_open(const sq_inputs *inputs, size_t index, sq_content content,
                             int wrappers, sq_source **source, squall_job *job);

/* The bytes that it has unpacked to, past the ratio that real data keeps. Once those exceed the
 * allowance, reading fails. */
int64_t sq_source_excess(const sq_source *source);

/* Reads on to the end of an outer gzip, and returns whether it failed its check. */
bool sq_source_is_damaged(sq_source *source);

void sq_source_close(sq_source *source);

#endif
