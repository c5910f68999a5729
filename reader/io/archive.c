/* libarchive does not check gzip's CRC, so zlib takes an outer gzip off before libarchive sees it.
 */
#include "reader/io/archive.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

static const uint8_t zero_block[512];

static ssize_t read_packed(sq_archive *s) {
  ssize_t got = pread(s->range.descriptor, s->packed,
                      (size_t)SQ_MIN(SQ_ARCHIVE_STEP, s->range.size - s->position),
                      s->range.offset + s->position);
  s->position += SQ_MAX(got, 0);
  return got;
}

/* Returns 0 at the end, and where the data stops or is damaged. */
static ssize_t read_inflated(sq_archive *s) {
  z_stream *z = &s->stream;
  z->next_out = s->unpacked;
  z->avail_out = SQ_ARCHIVE_STEP;
  while (z->avail_out == SQ_ARCHIVE_STEP &&
         (s->inflation == Z_OK || s->inflation == Z_STREAM_END)) {
    if (z->avail_in == 0) {
      ssize_t got = read_packed(s);
      z->next_in = s->packed;
      z->avail_in = (uInt)SQ_MAX(got, 0);
    }
    if (s->inflation == Z_STREAM_END && (z->avail_in == 0 || *z->next_in != 0x1F))
      break;
    if (s->inflation == Z_STREAM_END) /* Another gzip member follows. */
      inflateReset(z);
    s->inflation = inflate(z, Z_NO_FLUSH);
  }
  return SQ_ARCHIVE_STEP - z->avail_out;
}

static la_ssize_t read_outermost(struct archive *archive, void *user, const void **data) {
  sq_archive *s = user;
  *data = s->gzipped ? s->unpacked : s->packed;
  ssize_t got = s->gzipped ? read_inflated(s) : read_packed(s);
  if (got < 0)
    archive_set_error(archive, errno, "%s", strerror(errno));
  return got;
}

int64_t sq_archive_excess(const sq_archive *source) {
  return SQ_MAX(source->unpacked_bytes - SQ_MAX_PACKING_RATIO * source->position, 0);
}

/* Every byte of a wrapped archive passes here, even those that libarchive skips, and is counted. */
static la_ssize_t read_source(struct archive *archive, void *user, const void **data) {
  sq_archive *s = user;
  if (sq_archive_excess(s) > s->allowance)
    return ARCHIVE_FATAL;
  if (s->lead_bytes > 0 && !s->lead_given) {
    s->lead_given = true;
    *data = zero_block;
    return s->lead_bytes;
  }
  size_t size = 0;
  const int result =
      s->unwrapper ? archive_read_data_block(s->unwrapper, data, &size, &(la_int64_t){0}) : 0;
  if (result < ARCHIVE_OK) {
    archive_copy_error(archive, s->unwrapper);
    return ARCHIVE_FATAL;
  }
  const la_ssize_t got = s->unwrapper ? (la_ssize_t)size : read_outermost(archive, s, data);
  s->unpacked_bytes += SQ_MAX(got, 0);
  return got;
}

static la_int64_t seek_source(struct archive *archive, void *user, la_int64_t offset, int whence) {
  (void)archive;
  sq_archive *s = user;
  int64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? s->position : s->range.size;
  offset -= whence == SEEK_SET ? s->lead_bytes : 0;
  s->position = base + SQ_CLAMP(offset, -base, s->range.size - base);
  return s->position + s->lead_bytes;
}

static squall_status open_unwrapper(sq_archive *s, squall_job *job) {
  s->unwrapper = archive_read_new();
  if (!s->unwrapper)
    return SQ_NO_MEMORY(job);
  /* The _all functions are avoided, since they would start other programs. */
  archive_read_support_filter_gzip(s->unwrapper);
  archive_read_support_filter_bzip2(s->unwrapper);
  archive_read_support_filter_compress(s->unwrapper);
  archive_read_support_format_raw(s->unwrapper);
  struct archive_entry *entry;
  if (archive_read_open(s->unwrapper, s, NULL, read_outermost, NULL) != ARCHIVE_OK ||
      archive_read_next_header(s->unwrapper, &entry) != ARCHIVE_OK)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "the archive is cut short or damaged");
  return SQUALL_OK;
}

static squall_status prepare(sq_archive *s, sq_content content, int wrappers, squall_job *job) {
  s->gzipped = wrappers > 0 && read_packed(s) > 2 && sq_recognise(s->packed, 2) == SQ_GZIP;
  s->position = 0;
  s->archive = archive_read_new();
  if (!s->archive || (s->gzipped && inflateInit2(&s->stream, 16 + MAX_WBITS) != Z_OK))
    return SQ_NO_MEMORY(job);
  if (wrappers > s->gzipped)
    SQ_TRY(open_unwrapper(s, job));
  if (content == SQ_ZIP) {
    archive_read_support_format_zip(s->archive);
  } else {
    /* While libarchive searches for the header after a damaged one, the zeros in a member must not
     * end the archive. It does not recognise a tar whose first header is damaged, but it does one
     * that starts with a block of zeros, so it is given such a block first. */
    s->lead_bytes = sizeof zero_block;
    archive_read_support_format_tar(s->archive);
    archive_read_set_format_option(s->archive, "tar", "read_concatenated_archives", "1");
  }
  archive_read_set_read_callback(s->archive, read_source);
  if (wrappers == 0)
    archive_read_set_seek_callback(s->archive, seek_source);
  archive_read_set_callback_data(s->archive, s);
  return SQUALL_OK;
}

squall_status sq_archive_open(const sq_inputs *inputs, size_t index, sq_content content,
                              int wrappers, sq_archive **source, squall_job *job) {
  const sq_piece *piece = &inputs->pieces[index];
  sq_archive *s = calloc(1, sizeof *s);
  if (!s)
    return SQ_NO_MEMORY(job);
  squall_status status = sq_piece_open(inputs, piece, &s->range, job);
  s->allowance = SQ_MAX_EXCESS_BYTES - inputs->excess;
  if (status == SQUALL_OK)
    status = prepare(s, content, wrappers - piece->wrappers, job);
  *source = status == SQUALL_OK ? s : NULL;
  if (status != SQUALL_OK)
    sq_archive_close(s);
  return status;
}

bool sq_archive_is_damaged(sq_archive *source) {
  for (ssize_t got; source->gzipped && (got = read_inflated(source)) > 0;) {
    source->unpacked_bytes += got;
    if (sq_archive_excess(source) > source->allowance)
      return true;
  }
  return source->inflation == Z_DATA_ERROR;
}

void sq_archive_close(sq_archive *source) {
  archive_read_free(source->archive);
  archive_read_free(source->unwrapper);
  inflateEnd(&source->stream);
  sq_range_close(&source->range);
  free(source);
}
