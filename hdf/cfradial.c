/* CfRadial 1 has the rays of all sweeps in one table. CfRadial 2 has a group for each sweep. */
#include "cfradial_rays.h"
#include "hdf5_file.h"

#include <netcdf_mem.h>
#include <stdio.h>
#include <stdlib.h>

/* A sweep of a table. It has only the rays with angles, which `rows` lists. */
typedef struct {
  sweep_shape shape;
  const size_t *rows;
} sweep;

typedef struct {
  reply *r;
  int root;
  hid_t as_hdf5; /* This is the same file, for the sake of read_dataset. It may be negative. */
  ray_table table;
  sweep sweeps[SQ_MOST_SWEEPS];
  size_t sweep_count, *rows, row_count;
} reading;

static bool is_ragged(const ray_table *t) {
  return t->count > 0 && !isnan(t->starts[0]);
}

static squall_status add_sweep(reading *s, size_t index, double start, double end) {
  const ray_table *t = &s->table;
  if (!(start >= 0 && start <= end + 1 && end < (double)t->count &&
        (double)s->row_count + end - start < 2.0 * (double)t->count))
    return REFUSE(s->r, "a sweep runs from ray %g to ray %g of %zu", start, end, t->count);
  size_t *rows = s->rows + s->row_count;
  sweep own = {{s->r->sweep_count, 0, is_ragged(t) ? 0 : t->gates, 0, 0}, rows};
  for (size_t i = (size_t)start; i < (size_t)(end + 1); i++) {
    if (is_ragged(t) &&
        !(t->gate_counts[i] >= 0 && t->gate_counts[i] <= SQ_MOST_GATES && t->starts[i] >= 0))
      return REFUSE(s->r, "a ray has %g gates, from point %g", t->gate_counts[i], t->starts[i]);
    if (is_ragged(t))
      own.shape.gates = SQ_MAX(own.shape.gates, (size_t)t->gate_counts[i]);
    if (!isnan(t->rays[i].azimuth_deg) && !isnan(t->rays[i].elevation_deg))
      rows[own.shape.rays++] = i;
  }
  if (own.shape.rays == 0 || own.shape.gates == 0)
    return SQUALL_OK;
  SQ_TRY(check_size(s->r, own.shape.rays, own.shape.gates));
  SQ_TRY(find_gates(s->r, t, index, rows[0], &own.shape));
  s->row_count += own.shape.rays;
  s->sweeps[s->sweep_count++] = own;
  sq_ray *rays = malloc(own.shape.rays * sizeof *rays);
  if (!rays)
    return SQ_NO_MEMORY(&s->r->job);
  for (size_t i = 0; i < own.shape.rays; i++)
    rays[i] = t->rays[rows[i]];
  const phrase mode = text_in(find_variable(t->group, "sweep_mode"), index);
  const bool range_height = strstr(mode.text, "rhi") || strstr(mode.text, "elevation_surveillance");
  const sq_ray *middle = &rays[own.shape.rays / 2];
  variable stated = find_variable(t->group, "fixed_angle");
  stated = stated.id >= 0 ? stated : find_variable(t->group, "sweep_fixed_angle");
  double angle_deg;
  if (index >= stated.count ||
      nc_get_var1_double(t->group, stated.id, (size_t[]){index, 0}, &angle_deg) ||
      !(fabs(angle_deg) <= 360))
    angle_deg = range_height ? middle->azimuth_deg : middle->elevation_deg;
  const squall_status status = send_sweep(s->r, rays, own.shape.rays, range_height, angle_deg);
  free(rays);
  return status;
}

static squall_status add_sweeps(reading *s) {
  const variable start = find_variable(s->table.group, "sweep_start_ray_index");
  if (s->table.group != s->root || start.id < 0)
    return add_sweep(s, 0, 0, (double)s->table.count - 1);
  if (start.count > SQ_MOST_SWEEPS)
    return REFUSE(s->r, "it has %zu sweeps, and the limit is %d", start.count, SQ_MOST_SWEEPS);
  double *starts = values_of(start, start.count),
         *ends = values_of(find_variable(s->root, "sweep_end_ray_index"), start.count);
  squall_status status = starts && ends ? SQUALL_OK : SQ_NO_MEMORY(&s->r->job);
  for (size_t i = 0; status == SQUALL_OK && i < start.count; i++)
    status = add_sweep(s, i, starts[i], ends[i]);
  free(starts);
  free(ends);
  return status;
}

static bool read_numbers(const reading *s, variable v, const char *name, number_type type,
                         void *numbers) {
  char group_name[NC_MAX_NAME + 1] = "/";
  if (s->as_hdf5 < 0 || type == FLOAT_64)
    return (type == FLOAT_64 ? nc_get_var_double(v.group, v.id, numbers)
                             : nc_get_var(v.group, v.id, numbers)) == NC_NOERR;
  nc_inq_grpname(v.group, group_name);
  const hid_t group = H5Oopen(s->as_hdf5, group_name, H5P_DEFAULT),
              dataset = open_member(group, name), space = H5Dget_space(dataset);
  /* A dataset is shorter than its variable if some of an unlimited dimension was never written. */
  const bool whole = H5Sget_simple_extent_npoints(space) == (hssize_t)v.count;
  const number_type stored = v.type == NC_BYTE ? SIGNED_8 : v.type == NC_SHORT ? SIGNED_16 : type;
  const bool done = whole ? read_dataset(s->r, dataset, stored, numbers)
                          : nc_get_var(v.group, v.id, numbers) == NC_NOERR;
  H5Sclose(space);
  H5Oclose(dataset);
  H5Oclose(group);
  return done;
}

static squall_status send_sweep_of(const reading *s, const sweep *own, variable v, const char *name,
                                   const uint8_t *numbers) {
  const ray_table *t = &s->table;
  const packing p = packing_of_variable(v);
  row *rows = memory_for(FOR_ROWS, own->shape.rays * sizeof *rows);
  for (size_t i = 0; rows && i < own->shape.rays; i++) {
    const size_t ray = own->rows[i];
    const double start = v.rank == 1 ? t->starts[ray] : (double)(ray * t->gates);
    const size_t count =
        v.rank == 1 ? (size_t)t->gate_counts[ray] : SQ_MIN(t->gates, own->shape.gates);
    if (start + (double)count > (double)v.count)
      return REFUSE(s->r, "a ray ends at point %.0f of %zu", start + (double)count, v.count);
    rows[i] = (row){numbers + (size_t)start * size_of(p.type), count};
  }
  return rows ? send_moment(s->r, name, &p, &own->shape, rows) : SQ_NO_MEMORY(&s->r->job);
}

static squall_status send_sweeps_of(const reading *s, variable v, const char *name) {
  if (v.count > SQ_MOST_VARIABLE_GATES)
    return REFUSE(s->r, "%s has %zu gates, and the limit is %d", name, v.count,
                  SQ_MOST_VARIABLE_GATES);
  const number_type type = packing_of_variable(v).type;
  uint8_t *numbers = memory_for(FOR_VARIABLE, v.count * size_of(type));
  if (!numbers)
    return SQ_NO_MEMORY(&s->r->job);
  if (!read_numbers(s, v, name, type, numbers))
    return REFUSE(s->r, "the file is damaged or cut short: its %s cannot be read", name);
  for (size_t i = 0; i < s->sweep_count; i++)
    SQ_TRY(send_sweep_of(s, &s->sweeps[i], v, name, numbers));
  return SQUALL_OK;
}

static bool has_gates(const ray_table *t, variable v) {
  char dimension[NC_MAX_NAME + 1];
  if (v.id < 0 || v.type == NC_CHAR || v.type >= NC_STRING)
    return false;
  if (v.rank == 1)
    return is_ragged(t) && nc_inq_dimname(v.group, v.dimensions[0], dimension) == NC_NOERR &&
           strcmp(dimension, "n_points") == 0;
  return v.rank == 2 && v.dimensions[0] == t->azimuth.dimensions[0] &&
         v.dimensions[1] == t->range.dimensions[t->range.rank - 1];
}

static squall_status send_variables(const reading *s) {
  int count = 0;
  nc_inq_nvars(s->table.group, &count);
  for (int id = 0; id < count && s->sweep_count > 0; id++) {
    const variable v = variable_at(s->table.group, id);
    char name[NC_MAX_NAME + 1];
    if (!has_gates(&s->table, v) || nc_inq_varname(v.group, id, name) ||
        strlen(name) >= SQ_NAME_SIZE)
      continue;
    sq_variable described = {"", "", ""};
    snprintf(described.name, sizeof described.name, "%.63s", name);
    snprintf(described.standard_name, sizeof described.standard_name, "%s",
             text_attribute(v, "standard_name").text);
    snprintf(described.unit, sizeof described.unit, "%.23s", text_attribute(v, "units").text);
    for (size_t i = 0; i < s->sweep_count; i++)
      send_variable(s->sweeps[i].shape.sweep, described);
    if (is_wanted(s->r, name))
      SQ_TRY(send_sweeps_of(s, v, name));
  }
  return SQUALL_OK;
}

static squall_status read_group(reading *s, int group) {
  squall_status status = read_rays(s->r, s->root, group, &s->table);
  s->sweep_count = s->row_count = 0;
  /* Sweeps may overlap a little. */
  s->rows = status == SQUALL_OK ? malloc((2 * s->table.count + 1) * sizeof *s->rows) : NULL;
  if (status == SQUALL_OK)
    status = s->rows ? add_sweeps(s) : SQ_NO_MEMORY(&s->r->job);
  if (status == SQUALL_OK)
    status = send_variables(s);
  free(s->rows);
  free_rays(&s->table);
  return status;
}

static bool has_rays(int group) {
  return find_variable(group, "azimuth").id >= 0 && find_variable(group, "elevation").id >= 0 &&
         find_variable(group, "range").id >= 0;
}

/* Writers disagree on how sweep_group_name names the groups, so every group with rays is a sweep.
 */
static squall_status read_file(reading *s) {
  enum { MOST_GROUPS = 2 * SQ_MOST_SWEEPS };
  static int groups[MOST_GROUPS];
  int all = 0, count = 0, id;
  if (has_rays(s->root) && (find_variable(s->root, "sweep_mode").id >= 0 ||
                            find_variable(s->root, "sweep_start_ray_index").id >= 0))
    groups[count++] = s->root;
  else if (nc_inq_grps(s->root, &all, NULL) || all > MOST_GROUPS ||
           nc_inq_grps(s->root, NULL, groups))
    all = 0;
  for (int i = 0; i < all; i++)
    if (has_rays(groups[i]) && find_variable(groups[i], "sweep_mode").id >= 0)
      groups[count++] = groups[i];
  if (count == 0 && nc_inq_dimid(s->root, "x", &id) == NC_NOERR &&
      nc_inq_dimid(s->root, "y", &id) == NC_NOERR)
    return OTHER_CONTENT(s->r, "a Cartesian grid in NetCDF, with no rays");
  if (count == 0)
    return OTHER_CONTENT(s->r, "some other HDF5 or NetCDF file");
  s->r->names_radar = true;
  SQ_TRY(send_platform(s->r, s->root, groups[0]));
  for (int i = 0; i < count; i++)
    SQ_TRY(read_group(s, groups[i]));
  return SQUALL_OK;
}

squall_status read_cfradial(reply *r) {
  static reading s;
  s = (reading){r, .as_hdf5 = -1};
  const bool classic = memcmp(r->bytes, "CDF", 3) == 0;
  if (nc_open_mem("image", NC_NOWRITE, r->request.size, r->bytes, &s.root) != NC_NOERR)
    return classic ? REFUSE(r, "it is a NetCDF file that is damaged or cut short")
                   : OTHER_CONTENT(r, "some other HDF5 file");
  for (int field = 0; !classic && s.as_hdf5 < 0 && field < SQ_FIELD_SLOTS; field++)
    s.as_hdf5 = r->request.wanted[field][0] ? open_hdf5(r) : -1;
  const squall_status status = read_file(&s);
  close_hdf5(s.as_hdf5);
  nc_close(s.root);
  return status;
}
