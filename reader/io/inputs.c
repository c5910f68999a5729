/* Walks folders, and loads pieces. */
#include "reader/io/inputs.h"

#include "base/cpu.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* A probe of a file's start gets UNPACKED_START bytes, which reach past any format's header to its
 * first radials. */
enum { UNPACKED_START = 340 << 10, MOST_KEPT_BYTES = 96 << 20 };

squall_status sq_inputs_append(sq_inputs *inputs, const char *parent, const char *name,
                               sq_piece **piece, squall_job *job) {
  if (inputs->count == SQ_MAX_FILES)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: there are more than %d files, which is the limit",
                   parent ? parent : name, SQ_MAX_FILES);
  char *copy;
  if (!SQ_RESERVE(inputs->pieces, inputs->capacity, inputs->count + 1) ||
      asprintf(&copy, "%s%s%s", parent ? parent : "", parent ? "/" : "", name) < 0)
    return SQ_NO_MEMORY(job);
  *piece = &inputs->pieces[inputs->count++];
  **piece = (sq_piece){.name = copy};
  return SQUALL_OK;
}

bool sq_piece_blame(sq_piece *piece, const char *problem) {
  if (!piece->problem)
    piece->problem = strdup(problem);
  return piece->problem != NULL;
}

static squall_status add_file(sq_inputs *inputs, const char *path, const struct stat *status,
                              const char *problem, squall_job *job) {
  sq_piece *piece;
  SQ_TRY(sq_inputs_append(inputs, NULL, path, &piece, job));
  const int64_t facts[] = {status->st_size, status->st_mtim.tv_sec, status->st_mtim.tv_nsec,
                           status->st_ctim.tv_sec, status->st_ctim.tv_nsec};
  piece->input_hash = SQ_HASH(SQ_HASH_START, facts);
  piece->size = status->st_size;
  return !problem || sq_piece_blame(piece, problem) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

/* The folders that a walk is inside. A symbolic link can lead back to one. */
typedef struct folder {
  const struct folder *parent;
  struct stat status;
  int depth;
} folder;

static int is_visible(const struct dirent *entry) {
  return entry->d_name[0] != '.';
}

static int by_name(const struct dirent **a, const struct dirent **b) {
  return strcmp((*a)->d_name, (*b)->d_name);
}

static squall_status walk(sq_inputs *inputs, const char *path, const folder *parent,
                          squall_job *job) {
  folder here = {.parent = parent, .depth = parent ? parent->depth + 1 : 0};
  if (stat(path, &here.status) != 0)
    return parent ? add_file(inputs, path, &here.status, strerror(errno), job)
                  : SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: cannot open: %s", path, strerror(errno));
  if (!S_ISDIR(here.status.st_mode))
    return add_file(inputs, path, &here.status,
                    S_ISREG(here.status.st_mode) ? NULL : "it is not a regular file", job);
  for (const folder *f = parent; f; f = f->parent)
    if (f->status.st_dev == here.status.st_dev && f->status.st_ino == here.status.st_ino)
      return SQUALL_OK;
  if (here.depth > SQ_MAX_FOLDER_DEPTH)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: folders nest more than %d deep, which is the limit",
                   path, SQ_MAX_FOLDER_DEPTH);
  struct dirent **entries;
  int count = scandir(path, &entries, is_visible, by_name);
  if (count < 0)
    return add_file(inputs, path, &here.status, strerror(errno), job);
  squall_status status = SQUALL_OK;
  const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
  for (int i = 0; i < count; i++) {
    char *child;
    if (status == SQUALL_OK && asprintf(&child, "%s%s%s", path, slash, entries[i]->d_name) < 0) {
      status = SQ_NO_MEMORY(job);
    } else if (status == SQUALL_OK) {
      status = walk(inputs, child, &here, job);
      free(child);
    }
    free(entries[i]);
  }
  free(entries);
  return status;
}

squall_status sq_inputs_add_path(sq_inputs *inputs, const char *path, squall_job *job) {
  return walk(inputs, path, NULL, job);
}

void sq_inputs_free(sq_inputs *inputs) {
  for (size_t i = 0; i < inputs->count; i++) {
    free(inputs->pieces[i].name);
    free(inputs->pieces[i].problem);
    sq_unwrapped *kept = inputs->pieces[i].kept;
    free(kept ? kept->bytes.data : NULL);
    free(kept);
  }
  free(inputs->pieces);
  if (inputs->spilling)
    close(inputs->spill);
  *inputs = (sq_inputs){0};
}

squall_status sq_piece_open(const sq_inputs *inputs, const sq_piece *piece, sq_range *range,
                            squall_job *job) {
  if (piece->member) {
    *range = (sq_range){inputs->spill, false, piece->offset, piece->size};
    return SQUALL_OK;
  }
  int descriptor = open(piece->name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  struct stat status;
  if (descriptor < 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "cannot open: %s", strerror(errno));
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
    close(descriptor);
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "it is not a regular file");
  }
  *range = (sq_range){descriptor, true, 0, status.st_size};
  return SQUALL_OK;
}

void sq_range_close(sq_range *range) {
  if (range->owned)
    close(range->descriptor);
  range->owned = false;
}

static squall_status read_range(const sq_range *range, size_t size, sq_buffer *bytes,
                                squall_job *job) {
  if (size > SQ_MAX_VOLUME_BYTES)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "it is larger than %d MiB, which is the limit",
                   SQ_MAX_VOLUME_BYTES >> 20);
  *bytes = (sq_buffer){sq_allocate_large(size + 1), 0, size + 1};
  if (!bytes->data)
    return SQ_NO_MEMORY(job);
  while (bytes->size < size) {
    ssize_t got = pread(range->descriptor, bytes->data + bytes->size, size - bytes->size,
                        range->offset + (off_t)bytes->size);
    if (got == 0)
      break;
    if (got < 0 && errno != EINTR)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "cannot read: %s", strerror(errno));
    bytes->size += (size_t)SQ_MAX(got, 0);
  }
  return SQUALL_OK;
}

squall_status sq_piece_load(const sq_inputs *inputs, sq_piece *piece, bool whole, sq_buffer *bytes,
                            sq_unwrapping *unwrapping, squall_job *job) {
  sq_unwrapped *kept = whole ? atomic_exchange(&piece->kept, NULL) : NULL;
  if (kept) {
    *bytes = kept->bytes;
    *unwrapping = kept->unwrapping;
    free(kept);
    return SQUALL_OK;
  }
  *bytes = (sq_buffer){0};
  *unwrapping = (sq_unwrapping){.wrappers = piece->wrappers};
  sq_range range;
  SQ_TRY(sq_piece_open(inputs, piece, &range, job));
  size_t size = (size_t)(whole ? range.size : SQ_MIN(range.size, SQ_PACKED_START));
  squall_status status = read_range(&range, size, bytes, job);
  sq_range_close(&range);
  return status == SQUALL_OK ? sq_unwrap(bytes, whole ? 0 : UNPACKED_START, unwrapping, job)
                             : status;
}

void sq_piece_keep(sq_inputs *inputs, sq_piece *piece, sq_buffer *bytes,
                   const sq_unwrapping *unwrapping) {
  if (unwrapping->wrappers == piece->wrappers ||
      atomic_fetch_add(&inputs->kept_bytes, bytes->size) >= MOST_KEPT_BYTES)
    return;
  sq_unwrapped *kept = malloc(sizeof *kept);
  if (!kept)
    return;
  *kept = (sq_unwrapped){*bytes, *unwrapping};
  *bytes = (sq_buffer){0};
  piece->kept = kept;
}
