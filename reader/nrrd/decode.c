/* gzip through zlib, bzip2 through libbz2, and numbers in text. All three stream, since a volume
 * can be larger than memory. */
#include "reader/nrrd/decode.h"

#include "base/atomic_file.h"
#include "tree/voxels.h"

#include <bzlib.h>
#include <errno.h>
#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { CHUNK = 1 << 20, LONGEST_NUMBER = 400 /* a double written without an exponent */ };

typedef struct {
  const sq_nrrd *header;
  FILE *in;
  const char *fault; /* what is wrong with the data, once that is known */
  gzFile gzip;
  BZFILE *bzip2;
  bool bzip2_ended;
  locale_t plain;
} decoder;

/* Each of the next three fills `out` with up to CHUNK bytes, and returns 0 at the end. */
static size_t read_gzip(decoder *d, uint8_t *out) {
  const int got = gzread(d->gzip, out, CHUNK);
  int error;
  gzerror(d->gzip, &error);
  d->fault = gzdirect(d->gzip)      ? "not in gzip, as the header says"
             : error == Z_BUF_ERROR ? "cut short"
             : error != Z_OK        ? "damaged"
                                    : NULL;
  return (size_t)SQ_MAX(got, 0);
}

/* Parallel compressors write many streams in a row. */
static size_t read_bzip2(decoder *d, uint8_t *out) {
  int error = BZ_OK, got = 0;
  while (got == 0 && !d->bzip2_ended && !d->fault) {
    got = BZ2_bzRead(&error, d->bzip2, out, CHUNK);
    d->fault = error == BZ_DATA_ERROR_MAGIC               ? "not in bzip2, as the header says"
               : error == BZ_UNEXPECTED_EOF               ? "cut short"
               : error != BZ_OK && error != BZ_STREAM_END ? "damaged"
                                                          : NULL;
    if (error != BZ_STREAM_END)
      continue;
    void *unused;
    int count = 0;
    BZ2_bzReadGetUnused(&error, d->bzip2, &unused, &count);
    BZ2_bzReadClose(&error, d->bzip2);
    d->bzip2_ended = fseeko(d->in, -count, SEEK_CUR) != 0 || ungetc(getc(d->in), d->in) != 'B';
    d->bzip2 = d->bzip2_ended ? NULL : BZ2_bzReadOpen(&error, d->in, 0, 0, NULL, 0);
  }
  return (size_t)SQ_MAX(got, 0);
}

/* Returns false if the word is no number of the type. */
static bool store_number(const decoder *d, const char *word, uint8_t *out) {
  const squall_scalar_type type = d->header->image.type;
  const size_t width = sq_scalar_bytes(type);
  char *end;
  if (type >= SQUALL_FLOAT32) {
    const double wide = strtod_l(word, &end, d->plain);
    const float narrow = fabs(wide) > FLT_MAX ? INFINITY : (float)wide;
    memcpy(out, type == SQUALL_FLOAT32 ? (const void *)&narrow : &wide, width);
    return !*end;
  }
  const bool is_signed = type % 2 == 0, negative = *word == '-';
  errno = 0;
  const uint64_t magnitude = strtoull(word + negative, &end, 10);
  const uint64_t most = UINT64_MAX >> (64 - 8 * width + is_signed);
  const uint64_t bits = negative ? 0 - magnitude : magnitude;
  memcpy(out, &bits, width); /* the low bytes, since a store is little-endian only */
  return !*end && end > word + negative && errno == 0 &&
         magnitude <= (negative ? is_signed * (most + 1) : most);
}

static size_t read_text(decoder *d, uint8_t *out) {
  const size_t width = sq_scalar_bytes(d->header->image.type);
  char word[LONGEST_NUMBER + 1];
  size_t size = 0, length = 0;
  for (int next = 0; next != EOF && size < CHUNK && !d->fault;) {
    next = getc_unlocked(d->in);
    const bool divides =
        next == EOF || next == ',' || next == ' ' || (next >= '\t' && next <= '\r');
    if (!divides && length < LONGEST_NUMBER) {
      word[length++] = (char)(next ? next : '?');
    } else if (length > 0) {
      word[length] = 0;
      d->fault =
          divides && store_number(d, word, out + size) ? NULL : "not all numbers of the type";
      size += width;
      length = 0;
    }
  }
  return size;
}

/* Takes `file` over. Returns false if out of memory. */
static bool open_decoder(decoder *d, int file) {
  if (d->header->encoding == SQ_NRRD_GZIP)
    d->gzip = gzdopen(file, "rb");
  else
    d->in = fdopen(file, "rb");
  if (!d->gzip && !d->in)
    close(file);
  if (d->in && d->header->encoding == SQ_NRRD_BZIP2)
    d->bzip2 = BZ2_bzReadOpen(&(int){0}, d->in, 0, 0, NULL, 0);
  if (d->in && d->header->encoding == SQ_NRRD_TEXT)
    d->plain = newlocale(LC_NUMERIC_MASK, "C", NULL);
  return d->gzip || d->bzip2 || d->plain;
}

static void close_decoder(decoder *d) {
  if (d->gzip)
    gzclose(d->gzip);
  if (d->bzip2)
    BZ2_bzReadClose(&(int){0}, d->bzip2);
  if (d->plain)
    freelocale(d->plain);
  if (d->in)
    fclose(d->in);
}

static squall_status pour(decoder *d, uint8_t *chunk, int to, int64_t most, int64_t *size,
                          squall_job *job) {
  size_t (*const read_chunk)(decoder *, uint8_t *) = d->gzip    ? read_gzip
                                                     : d->bzip2 ? read_bzip2
                                                                : read_text;
  for (size_t got; *size <= most && !d->fault && (got = read_chunk(d, chunk)) > 0;) {
    if (!sq_write_all(to, chunk, got))
      return SQ_FAIL(job, SQUALL_WRITE_FAILED, "cannot unpack it into %s (TMPDIR): %s",
                     sq_temporary_folder(), strerror(errno));
    *size += (int64_t)got;
    SQ_TRY(sq_report(job, "Unpacking", fmin((double)*size / (double)most, 1)));
  }
  return d->fault ? SQ_FAIL(job, SQUALL_BAD_INPUT, "the data are %s", d->fault) : SQUALL_OK;
}

squall_status sq_nrrd_decode(const sq_nrrd *header, int from, int64_t offset, int to, int64_t most,
                             int64_t *size, squall_job *job) {
  *size = 0;
  const int file = lseek(from, offset, SEEK_SET) < 0 ? -1 : dup(from);
  if (file < 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "cannot read: %s", strerror(errno));
  decoder d = {.header = header};
  uint8_t *chunk = malloc(CHUNK);
  const squall_status status =
      open_decoder(&d, file) && chunk ? pour(&d, chunk, to, most, size, job) : SQ_NO_MEMORY(job);
  close_decoder(&d);
  free(chunk);
  return status;
}
