/* A tar or zip archive, opened for libarchive to read. */
#ifndef SQ_ARCHIVE_H
#define SQ_ARCHIVE_H

#include "reader/io/inputs.h"

#include <archive.h>
#include <zlib.h>

enum { SQ_ARCHIVE_STEP = 1 << 17 };

typedef struct {
  struct archive *archive;
  struct archive *unwrapper; /* This takes off any wrappers but an outer gzip. It may be NULL. */
  int64_t unpacked_bytes, allowance;
  sq_member_filter filter;
  sq_range range;
  int64_t position;
  int lead_bytes; /* libarchive is given this many zeros before the archive itself. */
  bool lead_given, gzipped;
  z_stream stream;
  int inflation; /* This is zlib's last status. */
  uint8_t packed[SQ_ARCHIVE_STEP], unpacked[SQ_ARCHIVE_STEP];
} sq_archive;

/* Opens the piece at `index`, which is an archive in `wrappers` layers. Messages do not name it. */
squall_status sq_archive_open(const sq_inputs *inputs, size_t index, sq_content content,
                              int wrappers, sq_archive **source, squall_job *job);

/* Returns the bytes that the archive has unpacked to, past the ratio that real data keeps. Once
 * those exceed the allowance, reading fails. */
int64_t sq_archive_excess(const sq_archive *source);

/* Reads on to the end of an outer gzip, and returns whether it failed its check. */
bool sq_archive_is_damaged(sq_archive *source);

void sq_archive_close(sq_archive *source);

#endif
