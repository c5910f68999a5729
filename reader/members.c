/* Copies the members of a tar or zip archive into the spill file. Their names are only labels:
 * nothing is ever written under them. */
#include "inputs.h"

#include "base/draft.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { STEP = 1 << 17 };

typedef struct {
  sq_range range;
  int64_t position;
  uint8_t packed[STEP], unpacked[STEP];
} source;

static la_ssize_t read_source(struct archive *archive, void *user, const void **data) {
  source *s = user;
  *data = s->packed;
  ssize_t got =
      pread(s->range.descriptor, s->packed, (size_t)SQ_MIN(STEP, s->range.size - s->position),
            s->range.offset + s->position);
  if (got < 0)
    archive_set_error(archive, errno, "%s", strerror(errno));
  s->position += SQ_MAX(got, 0);
  return got;
}

static la_int64_t seek_source(struct archive *archive, void *user, la_int64_t offset, int whence) {
  (void)archive;
  source *s = user;
  int64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? s->position : s->range.size;
  return s->position = base + SQ_CLAMP(offset, -base, s->range.size - base);
}

static squall_status spill(sq_inputs *inputs, const uint8_t *data, size_t size, const char *name,
                           squall_job *job) {
  const char *folder = getenv("TMPDIR");
  folder = folder && *folder ? folder : "/tmp";
  if (!inputs->spilling) {
    char *path;
    if (asprintf(&path, "%s/squall-XXXXXX", folder) < 0)
      return SQ_NO_MEMORY(job);
    inputs->spill = mkostemp(path, O_CLOEXEC);
    inputs->spilling = inputs->spill >= 0;
    if (inputs->spilling)
      unlink(path);
    free(path);
  }
  if (!inputs->spilling || !sq_write_all(inputs->spill, data, size))
    return SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: cannot unpack it into %s (TMPDIR): %s", name,
                   folder, strerror(errno));
  inputs->spilled += (int64_t)size;
  return SQUALL_OK;
}

static const char *error_of(struct archive *archive) {
  const char *text = archive_error_string(archive);
  return text && *text ? text : "no cause given";
}

/* Of a member that is not radar, keeps only enough to show that. One that is cut short keeps what
 * there is, so that its first radials are not lost. */
static squall_status copy_member(sq_inputs *inputs, struct archive *archive, source *s,
                                 sq_piece *piece, squall_job *job) {
  piece->member = true;
  piece->offset = inputs->spilled;
  sq_content content = SQ_OTHER;
  char problem[300] = "";
  for (;;) {
    /* libarchive drops a whole read if it meets the end of a cut archive, so ask for little. */
    la_ssize_t got = archive_read_data(archive, s->unpacked, piece->size ? 4096 : 512);
    if (got < 0 && s->position < s->range.size)
      snprintf(problem, sizeof problem, "it is damaged (%s)", error_of(archive));
    if (got < 0 && archive_format(archive) == ARCHIVE_FORMAT_ZIP)
      snprintf(problem, sizeof problem, "it cannot be unzipped (%s)", error_of(archive));
    if (got <= 0)
      break;
    content = piece->size ? content : sq_recognise(s->unpacked, (size_t)got);
    SQ_TRY(spill(inputs, s->unpacked, (size_t)got, piece->name, job));
    piece->size += got;
    if (content == SQ_LEVEL2 && piece->size > SQ_MAX_VOLUME_BYTES)
      snprintf(problem, sizeof problem, "it is larger than %d MiB, which is the limit",
               SQ_MAX_VOLUME_BYTES >> 20);
    if (content == SQ_OTHER || problem[0] || inputs->spilled > SQ_MAX_ARCHIVE_BYTES)
      break;
  }
  return !problem[0] || sq_piece_blame(piece, problem) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

static squall_status copy_members(sq_inputs *inputs, size_t index, int wrappers,
                                  struct archive *archive, source *s, squall_job *job) {
  const char *name = inputs->pieces[index].name;
  int result = archive_read_open1(archive);
  while (result >= ARCHIVE_WARN) {
    struct archive_entry *entry;
    result = archive_read_next_header(archive, &entry);
    if (result == ARCHIVE_EOF)
      return SQUALL_OK;
    if (result < ARCHIVE_WARN || archive_entry_filetype(entry) != AE_IFREG ||
        archive_entry_hardlink(entry))
      continue;
    if (SQ_MAX(archive_entry_size(entry), 0) > SQ_MAX_ARCHIVE_BYTES - inputs->unpacked)
      return SQ_FAIL(job, SQUALL_BAD_INPUT,
                     "%s: the archives unpack to more than %d GiB, which is the limit", name,
                     (int)(SQ_MAX_ARCHIVE_BYTES >> 30));
    const char *member = archive_entry_pathname(entry);
    member = member ? member : archive_entry_pathname_utf8(entry);
    sq_piece *piece;
    SQ_TRY(sq_inputs_append(inputs, name, member ? member : "?", &piece, job));
    piece->wrappers = wrappers + 1;
    piece->stamp = SQ_HASH(inputs->pieces[index].stamp, s->position);
    SQ_TRY(copy_member(inputs, archive, s, piece, job));
    inputs->unpacked += SQ_MAX(archive_entry_size(entry), piece->size);
    if (job->progress &&
        !job->progress(job->user, "Unpacking", (double)s->position / (double)s->range.size))
      return SQ_FAIL(job, SQUALL_CANCELLED, "cancelled");
  }
  char problem[300];
  snprintf(problem, sizeof problem, "the archive is cut short or damaged (%s)", error_of(archive));
  return sq_piece_blame(&inputs->pieces[index], problem) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

squall_status sq_inputs_add_members(sq_inputs *inputs, size_t index, int wrappers,
                                    squall_job *job) {
  source *s = calloc(1, sizeof *s);
  struct archive *archive = archive_read_new();
  squall_status status = s && archive
                             ? sq_piece_open(inputs, &inputs->pieces[index], &s->range, job)
                             : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK) {
    /* Not the _all functions, which would start other programs. */
    archive_read_support_filter_gzip(archive);
    archive_read_support_filter_bzip2(archive);
    archive_read_support_filter_compress(archive);
    archive_read_support_format_tar(archive);
    archive_read_support_format_zip(archive);
    archive_read_set_read_callback(archive, read_source);
    if (wrappers == inputs->pieces[index].wrappers)
      archive_read_set_seek_callback(archive, seek_source);
    archive_read_set_callback_data(archive, s);
    status = copy_members(inputs, index, wrappers, archive, s, job);
    sq_range_close(&s->range);
  } else if (status == SQUALL_BAD_INPUT) {
    status = sq_piece_blame(&inputs->pieces[index], job->message) ? SQUALL_OK : SQ_NO_MEMORY(job);
  }
  archive_read_free(archive);
  free(s);
  return status;
}
