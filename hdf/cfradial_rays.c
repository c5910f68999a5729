/* Where a CfRadial file's radar stands, where it points, and where its gates lie. */
#include "cfradial_rays.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* A parked truck's satellite fix wanders by less than this, which is about 200 m. */
#define STILL_DEG 0.002

static int subgroup(int group, const char *name) {
  int found;
  return nc_inq_grp_ncid(group, name, &found) == NC_NOERR ? found : group;
}

static variable find_in_either(int group, int other, const char *name) {
  const variable v = find_variable(group, name);
  return v.id >= 0 ? v : find_variable(other, name);
}

static bool varies(variable v) {
  double *values = v.count <= SQ_MOST_RADIALS ? values_of(v, v.count) : NULL, low = INFINITY,
         high = -INFINITY;
  for (size_t i = 0; values && i < v.count; i++) {
    low = fmin(low, values[i] != 0 ? values[i] : NAN);
    high = fmax(high, values[i] != 0 ? values[i] : NAN);
  }
  free(values);
  return high - low > STILL_DEG;
}

static phrase text_named(int root, const char *name) {
  const phrase own = text_in(find_variable(root, name), 0);
  return own.text[0] ? own : text_attribute(globals_of(root), name);
}

squall_status send_platform(reply *r, int root, int sweep) {
  const int track = subgroup(sweep, "georeference"),
            parameters = subgroup(root, "radar_parameters");
  const phrase type = text_named(root, "platform_type");
  if (strncasecmp(type.text, "aircraft", 8) == 0 || strncasecmp(type.text, "satellite", 9) == 0)
    return REFUSE(
        r, "its radar is on a moving platform (%.30s), and Squall needs one that stands still",
        type.text);
  if (varies(find_variable(track, "latitude")) || varies(find_variable(track, "longitude")))
    return REFUSE(r, "its radar is on a moving platform, and Squall needs one that stands still");
  const double width_deg = first_value(find_in_either(parameters, root, "radar_beam_width_v"));
  sq_record radar = {
      SQ_RADAR,
      .radar = {"", first_value(find_in_either(root, track, "latitude")),
                remainder(first_value(find_in_either(root, track, "longitude")), 360),
                first_value(find_in_either(root, track, "altitude")),
                width_deg > 0 ? width_deg
                              : first_value(find_in_either(parameters, root, "radar_beam_width_h")),
                0,
                strcasecmp(text_named(root, "simulated").text, "true") == 0 ||
                    strcasecmp(text_named(root, "simulated_data").text, "true") == 0}};
  static const char *const names[] = {"instrument_name", "site_name"};
  for (size_t i = 0;
       i < SQ_COUNT(names) && (!radar.radar.id[0] || strcmp(radar.radar.id, "NONE") == 0); i++)
    set_id(&radar, text_named(root, names[i]).text);
  send_record(&radar, NULL, 0);
  return SQUALL_OK;
}

static squall_status read_times(reply *r, int root, const ray_table *t) {
  const variable time = find_variable(t->group, "time");
  const phrase unit = text_attribute(time, "units");
  char other[2 * sizeof unit];
  snprintf(other, sizeof other, "seconds since %s", text_named(root, "time_coverage_start").text);
  double unit_ms;
  int64_t epoch_ms;
  if (!read_time_unit(unit.text, &unit_ms, &epoch_ms) &&
      (strpbrk(unit.text, "0123456789") || !read_time_unit(other, &unit_ms, &epoch_ms)))
    return REFUSE(r, "the unit of its time, \"%.60s\", cannot be read", unit.text);
  double *times = values_of(time, t->count), last_ms = first_value(time) * unit_ms;
  for (size_t i = 0; times && i < t->count; i++) {
    last_ms = isnan(times[i]) ? last_ms : times[i] * unit_ms;
    t->rays[i].time_ms = fabs(last_ms) < 1e15 ? epoch_ms + llround(last_ms) : -1;
  }
  free(times);
  return times ? SQUALL_OK : SQ_NO_MEMORY(&r->job);
}

static bool read_angles(const ray_table *t) {
  double *azimuths = values_of(t->azimuth, t->count),
         *elevations = values_of(find_variable(t->group, "elevation"), t->count),
         *nyquists = values_of(find_variable(t->group, "nyquist_velocity"), t->count);
  const bool done = azimuths && elevations && nyquists;
  for (size_t i = 0; done && i < t->count; i++)
    t->rays[i] = (sq_ray){
        0, (float)azimuths[i],
        (float)(elevations[i] > 270 && elevations[i] <= 360 ? elevations[i] - 360 : elevations[i]),
        (float)nyquists[i]};
  free(azimuths);
  free(elevations);
  free(nyquists);
  return done;
}

static double *lengths_of(variable v, size_t count) {
  double *values = values_of(v, count);
  const phrase unit = text_attribute(v, "units");
  const bool km = strcmp(unit.text, "km") == 0 || strncmp(unit.text, "kilomet", 7) == 0;
  for (size_t i = 0; values && km && i < count; i++)
    values[i] *= 1000;
  return values;
}

squall_status read_rays(reply *r, int root, int group, ray_table *t) {
  *t = (ray_table){group, find_variable(group, "azimuth"), find_variable(group, "range"),
                   .count = 0};
  if (t->azimuth.rank != 1 || t->range.rank < 1 ||
      (t->range.rank == 2 && t->range.size[0] > SQ_MOST_SWEEPS))
    return REFUSE(r, "it lacks the azimuths of its rays, or the ranges of its gates");
  t->count = t->azimuth.count;
  t->gates = t->range.size[t->range.rank - 1];
  SQ_TRY(check_size(r, t->count, t->gates));
  t->rays = calloc(t->count + 1, sizeof *t->rays);
  t->ranges_m = lengths_of(t->range, t->range.count);
  t->first_gates_m = lengths_of(find_variable(group, "ray_start_range"), t->count);
  t->spacings_m = lengths_of(find_variable(group, "ray_gate_spacing"), t->count);
  t->gate_counts = values_of(find_variable(group, "ray_n_gates"), t->count);
  t->starts = values_of(find_variable(group, "ray_start_index"), t->count);
  if (!t->rays || !t->ranges_m || !t->first_gates_m || !t->spacings_m || !t->gate_counts ||
      !t->starts || !read_angles(t))
    return SQ_NO_MEMORY(&r->job);
  return read_times(r, root, t);
}

void free_rays(ray_table *t) {
  void *const arrays[] = {t->rays,       t->ranges_m,    t->first_gates_m,
                          t->spacings_m, t->gate_counts, t->starts};
  for (size_t i = 0; i < SQ_COUNT(arrays); i++)
    free(arrays[i]);
}

squall_status find_gates(reply *r, const ray_table *t, size_t index, size_t first,
                         sweep_shape *shape) {
  const double *ranges =
      t->ranges_m + (t->range.rank == 2 && index < t->range.size[0] ? index * t->gates : 0);
  size_t last = t->range.count > 0 ? t->gates - 1 : 0;
  while (last > 0 && isnan(ranges[last]))
    last--;
  if (last == 0)
    return REFUSE(r, "its rays have fewer than two gates");
  shape->first_gate_m = ranges[0];
  shape->spacing_m = (ranges[last] - ranges[0]) / (double)last;
  for (size_t i = 0; i <= last; i++)
    if (!(fabs(ranges[0] + (double)i * shape->spacing_m - ranges[i]) <= shape->spacing_m / 2))
      return REFUSE(r, "its gates are not evenly spaced outwards");
  /* The rays' own ranges count only in a file whose sweeps differ. */
  if (t->spacings_m[first] > 0 && t->spacings_m[0] > 0 &&
      (t->spacings_m[first] != t->spacings_m[0] || t->first_gates_m[first] != t->first_gates_m[0] ||
       !isnan(t->starts[first])) &&
      !isnan(t->first_gates_m[first])) {
    shape->first_gate_m = t->first_gates_m[first];
    shape->spacing_m = t->spacings_m[first];
  }
  return SQUALL_OK;
}
