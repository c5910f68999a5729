/* Copies the members of a tar or zip archive into the spill file. Their names are only labels:
 * nothing is ever written under them. */
#include "reader/io/archive.h"

#include "base/atomic_file.h"

#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* How far an archive is read where only its start is wanted. */
enum { FIRST_MEMBERS = 1000, FIRST_BYTES = 32 << 20 };

static squall_status spill(sq_inputs *inputs, const uint8_t *data, size_t size, const char *name,
                           squall_job *job) {
  if (!inputs->spilling) {
    inputs->spill = sq_nameless_file();
    inputs->spilling = inputs->spill >= 0;
  }
  if (!inputs->spilling || !sq_write_all(inputs->spill, data, size))
    return SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: cannot unpack it into %s (TMPDIR): %s", name,
                   sq_temporary_folder(), strerror(errno));
  inputs->spilled += (int64_t)size;
  return SQUALL_OK;
}

static const char *error_of(struct archive *archive) {
  const char *text = archive_error_string(archive);
  return text && *text ? text : "no cause given";
}

/* libarchive tells a cut from damage only in words. In a zip it quotes zlib's Z_BUF_ERROR. */
static bool ran_out(struct archive *archive) {
  return strcasestr(error_of(archive), "truncated") || strstr(error_of(archive), "failed (-5)");
}

/* Copies a member to the spill file. Of one that the filter does not want, it keeps only enough to
 * show what it is. One that is cut short keeps what there is, so that its first radials are not
 * lost. */
static squall_status copy_member(sq_inputs *inputs, const sq_archive *source, sq_piece *piece,
                                 squall_job *job) {
  struct archive *archive = source->archive;
  const int64_t wanted = inputs->starts_only ? SQ_PACKED_START : INT64_MAX;
  piece->member = true;
  piece->offset = inputs->spilled;
  bool plain = true, taken = false;
  char problem[300] = "";
  for (;;) {
    uint8_t data[8192]; /* This is small, since libarchive drops a whole read that meets a cut. */
    la_ssize_t got = archive_read_data(archive, data, piece->size ? sizeof data : 512);
    if (got < 0 && !ran_out(archive))
      snprintf(problem, sizeof problem, "it is damaged or locked (%s)", error_of(archive));
    if (got <= 0)
      break;
    if (piece->size == 0) {
      const sq_content content = sq_recognise(data, (size_t)got);
      piece->checks_itself = content == SQ_GZIP || content == SQ_BZIP2;
      plain = content == SQ_PLAIN_FILE;
      taken = !plain || source->filter.wants(source->filter.context, data, (size_t)got,
                                             &piece->checks_itself);
    }
    SQ_TRY(spill(inputs, data, (size_t)got, piece->name, job));
    piece->size += got;
    if (plain && piece->size > SQ_MAX_VOLUME_BYTES)
      snprintf(problem, sizeof problem, "it is larger than %d MiB, which is the limit",
               SQ_MAX_VOLUME_BYTES >> 20);
    if (!taken || problem[0] || piece->size >= wanted || inputs->spilled > SQ_MAX_ARCHIVE_BYTES)
      break;
  }
  return !problem[0] || sq_piece_blame(piece, problem) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

static squall_status add_member(sq_inputs *inputs, size_t index, int wrappers, sq_archive *source,
                                struct archive_entry *entry, squall_job *job) {
  const char *name = inputs->pieces[index].name;
  if (SQ_MAX(archive_entry_size(entry), 0) > SQ_MAX_ARCHIVE_BYTES - inputs->unpacked)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: the archives unpack to more than %d GiB, which is the limit", name,
                   (int)(SQ_MAX_ARCHIVE_BYTES >> 30));
  const char *member = archive_entry_pathname(entry);
  member = member ? member : archive_entry_pathname_utf8(entry);
  sq_piece *piece;
  SQ_TRY(sq_inputs_append(inputs, name, member ? member : "?", &piece, job));
  piece->wrappers = wrappers + 1;
  piece->input_hash = SQ_HASH(inputs->pieces[index].input_hash, source->position);
  SQ_TRY(copy_member(inputs, source, piece, job));
  inputs->unpacked += SQ_MAX(archive_entry_size(entry), piece->size);
  /* A zip packs each member by itself. */
  if (archive_format(source->archive) == ARCHIVE_FORMAT_ZIP)
    source->unpacked_bytes += piece->size;
  return sq_report(job, "Unpacking", (double)source->position / (double)source->range.size);
}

static bool has_enough(const sq_inputs *inputs, const sq_archive *source) {
  return sq_archive_excess(source) > source->allowance ||
         (inputs->starts_only && (inputs->count > FIRST_MEMBERS || inputs->unpacked > FIRST_BYTES));
}

/* After a damaged tar header, libarchive tries each block that follows until one is a header. */
static squall_status copy_members(sq_inputs *inputs, size_t index, int wrappers, sq_archive *source,
                                  squall_job *job) {
  char problem[300] = "";
  int result = archive_read_open1(source->archive);
  while (result >= ARCHIVE_WARN && result != ARCHIVE_EOF && !has_enough(inputs, source)) {
    struct archive_entry *entry;
    result = archive_read_next_header(source->archive, &entry);
    if (result == ARCHIVE_RETRY)
      snprintf(problem, sizeof problem,
               "the archive is damaged at a file's header. That file is lost, and the others are "
               "read");
    /* In a zip that has lost its index, a file has no type. */
    else if ((result == ARCHIVE_OK || result == ARCHIVE_WARN) &&
             (archive_entry_filetype(entry) | AE_IFREG) == AE_IFREG &&
             !archive_entry_hardlink(entry))
      SQ_TRY(add_member(inputs, index, wrappers, source, entry, job));
  }
  inputs->excess += sq_archive_excess(source);
  if (inputs->excess > SQ_MAX_EXCESS_BYTES)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: it unpacks to more than %d times its size and %d GiB, which is the limit",
                   inputs->pieces[index].name, SQ_MAX_PACKING_RATIO, SQ_MAX_EXCESS_BYTES >> 30);
  if (result < ARCHIVE_WARN)
    snprintf(problem, sizeof problem,
             "the archive is cut short or damaged (%s). The files from there on are lost",
             error_of(source->archive));
  return !problem[0] || sq_piece_blame(&inputs->pieces[index], problem) ? SQUALL_OK
                                                                        : SQ_NO_MEMORY(job);
}

squall_status sq_inputs_add_members(sq_inputs *inputs, size_t index, sq_content content,
                                    int wrappers, sq_member_filter filter, squall_job *job) {
  sq_archive *source;
  squall_status status = sq_archive_open(inputs, index, content, wrappers, &source, job);
  if (status == SQUALL_BAD_INPUT)
    return sq_piece_blame(&inputs->pieces[index], job->message) ? SQUALL_OK : SQ_NO_MEMORY(job);
  SQ_TRY(status);
  source->filter = filter;
  size_t first = inputs->count;
  status = copy_members(inputs, index, wrappers, source, job);
  /* gzip's check comes at its very end, and does not say where the damage is. */
  bool damaged = status == SQUALL_OK && !inputs->starts_only && sq_archive_is_damaged(source);
  for (size_t i = first; damaged && i < inputs->count; i++)
    if (!inputs->pieces[i].checks_itself &&
        !sq_piece_blame(&inputs->pieces[i], "the gzip data of its archive is damaged"))
      status = SQ_NO_MEMORY(job);
  sq_archive_close(source);
  return status;
}
