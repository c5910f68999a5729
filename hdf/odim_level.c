/* Reads ODIM's attributes, and finds the angles and times of rays from those that a file has. */
#include "odim_level.h"

#include "squall/time.h"

#include <stdio.h>
#include <stdlib.h>

level open_level(const level *above, hid_t parent, const char *name) {
  static const char *const names[TOPICS] = {"what", "where", "how"};
  level l = {above, above ? open_member(parent, name) : H5Oopen(parent, name, H5P_DEFAULT), {0}};
  for (int t = 0; t < TOPICS; t++)
    l.topics[t] = open_member(l.group, names[t]);
  return l;
}

void close_level(const level *l) {
  for (int t = 0; t < TOPICS; t++)
    if (l->topics[t] >= 0)
      H5Oclose(l->topics[t]);
  if (l->group >= 0)
    H5Oclose(l->group);
}

bool numbers_at(const level *l, topic t, const char *name, double *numbers, size_t count) {
  while (l && !attribute_numbers(l->topics[t], name, numbers, count))
    l = l->above;
  return l != NULL;
}

double number_at(const level *l, topic t, const char *name) {
  double number;
  return numbers_at(l, t, name, &number, 1) ? number : NAN;
}

words text_at(const level *l, topic t, const char *name) {
  words found = {""};
  for (; l && !found.text[0]; l = l->above) {
    char *text = attribute_text(l->topics[t], name);
    snprintf(found.text, sizeof found.text, "%s", text ? text : "");
    free(text);
  }
  return found;
}

double time_at(const level *l, const char *prefix) {
  char date[16], time[16], text[32];
  snprintf(date, sizeof date, "%sdate", prefix);
  snprintf(time, sizeof time, "%stime", prefix);
  snprintf(text, sizeof text, "%.9s_%.7s", text_at(l, WHAT, date).text,
           text_at(l, WHAT, time).text);
  int64_t time_ms;
  return squall_time_read(text, &time_ms, &(squall_job){0}) == SQUALL_OK ? (double)time_ms : NAN;
}

/* Version 2.0 writes each ray's start and stop in one text, as "0:1,1:2". */
static bool read_sequence(const level *dataset, const char *name, double *starts, double *stops,
                          size_t count) {
  char *text = attribute_text(dataset->topics[HOW], name), *at = text;
  size_t i = 0;
  for (char *end; at && i < count; i++, at = end + (*end == ',')) {
    starts[i] = stops[i] = strtod(at, &end);
    if (end == at)
      break;
    if (*end == ':')
      stops[i] = strtod(end + 1, &end);
  }
  free(text);
  return i == count;
}

/* Sets `middles` from the start and stop of each ray. There is room for twice as many. */
static bool read_angles(const level *dataset, const char *axis, double *middles, size_t count) {
  char start[16], stop[16], both[16];
  snprintf(start, sizeof start, "start%sA", axis);
  snprintf(stop, sizeof stop, "stop%sA", axis);
  snprintf(both, sizeof both, "%sangles", axis);
  double *stops = middles + count;
  if (!(numbers_at(dataset, HOW, start, middles, count) &&
        numbers_at(dataset, HOW, stop, stops, count)) &&
      !read_sequence(dataset, both, middles, stops, count))
    return numbers_at(dataset, HOW, both, middles, count);
  for (size_t i = 0; i < count; i++)
    middles[i] += remainder(stops[i] - middles[i], 360) / 2;
  return true;
}

/* With two pulse rates, the interval is that of their beat. */
static double nyquist_of(const level *dataset) {
  const level data = open_level(dataset, dataset->group, "data1");
  const double stated = number_at(&data, HOW, "NI"), high = number_at(&data, HOW, "highprf"),
               low = number_at(&data, HOW, "lowprf");
  const double wavelength = number_at(&data, HOW, "wavelength"),
               frequency = number_at(&data, HOW, "frequency");
  close_level(&data);
  /* The wavelength is to be in cm, but some write metres. */
  const double wavelength_m = frequency > 1e8    ? 299792458 / frequency
                              : wavelength > 0.5 ? wavelength / 100
                                                 : wavelength;
  return stated > 0 ? stated
                    : wavelength_m / 4 * (low > 0 && low < high ? high * low / (high - low) : high);
}

static bool read_times(const level *dataset, double start_ms, double *times, size_t count) {
  double *stops = times + count;
  bool sound = (numbers_at(dataset, HOW, "startazT", times, count) &&
                numbers_at(dataset, HOW, "stopazT", stops, count)) ||
               (numbers_at(dataset, HOW, "startT", times, count) &&
                numbers_at(dataset, HOW, "stopT", stops, count));
  for (size_t i = 0; sound && i < count; i++) {
    times[i] = 500 * (times[i] + stops[i]);
    sound = fabs(times[i] - start_ms) < 3600e3;
  }
  return sound;
}

static size_t find_times(const level *dataset, sq_ray *rays, size_t count, double *times) {
  const double stated_ms = time_at(dataset, "start"),
               start_ms = isnan(stated_ms) ? time_at(dataset, "") : stated_ms;
  const double span_ms = time_at(dataset, "end") - start_ms,
               a1gate = number_at(dataset, WHERE, "a1gate");
  size_t first = a1gate >= 0 && a1gate < (double)count ? (size_t)a1gate : 0;
  if (!read_times(dataset, start_ms, times, count))
    for (size_t i = 0; i < count; i++)
      times[(first + i) % count] = start_ms + (span_ms > 0 && span_ms < 3600e3 ? span_ms : 0) *
                                                  ((double)i + 0.5) / (double)count;
  for (size_t i = 0; i < count; i++) {
    rays[i].time_ms = isnan(times[i]) ? -1 : llround(times[i]);
    first = times[i] < times[first] ? i : first;
  }
  return first;
}

size_t find_rays(const level *dataset, bool range_height, sq_ray *rays, size_t count,
                 double *scratch) {
  const double astart = number_at(dataset, HOW, "astart"),
               from = number_at(dataset, WHERE, "startaz"),
               to = number_at(dataset, WHERE, "stopaz");
  const double sector = fmod(to - from + 720, 360);
  /* Some whole turns state the azimuths of their first and last rays here too. */
  const bool is_sector = sector > 2 && sector < 355;
  const double start = is_sector             ? from
                       : fabs(astart) <= 360 ? astart
                                             : 0,
               step = (is_sector ? sector : 360) / (double)count;
  const double azimuth = number_at(dataset, WHERE, "az_angle"),
               elevation = range_height ? NAN : number_at(dataset, WHERE, "elangle");
  const float nyquist = (float)nyquist_of(dataset);
  bool listed = read_angles(dataset, "az", scratch, count);
  for (size_t i = 0; i < count; i++)
    rays[i] = (sq_ray){0,
                       (float)(listed         ? scratch[i]
                               : range_height ? azimuth
                                              : start + ((double)i + 0.5) * step),
                       0, nyquist};
  listed = read_angles(dataset, "el", scratch, count) ||
           (range_height && numbers_at(dataset, WHERE, "angles", scratch, count));
  for (size_t i = 0; i < count; i++)
    rays[i].elevation_deg = (float)(listed && !(fabs(remainder(scratch[i], 360) - elevation) > 2)
                                        ? remainder(scratch[i], 360)
                                        : elevation);
  return find_times(dataset, rays, count, scratch);
}
