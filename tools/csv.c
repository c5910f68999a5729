/* RFC 4180, with the separators, decimal marks, line endings and encodings of other locales. Rows
 * are kept as they came, to be printed again. */
#include "csv.h"

#include <iconv.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *const wanted[3] = {"latitude", "longitude", "height_m"};

#define FAIL(table, ...) (snprintf((table)->error, sizeof(table)->error, __VA_ARGS__), false)

typedef struct {
  const char *at, *end;
  size_t line;
  char separator;
  bool row_ended, unclosed;
} cursor;

/* Long enough for any number or wanted name. */
typedef struct {
  char text[64];
} cell;

static bool take(cursor *c, const char *text) {
  size_t length = strlen(text);
  bool there = (size_t)(c->end - c->at) >= length && memcmp(c->at, text, length) == 0;
  c->at += there ? length : 0;
  return there;
}

static bool take_line_end(cursor *c) {
  bool there = take(c, "\r\n") || take(c, "\n") || take(c, "\r");
  c->line += there;
  return there;
}

/* Without its quotes and the spaces round it. Stops before a line ending. */
static cell read_cell(cursor *c) {
  cell out = {""};
  size_t length = 0, solid = 0;
  bool quoted = false;
  while (c->at < c->end &&
         (quoted || (*c->at != c->separator && *c->at != '\r' && *c->at != '\n'))) {
    char next = *c->at;
    if (next == '"' && (quoted || length == 0)) {
      c->at++;
      if (!quoted || !take(c, "\"")) {
        quoted = !quoted;
        continue;
      }
    } else if (take_line_end(c) || take(c, "\xC2\xA0") || take(c, "\t")) {
      next = ' ';
    } else if (take(c, "\xE2\x88\x92")) { /* a typeset minus */
      next = '-';
    } else {
      c->at++;
    }
    if ((next == ' ' && length == 0) || (next == ' ' && length == sizeof out.text - 1))
      continue;
    bool fits = length < sizeof out.text - 1;
    length += fits;
    out.text[length - 1] = (char)(fits && (unsigned char)next >= ' ' ? next : '?');
    solid = next != ' ' ? length : solid;
  }
  out.text[solid] = 0;
  c->unclosed |= quoted;
  c->row_ended = c->at == c->end || *c->at != c->separator;
  c->at += !c->row_ended;
  return out;
}

typedef struct {
  int count, places[3];
  char marks[2]; /* the decimal marks of the angles and of the heights, once one is seen */
  size_t capacity;
} layout;

/* Returns how many of the wanted columns it has, or -1 for a blank row. */
static int read_header(cursor *c, layout *l, int *twice) {
  *l = (layout){.places = {-1, -1, -1}};
  int found = -1;
  do {
    cell name = read_cell(c);
    found = name.text[0] && found < 0 ? 0 : found;
    for (int k = 0; k < 3; k++)
      if (strcasecmp(name.text, wanted[k]) == 0) {
        *twice = l->places[k] >= 0 ? k : *twice;
        found += l->places[k] < 0;
        l->places[k] = l->count;
      }
    l->count++;
  } while (!c->row_ended);
  return found;
}

/* The separator is the one that brings out the wanted names. */
static bool find_header(cursor *c, layout *l, csv_table *table) {
  while (c->at < c->end) {
    cursor best = *c;
    int most = -2, twice = -1;
    bool blank = false;
    for (const char *separator = ",;\t|"; *separator; separator++) {
      cursor trial = {c->at, c->end, c->line, *separator, false, false};
      layout columns;
      int repeated = -1, found = read_header(&trial, &columns, &repeated);
      blank |= found < 0;
      if (found > most) {
        most = found;
        best = trial;
        *l = columns;
        twice = repeated;
      }
    }
    table->header = (csv_row){.text = c->at, .length = (size_t)(best.at - c->at)};
    bool hint = table->header.length <= 6 && (take(c, "sep=") || take(c, "\"sep=")); /* Excel's */
    size_t line = c->line;
    *c = best;
    take_line_end(c);
    if (blank || hint)
      continue;
    if (twice >= 0)
      return FAIL(table, "line %zu: the column %s is there twice", line, wanted[twice]);
    for (int k = 0; k < 3; k++)
      if (l->places[k] < 0)
        return FAIL(table,
                    "line %zu: the header has no column %s. It needs latitude, longitude and "
                    "height_m.",
                    line, wanted[k]);
    return true;
  }
  return FAIL(table, "it is empty. It needs the columns latitude, longitude and height_m.");
}

static bool read_number(cell text, double *value, char *mark) {
  char *found = strpbrk(text.text, ".,"), *end;
  *mark = (char)(found ? *found : 0);
  if (found)
    *found = '.';
  *value = strtod(text.text, &end);
  return end != text.text && !*end && isfinite(*value) &&
         !text.text[strspn(text.text, "+-.0123456789eE")];
}

/* 1,500 or 1.500 is a height with a thousands separator, unless the angles use the same mark. */
static bool is_ambiguous(const char *text, char mark, char usual) {
  const char *at = mark ? strchr(text, mark) : NULL;
  return at && mark != usual && strlen(at + 1) == 3;
}

static bool read_point(const cell cells[3], size_t line, layout *l, csv_table *table,
                       double *point) {
  static const double limits[3][2] = {{-90, 90}, {-180, 360}, {-1e6, 1e6}};
  for (int k = 0; k < 3; k++) {
    char mark, usual = (char)(l->marks[0] ? l->marks[0] : table->separator == ';' ? 0 : '.');
    if (!cells[k].text[0])
      return FAIL(table, "line %zu: %s is empty", line, wanted[k]);
    if (!read_number(cells[k], &point[k], &mark))
      return FAIL(table, "line %zu: %s is \"%s\", which is not a number", line, wanted[k],
                  cells[k].text);
    if (k == 2 && is_ambiguous(cells[k].text, mark, usual))
      return FAIL(table, "line %zu: height_m is \"%s\". Write it without a thousands separator.",
                  line, cells[k].text);
    if (point[k] < limits[k][0] || point[k] > limits[k][1])
      return FAIL(table, "line %zu: %s is %s, outside %.0f to %.0f", line, wanted[k], cells[k].text,
                  limits[k][0], limits[k][1]);
    if (!l->marks[k / 2])
      l->marks[k / 2] = mark;
  }
  point[1] -= point[1] > 180 ? 360 : 0;
  return true;
}

static bool read_row(cursor *c, layout *l, csv_table *table) {
  csv_row row = {.text = c->at};
  cell cells[3] = {{""}};
  size_t line = c->line;
  int count = 0, filled = 0;
  const char *end = NULL; /* of the header's columns */
  do {
    cell next = read_cell(c);
    for (int k = 0; k < 3; k++)
      cells[k] = l->places[k] == count ? next : cells[k];
    count++;
    filled = next.text[0] ? count : filled;
    end = count <= l->count ? c->at - !c->row_ended : end;
  } while (!c->row_ended);
  row.length = (size_t)(end - row.text);
  row.missing = count < l->count ? l->count - count : 0;
  take_line_end(c);
  if (c->unclosed)
    return FAIL(table, "line %zu: a quote is never closed", line);
  if (filled == 0)
    return true;
  if (filled > l->count)
    return FAIL(table, "line %zu: it has %d cells, and the header %d", line, filled, l->count);
  if (table->count == CSV_MAX_ROWS)
    return FAIL(table, "it has more than %d rows, which is the limit", CSV_MAX_ROWS);
  if (table->count == l->capacity) {
    l->capacity = 2 * l->capacity + 256;
    csv_row *rows = realloc(table->rows, l->capacity * sizeof *rows);
    if (!rows)
      return FAIL(table, "out of memory");
    table->rows = rows;
  }
  bool sound = read_point(cells, line, l, table, row.point);
  table->rows[table->count++] = row;
  return sound;
}

static bool from_utf16(cursor *c, csv_table *table) {
  size_t left = (size_t)(c->end - c->at), room = 2 * left;
  char *in = (char *)c->at, *out = table->converted = malloc(room);
  iconv_t converter = iconv_open("UTF-8", "UTF-16");
  bool open = (intptr_t)converter != -1;
  bool done = out && open && iconv(converter, &in, &left, &out, &room) != (size_t)-1;
  if (open)
    iconv_close(converter);
  *c = (cursor){.at = table->converted, .end = out, .line = 1};
  return done || FAIL(table, "it starts as UTF-16, but does not go on so");
}

bool csv_parse(const char *data, size_t size, csv_table *table) {
  *table = (csv_table){0};
  cursor c = {.at = data, .end = data + size, .line = 1}, probe = c;
  if ((take(&probe, "\xFF\xFE") || take(&probe, "\xFE\xFF")) && !from_utf16(&c, table))
    return false;
  take(&c, "\xEF\xBB\xBF");
  layout l;
  if (!find_header(&c, &l, table))
    return false;
  table->separator = c.separator;
  while (c.at < c.end)
    if (!read_row(&c, &l, table))
      return false;
  table->decimal_comma = c.separator != ',' && (l.marks[0] ? l.marks[0] : l.marks[1]) == ',';
  return true;
}

void csv_free(csv_table *table) {
  free(table->rows);
  free(table->converted);
}
