/* A file through its wrappers, records and messages, and on into cones and a gridded block. */
#include "fuzz.h"

#include "mosaic/advect.h"
#include "mosaic/cpu.h"
#include "squall/catalog.h"

/* Matches a scan with itself, five minutes on, and advects it by a storm's speed. */
static sq_radar *advect(const squall_volume *volume, sq_advection advection, squall_job *job) {
  static sq_motion motion;
  squall_volume later = *volume;
  later.info.time_ms += 300000;
  sq_matches matches;
  MUST(sq_match_scans((const squall_volume *[]){volume, &later}, 0, &matches, job) == SQUALL_OK);
  free(matches.matches);
  sq_motion_from_vector(&volume->info.site, advection.storm_motion_m_s, &motion);
  advection.motion = &motion;
  sq_radar *moved;
  MUST(sq_advect(&advection, &moved, job) == SQUALL_OK);
  return moved;
}

static void grid(const squall_volume *volume, squall_field field, bool align) {
  static uint16_t codes[SQ_BRICK_VOXELS];
  squall_job job = {.threads = 1};
  sq_tilt_set tilt_set;
  sq_radar *radar;
  sq_history history = {0};
  sq_alignment when = {align, volume->info.time_ms + 100, 900000};
  MUST(sq_tilt_set_build(&volume, 1, field, when, &tilt_set, &history, &job) == SQUALL_OK);
  MUST(sq_radar_create(&tilt_set, &radar, &job) == SQUALL_OK);
  if (radar->tilt_set.tilt_count > 0)
    sq_radar_destroy(
        advect(volume, (sq_advection){field, radar, &history, NULL, (double[]){70, -60}}, &job));
  sq_history_free(&history);
  double xy[2];
  sq_mercator((sq_place){volume->info.site.latitude_deg, volume->info.site.longitude_deg}, xy);
  sq_grid earth = sq_earth_grid(&(squall_map){0, 0});
  sq_address tile = {2, {(int)fmin(xy[0] * 1024, 1023), (int)(xy[1] * 1024), 0}};
  sq_block block = sq_block_under(&earth, tile, 2, codes);
  sq_radar_view view = sq_radar_view_of(&(squall_map){0, 0}, radar, 2, &block);
  int top;
  MUST(sq_fill_columns(&view, 1, (squall_merge)(field % 3), &block, &top, &job) == SQUALL_OK);
  sq_radar_destroy(radar);
}

static void use(const squall_volume *volume, size_t choice) {
  squall_job job = {.threads = 1};
  squall_volume_info info = squall_volume_describe(volume);
  MUST(info.sweep_count > 0);
  for (int sweep = 0; sweep < info.sweep_count; sweep++)
    for (squall_field field = 0; field < SQUALL_FIELD_COUNT; field++)
      MUST(squall_sweep_summarise(volume, sweep, field).valid >= 0);
  if (!info.fields || isnan(info.site.latitude_deg))
    return;
  squall_field field = (squall_field)(choice % SQUALL_FIELD_COUNT);
  while (!(info.fields & 1U << field))
    field = (field + 1) % SQUALL_FIELD_COUNT;
  grid(volume, field, choice % 2);
  squall_cone cone;
  squall_sweep_cone(volume, 0, info.fields, &(squall_map){40, -90}, 1, &cone, &job);
  free(cone.points);
  for (int i = 0; i < SQUALL_FIELD_COUNT; i++)
    free(cone.values[i]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *path = scratch_file(data, size);
  squall_job job = {.threads = 1};
  squall_catalog *catalog;
  if (squall_catalog_open(&path, 1, "KLOT", &catalog, &job) != SQUALL_OK)
    MUST(strstr(job.message, path));
  for (int scan = 0; catalog && scan < SQ_MIN(squall_catalog_count(catalog), 3); scan++) {
    squall_volume *volume;
    if (squall_catalog_read(catalog, scan, SQUALL_ALL_FIELDS, &volume, &job) == SQUALL_OK)
      use(volume, size + data[size - 1]);
    else
      MUST(strstr(job.message, path));
    squall_volume_destroy(volume);
  }
  squall_catalog_close(catalog);
  unlink(path);
  return 0;
}
