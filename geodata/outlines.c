/* GeoJSON, by RFC 7946. */
#include "geodata/geodata.h"

#include "base/base.h"

#include <errno.h>
#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { MOST_MIB = 256 };

typedef struct {
  const char *path;
  sq_outlines *outlines;
  int feature;
  squall_job *job;
} reading;

static squall_status refuse(const reading *r, const char *cause) {
  return SQ_FAIL(r->job, SQUALL_BAD_INPUT, "%s: feature %d: %s", r->path, r->feature, cause);
}

static squall_status add_position(reading *r, const json_t *position, bool joined) {
  if (!json_is_number(json_array_get(position, 0)) || !json_is_number(json_array_get(position, 1)))
    return refuse(r, "a position is not two or three numbers");
  sq_outline_vertex vertex = {.feature = r->feature, .joined = joined};
  for (size_t axis = 0; axis < 3; axis++)
    vertex.place[axis] = json_number_value(json_array_get(position, axis));
  if (fabs(vertex.place[0]) > 360 || fabs(vertex.place[1]) > 90.001)
    return refuse(r, "a position is not a longitude and then a latitude, in degrees");
  sq_outlines *o = r->outlines;
  if (!SQ_RESERVE(o->vertices, o->capacity, o->count + 1))
    return SQ_NO_MEMORY(r->job);
  o->vertices[o->count++] = vertex;
  return SQUALL_OK;
}

/* The positions lie inside `depth` arrays. */
static squall_status add_coordinates(reading *r, const json_t *array, int depth, bool lines) {
  if (!json_is_array(array))
    return refuse(r, "its coordinates are not nested as its type asks");
  if (depth == 0)
    return json_array_size(array) ? add_position(r, array, false) : SQUALL_OK;
  for (size_t i = 0; i < json_array_size(array); i++)
    SQ_TRY(depth == 1 ? add_position(r, json_array_get(array, i), lines && i > 0)
                      : add_coordinates(r, json_array_get(array, i), depth - 1, lines));
  return SQUALL_OK;
}

/* Jansson bounds the depth of the document, and so of these calls. */
static squall_status add_object(reading *r, const json_t *object) {
  static const struct {
    const char *type;
    int depth;
    bool lines;
  } geometries[] = {{"Point", 0, false},     {"MultiPoint", 1, false},
                    {"LineString", 1, true}, {"MultiLineString", 2, true},
                    {"Polygon", 2, true},    {"MultiPolygon", 3, true}};
  const char *type = json_string_value(json_object_get(object, "type"));
  if (!type)
    return refuse(r, "an object has no type, so this is not GeoJSON");
  for (size_t i = 0; i < SQ_COUNT(geometries); i++)
    if (strcmp(type, geometries[i].type) == 0)
      return add_coordinates(r, json_object_get(object, "coordinates"), geometries[i].depth,
                             geometries[i].lines);
  if (strcmp(type, "Feature") == 0) {
    /* An alert for a whole zone has no geometry. */
    const json_t *geometry = json_object_get(object, "geometry");
    if (geometry && !json_is_null(geometry))
      SQ_TRY(add_object(r, geometry));
    r->feature++;
    return SQUALL_OK;
  }
  const json_t *members =
      json_object_get(object, strcmp(type, "GeometryCollection") == 0 ? "geometries" : "features");
  if (!json_is_array(members))
    return refuse(r, "an object is no geometry, feature or collection of GeoJSON");
  for (size_t i = 0; i < json_array_size(members); i++)
    SQ_TRY(add_object(r, json_array_get(members, i)));
  return SQUALL_OK;
}

static squall_status parse(const char *path, json_t **document, squall_job *job) {
  struct stat status;
  if (stat(path, &status) == 0 &&
      (!S_ISREG(status.st_mode) || status.st_size > (off_t)MOST_MIB << 20))
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: it is not a file of at most %d MiB", path, MOST_MIB);
  FILE *file = fopen(path, "rb");
  if (!file)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: cannot read: %s", path, strerror(errno));
  /* Editors on Windows put a byte order mark first. */
  char mark[3];
  if (fread(mark, 1, sizeof mark, file) != sizeof mark || memcmp(mark, "\xEF\xBB\xBF", 3) != 0)
    rewind(file);
  json_error_t error;
  *document = json_loadf(file, JSON_DECODE_INT_AS_REAL, &error);
  fclose(file);
  return *document
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: line %d: %s", path, error.line, error.text);
}

squall_status sq_read_outlines(const char *path, sq_outlines *outlines, squall_job *job) {
  *outlines = (sq_outlines){0};
  json_t *document = NULL;
  SQ_TRY(parse(path, &document, job));
  const squall_status status = add_object(&(reading){path, outlines, 0, job}, document);
  json_decref(document);
  if (status != SQUALL_OK) {
    free(outlines->vertices);
    *outlines = (sq_outlines){0};
  }
  return status;
}
