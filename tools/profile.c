/* squall profile. */
#include "command.h"
#include "picture.h"

#include "base/base.h"
#include "dataset/winds.h"
#include "figure/hodograph.h"
#include "squall/time.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 800 };

static json_t *describe(const sq_wind_profile *p) {
  json_t *levels = json_array();
  for (const sq_profile_level *l = p->levels; l < p->levels + p->count; l++)
    json_array_append_new(levels, json_pack("{sfsfsfsfsfsf}", "height_m", round(l->height_m),
                                            "east_m_s", round(10 * l->east_m_s) / 10, "north_m_s",
                                            round(10 * l->north_m_s) / 10, "speed_m_s",
                                            round(10 * hypot(l->east_m_s, l->north_m_s)) / 10,
                                            "from_deg", round(sq_wind_from_deg(l)), "rms_m_s",
                                            round(10 * l->rms_m_s) / 10));
  return json_pack("{sssssbso}", "site", p->site.id, "time", squall_time_format(p->time_ms).text,
                   "simulated", p->simulated, "levels", levels);
}

static void print_table(const sq_wind_profile *p, bool knots) {
  printf("%s  %s%s\n", p->site.id, squall_time_format(p->time_ms).text,
         p->simulated ? "  (simulated)" : "");
  if (p->count > 0)
    printf("height m  from  %5s  misfit m/s\n", knots ? "knots" : "m/s");
  else
    puts("Too little echo lies round the radar.");
  for (const sq_profile_level *l = p->levels; l < p->levels + p->count; l++)
    printf("%8.0f  %4.0f  %5.1f  %10.1f\n", l->height_m, sq_wind_from_deg(l),
           hypot(l->east_m_s, l->north_m_s) * (knots ? SQ_KNOTS_PER_M_S : 1), l->rms_m_s);
}

static squall_status draw(session *s, const sq_wind_profile *profile, const char *path,
                          int background, bool knots) {
  const sq_sheet sheet = {{.width = SIDE, .height = SIDE},
                          {SIDE, SIDE},
                          {0, 0},
                          is_light(background),
                          malloc((size_t)4 * SIDE * SIDE)};
  if (!sheet.rgba)
    return out_of_memory(s);
  sq_draw_hodograph(&sheet, profile, knots);
  const squall_status status = write_png(path, sheet.whole, background, sheet.rgba, &s->job);
  free(sheet.rgba);
  return status;
}

static int run(int argc, char **argv) {
  session s = {0};
  bool json = false, knots = false;
  const char *path = NULL;
  choice background = {BACKGROUNDS, 0};
  const option options[] = {
      {"json", NULL, "print JSON, with an entry for each radar", parse_switch, &json},
      {"output", "OUT.png", "draw one radar's hodograph too", parse_text, (void *)&path},
      {"background", background.names, "of the hodograph (dark)", parse_choice, &background},
      {"knots", NULL, "in place of m/s, except in JSON", parse_switch, &knots}};
  start_session(&s, &profile_command, ANALYSES_INPUT, options, COUNT(options), argc, argv);
  if (path && !is_free_for_png(path))
    return failure("%s: this is no PNG picture, and will not be overwritten", path);
  squall_dataset *dataset;
  squall_status status = open_step(&s, &dataset);
  const int sites = status == SQUALL_OK ? squall_dataset_describe(dataset).site_count : 0;
  if (path && sites > 1)
    status = SQ_FAIL(&s.job, SQUALL_BAD_INPUT,
                     "%s: a hodograph shows one radar, and the inputs have %d", path, sites);
  json_t *all = json_array();
  for (int site = 0; status == SQUALL_OK && site < sites; site++) {
    sq_wind_profile profile;
    status = sq_dataset_profile(dataset, 0, site, &profile, &s.job);
    clear_progress();
    if (status == SQUALL_OK && path)
      status = draw(&s, &profile, path, background.chosen, knots);
    if (status == SQUALL_OK)
      json_array_append_new(all, describe(&profile));
    if (status == SQUALL_OK && !json)
      print_table(&profile, knots);
    if (status == SQUALL_BAD_INPUT && sites > 1 && (site + 1 < sites || json_array_size(all) > 0)) {
      warning(NULL, s.job.message);
      status = SQUALL_OK;
    }
  }
  if (status == SQUALL_OK && json)
    print_json(all);
  json_decref(all);
  squall_dataset_close(dataset);
  return finish(&s, status);
}

const subcommand profile_command = {
    "profile", "INPUT... [--json] [-o OUT.png]",
    "Gives the wind over each radar by velocity-azimuth display, as a table and a hodograph.\n"
    "Heights are above sea level.",
    run};
