/* The volume is copied box by box. A box is long along the fastest axes of both files, so that both
 * reading and writing go in long runs. */
#include "reader/nrrd/reorder.h"

#include "base/atomic_file.h"
#include "tree/voxels.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { AXES = SQ_NRRD_AXES, RUN_SAMPLES = 1024 };

/* One of the two files. All arrays of this file are indexed by x, y, z and time. */
typedef struct {
  int file;
  int64_t offset;
  int fastest[AXES]; /* the axes, from the one whose samples are next to each other */
} layout;

typedef struct {
  int64_t first[AXES], size[AXES];
} box;

static void sizes_of(const sq_nrrd *header, int64_t sizes[AXES]) {
  for (int k = 0; k < AXES; k++)
    sizes[k] = k < 3 ? header->image.lattice.size[k] : header->steps;
}

bool sq_nrrd_is_in_order(const sq_nrrd *header) {
  int64_t sizes[AXES];
  sizes_of(header, sizes);
  for (int k = 0, last = -1; k < AXES; k++) {
    if (sizes[k] > 1 && header->order[k] < last)
      return false;
    last = sizes[k] > 1 ? header->order[k] : last;
  }
  return true;
}

static void strides_of(const layout *l, const int64_t sizes[AXES], int64_t strides[AXES]) {
  int64_t stride = 1;
  for (int i = 0; i < AXES; stride *= sizes[l->fastest[i++]])
    strides[l->fastest[i]] = stride;
}

/* Lengthens a box until a file has RUN_SAMPLES of it in a row. */
static void lengthen(const layout *l, const int64_t sizes[AXES], int64_t box_size[AXES]) {
  int64_t run = 1;
  for (int i = 0; i < AXES && run < RUN_SAMPLES; i++) {
    const int k = l->fastest[i];
    box_size[k] = SQ_MAX(box_size[k], SQ_MIN(sizes[k], (RUN_SAMPLES + run - 1) / run));
    run *= box_size[k];
  }
}

/* Reads or writes a box, which lies in `bytes` in the file's own order. Sets errno if it cannot. */
static bool transfer(const layout *l, const int64_t sizes[AXES], const box *b, size_t width,
                     uint8_t *bytes, bool writes) {
  int64_t strides[AXES], run = 1, count = 1;
  strides_of(l, sizes, strides);
  for (int i = 0; i < AXES; i++) {
    const int k = l->fastest[i];
    run = run == strides[k] ? run * b->size[k] : run;
    count *= b->size[k];
  }
  for (int64_t done = 0; done < count; done += run) {
    int64_t at = 0, rest = done;
    for (int i = 0; i < AXES; rest /= b->size[l->fastest[i++]])
      at += (b->first[l->fastest[i]] + rest % b->size[l->fastest[i]]) * strides[l->fastest[i]];
    uint8_t *data = bytes + (size_t)done * width;
    const size_t size = (size_t)run * width;
    const off_t offset = l->offset + at * (int64_t)width;
    errno = writes ? ENOSPC : EIO; /* a short count sets none */
    if ((writes ? pwrite(l->file, data, size, offset) : pread(l->file, data, size, offset)) !=
        (ssize_t)size)
      return false;
  }
  return true;
}

static void permute(const layout *from, const box *b, size_t width, const uint8_t *in,
                    uint8_t *out) {
  int64_t strides[AXES];
  strides_of(from, b->size, strides);
  for (int64_t t = 0; t < b->size[3]; t++)
    for (int64_t z = 0; z < b->size[2]; z++)
      for (int64_t y = 0; y < b->size[1]; y++) {
        const uint8_t *row =
            in + (size_t)(t * strides[3] + z * strides[2] + y * strides[1]) * width;
        for (int64_t x = 0; x < b->size[0]; x++, out += width)
          memcpy(out, row + (size_t)(x * strides[0]) * width, width);
      }
}

squall_status sq_nrrd_reorder(const sq_nrrd *header, int from, int64_t offset, int to,
                              squall_job *job) {
  layout source = {from, offset, {0}}, target = {to, 0, {0, 1, 2, 3}};
  int64_t sizes[AXES], step[AXES] = {1, 1, 1, 1}, boxes = 1;
  sizes_of(header, sizes);
  for (int k = 0; k < AXES; k++)
    source.fastest[header->order[k]] = k;
  lengthen(&source, sizes, step);
  lengthen(&target, sizes, step);
  const size_t width = sq_scalar_bytes(header->image.type);
  size_t room = width;
  for (int k = 0; k < AXES; k++) {
    room *= (size_t)step[k];
    boxes *= (sizes[k] + step[k] - 1) / step[k];
  }
  uint8_t *bytes = calloc(2, room);
  squall_status status = bytes ? SQUALL_OK : SQ_NO_MEMORY(job);
  for (int64_t i = 0; status == SQUALL_OK && i < boxes; i++) {
    box b;
    for (int64_t k = 0, rest = i; k < AXES; k++) {
      const int64_t along = (sizes[k] + step[k] - 1) / step[k];
      b.first[k] = rest % along * step[k];
      b.size[k] = SQ_MIN(step[k], sizes[k] - b.first[k]);
      rest /= along;
    }
    if (!transfer(&source, sizes, &b, width, bytes, false)) {
      status = SQ_FAIL(job, SQUALL_BAD_INPUT, "cannot read: %s", strerror(errno));
      break;
    }
    permute(&source, &b, width, bytes, bytes + room);
    status = transfer(&target, sizes, &b, width, bytes + room, true)
                 ? sq_report(job, "Reordering", (double)(i + 1) / (double)boxes)
                 : SQ_FAIL(job, SQUALL_WRITE_FAILED, "cannot reorder its axes in %s (TMPDIR): %s",
                           sq_temporary_folder(), strerror(errno));
  }
  free(bytes);
  return status;
}
