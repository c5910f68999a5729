/* RFC 4180, with the separators, decimal marks, line endings and encodings of other locales. Rows
 * are kept as they came, to be printed again. */
#include "csv.h"

#include "columns.h"

#include <ctype.h>
#include <iconv.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_TITLE_ROWS = 100 };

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
  int count, places[COORDINATES];
  column_meaning meanings[COORDINATES];
  cell names[COORDINATES];
  cell rival;        /* a second name for a coordinate, as good as the first; or empty */
  int rival_for;     /* that coordinate */
  cell above_ground; /* the name of a height that is not above sea level; or empty */
  int found;         /* how many of the coordinates it has, or -1 for a blank row */
  char marks[2];     /* the decimal marks of the angles and of the heights, once one is seen */
  size_t capacity;
} layout;

static layout read_header(cursor *c) {
  layout l = {.places = {-1, -1, -1}, .found = -1};
  do {
    const cell name = read_cell(c);
    const column_meaning meaning = meaning_of(name.text);
    const int k = meaning.coordinate;
    l.found = name.text[0] && l.found < 0 ? 0 : l.found;
    if (meaning.above_ground) {
      l.above_ground = name;
    } else if (meaning.rank > l.meanings[k].rank) {
      l.found += l.places[k] < 0;
      l.places[k] = l.count;
      l.meanings[k] = meaning;
      l.names[k] = name;
      l.rival = l.rival_for == k ? (cell){""} : l.rival;
    } else if (meaning.rank != NO_COORDINATE && meaning.rank == l.meanings[k].rank) {
      l.rival = name;
      l.rival_for = k;
    }
    l.count++;
  } while (!c->row_ended);
  return l;
}

static void skip_line(cursor *c) {
  while (c->at < c->end && !take_line_end(c))
    c->at++;
}

/* Reads a row as a header. The separator is the one that brings out the most coordinates. */
static layout try_header(cursor *c) {
  const cursor start = *c;
  layout best = {.found = -2};
  for (const char *separator = ",;\t|"; *separator; separator++) {
    cursor trial = {start.at, start.end, start.line, *separator, false, false};
    const layout own = read_header(&trial);
    if (own.found > best.found || (own.found < 0 && best.found == 0)) {
      best = own;
      *c = trial;
    }
  }
  return best;
}

static bool explain_header(const layout *l, size_t line, csv_table *table) {
  if (l->found < 0)
    return FAIL(table, "it is empty. It needs the columns latitude, longitude and height_m.");
  if (l->places[HEIGHT] < 0 && l->above_ground.text[0])
    return FAIL(table, "line %zu: the column %s is not above sea level, as heights must be", line,
                l->above_ground.text);
  for (int k = 0; k < COORDINATES; k++)
    if (l->places[k] < 0)
      return FAIL(table,
                  "line %zu: the header has no column %s. It needs latitude, longitude and "
                  "height_m.",
                  line, standard_names[k]);
  return !l->rival.text[0] ||
         FAIL(table, "line %zu: the column %s is there twice, as %s and as %s", line,
              standard_names[l->rival_for], l->names[l->rival_for].text, l->rival.text);
}

/* The header is the first row that names all three coordinates. Titles and comments before it are
 * dropped. A comment counts only if no such row follows it at once, as where NumPy writes one. */
static bool find_header(cursor *c, layout *l, csv_table *table) {
  cursor after = *c;
  size_t line = c->line;
  *l = (layout){.found = -1};
  for (int titles = 0; c->at < c->end && titles <= MOST_TITLE_ROWS;) {
    const cursor start = *c;
    const layout own = try_header(c);
    const bool comment = *start.at == '#';
    if (own.found > l->found || own.found == COORDINATES) {
      *l = own;
      line = start.line;
      table->header = (csv_row){.text = start.at, .length = (size_t)(c->at - start.at)};
      after = *c;
      take_line_end(&after);
    }
    if (l->found == COORDINATES && !comment && own.found >= 0)
      break;
    titles += !comment && own.found >= 0;
    *c = start;
    skip_line(c);
  }
  *c = after;
  return explain_header(l, line, table);
}

bool csv_find_column(const csv_table *table, const char *name, const char **at) {
  const char *end = table->header.text + table->header.length;
  cursor c = {*at, end, 1, table->separator, false, false};
  while (c.at < end) {
    const char *start = c.at;
    if (strcasecmp(read_cell(&c).text, name) != 0)
      continue;
    for (*at = c.at; *at > start && !isalnum((unsigned char)(*at)[-1]);)
      --*at;
    return true;
  }
  return false;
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

/* Spreadsheets, R and databases each have their word for a missing number. */
static bool is_missing(const char *text) {
  static const char *const words[] = {"", "NA", "N/A", "#N/A", "null", "None"};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++)
    if (strcasecmp(text, words[i]) == 0)
      return true;
  return false;
}

static bool read_point(const cell cells[3], size_t line, layout *l, csv_table *table,
                       double *point) {
  static const double limits[3][2] = {{-90, 90}, {-180, 360}, {-1e6, 1e6}};
  for (int k = 0; k < COORDINATES; k++) {
    const char *name = l->names[k].text;
    char mark, usual = (char)(l->marks[0] ? l->marks[0] : table->separator == ';' ? 0 : '.');
    point[k] = NAN;
    if (is_missing(cells[k].text))
      continue;
    if (!read_number(cells[k], &point[k], &mark))
      return FAIL(table, "line %zu: %s is \"%s\", which is not a number", line, name,
                  cells[k].text);
    if (k == HEIGHT && is_ambiguous(cells[k].text, mark, usual))
      return FAIL(table, "line %zu: %s is \"%s\". Write it without a thousands separator.", line,
                  name, cells[k].text);
    if (point[k] < limits[k][0] || point[k] > limits[k][1])
      return FAIL(table, "line %zu: %s is %s, outside %.0f to %.0f", line, name, cells[k].text,
                  limits[k][0], limits[k][1]);
    point[k] *= l->meanings[k].scale;
    if (!l->marks[k / 2])
      l->marks[k / 2] = mark;
  }
  point[LONGITUDE] -= point[LONGITUDE] > 180 ? 360 : 0;
  return true;
}

/* Files that were joined repeat their header. */
static bool repeats_header(const cell cells[3], const layout *l) {
  return strcmp(cells[LATITUDE].text, l->names[LATITUDE].text) == 0 &&
         strcmp(cells[LONGITUDE].text, l->names[LONGITUDE].text) == 0;
}

static bool read_row(cursor *c, layout *l, csv_table *table) {
  const cursor start = *c;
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
  const bool blank = filled == 0 || repeats_header(cells, l);
  const bool sound =
      c->unclosed ? FAIL(table, "line %zu: a quote is never closed", line)
      : filled > l->count
          ? FAIL(table, "line %zu: it has %d cells, and the header %d", line, filled, l->count)
          : blank || read_point(cells, line, l, table, row.point);
  const bool placed = isfinite(row.point[0] + row.point[1] + row.point[2]);
  if (*row.text == '#' && (!sound || !placed)) { /* a comment, and no row with a name such as #12 */
    *c = start;
    skip_line(c);
    return true;
  }
  if (!sound || blank)
    return sound;
  if (!placed && table->placeless++ == 0)
    table->first_placeless = line;
  if (table->count == CSV_MAX_ROWS)
    return FAIL(table, "it has more than %d rows, which is the limit", CSV_MAX_ROWS);
  if (table->count == l->capacity) {
    l->capacity = 2 * l->capacity + 256;
    csv_row *rows = realloc(table->rows, l->capacity * sizeof *rows);
    if (!rows)
      return FAIL(table, "out of memory");
    table->rows = rows;
  }
  table->rows[table->count++] = row;
  return true;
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
  if (l.meanings[HEIGHT].rank == WITHOUT_UNIT)
    memcpy(table->unitless, l.names[HEIGHT].text, sizeof table->unitless);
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
