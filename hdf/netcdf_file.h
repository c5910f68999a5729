/* Reads NetCDF's variables and attributes in whichever type a writer chose for them. */
#ifndef SQ_NETCDF_FILE_H
#define SQ_NETCDF_FILE_H

#include "reply.h"

#include <netcdf.h>

/* `id` is negative if the group has no such variable. The size is that of its first two dimensions.
 */
typedef struct {
  int group, id, rank, dimensions[2];
  nc_type type;
  size_t size[2], count;
} variable;

variable variable_at(int group, int id);
variable find_variable(int group, const char *name);
static inline variable globals_of(int group) {
  return (variable){group, .id = NC_GLOBAL};
}

typedef struct {
  char text[2 * SQ_NAME_SIZE];
} phrase;

/* Each returns an empty text or NaN if there is none. */
phrase text_attribute(variable v, const char *name);
double number_attribute(variable v, const char *name);
phrase text_in(variable v, size_t index);

/* Returns `count` values, which the caller frees. A variable of one value gives that to all. A
 * value is NaN if it is missing, and so are all if the variable is, or has another size. Returns
 * NULL if out of memory. */
double *values_of(variable v, size_t count);
double first_value(variable v);

packing packing_of_variable(variable v);

/* Reads a unit such as "seconds since 2008-04-11T18:21:40Z". Returns false for any other. */
bool read_time_unit(const char *unit, double *unit_ms, int64_t *epoch_ms);

#endif
