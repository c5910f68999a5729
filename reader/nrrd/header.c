/* The fields are collected first, since they depend on each other. */
#include "reader/nrrd/fields.h"

#include "tree/voxels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The index of the list that holds the word, or -1. `word` may be NULL. */
static int find_among(const char *word, const char *const *lists, size_t count) {
  for (size_t i = 0; word && i < count; i++)
    if (sq_nrrd_is_among(word, strlen(word), lists[i]))
      return (int)i;
  return -1;
}

static squall_status collect(sq_nrrd_fields *p, char *text, size_t *length) {
  char *line = text + strcspn(text, "\n");
  for (line += *line != 0; *line;) {
    char *end = line + strcspn(line, "\n"), *next = end + (*end != 0);
    while (end > line && strchr(" \t\r", end[-1]))
      end--;
    *end = 0;
    char *colon = *line == '#' ? NULL : strchr(line, ':');
    if (!*line) {
      line = next;
      break;
    }
    if (*line != '#' && !colon && !p->values[SQ_NRRD_DATA_FILE])
      return SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: the header has a line that is no field",
                     p->name);
    if (colon && colon[1] != '=') {
      *colon = 0;
      const int f = find_among(line, sq_nrrd_field_names, SQ_NRRD_FIELD_COUNT);
      if (f >= 0 && p->values[f])
        return SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: the header has \"%s\" twice", p->name, line);
      if (f >= 0)
        p->values[f] = colon + 1 + strspn(colon + 1, " \t");
    }
    line = next;
  }
  *length = (size_t)(line - text);
  return *length < SQ_MOST_HEADER_BYTES
             ? SQUALL_OK
             : SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: the header is over 1 MiB, which is the limit",
                       p->name);
}

static squall_status read_format(const sq_nrrd_fields *p, sq_nrrd *h) {
  static const char *const types[] = {
      "signed char|int8|int8_t",
      "uchar|unsigned char|uint8|uint8_t",
      "short|short int|signed short|signed short int|int16|int16_t",
      "ushort|unsigned short|unsigned short int|uint16|uint16_t",
      "int|signed int|int32|int32_t",
      "uint|unsigned int|uint32|uint32_t",
      "longlong|long long|long long int|signed long long|signed long long int|int64|int64_t",
      "ulonglong|unsigned long long|unsigned long long int|uint64|uint64_t",
      "float",
      "double"};
  char *const *v = p->values;
  const int type = find_among(v[SQ_NRRD_TYPE], types, SQ_COUNT(types));
  if (type < 0)
    return sq_nrrd_refuse(p, SQ_NRRD_TYPE, "an integer type, float or double");
  h->image.type = (squall_scalar_type)type;
  static const char *const encodings[] = {"raw", "gzip|gz", "bzip2|bz2", "ascii|text|txt"};
  const int encoding = find_among(v[SQ_NRRD_ENCODING], encodings, SQ_COUNT(encodings));
  if (encoding < 0)
    return sq_nrrd_refuse(p, SQ_NRRD_ENCODING, "raw, gzip, bzip2 or ascii");
  h->encoding = (sq_nrrd_encoding)encoding;
  const int endian = find_among(v[SQ_NRRD_ENDIAN], (const char *const[]){"little", "big"}, 2);
  if (h->encoding != SQ_NRRD_TEXT && sq_scalar_bytes(h->image.type) > 1 && endian < 0)
    return sq_nrrd_refuse(p, SQ_NRRD_ENDIAN, "little or big");
  h->big_endian = h->encoding != SQ_NRRD_TEXT && endian == 1;
  return SQUALL_OK;
}

/* Several files are given as "LIST", or as a pattern and then three or four numbers. */
static bool names_several_files(const char *text) {
  const char *space = text + strcspn(text, " ");
  return sq_nrrd_is_among(text, (size_t)(space - text), "LIST") ||
         (memchr(text, '%', (size_t)(space - text)) &&
          sq_nrrd_numbers(space, strlen(space), (double[4]){0}, 4) >= 3);
}

static squall_status read_placement(const sq_nrrd_fields *p, sq_nrrd *h) {
  h->data_file = p->values[SQ_NRRD_DATA_FILE];
  if (h->data_file && names_several_files(h->data_file))
    return sq_nrrd_refuse(p, SQ_NRRD_DATA_FILE, "a single file");
  for (sq_nrrd_field f = SQ_NRRD_LINE_SKIP; f <= SQ_NRRD_BYTE_SKIP; f++) {
    const char *text = p->values[f];
    double skip = 0, least = f == SQ_NRRD_BYTE_SKIP && h->encoding != SQ_NRRD_TEXT ? -1 : 0;
    if (text && !(sq_nrrd_numbers(text, strlen(text), &skip, 1) == 1 && skip >= least &&
                  skip <= 1e15 && skip == floor(skip)))
      return sq_nrrd_refuse(p, f, "a count");
    *(f == SQ_NRRD_LINE_SKIP ? &h->line_skip : &h->byte_skip) = (int64_t)skip;
  }
  return SQUALL_OK;
}

squall_status sq_parse_nrrd(char *text, const char *name, sq_nrrd *header, squall_job *job) {
  *header = (sq_nrrd){.image.components = 1};
  if (strncmp(text, "NRRD000", 7) != 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: this is not a NRRD file", name);
  sq_nrrd_fields p = {name, {NULL}, job};
  SQ_TRY(collect(&p, text, &header->length));
  SQ_TRY(read_format(&p, header));
  SQ_TRY(read_placement(&p, header));
  return sq_nrrd_read_axes(&p, header);
}
