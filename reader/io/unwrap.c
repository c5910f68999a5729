/* Takes off compression that lies round a whole file. */
#include "reader/io/unwrap.h"

#include "base/cpu.h"
#include "reader/io/bzip2/bzip2.h"

#include <archive.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <zlib.h>

enum { STEP = 1 << 18 };

static bool has(const uint8_t *data, size_t size, size_t at, const char *text) {
  return size >= at + strlen(text) && memcmp(data + at, text, strlen(text)) == 0;
}

static bool is_octal(const uint8_t *digits, size_t count) {
  while (count > 0 && digits[count - 1] >= '0' && digits[count - 1] <= '7')
    count--;
  return count == 0;
}

/* A header whose magic word is damaged still has its mode, time and checksum in octal. */
static bool is_tar(const uint8_t *data, size_t size) {
  return has(data, size, 257, "ustar") ||
         (size >= 512 && is_octal(data + 100, 6) && is_octal(data + 136, 11) &&
          is_octal(data + 148, 6) && data[154] == 0);
}

sq_content sq_recognise(const uint8_t *data, size_t size) {
  if (is_tar(data, size))
    return SQ_TAR; /* This comes first, since a tar starts with a name, and that can be anything. */
  if (has(data, size, 0, "PK\3\4"))
    return SQ_ZIP;
  if (has(data, size, 0, "\x1f\x8b"))
    return SQ_GZIP;
  if (has(data, size, 0, "\x1f\x9d"))
    return SQ_COMPRESS;
  if (has(data, size, 0, "BZh"))
    return SQ_BZIP2;
  return SQ_PLAIN_FILE;
}

/* libdeflate is over twice as fast as zlib, but only takes a sound member of a known size. */
static bool gunzip_at_once(const sq_buffer *in, sq_buffer *out) {
  if (in->size < 18)
    return false;
  size_t size = __builtin_bswap32(sq_u32(in->data + in->size - 4)), read = 0;
  /* 1032 is deflate's best ratio. */
  if (size == 0 || size > SQ_MAX_VOLUME_BYTES || size / 1032 > in->size)
    return false;
  struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
  uint8_t *data = sq_allocate_large(size);
  bool done = decompressor && data &&
              libdeflate_gzip_decompress_ex(decompressor, in->data, in->size, data, size, &read,
                                            NULL) == LIBDEFLATE_SUCCESS &&
              read == in->size;
  libdeflate_free_decompressor(decompressor);
  if (done)
    *out = (sq_buffer){data, size, size};
  else
    free(data);
  return done;
}

static sq_unpack_result gunzip(const sq_buffer *in, size_t limit, sq_buffer *out) {
  if (limit == SQ_MAX_VOLUME_BYTES && gunzip_at_once(in, out))
    return SQ_UNPACKED;
  z_stream stream = {.next_in = in->data, .avail_in = (uInt)in->size};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK)
    return SQ_OUT_OF_MEMORY;
  int status = Z_OK;
  size_t checked = 0; /* The members that have passed their CRC gave this many bytes. */
  while (status == Z_OK && out->size <= limit) {
    if (!SQ_RESERVE(out->data, out->capacity, out->size + STEP)) {
      status = Z_MEM_ERROR;
      break;
    }
    stream.next_out = out->data + out->size;
    stream.avail_out = STEP;
    status = inflate(&stream, Z_NO_FLUSH);
    out->size += STEP - stream.avail_out;
    if (status == Z_STREAM_END && has(stream.next_in, stream.avail_in, 0, "\x1f\x8b")) {
      checked = out->size;
      status = inflateReset(&stream);
    }
  }
  inflateEnd(&stream);
  if (out->size > limit)
    return SQ_PAST_LIMIT;
  if (status == Z_DATA_ERROR) /* Damage can show long after it starts to spoil the output. */
    out->size = checked;
  return status == Z_STREAM_END  ? SQ_UNPACKED
         : status == Z_BUF_ERROR ? SQ_CUT_SHORT
         : status == Z_MEM_ERROR ? SQ_OUT_OF_MEMORY
                                 : SQ_DAMAGED;
}

static sq_unpack_result bunzip(const sq_buffer *in, size_t limit, sq_buffer *out) {
  sq_bzip2 *decoder = sq_bzip2_create();
  if (!decoder)
    return SQ_OUT_OF_MEMORY;
  sq_unpack_result result;
  size_t at = 0;
  do { /* Parallel compressors write many streams. */
    sq_bzip2_usage usage;
    result = sq_bzip2_unpack(decoder, in->data + at, in->size - at, limit, out, &usage);
    at += usage.read;
  } while (result == SQ_UNPACKED && has(in->data, in->size, at, "BZh"));
  sq_bzip2_destroy(decoder);
  return result;
}

static sq_unpack_result uncompress_lzw(const sq_buffer *in, size_t limit, sq_buffer *out) {
  struct archive *archive = archive_read_new();
  if (!archive)
    return SQ_OUT_OF_MEMORY;
  archive_read_support_filter_compress(archive);
  archive_read_support_format_raw(archive);
  struct archive_entry *entry;
  sq_unpack_result result = SQ_DAMAGED;
  bool open = archive_read_open_memory(archive, in->data, in->size) == ARCHIVE_OK &&
              archive_read_next_header(archive, &entry) == ARCHIVE_OK &&
              archive_filter_code(archive, 0) == ARCHIVE_FILTER_COMPRESS;
  while (open) {
    if (out->size > limit || !SQ_RESERVE(out->data, out->capacity, out->size + STEP)) {
      result = out->size > limit ? SQ_PAST_LIMIT : SQ_OUT_OF_MEMORY;
      break;
    }
    la_ssize_t got = archive_read_data(archive, out->data + out->size, STEP);
    out->size += (size_t)SQ_MAX(got, 0);
    result = got < 0 ? SQ_DAMAGED : SQ_UNPACKED;
    open = got > 0;
  }
  archive_read_free(archive);
  return result;
}

squall_status sq_unwrap(sq_buffer *bytes, size_t prefix, sq_unwrapping *state, squall_job *job) {
  static const struct {
    const char *name;
    sq_unpack_result (*unpack)(const sq_buffer *, size_t, sq_buffer *);
  } wrappers[] = {[SQ_GZIP] = {"gzip", gunzip},
                  [SQ_BZIP2] = {"bzip2", bunzip},
                  [SQ_COMPRESS] = {"Unix compress", uncompress_lzw}};
  for (;;) {
    sq_content content = sq_recognise(bytes->data, bytes->size);
    if (state->wrappers + (content != SQ_PLAIN_FILE) > SQ_MAX_WRAPPERS)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "it is wrapped more than %d deep, which is the limit",
                     SQ_MAX_WRAPPERS);
    if (!wrappers[content].unpack)
      return SQUALL_OK;
    state->wrappers++;
    sq_buffer inner = {0};
    sq_unpack_result result =
        wrappers[content].unpack(bytes, prefix ? prefix : SQ_MAX_VOLUME_BYTES, &inner);
    free(bytes->data);
    *bytes = inner;
    if (result == SQ_OUT_OF_MEMORY)
      return SQ_NO_MEMORY(job);
    if (result == SQ_PAST_LIMIT && !prefix)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "it unpacks to more than %d MiB, which is the limit",
                     SQ_MAX_VOLUME_BYTES >> 20);
    if (state->trouble == SQ_UNPACKED) {
      state->trouble = result;
      state->troubled = wrappers[content].name;
    }
  }
}
