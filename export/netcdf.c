/* NetCDF-4 after the CF conventions 1.8. Each quantity is packed into shorts, and has a second
 * variable of flags that tells clear air from unknown. A chunk without a value is never written. */
#include "export/format.h"

#include "base/system.h"

#include <errno.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK_HEIGHTS = 4, CHUNK_POINTS = CHUNK_HEIGHTS * SQ_SQUARE * SQ_SQUARE };
enum { NO_VALUE = INT16_MIN, TOP_UNSEEN = SQUALL_ECHO + 1 };
enum { LONGITUDE, LATITUDE, HEIGHT, TIME };

static const struct {
  const char *name, *words, *unit;
  double step;
} wind_parts[] = {{"eastward_wind", "wind towards the east", "m s-1", 0.01},
                  {"northward_wind", "wind towards the north", "m s-1", 0.01},
                  {"upward_air_velocity", "updraft", "m s-1", 0.01},
                  {"atmosphere_upward_relative_vorticity", "vorticity", "s-1", 1e-5}};
enum { WIND_PARTS = SQ_COUNT(wind_parts) };

typedef struct {
  int id;
  bool open;
  int error; /* This is libnetcdf's first, or an errno. After it no call is made but the closing. */
  int dimensions[4];
  int value_ids[SQ_QUANTITY_COUNT], state_ids[SQ_QUANTITY_COUNT];
  int wind_ids[WIND_PARTS], wind_state_id;
  int16_t wind[WIND_PARTS][CHUNK_POINTS];
  int16_t values[CHUNK_POINTS];
  int8_t states[CHUNK_POINTS];
} writer;

#define CALL(w, call) ((w)->error = (w)->error ? (w)->error : (call))

static squall_status outcome(const sq_exporting *e, squall_job *job) {
  const int error = ((const writer *)e->state)->error;
  return error ? SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: cannot write: %s", e->file.path,
                         nc_strerror(error))
               : SQUALL_OK;
}

/* HDF5 cannot close a file after a write has failed, and then crashes as the process exits. So room
 * is taken on the disk before each write. Returns 0 or an errno. */
static int take_room(const sq_exporting *e, size_t bytes) {
  enum { INDEX_BYTES = 1 << 18 };
  struct stat status;
  struct rlimit limit;
  const off_t room = (off_t)bytes + INDEX_BYTES;
  if (fstat(e->file.descriptor, &status) != 0 || getrlimit(RLIMIT_FSIZE, &limit) != 0)
    return errno;
  if (limit.rlim_cur != RLIM_INFINITY && (rlim_t)(status.st_size + room) > limit.rlim_cur)
    return EFBIG;
  const int cause = sq_take_room(e->file.descriptor, status.st_size, room);
  return cause == ENOSPC || cause == EDQUOT ? cause : 0;
}

/* `pairs` are names and texts, and end with NULL. A text that is NULL is left out. */
static void put_texts(writer *w, int variable, const char *const *pairs) {
  for (; *pairs; pairs += 2)
    if (pairs[1])
      CALL(w, nc_put_att_text(w->id, variable, pairs[0], strlen(pairs[1]), pairs[1]));
}
#define PUT_TEXTS(w, variable, ...) put_texts(w, variable, (const char *const[]){__VA_ARGS__, NULL})

static void put_number(writer *w, int variable, const char *name, nc_type type, double number) {
  CALL(w, nc_put_att_double(w->id, variable, name, type, 1, &number));
}

static int define_axis(writer *w, int axis, int size) {
  static const char *const words[4][5] = {
      {"longitude", "longitude", "longitude", "degrees_east", "X"},
      {"latitude", "latitude", "latitude", "degrees_north", "Y"},
      {"height", "height", "height above sea level", "m", "Z"},
      {"time", "time", "time in UTC", "seconds since 1970-01-01 00:00:00", "T"}};
  const char *const *own = words[axis];
  int id = 0;
  CALL(w, nc_def_dim(w->id, own[0], (size_t)size, &w->dimensions[axis]));
  CALL(w, nc_def_var(w->id, own[0], NC_DOUBLE, 1, &w->dimensions[axis], &id));
  PUT_TEXTS(w, id, "standard_name", own[1], "long_name", own[2], "units", own[3], "axis", own[4],
            "positive", axis == HEIGHT ? "up" : NULL, "calendar", axis == TIME ? "standard" : NULL);
  return id;
}

static double seconds_at(const sq_exporting *e, int step) {
  return (double)squall_dataset_time(e->dataset, step) / 1000;
}

/* The IOOS checker wants an axis named height to have that standard name, which in CF is a height
 * above the surface. So the same numbers stand beside it under their true one. */
static void write_altitude(writer *w, int height_id, const double *heights_m) {
  PUT_TEXTS(w, height_id, "comment",
            "The surface that this is above is sea level, not the ground.");
  int id = 0;
  CALL(w, nc_def_var(w->id, "altitude", NC_DOUBLE, 1, &w->dimensions[HEIGHT], &id));
  PUT_TEXTS(w, id, "standard_name", "altitude", "long_name", "height above sea level", "units", "m",
            "positive", "up");
  CALL(w, nc_put_var_double(w->id, id, heights_m));
}

static void write_axes(const sq_exporting *e, writer *w) {
  const sq_graticule *g = &e->graticule;
  for (int axis = TIME; axis >= LONGITUDE; axis--) {
    const int size = axis == TIME ? e->options.last_step - e->first_written + 1 : g->size[axis];
    double *places = malloc(((size_t)size + 1) * sizeof *places);
    CALL(w, places ? take_room(e, (size_t)size * sizeof *places) : ENOMEM);
    for (int i = 0; places && i < size; i++)
      places[i] =
          axis == TIME ? seconds_at(e, e->first_written + i) : g->first[axis] + i * g->step[axis];
    const int id = size > 0 ? define_axis(w, axis, size) : 0;
    if (axis == TIME && e->options.swath) {
      int dimensions[2] = {w->dimensions[TIME]}, bounds = 0;
      PUT_TEXTS(w, id, "bounds", "time_bounds");
      CALL(w, nc_def_dim(w->id, "ends", 2, &dimensions[1]));
      CALL(w, nc_def_var(w->id, "time_bounds", NC_DOUBLE, 2, dimensions, &bounds));
      CALL(w, nc_put_var_double(w->id, bounds,
                                (double[]){seconds_at(e, 0), seconds_at(e, e->first_written)}));
    }
    if (size > 0)
      CALL(w, nc_put_var_double(w->id, id, places));
    if (size > 0 && axis == HEIGHT)
      write_altitude(w, id, places);
    free(places);
  }
}

static void define_datum(writer *w) {
  int id = 0;
  CALL(w, nc_def_var(w->id, "crs", NC_INT, 0, NULL, &id));
  const char *const wkt =
      "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,298.257223563]],"
      "PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433],AUTHORITY[\"EPSG\",\"4326\"]]";
  PUT_TEXTS(w, id, "grid_mapping_name", "latitude_longitude", "long_name", "WGS 84", "crs_wkt",
            wkt);
  put_number(w, id, "semi_major_axis", NC_DOUBLE, 6378137);
  put_number(w, id, "inverse_flattening", NC_DOUBLE, 298.257223563);
  put_number(w, id, "longitude_of_prime_meridian", NC_DOUBLE, 0);
}

/* Lists a number for each dimension of a variable, from the four of a field. */
static int for_dimensions(sq_quantity quantity, const size_t all[4], size_t own[4]) {
  int count = 0;
  for (int axis = TIME; axis >= LONGITUDE; axis--)
    if (axis != HEIGHT || !sq_is_product(quantity))
      own[count++] = all[axis];
  return count;
}

static int define_array(const sq_exporting *e, writer *w, sq_quantity quantity, const char *name,
                        nc_type type, const void *fill) {
  const int *size = e->graticule.size, *d = w->dimensions;
  const int of_field[4] = {d[TIME], d[HEIGHT], d[LATITUDE], d[LONGITUDE]},
            of_product[3] = {d[TIME], d[LATITUDE], d[LONGITUDE]};
  size_t chunk[4];
  const int count = for_dimensions(quantity,
                                   (size_t[]){(size_t)SQ_MIN(size[0], SQ_SQUARE),
                                              (size_t)SQ_MIN(size[1], SQ_SQUARE), CHUNK_HEIGHTS, 1},
                                   chunk);
  int id = 0;
  CALL(w, nc_def_var(w->id, name, type, count, count == 4 ? of_field : of_product, &id));
  CALL(w, nc_def_var_chunking(w->id, id, NC_CHUNKED, chunk));
  CALL(w, nc_def_var_deflate(w->id, id, type == NC_SHORT, 1, 1));
  CALL(w, nc_def_var_fill(w->id, id, NC_FILL, fill));
  /* With no room in the cache, each chunk goes to the disk at once. */
  CALL(w, nc_set_var_chunk_cache(w->id, id, 1, 1, 1));
  PUT_TEXTS(w, id, "grid_mapping", "crs", "coordinates", count == 4 ? "altitude" : NULL);
  return id;
}

static void define_quantity(const sq_exporting *e, writer *w, sq_quantity quantity) {
  const sq_quantity_info info = sq_quantity_describe(quantity);
  const bool product = sq_is_product(quantity);
  char state_name[2 * SQ_NAME_SIZE], state_words[2 * SQ_NAME_SIZE];
  snprintf(state_name, sizeof state_name, "%s_state", info.name);
  snprintf(state_words, sizeof state_words, "what is known of the %s", info.words);
  int id = w->value_ids[quantity] =
      define_array(e, w, quantity, info.name, NC_SHORT, &(int16_t){NO_VALUE});
  const sq_fact method = sq_describe_method(e, quantity);
  PUT_TEXTS(w, id, "long_name", info.words, "standard_name", info.standard_name, "units",
            info.cf_unit, "ancillary_variables", state_name, method.name, method.text,
            "cell_methods", product && e->options.swath ? "time: maximum" : NULL);
  put_number(w, id, "scale_factor", NC_FLOAT, info.step);
  put_number(w, id, "add_offset", NC_FLOAT, info.middle);

  id = w->state_ids[quantity] =
      define_array(e, w, quantity, state_name, NC_BYTE, &(int8_t){SQUALL_UNKNOWN});
  PUT_TEXTS(w, id, "long_name", state_words, "flag_meanings",
            product ? "unknown clear echo echo_with_top_unseen" : "unknown clear echo");
  CALL(w, nc_put_att_schar(w->id, id, "flag_values", NC_BYTE, 3 + product,
                           (signed char[]){SQUALL_UNKNOWN, SQUALL_CLEAR, SQUALL_ECHO, TOP_UNSEEN}));
}

static void define_wind(const sq_exporting *e, writer *w) {
  const char *const method =
      "A variational fit to the dealiased radial velocities, with mass continuity, smoothness "
      "and fall speed. It is missing unless two beams cross at 30 degrees or more.";
  for (int k = 0; k < WIND_PARTS; k++) {
    const int id = w->wind_ids[k] =
        define_array(e, w, SQUALL_VELOCITY, wind_parts[k].name, NC_SHORT, &(int16_t){NO_VALUE});
    PUT_TEXTS(w, id, "long_name", wind_parts[k].words, "standard_name", wind_parts[k].name, "units",
              wind_parts[k].unit, "ancillary_variables", "wind_state", "comment", method);
    put_number(w, id, "scale_factor", NC_FLOAT, wind_parts[k].step);
  }
  w->wind_state_id =
      define_array(e, w, SQUALL_VELOCITY, "wind_state", NC_BYTE, &(int8_t){SQ_WIND_UNKNOWN});
  PUT_TEXTS(w, w->wind_state_id, "long_name", "how well the radars constrain the wind",
            "flag_meanings", "unknown weakly_constrained constrained");
  CALL(w, nc_put_att_schar(w->id, w->wind_state_id, "flag_values", NC_BYTE, 3,
                           (signed char[]){SQ_WIND_UNKNOWN, SQ_WIND_WEAK, SQ_WIND_CONSTRAINED}));
}

static squall_status begin(sq_exporting *e, squall_job *job) {
  writer *w = e->state = calloc(1, sizeof *w);
  if (!w)
    return SQ_NO_MEMORY(job);
  /* libnetcdf would take a name with "://" in it for a URL, and a real path never has that. */
  char *path = realpath(e->file.temporary, NULL);
  CALL(w, path ? take_room(e, 0) : errno);
  CALL(w, nc_create(path, NC_NETCDF4 | NC_CLOBBER, &w->id));
  free(path);
  w->open = !w->error;
  PUT_TEXTS(w, NC_GLOBAL, "Conventions", "CF-1.8");
  write_axes(e, w);
  define_datum(w);
  for (sq_quantity q = 0; q < SQ_QUANTITY_COUNT; q++)
    if (e->options.quantities >> q & 1)
      define_quantity(e, w, q);
  if (e->options.winds)
    define_wind(e, w);
  CALL(w, nc_sync(w->id));
  /* Unknown is a state like the others, and no missing value that a reader should mask. The arrays
   * exist by now, and keep it as what an unwritten chunk holds. */
  for (sq_quantity q = 0; q < SQ_QUANTITY_COUNT; q++)
    if (e->options.quantities >> q & 1)
      CALL(w, nc_del_att(w->id, w->state_ids[q], "_FillValue"));
  if (e->options.winds)
    CALL(w, nc_del_att(w->id, w->wind_state_id, "_FillValue"));
  return outcome(e, job);
}

/* `highest` is the highest state in the chunk. */
static void put_chunk(const sq_exporting *e, sq_quantity quantity, const size_t first[4],
                      const size_t size[4], int highest) {
  writer *w = e->state;
  size_t start[4], count[4];
  for_dimensions(quantity, first, start);
  for_dimensions(quantity, size, count);
  if (highest > SQUALL_UNKNOWN) {
    CALL(w, take_room(e, size[0] * size[1] * size[2] * (sizeof *w->values + sizeof *w->states)));
    CALL(w, nc_put_vara(w->id, w->state_ids[quantity], start, count, w->states));
  }
  if (highest > SQUALL_CLEAR)
    CALL(w, nc_put_vara(w->id, w->value_ids[quantity], start, count, w->values));
}

SQ_VECTORISED static int pack_values(const float *restrict values, size_t count,
                                     const sq_quantity_info *info, writer *restrict w) {
  const float middle = (float)info->middle, gain = (float)(1 / info->step);
  int highest = SQUALL_UNKNOWN;
  for (size_t i = 0; i < count; i++) {
    const bool echo = values[i] > SQ_CLEAR_VALUE;
    const float steps = echo ? (values[i] - middle) * gain : 0;
    const int state = (values[i] >= SQ_CLEAR_VALUE) + echo;
    /* The sum is positive, so the cast rounds it down. */
    const int whole = (int)(SQ_CLAMP(steps, -INT16_MAX, INT16_MAX) + 32768.5F) - 32768;
    w->values[i] = (int16_t)(echo ? whole : NO_VALUE);
    w->states[i] = (int8_t)state;
    highest = SQ_MAX(highest, state);
  }
  return highest;
}

static squall_status put_field(sq_exporting *e, squall_field field, int time, sq_window window,
                               const float *values, squall_job *job) {
  const sq_quantity_info info = sq_quantity_describe(field);
  const size_t heights = (size_t)e->graticule.size[2];
  for (size_t z = 0; z < heights; z += CHUNK_HEIGHTS) {
    const size_t first[4] = {(size_t)window.first[0], (size_t)window.first[1], z, (size_t)time};
    const size_t size[4] = {(size_t)window.size[0], (size_t)window.size[1],
                            SQ_MIN(heights - z, CHUNK_HEIGHTS), 1};
    const size_t plane = size[0] * size[1];
    put_chunk(e, field, first, size,
              pack_values(values + z * plane, plane * size[2], &info, e->state));
  }
  return outcome(e, job);
}

static squall_status put_product(sq_exporting *e, sq_quantity product, int time, sq_window window,
                                 const sq_packed *readings, squall_job *job) {
  writer *w = e->state;
  const size_t width = (size_t)window.size[0], height = (size_t)window.size[1];
  for (size_t y = 0; y < height; y += SQ_SQUARE)
    for (size_t x = 0; x < width; x += SQ_SQUARE) {
      const size_t first[4] = {window.first[0] + x, window.first[1] + y, 0, (size_t)time};
      const size_t size[4] = {SQ_MIN(width - x, SQ_SQUARE), SQ_MIN(height - y, SQ_SQUARE), 1, 1};
      int highest = SQUALL_UNKNOWN;
      for (size_t row = 0, i = 0; row < size[1]; row++)
        for (size_t column = 0; column < size[0]; column++, i++) {
          const int packed = readings[(y + row) * width + x + column];
          const bool echo = packed >= SQ_FIRST_PACKED_ECHO;
          w->values[i] = (int16_t)(echo ? (packed & ~1) - SQ_PACKED_MIDDLE : NO_VALUE);
          w->states[i] = (int8_t)(echo ? SQUALL_ECHO + (packed & 1) : packed);
          highest = SQ_MAX(highest, packed);
        }
      put_chunk(e, product, first, size, highest);
    }
  return outcome(e, job);
}

static squall_status put_wind(sq_exporting *e, int time, sq_window window, const sq_wind *wind,
                              squall_job *job) {
  writer *w = e->state;
  double *const *axes = e->graticule.axes_km;
  for (size_t z = 0, heights = (size_t)e->graticule.size[2]; z < heights; z += CHUNK_HEIGHTS) {
    const size_t start[4] = {(size_t)time, z, (size_t)window.first[1], (size_t)window.first[0]};
    const size_t size[4] = {1, SQ_MIN(heights - z, CHUNK_HEIGHTS), (size_t)window.size[1],
                            (size_t)window.size[0]},
                 count = size[1] * size[2] * size[3];
    sq_wind_state highest = SQ_WIND_UNKNOWN;
    for (size_t i = 0; i < count; i++) {
      const sq_wind_sample s =
          sq_wind_at(wind, (double[]){axes[0][start[3] + i % size[3]],
                                      axes[1][start[2] + i / size[3] % size[2]],
                                      axes[2][z + i / size[3] / size[2]]});
      for (int k = 0; k < WIND_PARTS; k++) {
        const double steps = (k < 3 ? s.m_s[k] : s.vorticity_per_s) / wind_parts[k].step;
        w->wind[k][i] = (int16_t)(s.state == SQ_WIND_CONSTRAINED
                                      ? lround(SQ_CLAMP(steps, -INT16_MAX, INT16_MAX))
                                      : NO_VALUE);
      }
      w->states[i] = (int8_t)s.state;
      highest = SQ_MAX(highest, s.state);
    }
    if (highest > SQ_WIND_UNKNOWN) {
      CALL(w, take_room(e, count * (WIND_PARTS * sizeof **w->wind + sizeof *w->states)));
      CALL(w, nc_put_vara(w->id, w->wind_state_id, start, size, w->states));
    }
    for (int k = 0; highest == SQ_WIND_CONSTRAINED && k < WIND_PARTS; k++)
      CALL(w, nc_put_vara(w->id, w->wind_ids[k], start, size, w->wind[k]));
  }
  return outcome(e, job);
}

static squall_status end(sq_exporting *e, squall_status status, squall_job *job) {
  writer *w = e->state;
  if (!w)
    return status;
  sq_fact facts[SQ_FACT_COUNT];
  sq_list_provenance(e, facts);
  CALL(w, take_room(e, sizeof facts));
  for (int i = 0; i < SQ_FACT_COUNT; i++)
    PUT_TEXTS(w, NC_GLOBAL, facts[i].name, facts[i].text);
  const int closing = w->open ? nc_close(w->id) : 0;
  CALL(w, closing);
  /* This gives back the room that was not used. */
  struct stat file;
  CALL(w,
       fstat(e->file.descriptor, &file) || ftruncate(e->file.descriptor, file.st_size) ? errno : 0);
  status = status == SQUALL_OK ? outcome(e, job) : status;
  free(w);
  return status;
}

const sq_export_format sq_netcdf_format = {{"\211HDF", "CDF"}, false,       true,     begin,
                                           put_field,          put_product, put_wind, end};
