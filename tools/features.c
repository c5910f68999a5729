/* squall features. */
#include "command.h"

#include "base/base.h"
#include "dataset/cells.h"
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

/* JSON has no NaN, so what is not known is null. */
static json_t *rounded(double value, double per_unit) {
  return isnan(value) ? json_null() : json_real(round(value * per_unit) / per_unit);
}

static json_t *describe_cell(const sq_tracks *tracks, const sq_cell *c) {
  const sq_track *track = &tracks->tracks[c->track - 1];
  return json_pack(
      "{sisssfsfsosososososbsosososososososo}", "track", c->track, "time",
      squall_time_format(c->time_ms).text, "latitude", c->latitude_deg, "longitude",
      c->longitude_deg, "east_m_s", rounded(c->m_s[0], 10), "north_m_s", rounded(c->m_s[1], 10),
      "speed_m_s", rounded(hypot(c->m_s[0], c->m_s[1]), 10), "max_dbz", rounded(c->max_dbz, 10),
      "top_m", rounded(1000 * c->top_km, 0.1), "top_unseen", c->top_unseen, "core_base_m",
      rounded(1000 * c->base_km, 1), "core_top_m", rounded(1000 * c->core_top_km, 1), "volume_km3",
      rounded(c->volume_km3, 1), "vil_kg_m2", rounded(c->vil_kg_m2, 10), "mesh_mm",
      rounded(c->mesh_mm, 10), "rotation_m_s", rounded(c->rotation_m_s, 10), "split_from",
      track->split_from ? json_integer(track->split_from) : json_null(), "merged_into",
      track->merged_into ? json_integer(track->merged_into) : json_null());
}

static void print_number(double value, int width, int digits) {
  if (isnan(value))
    printf("  %*s", width, "?");
  else
    printf("  %*.*f", width, digits, value);
}

static void print_cells(const sq_tracks *tracks) {
  puts(tracks->count
           ? "track  latitude  longitude  from  m/s  dBZ  top km  VIL  MESH  rotation  time"
           : "No cells.");
  for (int number = 1; number <= (int)tracks->count; number++) {
    const sq_track *track = &tracks->tracks[number - 1];
    for (size_t i = 0; i < track->count; i++) {
      const sq_cell *c = sq_cell_of(tracks, number, i);
      printf("%5d  %8.3f  %9.3f", number, c->latitude_deg, c->longitude_deg);
      print_number(sq_comes_from_deg(c), 4, 0);
      print_number(hypot(c->m_s[0], c->m_s[1]), 3, 0);
      print_number(c->max_dbz, 3, 0);
      print_number(c->top_km, 5, 1);
      putchar(c->top_unseen ? '+' : ' ');
      print_number(c->vil_kg_m2, 3, 0);
      print_number(c->mesh_mm, 4, 0);
      print_number(c->rotation_m_s, 8, 0);
      printf("  %s", squall_time_format(c->time_ms).text);
      if (i == 0 && track->split_from)
        printf("  split from %d", track->split_from);
      if (i + 1 == track->count && track->merged_into)
        printf("  merged into %d", track->merged_into);
      putchar('\n');
    }
  }
}

typedef struct {
  bool with_mesocyclones, with_cells;
  squall_mesocyclone *list;
  int count;
  sq_tracks tracks;
} features;

static void print_as_json(const features *f) {
  json_t *top = json_object(), *mesocyclones = json_array(), *cells = json_array();
  for (int i = 0; i < f->count; i++)
    json_array_append_new(mesocyclones, describe(&f->list[i]));
  for (size_t i = 0; i < f->tracks.all.count; i++)
    json_array_append_new(cells, describe_cell(&f->tracks, &f->tracks.all.cells[i]));
  if (f->with_mesocyclones)
    json_object_set(top, "mesocyclones", mesocyclones);
  json_object_set_new(top, "cells", cells);
  print_json(top);
  json_decref(mesocyclones);
  json_decref(top);
}

static squall_status find(session *s, squall_dataset *dataset, const sq_cell_options *options,
                          features *f) {
  const squall_dataset_info info = squall_dataset_describe(dataset);
  if (f->with_mesocyclones) {
    const squall_status status =
        squall_dataset_mesocyclones(dataset, 0, &f->list, &f->count, &s->job);
    if (status != SQUALL_OK && info.store_version > 0)
      SQ_APPEND(s->job.message, " --cells lists its storm cells.");
    SQ_TRY(status);
    if (info.step_count > 1)
      warn("using %s, the first of %d time steps. Choose another with --time. %s",
           squall_time_format(squall_dataset_time(dataset, 0)).text, info.step_count,
           f->with_cells ? "That is for the mesocyclones alone."
                         : "--cells tracks the storm cells through them all.");
  }
  return f->with_cells ? sq_dataset_tracks(dataset, options, &f->tracks, &s->job) : SQUALL_OK;
}

static int run(int argc, char **argv) {
  session s = {0};
  features f = {0};
  bool json = false, only_cells = false;
  sq_cell_options cells = {.mesocyclones = true};
  option options[] = {
      [PRODUCT_OPTIONS] = {"json", NULL, "print JSON, with the ring on each tilt, and the cells",
                           parse_switch, &json},
      {"cells", NULL, "list the storm cells and their tracks instead", parse_switch, &only_cells},
      interval_option(&s)};
  list_product_options(&cells.product, options);
  start_session(&s, &features_command, GRIDS_INPUT, options, COUNT(options), argc, argv);
  f.with_mesocyclones = !only_cells;
  f.with_cells = only_cells || json;
  squall_dataset *dataset;
  squall_status status = squall_dataset_open(s.inputs, s.input_count, &s.dataset, &dataset, &s.job);
  if (status == SQUALL_OK)
    status = find(&s, dataset, &cells, &f);
  squall_dataset_close(dataset);
  clear_progress();
  if (status == SQUALL_OK && json) {
    print_as_json(&f);
  } else if (status == SQUALL_OK && only_cells) {
    print_cells(&f.tracks);
  } else if (status == SQUALL_OK) {
    print_table(f.list, f.count);
  }
  free(f.list);
  sq_tracks_free(&f.tracks);
  return finish(&s, status);
}

const subcommand features_command = {
    "features", "INPUT... [--json] [--cells]",
    "Lists the mesocyclones in radar files, strongest first, each placed at its lowest level.\n"
    "With --cells it lists the storm cells of every time step, track by track.\n"
    "Heights are above sea level. This is no warning product.",
    run};
