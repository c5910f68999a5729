/* squall features. */
#include "command.h"

#include "squall/time.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static json_t *describe_ring(const squall_ring *r) {
  return json_pack("{sfsfsfsfsfsf}", "latitude", r->latitude_deg, "longitude", r->longitude_deg,
                   "height_m", round(r->height_m), "diameter_m", round(r->diameter_m),
                   "rotation_m_s", r->rotation_m_s, "shear_per_s",
                   round(1e4 * r->shear_per_s) / 1e4);
}

static json_t *describe(const squall_mesocyclone *m) {
  const squall_ring *base = m->rings, *top = &m->rings[m->ring_count - 1],
                    *strongest = &m->rings[m->strongest];
  json_t *rings = json_array();
  for (const squall_ring *ring = base; ring <= top; ring++)
    json_array_append_new(rings, describe_ring(ring));
  return json_pack("{sfsfsssssfsfsfsfso}", "latitude", base->latitude_deg, "longitude",
                   base->longitude_deg, "site", m->site.id, "time",
                   squall_time_format(m->time_ms).text, "base_m", round(base->height_m), "top_m",
                   round(top->height_m), "diameter_m", round(strongest->diameter_m), "rotation_m_s",
                   strongest->rotation_m_s, "rings", rings);
}

static void print_table(const squall_mesocyclone *list, int count) {
  puts(count ? "site  latitude  longitude  base km  top km  diameter km  rotation m/s  time"
             : "No mesocyclones.");
  for (const squall_mesocyclone *m = list; m < list + count; m++)
    printf("%-4s  %8.3f  %9.3f  %7.1f  %6.1f  %11.1f  %12.1f  %s\n", m->site.id,
           m->rings->latitude_deg, m->rings->longitude_deg, m->rings->height_m / 1000,
           m->rings[m->ring_count - 1].height_m / 1000, m->rings[m->strongest].diameter_m / 1000,
           m->rings[m->strongest].rotation_m_s, squall_time_format(m->time_ms).text);
}

static int run(int argc, char **argv) {
  session s = {0};
  bool json = false;
  const option options[] = {
      {"json", NULL, "print JSON, with the ring on each tilt", parse_switch, &json}};
  start_session(&s, &features_command, ANALYSES_INPUT, options, COUNT(options), argc, argv);
  squall_dataset *dataset;
  squall_mesocyclone *list = NULL;
  int count = 0;
  squall_status status = open_step(&s, &dataset);
  if (status == SQUALL_OK)
    status = squall_dataset_mesocyclones(dataset, 0, &list, &count, &s.job);
  squall_dataset_close(dataset);
  clear_progress();
  if (status == SQUALL_OK && json) {
    json_t *all = json_array(), *top = json_pack("{so}", "mesocyclones", all);
    for (int i = 0; i < count; i++)
      json_array_append_new(all, describe(&list[i]));
    print_json(top);
    json_decref(top);
  } else if (status == SQUALL_OK) {
    print_table(list, count);
  }
  free(list);
  return finish(&s, status);
}

const subcommand features_command = {
    "features", "INPUT... [--json]",
    "Lists the mesocyclones in radar files, strongest first, each placed at its lowest level.\n"
    "Heights are above sea level. This is no warning product.",
    run};
