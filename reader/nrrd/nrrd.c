/* Finds the samples that a NRRD header describes. Tiles read them in any order, so encoded ones are
 * first decoded into TMPDIR, and axes in another order than x, y, z and time are reordered there.
 */
#include "squall/nrrd.h"

#include "base/atomic_file.h"
#include "ingest/add.h"
#include "reader/nrrd/decode.h"
#include "reader/nrrd/reorder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A byte skip of -1 passes over another format's header, which is never larger than this. */
enum { CHUNK = 1 << 20, MOST_SKIPPED_BYTES = 64 << 20 };

typedef struct {
  const char *path;
  sq_nrrd header;
  char *text, *data_path;
  int file;
  int64_t size, offset;
} source;

static squall_status open_file(source *s, const char *path, squall_job *job) {
  if (s->file >= 0)
    close(s->file);
  s->file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  struct stat status = {0};
  const char *cause = s->file < 0 || fstat(s->file, &status) != 0 ? strerror(errno)
                      : !S_ISREG(status.st_mode)                  ? "it is not a regular file"
                                                                  : NULL;
  if (cause)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: cannot open%s%s: %s", s->path,
                   path == s->path ? "" : " its data file ", path == s->path ? "" : path, cause);
  s->size = status.st_size;
  return SQUALL_OK;
}

bool squall_is_nrrd(const char *path) {
  source s = {path, .file = -1};
  char start[7];
  bool is = open_file(&s, path, &(squall_job){0}) == SQUALL_OK &&
            read(s.file, start, sizeof start) == sizeof start &&
            memcmp(start, "NRRD000", sizeof start) == 0;
  if (s.file >= 0)
    close(s.file);
  return is;
}

static void skip_lines(source *s) {
  int64_t left = s->header.line_skip;
  for (ssize_t got; left > 0 && (got = pread(s->file, s->text, CHUNK, s->offset)) > 0;)
    for (ssize_t i = 0; i < got && left > 0; i++, s->offset++)
      left -= s->text[i] == '\n';
}

/* Replaces the source's file by a temporary one, with its samples decoded or else reordered. */
static squall_status rewrite(source *s, bool decodes, int64_t most, squall_job *job) {
  const int file = sq_nameless_file();
  if (file < 0)
    return SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: cannot unpack it into %s (TMPDIR): %s", s->path,
                   sq_temporary_folder(), strerror(errno));
  const squall_status status =
      decodes ? sq_nrrd_decode(&s->header, s->file, s->offset, file, most, &s->size, job)
              : sq_nrrd_reorder(&s->header, s->file, s->offset, file, job);
  close(s->file);
  s->file = file;
  s->offset = 0;
  return status == SQUALL_OK ? status : SQ_FAIL(job, status, "%s: %s", s->path, job->message);
}

static squall_status find_samples(source *s, int64_t bytes, squall_job *job) {
  const sq_nrrd *h = &s->header;
  s->offset = h->data_file ? 0 : (int64_t)h->length;
  if (h->data_file) {
    const char *slash = *h->data_file == '/' ? NULL : strrchr(s->path, '/');
    if (asprintf(&s->data_path, "%.*s%s", slash ? (int)(slash - s->path) + 1 : 0, s->path,
                 h->data_file) < 0) {
      s->data_path = NULL;
      return SQ_NO_MEMORY(job);
    }
    SQ_TRY(open_file(s, s->data_path, job));
  }
  skip_lines(s);
  /* Compressed data are skipped after they are unpacked, and text before it is read. */
  const int64_t skip = h->encoding == SQ_NRRD_TEXT ? 0 : h->byte_skip;
  const int64_t most = (skip < 0 ? MOST_SKIPPED_BYTES : skip) + bytes;
  s->offset += h->byte_skip - skip;
  if (h->encoding != SQ_NRRD_RAW)
    SQ_TRY(rewrite(s, true, most, job));
  const bool at_end = skip < 0 && (h->encoding == SQ_NRRD_RAW || s->size <= most);
  s->offset = at_end ? SQ_MAX(s->size - bytes, s->offset) : s->offset + SQ_MAX(skip, 0);
  const int64_t there = SQ_MAX(s->size - s->offset, 0);
  if (there < bytes ||
      there > bytes + (h->encoding == SQ_NRRD_TEXT ? 0 : 2)) /* for a line ending */
    return SQ_FAIL(
        job, SQUALL_BAD_INPUT, "%s: the header's sizes and type make %lld bytes, but %s has %s%lld",
        s->path, (long long)bytes, s->data_path ? s->data_path : "the file",
        there > bytes && h->encoding != SQ_NRRD_RAW ? "at least " : "", (long long)there);
  return sq_nrrd_is_in_order(h) ? SQUALL_OK : rewrite(s, false, 0, job);
}

static squall_status add(squall_store *store, source *s, squall_entry *entry, squall_job *job) {
  SQ_TRY(open_file(s, s->path, job));
  const ssize_t got = read(s->file, s->text, SQ_MOST_HEADER_BYTES);
  s->text[SQ_MAX(got, 0)] = 0;
  SQ_TRY(sq_parse_nrrd(s->text, s->path, &s->header, job));
  const squall_image *image = &s->header.image;
  int64_t bytes = (int64_t)sq_scalar_bytes(image->type);
  for (int axis = 0; axis < 3; axis++)
    bytes *= image->lattice.size[axis];
  SQ_TRY(find_samples(s, bytes * s->header.steps, job));
  squall_entry all = {entry->field, entry->time_ms, entry->hybrid, 0, 0, 0};
  for (int step = 0; step < s->header.steps; step++, all.time_ms += 1000) {
    sq_voxels voxels = {*image, s->path, s->file, s->offset + step * bytes,
                        .swapped = s->header.big_endian};
    squall_entry own = all;
    SQ_TRY(sq_store_add_voxels(store, &voxels, &own, job));
    sq_sum_entry(&all, &own);
  }
  *entry = all;
  return SQUALL_OK;
}

squall_status squall_store_add_nrrd(squall_store *store, const char *path, squall_entry *entry,
                                    squall_job *job) {
  _Static_assert((int)CHUNK <= (int)SQ_MOST_HEADER_BYTES, "the text's room serves for chunks");
  source s = {path, .text = malloc(SQ_MOST_HEADER_BYTES + 1), .file = -1};
  squall_status status = s.text ? add(store, &s, entry, job) : SQ_NO_MEMORY(job);
  if (s.file >= 0)
    close(s.file);
  free(s.text);
  free(s.data_path);
  return status;
}
