/* The calls into libnetcdf. */
#include "netcdf_file.h"

#include "squall/time.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { NO_VARIABLE = -2, LONGEST_TEXT = 1 << 16 };

variable variable_at(int group, int id) {
  variable v = {group, id, .size = {1, 1}};
  if (id < 0 || nc_inq_varndims(group, id, &v.rank) || v.rank > 2 ||
      nc_inq_var(group, id, NULL, &v.type, NULL, v.dimensions, NULL))
    return (variable){group, .id = NO_VARIABLE};
  for (int i = 0; i < v.rank; i++)
    if (nc_inq_dimlen(group, v.dimensions[i], &v.size[i]))
      v.size[i] = 0;
  if (__builtin_mul_overflow(v.size[0], v.size[1], &v.count))
    v.count = SIZE_MAX;
  return v;
}

variable find_variable(int group, const char *name) {
  int id;
  return variable_at(group, nc_inq_varid(group, name, &id) == NC_NOERR ? id : NO_VARIABLE);
}

static phrase trimmed(const char *text) {
  phrase p;
  snprintf(p.text, sizeof p.text, "%s", text ? text + strspn(text, " ") : "");
  for (size_t length = strlen(p.text); length > 0 && p.text[length - 1] == ' ';)
    p.text[--length] = 0;
  return p;
}

phrase text_attribute(variable v, const char *name) {
  static char text[LONGEST_TEXT];
  nc_type type;
  size_t length;
  char *string = NULL;
  if (nc_inq_att(v.group, v.id, name, &type, &length))
    return trimmed(NULL);
  if (type == NC_CHAR && length < sizeof text &&
      nc_get_att_text(v.group, v.id, name, text) == NC_NOERR) {
    text[length] = 0;
    return trimmed(text);
  }
  if (type != NC_STRING || length != 1 || nc_get_att_string(v.group, v.id, name, &string))
    return trimmed(NULL);
  const phrase p = trimmed(string);
  nc_free_string(1, &string);
  return p;
}

double number_attribute(variable v, const char *name) {
  size_t length;
  double number;
  return nc_inq_attlen(v.group, v.id, name, &length) == NC_NOERR && length == 1 &&
                 nc_get_att_double(v.group, v.id, name, &number) == NC_NOERR
             ? number
             : NAN;
}

phrase text_in(variable v, size_t index) {
  char text[sizeof(phrase)] = "", *string = NULL;
  if (v.type == NC_CHAR && v.rank > 0) {
    const size_t start[] = {index, 0}, count[] = {1, SQ_MIN(v.size[v.rank - 1], sizeof text - 1)};
    return trimmed(nc_get_vara_text(v.group, v.id, start + 2 - v.rank, count + 2 - v.rank, text)
                       ? NULL
                       : text);
  }
  if (v.type != NC_STRING || nc_get_var1_string(v.group, v.id, (size_t[]){index, 0}, &string))
    return trimmed(NULL);
  const phrase p = trimmed(string);
  nc_free_string(1, &string);
  return p;
}

static double default_fill(nc_type type) {
  return type == NC_SHORT                        ? NC_FILL_SHORT
         : type == NC_USHORT                     ? NC_FILL_USHORT
         : type == NC_INT                        ? NC_FILL_INT
         : type == NC_FLOAT || type == NC_DOUBLE ? NC_FILL_DOUBLE
                                                 : NAN;
}

packing packing_of_variable(variable v) {
  const bool wraps = (v.type == NC_BYTE || v.type == NC_SHORT) &&
                     strcasecmp(text_attribute(v, "_Unsigned").text, "true") == 0;
  const double gain = number_attribute(v, "scale_factor"),
               offset = number_attribute(v, "add_offset");
  double marks[] = {number_attribute(v, "_FillValue"), number_attribute(v, "missing_value"),
                    number_attribute(v, "_Undetect")};
  if (isnan(marks[0]))
    marks[0] = isnan(marks[1]) ? default_fill(v.type) : marks[1];
  for (size_t i = 0; wraps && i < SQ_COUNT(marks); i++)
    marks[i] += marks[i] < 0 ? (v.type == NC_BYTE ? 0x100 : 0x10000) : 0;
  const number_type type = v.type == NC_UBYTE || (v.type == NC_BYTE && wraps) ? UNSIGNED_8
                           : v.type == NC_BYTE                                ? SIGNED_8
                           : v.type == NC_USHORT || wraps                     ? UNSIGNED_16
                           : v.type == NC_SHORT                               ? SIGNED_16
                           : v.type == NC_FLOAT                               ? FLOAT_32
                                                                              : FLOAT_64;
  packing p = {type,       isnan(gain) ? 1 : gain, isnan(offset) ? 0 : offset, {marks[0], marks[1]},
               {NAN, NAN}, !isnan(marks[2])};
  /* Most files have one mark, for gates that are mostly clear. */
  if (p.marks_clear) {
    memcpy(p.unknown, p.clear, sizeof p.unknown);
    memcpy(p.clear, (double[]){marks[2], NAN}, sizeof p.clear);
  }
  return p;
}

double *values_of(variable v, size_t count) {
  double *values = malloc((count + 1) * sizeof *values);
  const bool read = values && v.id >= 0 && (v.count == count || v.count == 1) &&
                    nc_get_var_double(v.group, v.id, values) == NC_NOERR;
  const packing p = read ? packing_of_variable(v) : (packing){0};
  for (size_t i = count; values && i-- > 0;) {
    const double n = read ? values[v.count == 1 ? 0 : i] : NAN;
    values[i] = n == p.clear[0] || n == p.clear[1] || n == -9999 ? NAN : n * p.gain + p.offset;
  }
  return values;
}

double first_value(variable v) {
  double *values = v.count <= SQ_MOST_RADIALS ? values_of(v, v.count) : NULL, found = NAN;
  for (size_t i = 0; values && i < v.count && isnan(found); i++)
    found = values[i];
  free(values);
  return found;
}

bool read_time_unit(const char *unit, double *unit_ms, int64_t *epoch_ms) {
  static const struct {
    const char *start;
    double ms;
  } units[] = {{"sec", 1e3},   {"s ", 1e3},  {"milli", 1},   {"micro", 1e-3},
               {"nano", 1e-6}, {"min", 6e4}, {"hour", 36e5}, {"day", 864e5}};
  *unit_ms = 0;
  for (size_t i = 0; i < SQ_COUNT(units); i++)
    *unit_ms =
        strncasecmp(unit, units[i].start, strlen(units[i].start)) == 0 ? units[i].ms : *unit_ms;
  const char *since = strstr(unit, "since ");
  if (!since)
    return false;
  /* ARM ends the time with an unsigned zone, as in "00:00:00 0:00", and some write 1970-1-1. */
  double parts[6] = {0};
  const char *at = since + strlen("since ");
  size_t count = 0;
  for (char *end; count < SQ_COUNT(parts) && *at >= '0' && *at <= '9';
       at = end + (*end && count < SQ_COUNT(parts)))
    parts[count] = count == 5 ? strtod(at, &end) : (double)strtol(at, &end, 10), count++;
  char text[200];
  at += strspn(at, " ");
  snprintf(text, sizeof text, "%04.0f-%02.0f-%02.0fT%02.0f:%02.0f:%06.3f%.6s", parts[0], parts[1],
           parts[2], parts[3], parts[4], floor(fmin(parts[5], 60) * 1e3) / 1e3,
           (*at == '+' || *at == '-') && strspn(at + 1, "0:") < strlen(at + 1) ? at : "");
  return *unit_ms > 0 && squall_time_read(text, epoch_ms, &(squall_job){0}) == SQUALL_OK;
}
