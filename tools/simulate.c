/* squall simulate. */
#include "command.h"

#include "simulate/extras.h"
#include "squall/sites.h"
#include "squall/time.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
  const char *output;
  int volumes;
  sq_weather_extras extras;
  site_list sites;
  double cells_km[2 * SQ_MOST_SIMULATED_CELLS], cells_m_s[2 * SQ_MOST_SIMULATED_CELLS], delay_s;
  squall_weather weather;
  squall_scan_plan plan;
} request;

/* The first site that is named is the scene's centre, unless that is all of them. */
static const char *add_scanners(const char *text, void *target) {
  request *r = target;
  const char *expected = add_sites(text, &r->sites);
  int all;
  squall_sites(&all);
  if (!expected && !r->weather.centre)
    r->weather.centre = r->sites.count < all ? r->sites.ids[0] : "KTLX";
  return expected;
}

static const char *add_cell(const char *text, void *target) {
  request *r = target;
  if (r->weather.cell_count == SQ_MOST_SIMULATED_CELLS)
    return "given at most 1000 times";
  const size_t at = 2 * (size_t)r->weather.cell_count++;
  double numbers[4];
  if (!read_numbers(text, numbers, 4))
    return parse_pair(text, r->cells_km + at) ? "two numbers such as 12,7, or four with a motion"
                                              : NULL;
  memcpy(r->cells_km + at, numbers, 2 * sizeof *numbers);
  memcpy(r->cells_m_s + at, numbers + 2, 2 * sizeof *numbers);
  return hypot(numbers[2], numbers[3]) <= 200 ? NULL : "a cell that moves at 200 m/s or less";
}

static const char *parse_delay(const char *text, void *target) {
  return read_numbers(text, target, 1) && fabs(*(double *)target) < 1e7 ? NULL
                                                                        : "a number of seconds";
}

/* Real radars are out of step with each other, so these start at scattered times. */
static squall_status write_folder(request *r, squall_job *job) {
  if (mkdir(r->output, 0777) != 0 && errno != EEXIST) {
    snprintf(job->message, sizeof job->message, "%s: cannot write: %s", r->output, strerror(errno));
    return SQUALL_WRITE_FAILED;
  }
  int64_t duration_ms = squall_scan_duration_ms(&r->plan);
  int64_t files = (int64_t)r->sites.count * r->volumes;
  squall_status status = SQUALL_OK;
  job->progress = NULL;
  for (int64_t i = 0; status == SQUALL_OK && i < files; i++) {
    int64_t site = i / r->volumes, offset_ms = site * 618 % 1000 * duration_ms / 1000000 * 1000;
    squall_scan_plan plan = r->plan;
    plan.site = r->sites.ids[site];
    plan.time_ms += offset_ms + i % r->volumes * duration_ms;
    squall_time_text time = squall_time_format(plan.time_ms);
    const char *t = time.text;
    char path[PATH_MAX + 64];
    snprintf(path, sizeof path, "%s/%s%.4s%.2s%.2s_%.2s%.2s%.2s_simulated", r->output, plan.site, t,
             t + 5, t + 8, t + 11, t + 14, t + 17);
    status = show_progress(NULL, "Simulating", (double)i / (double)files)
                 ? sq_simulate(&r->weather, r->extras, &plan, path, job)
                 : SQUALL_CANCELLED;
  }
  return status;
}

static int run(int argc, char **argv) {
  request r = {.volumes = 1, .plan = {.vcp = 212}};
  squall_time_parse("2024-05-06T22:00Z", &r.weather.time_ms);
  r.weather.cells_km = r.cells_km;
  r.extras.cells_m_s = r.cells_m_s;
  choice form = {"bzip2|plain|legacy", 0};
  const option options[] = {
      {"output", "PATH", "a file; a folder, for several sites or volumes", parse_text,
       (void *)&r.output},
      {"site", "ID|all", "may be repeated; the first is the scene's centre (KTLX)", add_scanners,
       &r},
      {"centre", "ID", "another site for the scene's centre", parse_text,
       (void *)&r.weather.centre},
      {"volumes", "N", "in a row, from each site (1)", parse_count, &r.volumes},
      {"time", "T", "of the scene and the first scan (2024-05-06T22:00Z)", parse_time,
       &r.weather.time_ms},
      {"delay", "SECONDS", "start scanning after that time (0)", parse_delay, &r.delay_s},
      {"cell", "EAST,NORTH[,U,V]",
       "a plain cell, in km and m/s, in place of the storms; may be repeated", add_cell, &r},
      {"layer", NULL, "plain stratiform rain, in place of the storms", parse_switch,
       &r.weather.layer},
      {"natural", NULL, "make the storms turbulent, like real ones", parse_switch,
       &r.extras.natural},
      {"updraft", NULL, "give the supercell one, and let its precipitation fall", parse_switch,
       &r.extras.updraft},
      {"motion", "EAST,NORTH", "of the whole scene, in m/s (0,0)", parse_pair,
       r.weather.motion_m_s},
      {"vcp", "N", "212, 215, 35, 21 or 11 (212)", parse_count, &r.plan.vcp},
      {"sails", NULL, "repeat the lowest tilt halfway", parse_switch, &r.plan.sails},
      {"cuts", "N", "end each volume after this many", parse_count, &r.plan.max_cuts},
      {"range", "KM", "shorten the radials (460)", parse_positive, &r.plan.range_km},
      {"format", form.names, "message 31 packed or not, or message 1 (bzip2)", parse_choice,
       &form}};
  session s = {0};
  start_session(&s, &simulate_command, NO_INPUT, options, COUNT(options), argc, argv);
  if (!r.output)
    return usage_error(&simulate_command, "simulate needs -o PATH");
  if (r.sites.count == 0)
    add_scanners("KTLX", &r);
  r.plan.site = r.sites.ids[0];
  r.plan.form = (squall_level2_form)form.chosen;
  r.plan.time_ms = r.weather.time_ms + llround(r.delay_s * 1000);
  stop_on_signals();
  struct stat old;
  bool folder = r.sites.count > 1 || r.volumes > 1 || r.output[strlen(r.output) - 1] == '/' ||
                (stat(r.output, &old) == 0 && S_ISDIR(old.st_mode));
  return finish(&s, folder ? write_folder(&r, &s.job)
                           : sq_simulate(&r.weather, r.extras, &r.plan, r.output, &s.job));
}

const subcommand simulate_command = {
    "simulate", "-o PATH [--site ID]... [--cell EAST,NORTH]...",
    "Scans an analytic scene, by default a supercell and a squall line, and writes Level II files\n"
    "that are marked as simulated.",
    run};
