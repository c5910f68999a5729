/* squall sample. Every row is checked before any is printed. */
#include "command.h"
#include "csv.h"

#include "base/base.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_RENAMED = 1000 };

/* Returns NULL, or what went wrong. */
static const char *read_input(char **data, size_t *size) {
  for (size_t capacity = 1 << 16; !feof(stdin); capacity *= 2) {
    if (*size > CSV_MAX_BYTES)
      return "it is larger than 1 GiB, which is the limit";
    char *larger = realloc(*data, capacity + 1);
    if (!larger)
      return "out of memory";
    *data = larger;
    *size += fread(*data + *size, 1, capacity + 1 - *size, stdin);
    if (ferror(stdin))
      return strerror(errno);
  }
  return NULL;
}

static void print_row(const csv_table *table, const csv_row *row, const char *value) {
  fwrite(row->text, 1, row->length, stdout);
  for (int i = 0; i <= row->missing; i++)
    putchar(table->separator);
  puts(value);
}

/* The input's own columns named "value" keep their cells, and get the first number that is free. */
static void print_header(const csv_table *table) {
  csv_row rest = table->header;
  int number = 0;
  for (const char *end = rest.text; csv_find_column(table, "value", &end);) {
    char name[32];
    do
      snprintf(name, sizeof name, "value_%d", ++number);
    while (number < MOST_RENAMED &&
           csv_find_column(table, name, &(const char *){table->header.text}));
    fwrite(rest.text, 1, (size_t)(end - rest.text), stdout);
    fputs(name + strlen("value"), stdout);
    rest.length -= (size_t)(end - rest.text);
    rest.text = end;
    end = memchr(end, table->separator, rest.length);
    if (!end)
      break;
  }
  print_row(table, &rest, "value");
}

static void give_notes(const csv_table *table) {
  if (table->unitless[0])
    warn("the column %s gives no unit, and is read as metres above sea level.", table->unitless);
  if (table->placeless > 0)
    warn("%zu %s no position, and the value unknown. The first is line %zu.", table->placeless,
         table->placeless == 1 ? "row has" : "rows have", table->first_placeless);
  if (csv_find_column(table, "value", &(const char *){table->header.text}))
    warn("the input's own column value is kept, with a number after its name.");
}

static void print_table(const csv_table *table, const squall_sample *samples, squall_field field) {
  print_header(table);
  for (size_t i = 0; i < table->count; i++) {
    char number[400];
    int digits = field == SQUALL_CORRELATION_COEFFICIENT || field == SQUALL_AZIMUTHAL_SHEAR ? 4 : 2;
    if (sq_is_named(field))
      digits = (int)SQ_CLAMP(-floor(log10(sq_named_field_of(field)->step)), 0, 20);
    snprintf(number, sizeof number, "%.*f", digits, samples[i].value);
    char *mark = strchr(number, '.');
    if (mark && table->decimal_comma)
      *mark = ',';
    print_row(table, &table->rows[i],
              samples[i].state == SQUALL_ECHO    ? number
              : samples[i].state == SQUALL_CLEAR ? "clear"
                                                 : "unknown");
  }
}

static squall_status sample(session *s, const csv_table *table, squall_field field) {
  squall_tree *tree;
  squall_status status = open_tree(s, field, &tree);
  if (status != SQUALL_OK)
    return status;
  squall_map map = squall_tree_describe(tree).map;
  double *points = calloc(table->count + 1, 3 * sizeof *points);
  squall_sample *samples = calloc(table->count + 1, sizeof *samples);
  for (size_t i = 0; points && i < table->count; i++) {
    const double *place = table->rows[i].point;
    squall_map_project(&map, place[0], place[1], points + 3 * i);
    points[3 * i + 2] = place[2] / 1000;
  }
  snprintf(s->job.message, sizeof s->job.message, "out of memory");
  status = points && samples ? squall_tree_sample(tree, table->count, points, samples, &s->job)
                             : SQUALL_NO_MEMORY;
  if (status == SQUALL_OK) {
    give_notes(table);
    print_table(table, samples, field);
  }
  free(points);
  free(samples);
  squall_tree_release(tree);
  return status;
}

static int run(int argc, char **argv) {
  squall_field field = SQUALL_REFLECTIVITY;
  const option options[] = {
      {"field", "NAME", "the field to read (Reflectivity)", parse_field, &field}};
  session s = {0};
  start_session(&s, &sample_command, GRIDS_INPUT, options, COUNT(options), argc, argv);
  if (isatty(STDIN_FILENO))
    fputs("Type CSV with the header latitude,longitude,height_m, and end with Ctrl-D.\n", stderr);
  char *data = NULL;
  size_t size = 0;
  csv_table table = {0};
  const char *problem = read_input(&data, &size);
  if (!problem && !csv_parse(data ? data : "", size, &table))
    problem = table.error;
  int status =
      problem ? failure("standard input: %s", problem) : finish(&s, sample(&s, &table, field));
  csv_free(&table);
  free(data);
  return status;
}

const subcommand sample_command = {"sample", "INPUT... [--field NAME] [--time T] < points.csv",
                                   "Reads CSV with the columns latitude, longitude and height_m "
                                   "(above sea level), and prints each\n"
                                   "row again with a column value: a number, clear or unknown.",
                                   run};
