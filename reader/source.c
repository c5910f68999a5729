/* libarchive does not check gzip's CRC, so zlib takes an outer gzip off before libarchive sees it.
 */
#include "source.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

static ssize_t read_packed(sq_source *s) {
  ssize_t got = pread(s->range.descriptor, s->packed,
                      (size_t)SQ_MIN(SQ_SOURCE_STEP, s->range.size - s->position),
                      s->range.offset + s->position);
  s->position += SQ_MAX(got, 0);
  return got;
}

/* Returns 0 at the end, and where the data stops or is damaged. */
static ssize_t read_inflated(sq_source *s) {
  z_stream *z = &s->stream;
  z->next_out = s->unpacked;
  z->avail_out = SQ_SOURCE_STEP;
  while (z->avail_out == SQ_SOURCE_STEP && (s->inflation == Z_OK || s->inflation == Z_STREAM_END)) {
    if (z->avail_in == 0) {
      ssize_t got = read_packed(s);
      z->next_in = s->packed;
      z->avail_in = (uInt)SQ_MAX(got, 0);
    }
    if (s->inflation == Z_STREAM_END && (z->avail_in == 0 || *z->next_in != 0x1F))
      break;
    if (s->inflation == Z_STREAM_END) /* another member follows */
      inflateReset(z);
    s->inflation = inflate(z, Z_NO_FLUSH);
  }
  return SQ_SOURCE_STEP - z->avail_out;
}

static la_ssize_t read_source(struct archive *archive, void *user, const void **data) {
  sq_source *s = user;
  *data = s->gzipped ? s->unpacked : s->packed;
  ssize_t got = s->gzipped ? read_inflated(s) : read_packed(s);
  if (got < 0)
    archive_set_error(archive, errno, "%s", strerror(errno));
  return got;
}

static la_int64_t seek_source(struct archive *archive, void *user, la_int64_t offset, int whence) {
  (void)archive;
  sq_source *s = user;
  int64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? s->position : s->range.size;
  return s->position = base + SQ_CLAMP(offset, -base, s->range.size - base);
}

static squall_status prepare(sq_source *s, bool wrapped, squall_job *job) {
  s->gzipped = wrapped && read_packed(s) > 2 && sq_recognise(s->packed, 2) == SQ_GZIP;
  s->position = 0;
  s->archive = archive_read_new();
  if (!s->archive || (s->gzipped && inflateInit2(&s->stream, 16 + MAX_WBITS) != Z_OK))
    return SQ_NO_MEMORY(job);
  /* Not the _all functions, which would start other programs. */
  archive_read_support_filter_gzip(s->archive);
  archive_read_support_filter_bzip2(s->archive);
  archive_read_support_filter_compress(s->archive);
  archive_read_support_format_tar(s->archive);
  archive_read_support_format_zip(s->archive);
  archive_read_set_read_callback(s->archive, read_source);
  if (!wrapped)
    archive_read_set_seek_callback(s->archive, seek_source);
  archive_read_set_callback_data(s->archive, s);
  return SQUALL_OK;
}

squall_status sq_source_open(const sq_inputs *inputs, size_t index, int wrappers,
                             sq_source **source, squall_job *job) {
  const sq_piece *piece = &inputs->pieces[index];
  sq_source *s = calloc(1, sizeof *s);
  if (!s)
    return SQ_NO_MEMORY(job);
  squall_status status = sq_piece_open(inputs, piece, &s->range, job);
  if (status == SQUALL_OK)
    status = prepare(s, wrappers > piece->wrappers, job);
  *source = status == SQUALL_OK ? s : NULL;
  if (status != SQUALL_OK)
    sq_source_close(s);
  return status;
}

bool sq_source_is_damaged(sq_source *source) {
  for (int64_t read = 0; source->gzipped && read_inflated(source) > 0; read += SQ_SOURCE_STEP)
    if (read > SQ_MAX_ARCHIVE_BYTES)
      return true;
  return source->inflation == Z_DATA_ERROR;
}

void sq_source_close(sq_source *source) {
  archive_read_free(source->archive);
  inflateEnd(&source->stream);
  sq_range_close(&source->range);
  free(source);
}
