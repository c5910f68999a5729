/* The fields are collected first, since they depend on each other. */
#include "nrrd/header.h"

#include "tree/voxels.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum {
  TYPE,
  DIMENSION,
  SIZES,
  ENCODING,
  ENDIAN,
  DATA_FILE,
  LINE_SKIP,
  BYTE_SKIP,
  SPACINGS,
  DIRECTIONS,
  ORIGIN,
  AXIS_MINS,
  CENTERS,
  KINDS,
  FIELDS
} field;

static const char *const names[FIELDS] = {"type",
                                          "dimension",
                                          "sizes",
                                          "encoding",
                                          "endian",
                                          "data file|datafile",
                                          "line skip|lineskip",
                                          "byte skip|byteskip",
                                          "spacings",
                                          "space directions",
                                          "space origin",
                                          "axis mins|axismins",
                                          "centers|centerings",
                                          "kinds"};

typedef struct {
  const char *name;
  char *values[FIELDS];
  squall_job *job;
} parsing;

static bool is_among(const char *word, const char *list) {
  for (size_t length; *list; list += length + (list[length] == '|')) {
    length = strcspn(list, "|");
    if (strlen(word) == length && strncasecmp(word, list, length) == 0)
      return true;
  }
  return false;
}

static squall_status refuse(const parsing *p, field f, const char *expected) {
  const int length = (int)strcspn(names[f], "|");
  if (!p->values[f])
    return SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: the header has no \"%.*s\"", p->name, length,
                   names[f]);
  return SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: \"%.*s\" must be %s, not \"%.80s\"", p->name,
                 length, names[f], expected, p->values[f]);
}

static squall_status collect(parsing *p, char *text, size_t *length) {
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
    if (*line != '#' && !colon && !p->values[DATA_FILE])
      return SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: the header has a line that is no field",
                     p->name);
    if (colon && colon[1] != '=') {
      *colon = 0;
      for (field f = 0; f < FIELDS; f++) {
        if (is_among(line, names[f]) && p->values[f])
          return SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: the header has \"%s\" twice", p->name,
                         line);
        if (is_among(line, names[f]))
          p->values[f] = colon + 1 + strspn(colon + 1, " \t");
      }
    }
    line = next;
  }
  *length = (size_t)(line - text);
  return *length < SQ_MOST_HEADER_BYTES
             ? SQUALL_OK
             : SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: the header is over 1 MiB, which is the limit",
                       p->name);
}

/* Takes the brackets and commas of vectors for spaces, and passes over "none". Returns how many
 * there are, or -1. */
static int read_numbers(const char *text, double *numbers, int most) {
  locale_t plain = newlocale(LC_NUMERIC_MASK, "C", NULL);
  int count = 0;
  while (plain && text && count >= 0 && *(text += strspn(text, " \t(),"))) {
    char *end;
    double number = strtod_l(text, &end, plain);
    if (strncmp(text, "none", 4) == 0)
      end += 4;
    else if (end == text || count == most || !strchr(" \t(),", *end))
      count = -1;
    else
      numbers[count++] = number;
    text = end;
  }
  if (plain)
    freelocale(plain);
  return count;
}

static bool is_whole(double x, double least, double most) {
  return x >= least && x <= most && x == floor(x);
}

static squall_status read_format(const parsing *p, sq_nrrd *h) {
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
  size_t type = 0;
  while (v[TYPE] && type < SQ_COUNT(types) && !is_among(v[TYPE], types[type]))
    type++;
  if (!v[TYPE] || type == SQ_COUNT(types))
    return refuse(p, TYPE, "an integer type, float or double");
  h->image.type = (squall_scalar_type)type;
  if (!v[ENCODING] || !is_among(v[ENCODING], "raw|gzip|gz"))
    return refuse(p, ENCODING, "raw or gzip");
  h->encoding = is_among(v[ENCODING], "raw") ? SQ_NRRD_RAW : SQ_NRRD_GZIP;
  if (sq_scalar_bytes(h->image.type) > 1 && (!v[ENDIAN] || !is_among(v[ENDIAN], "little|big")))
    return refuse(p, ENDIAN, "little or big");
  h->big_endian = v[ENDIAN] && is_among(v[ENDIAN], "big");
  h->data_file = v[DATA_FILE];
  if (v[DATA_FILE] && (strncmp(v[DATA_FILE], "LIST", 4) == 0 ||
                       (strchr(v[DATA_FILE], '%') && strchr(v[DATA_FILE], ' '))))
    return refuse(p, DATA_FILE, "a single file");
  for (field f = LINE_SKIP; f <= BYTE_SKIP; f++) {
    double skip = 0, least = f == BYTE_SKIP && h->encoding == SQ_NRRD_RAW ? -1 : 0;
    if (v[f] && !(read_numbers(v[f], &skip, 1) == 1 && is_whole(skip, least, 1e15)))
      return refuse(p, f, "a count");
    *(f == LINE_SKIP ? &h->line_skip : &h->byte_skip) = (int64_t)skip;
  }
  return SQUALL_OK;
}

static squall_status read_shape(const parsing *p, sq_nrrd *h, int *dimension) {
  char *const *v = p->values;
  double count = 0, sizes[4] = {1, 1, 1, 1}, samples = 1;
  if (read_numbers(v[DIMENSION], &count, 1) != 1 || !is_whole(count, 2, 4))
    return refuse(p, DIMENSION, "2, 3 or 4");
  *dimension = (int)count;
  bool sound = read_numbers(v[SIZES], sizes, 4) == *dimension;
  for (int axis = 0; axis < 4; axis++) {
    sound &= is_whole(sizes[axis], 1, SQ_MAX_SIDE);
    samples *= sizes[axis];
  }
  if (!sound || samples > 1e12)
    return refuse(p, SIZES, "a size from 1 to 2^20 for each dimension, and 10^12 samples at most");
  if ((v[KINDS] && !strchr("ds?nDSN", *v[KINDS])) || (v[DIRECTIONS] && *v[DIRECTIONS] == 'n') ||
      (*dimension == 4 && sizes[0] <= 4 && !v[KINDS] && !v[DIRECTIONS]))
    return SQ_FAIL(p->job, SQUALL_BAD_INPUT,
                   "%s: the first axis holds components, and only scalars are read", p->name);
  for (int axis = 0; axis < 3; axis++)
    h->image.lattice.size[axis] = (int)sizes[axis];
  h->steps = (int)sizes[3];
  h->image.cell_data = v[CENTERS] && strncasecmp(v[CENTERS], "cell", 4) == 0;
  return SQUALL_OK;
}

static squall_status read_geometry(const parsing *p, sq_nrrd *h, int dimension) {
  char *const *v = p->values;
  const int axes = SQ_MIN(dimension, 3);
  double spacings[4] = {NAN, NAN, NAN}, mins[4] = {NAN, NAN, NAN}, origin[4] = {NAN, NAN, NAN},
         vectors[16] = {0};
  if (v[SPACINGS] && read_numbers(v[SPACINGS], spacings, 4) != dimension)
    return refuse(p, SPACINGS, "a number for each dimension");
  if (v[AXIS_MINS] && read_numbers(v[AXIS_MINS], mins, 4) != dimension)
    return refuse(p, AXIS_MINS, "a number for each dimension");
  if (v[ORIGIN] && read_numbers(v[ORIGIN], origin, 4) < axes)
    return refuse(p, ORIGIN, "a vector");
  const int count = read_numbers(v[DIRECTIONS], vectors, 16),
            space = count / (count == 16 ? 4 : axes);
  if (v[DIRECTIONS] && (space < axes || count % space != 0))
    return refuse(p, DIRECTIONS, "a vector for each axis");
  bool turned = false;
  for (int axis = 0; axis < 3; axis++) {
    double spacing = isnan(spacings[axis]) ? 1 : spacings[axis];
    if (v[DIRECTIONS] && axis < axes) {
      const double *vector = vectors + axis * space;
      spacing =
          copysign(hypot(hypot(vector[0], vector[1]), space > 2 ? vector[2] : 0), vector[axis]);
      turned |= fabs(vector[axis]) < 0.99999 * fabs(spacing);
    }
    if (!(fabs(spacing) > 1e-90 && fabs(spacing) < 1e90))
      return refuse(p, v[DIRECTIONS] ? DIRECTIONS : SPACINGS, "finite, and not 0");
    h->image.lattice.spacing[axis] = spacing;
    h->image.lattice.origin[axis] = isfinite(origin[axis]) ? origin[axis]
                                    : isfinite(mins[axis])
                                        ? mins[axis] + h->image.cell_data * spacing / 2
                                        : 0;
  }
  if (turned)
    sq_warn(p->job, "%s: the axes do not run along x, y and z, and are stored as if they did",
            p->name);
  return SQUALL_OK;
}

squall_status sq_parse_nrrd(char *text, const char *name, sq_nrrd *header, squall_job *job) {
  *header = (sq_nrrd){.image.components = 1};
  if (strncmp(text, "NRRD000", 7) != 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: this is not a NRRD file", name);
  parsing p = {name, {NULL}, job};
  int dimension = 0;
  SQ_TRY(collect(&p, text, &header->length));
  SQ_TRY(read_format(&p, header));
  SQ_TRY(read_shape(&p, header, &dimension));
  return read_geometry(&p, header, dimension);
}
