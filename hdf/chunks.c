/* The packed chunks are fetched first, since only one thread may call libhdf5. */
#include "chunks.h"

#include <libdeflate.h>
#include <stdlib.h>

enum { LARGEST_CHUNK = 1 << 29, MOST_CHUNKS = 1 << 20 };

typedef struct {
  hsize_t size[2], chunk[2]; /* A dataset of one dimension is one row. */
  int rank;
  size_t across, count, width, chunk_bytes;
  bool shuffled;
  uint8_t *packed, *numbers;
  size_t *starts;
  struct {
    struct libdeflate_decompressor *inflater;
    uint8_t *plain;
  } * threads;
} chunking;

static bool describe(hid_t dataset, hid_t creation, hid_t type, chunking *c) {
  const hid_t space = H5Dget_space(dataset), stored = H5Dget_type(dataset);
  const int filters = H5Pget_nfilters(creation);
  c->rank = H5Sget_simple_extent_ndims(space);
  bool plain = (c->rank == 1 || c->rank == 2) && H5Tequal(stored, type) > 0 &&
               (filters == 1 || filters == 2) &&
               H5Sget_simple_extent_dims(space, c->size + 2 - c->rank, NULL) >= 0 &&
               H5Pget_chunk(creation, c->rank, c->chunk + 2 - c->rank) == c->rank;
  H5Tclose(stored);
  H5Sclose(space);
  for (int i = 0; plain && i < filters; i++)
    plain = H5Pget_filter2(creation, (unsigned)i, NULL, NULL, NULL, 0, NULL, NULL) ==
            (i + 1 < filters ? H5Z_FILTER_SHUFFLE : H5Z_FILTER_DEFLATE);
  c->width = H5Tget_size(type);
  if (!plain || c->chunk[0] - 1 >= LARGEST_CHUNK || c->chunk[1] - 1 >= LARGEST_CHUNK)
    return false;
  c->shuffled = filters == 2 && c->width > 1;
  c->chunk_bytes = c->chunk[0] * c->chunk[1] * c->width;
  c->across = (c->size[1] + c->chunk[1] - 1) / c->chunk[1];
  c->count = (c->size[0] + c->chunk[0] - 1) / c->chunk[0] * c->across;
  return c->chunk_bytes <= LARGEST_CHUNK && c->count <= MOST_CHUNKS;
}

static bool fetch(hid_t dataset, chunking *c) {
  size_t capacity = 0;
  c->starts[0] = 0;
  for (size_t i = 0; i < c->count; i++) {
    const hsize_t corner[2] = {i / c->across * c->chunk[0], i % c->across * c->chunk[1]};
    const hsize_t *at = corner + 2 - c->rank;
    hsize_t bytes = 0;
    uint32_t skipped_filters;
    if (H5Dget_chunk_storage_size(dataset, at, &bytes) < 0 || bytes == 0 ||
        bytes > LARGEST_CHUNK - c->starts[i] ||
        !SQ_RESERVE(c->packed, capacity, c->starts[i] + bytes) ||
        H5Dread_chunk(dataset, H5P_DEFAULT, at, &skipped_filters, c->packed + c->starts[i]) < 0 ||
        skipped_filters)
      return false;
    c->starts[i + 1] = c->starts[i] + bytes;
  }
  return true;
}

/* A shuffled chunk has the first bytes of all its numbers, then the second bytes, and so on. */
SQ_INLINE void interleave(const uint8_t *restrict from, size_t plane, size_t width, size_t count,
                          uint8_t *restrict to) {
  for (size_t i = 0; i < count; i++)
    for (size_t k = 0; k < width; k++)
      to[i * width + k] = from[k * plane + i];
}

SQ_VECTORISED static void copy_row(const chunking *c, const uint8_t *plain, size_t first,
                                   size_t count, uint8_t *to) {
  const size_t plane = c->chunk_bytes / c->width;
  if (!c->shuffled)
    memcpy(to, plain + first * c->width, count * c->width);
  else if (c->width == 2)
    interleave(plain + first, plane, 2, count, to);
  else if (c->width == 4)
    interleave(plain + first, plane, 4, count, to);
  else
    interleave(plain + first, plane, c->width, count, to);
}

static squall_status inflate_task(void *context, size_t item, int thread, squall_job *job) {
  const chunking *c = context;
  if (!c->threads[thread].inflater) {
    c->threads[thread].inflater = libdeflate_alloc_decompressor();
    c->threads[thread].plain = malloc(c->chunk_bytes);
  }
  uint8_t *plain = c->threads[thread].plain;
  if (!plain || !c->threads[thread].inflater ||
      libdeflate_zlib_decompress(c->threads[thread].inflater, c->packed + c->starts[item],
                                 c->starts[item + 1] - c->starts[item], plain, c->chunk_bytes,
                                 NULL) != LIBDEFLATE_SUCCESS)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "a chunk is damaged");
  const size_t row = item / c->across * c->chunk[0], column = item % c->across * c->chunk[1];
  for (size_t i = 0; i < c->chunk[0] && row + i < c->size[0]; i++)
    copy_row(c, plain, i * c->chunk[1], SQ_MIN(c->chunk[1], c->size[1] - column),
             c->numbers + ((row + i) * c->size[1] + column) * c->width);
  return SQUALL_OK;
}

bool inflate_chunks(hid_t dataset, hid_t creation, hid_t type, void *numbers, squall_job *job) {
  chunking c = {{1, 1}, {1, 1}, .numbers = numbers};
  if (!describe(dataset, creation, type, &c))
    return false;
  const int threads = sq_thread_count(job);
  c.starts = malloc((c.count + 1) * sizeof *c.starts);
  c.threads = calloc((size_t)threads, sizeof *c.threads);
  const bool done = c.starts && c.threads && fetch(dataset, &c) &&
                    sq_parallel(job, NULL, c.count, inflate_task, &c) == SQUALL_OK;
  for (int i = 0; c.threads && i < threads; i++) {
    libdeflate_free_decompressor(c.threads[i].inflater);
    free(c.threads[i].plain);
  }
  free(c.threads);
  free(c.starts);
  free(c.packed);
  return done;
}
