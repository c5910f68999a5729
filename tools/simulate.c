/* squall simulate. */
#include "command.h"

#include "simulate/natural.h"
#include "squall/sites.h"
#include "squall/time.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_LISTED = 1000 };

typedef struct {
  const char *output;
  int volumes;
  bool natural;
  site_list sites;
  double cells_km[2 * MAX_LISTED], delay_s;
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
  return r->weather.cell_count == MAX_LISTED
             ? "given at most 1000 times"
             : parse_pair(text, r->cells_km + 2 * (size_t)r->weather.cell_count++);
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
                 ? sq_simulate(&r->weather, r->natural, &plan, path, job)
                 : SQUALL_CANCELLED;
  }
  return status;
}

static int run(int argc, char **argv) {
  request r = {.volumes = 1, .plan = {.vcp = 212}};
  squall_time_parse("2024-05-06T22:00Z", &r.weather.time_ms);
  r.weather.cells_km = r.cells_km;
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
      {"cell", "EAST,NORTH", "a plain cell, in km, in place of the storms; may be repeated",
       add_cell, &r},
      {"layer", NULL, "plain stratiform rain, in place of the storms", parse_switch,
       &r.weather.layer},
      {"natural", NULL, "make the storms turbulent, like real ones", parse_switch, &r.natural},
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
                           : sq_simulate(&r.weather, r.natural, &r.plan, r.output, &s.job));
}

const subcommand simulate_command = {
    "simulate", "-o PATH [--site ID]... [--cell EAST,NORTH]...",
    "Scans an analytic scene, by default a supercell and a squall line, and writes Level II files\n"
    "that are marked as simulated.",
    run};
