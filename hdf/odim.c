/* ODIM_H5 2.0 to 2.4. Each of dataset1, dataset2 and so on is a sweep, and each data group in it a
 * variable. */
#include "odim_level.h"

#include <stdio.h>
#include <stdlib.h>

/* Finds the value of a key in a source such as "WMO:06475,NOD:behel". */
static bool set_id_from(sq_record *radar, const char *source, const char *key) {
  const char *at = strstr(source, key);
  char value[sizeof(words)] = "";
  if (at)
    snprintf(value, sizeof value, "%.*s", (int)strcspn(at + strlen(key), ",;"), at + strlen(key));
  set_id(radar, value);
  return radar->radar.id[strspn(radar->radar.id, "0")];
}

static void send_radar(const level *root) {
  const level first = open_level(root, root->group, "dataset1");
  const double nominal_ms = time_at(root, "");
  sq_record radar = {SQ_RADAR,
                     .radar = {"", number_at(&first, WHERE, "lat"),
                               remainder(number_at(&first, WHERE, "lon"), 360),
                               number_at(root, WHERE, "height"), NAN,
                               isnan(nominal_ms) ? 0 : (int64_t)nominal_ms,
                               strcmp(text_at(&first, HOW, "simulated").text, "True") == 0}};
  static const char *const widths[] = {"beamwV", "beamwidth", "beamwH"}, *const keys[] = {
                                                                             "NOD:", "RAD:", "WMO:",
                                                                             "PLC:"};
  for (size_t i = 0; i < SQ_COUNT(widths) && !(radar.radar.beam_width_deg > 0); i++)
    radar.radar.beam_width_deg = number_at(&first, HOW, widths[i]);
  for (size_t i = 0;
       i < SQ_COUNT(keys) && !set_id_from(&radar, text_at(root, WHAT, "source").text, keys[i]);)
    i++;
  close_level(&first);
  send_record(&radar, NULL, 0);
}

/* The file states no units. These are the specification's, by the start of a quantity's name. */
static const char *unit_of(const char *quantity) {
  static const char *const units[][2] = {
      {"DBZ", "dBZ"},   {"TH", "dBZ"},     {"TV", "dBZ"},   {"VRAD", "m/s"}, {"WRAD", "m/s"},
      {"ZDR", "dB"},    {"LDR", "dB"},     {"SNR", "dB"},   {"CCOR", "dB"},  {"PIA", "dB"},
      {"PHIDP", "deg"}, {"KDP", "deg/km"}, {"RATE", "mm/h"}};
  for (size_t i = 0; i < SQ_COUNT(units); i++)
    for (int uncorrected = 0; uncorrected <= (quantity[0] == 'U'); uncorrected++)
      if (strncmp(quantity + uncorrected, units[i][0], strlen(units[i][0])) == 0)
        return units[i][1];
  return "";
}

/* Returns the array of a data group, and its size. It is negative if that has not two dimensions.
 */
static hid_t open_array(const level *data, hsize_t size[2]) {
  const hid_t array = open_member(data->group, "data"),
              space = array >= 0 ? H5Dget_space(array) : -1;
  const bool flat = space >= 0 && H5Sget_simple_extent_ndims(space) == 2 &&
                    H5Sget_simple_extent_dims(space, size, NULL) == 2;
  if (space >= 0)
    H5Sclose(space);
  if (!flat && array >= 0)
    H5Oclose(array);
  return flat ? array : -1;
}

static packing packing_of(const level *data, hid_t array) {
  const hid_t stored = H5Dget_type(array);
  const size_t size = H5Tget_size(stored);
  const bool whole = H5Tget_class(stored) == H5T_INTEGER,
             is_signed = whole && H5Tget_sign(stored) == H5T_SGN_2;
  H5Tclose(stored);
  const double gain = number_at(data, WHAT, "gain"), offset = number_at(data, WHAT, "offset"),
               undetect = number_at(data, WHAT, "undetect"),
               nodata = number_at(data, WHAT, "nodata");
  const number_type type = whole && size <= 2    ? (number_type)(2 * (size - 1) + is_signed)
                           : !whole && size == 4 ? FLOAT_32
                                                 : FLOAT_64;
  return (packing){type,
                   isnan(gain) ? 1 : gain,
                   isnan(offset) ? 0 : offset,
                   {isnan(undetect) ? nodata : undetect, NAN},
                   {nodata, NAN},
                   true};
}

typedef struct {
  reply *r;
  double rstart_unit_m; /* It is in km up to version 2.3, and then in metres. */
  sweep_shape shape;
  size_t first_row; /* Rays are sent in the order of their scan, which starts here. */
} sweep;

static squall_status send_array(const sweep *s, const level *data, hid_t array,
                                const char *quantity) {
  const packing p = packing_of(data, array);
  const size_t rays = s->shape.rays, row_bytes = s->shape.gates * size_of(p.type);
  uint8_t *numbers = memory_for(FOR_VARIABLE, rays * row_bytes);
  row *rows = memory_for(FOR_ROWS, rays * sizeof *rows);
  if (!numbers || !rows)
    return SQ_NO_MEMORY(&s->r->job);
  if (!read_dataset(s->r, array, p.type, numbers))
    return REFUSE(s->r, "the file is damaged: its %s cannot be unpacked", quantity);
  for (size_t i = 0; i < rays; i++)
    rows[i] = (row){numbers + (s->first_row + i) % rays * row_bytes, s->shape.gates};
  return send_moment(s->r, quantity, &p, &s->shape, rows);
}

static squall_status send_rays(sweep *s, const level *dataset, size_t count) {
  const bool range_height = strcmp(text_at(dataset, WHAT, "product").text, "RHI") == 0 ||
                            strcmp(text_at(dataset, WHAT, "object").text, "ELEV") == 0;
  sq_ray *rays = malloc(2 * count * sizeof *rays);
  double *scratch = malloc(2 * count * sizeof *scratch);
  squall_status status = rays && scratch ? SQUALL_OK : SQ_NO_MEMORY(&s->r->job);
  if (status == SQUALL_OK) {
    s->first_row = find_rays(dataset, range_height, rays, count, scratch);
    memcpy(rays + count, rays, count * sizeof *rays);
    const double start_m = number_at(dataset, WHERE, "rstart") * s->rstart_unit_m,
                 spacing_m = number_at(dataset, WHERE, "rscale");
    s->shape = (sweep_shape){s->r->sweep_count, count, 0,
                             (isnan(start_m) ? 0 : start_m) + spacing_m / 2, spacing_m};
    status = rays->time_ms < 0            ? REFUSE(s->r, "a sweep has no date and time")
             : isnan(rays->elevation_deg) ? REFUSE(s->r, "a sweep has no elevation")
             : isnan(spacing_m)
                 ? REFUSE(s->r, "a sweep has no rscale, which is the length of its gates")
                 : send_sweep(s->r, rays + s->first_row, count, range_height,
                              number_at(dataset, WHERE, range_height ? "az_angle" : "elangle"));
  }
  free(rays);
  free(scratch);
  return status;
}

/* The first array of a dataset sets the number of its rays. */
static squall_status read_array(sweep *s, const level *dataset, const level *data, hid_t array,
                                const hsize_t size[2]) {
  SQ_TRY(check_size(s->r, size[0], size[1]));
  if (size[0] == 0 || size[1] == 0)
    return SQUALL_OK;
  if (s->shape.rays == 0)
    SQ_TRY(send_rays(s, dataset, size[0]));
  const double stated = number_at(dataset, WHERE, "nrays");
  if (size[0] != s->shape.rays || (stated > 0 && stated != (double)size[0]))
    return REFUSE(s->r, "a sweep of %.0f rays has an array of %zu",
                  stated > 0 ? stated : (double)s->shape.rays, (size_t)size[0]);
  s->shape.gates = size[1];
  sq_variable variable = {"", "", ""};
  snprintf(variable.name, sizeof variable.name, "%.63s", text_at(data, WHAT, "quantity").text);
  snprintf(variable.unit, sizeof variable.unit, "%s", unit_of(variable.name));
  return send_variable(s->shape.sweep, variable) && is_wanted(s->r, variable.name)
             ? send_array(s, data, array, variable.name)
             : SQUALL_OK;
}

/* The numbers of the members may have gaps, as where a user has deleted some. */
enum { LONGEST_GAP = 32 };

static squall_status read_sweep(sweep *s, const level *dataset) {
  static const char *const kinds[] = {"data", "quality"};
  squall_status status = SQUALL_OK;
  for (size_t kind = 0; kind < SQ_COUNT(kinds); kind++)
    for (int i = 0, last = 0;
         status == SQUALL_OK && i <= SQ_MIN(last + LONGEST_GAP, SQ_MOST_VARIABLES); i++) {
      char name[32];
      snprintf(name, sizeof name, "%s%d", kinds[kind], i);
      const level data = open_level(dataset, dataset->group, name);
      hsize_t size[2];
      const hid_t array = open_array(&data, size);
      if (array >= 0) {
        /* A quality array may have a shape of its own, and is then of no use. */
        if (kind == 0 || size[0] == s->shape.rays)
          status = read_array(s, dataset, &data, array, size);
        H5Oclose(array);
        last = i;
      } else if (data.group >= 0 && kind == 0) {
        status =
            REFUSE(s->r, "the file is damaged: a %s group has no array of rays and gates", name);
      }
      close_level(&data);
    }
  return status;
}

static squall_status read_root(reply *r, const level *root) {
  const words object = text_at(root, WHAT, "object");
  if (!object.text[0])
    return OTHER_CONTENT(r, "some other HDF5 file");
  if (!strstr(" PVOL SCAN AZIM ELEV ", object.text) || strlen(object.text) != 4)
    return OTHER_CONTENT(r, "%s of ODIM_H5, whose object is %.8s",
                         strstr(" COMP IMAGE CVOL ", object.text) ? "a Cartesian product"
                                                                  : "another product",
                         object.text);
  r->names_radar = true;
  char *conventions = attribute_text(root->group, "Conventions");
  const bool in_metres =
      conventions && strncmp(conventions, "ODIM_H5/V2_", 11) == 0 && conventions[11] >= '4';
  free(conventions);
  send_radar(root);
  squall_status status = SQUALL_OK;
  for (int i = 0, last = 0; status == SQUALL_OK && i <= last + LONGEST_GAP; i++) {
    char name[32];
    snprintf(name, sizeof name, "dataset%d", i);
    const level dataset = open_level(root, root->group, name);
    if (dataset.group >= 0) {
      status = read_sweep(&(sweep){r, .rstart_unit_m = in_metres ? 1 : 1000}, &dataset);
      last = i;
    } else if (H5Lexists(root->group, name, H5P_DEFAULT) != 0) {
      status = REFUSE(r, "the file is damaged: its %s cannot be opened", name);
    }
    close_level(&dataset);
  }
  return status;
}

squall_status read_odim(reply *r) {
  const hid_t file = open_hdf5(r);
  if (file < 0)
    return REFUSE(r, "it is an HDF5 file that is damaged or cut short");
  const level root = open_level(NULL, file, "/");
  const squall_status status = read_root(r, &root);
  close_level(&root);
  close_hdf5(file);
  return status;
}
