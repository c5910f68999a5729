/* Plans a volume's cuts, scans them in parallel records, and writes the file. */
#include "simulate/scanner.h"

#include "geo/geodesy.h"
#include "reader/catalog.h"
#include "reader/sites/sites.h"
#include "squall/dataset.h"
#include "squall/output.h"

#include <bzlib.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { RECORD_RADIALS = 120, MAX_RECORDS = 1 + SQ_MAX_CUTS * 6 };

static const struct {
  int vcp, split_tilts, turn_s;
  double tilts_deg[16]; /* ends at a 0 */
} patterns[] = {
    {212, 3, 16, {0.5, 0.9, 1.3, 1.8, 2.4, 3.1, 4, 5.1, 6.4, 8, 10, 12.5, 15.6, 19.5}},
    {215, 3, 20, {0.5, 0.9, 1.3, 1.8, 2.4, 3.1, 4, 5.1, 6.4, 8, 10, 12, 14, 16.7, 19.5}},
    {35, 3, 35, {0.5, 0.9, 1.3, 1.8, 2.4, 3.1, 4, 5.1, 6.4}},
    {21, 2, 31, {0.5, 1.45, 2.4, 3.35, 4.3, 6, 9.9, 14.6, 19.5}},
    {11, 2, 18, {0.5, 1.45, 2.4, 3.35, 4.3, 5.25, 6.2, 7.5, 8.7, 10, 12, 14, 16.7, 19.5}}};

static void add_tilt(sq_pattern *pattern, double elevation_deg, bool split, int64_t turn_ms) {
  for (int half = 0; half <= split; half++) {
    squall_sweep_kind kind = split ? (squall_sweep_kind)half : SQUALL_SWEEP_COMBINED;
    pattern->cuts[pattern->cut_count] =
        (sq_cut_plan){elevation_deg, kind, split && !pattern->legacy ? 720 : 360,
                      pattern->cuts->start_ms + pattern->cut_count * turn_ms, turn_ms};
    pattern->cut_count++;
  }
}

/* Has no cuts if the pattern is unknown. */
static sq_pattern plan_cuts(const squall_scan_plan *plan) {
  sq_pattern pattern = {.vcp = plan->vcp,
                        .legacy = plan->form == SQUALL_LEGACY,
                        .cuts = {{.start_ms = plan->time_ms}}};
  for (size_t p = 0; p < SQ_COUNT(patterns); p++)
    for (int i = 0; patterns[p].vcp == plan->vcp && patterns[p].tilts_deg[i] > 0; i++) {
      int64_t turn_ms = 1000L * patterns[p].turn_s;
      add_tilt(&pattern, patterns[p].tilts_deg[i], i < patterns[p].split_tilts, turn_ms);
      if (plan->sails && i == 5)
        add_tilt(&pattern, patterns[p].tilts_deg[0], true, turn_ms);
    }
  if (plan->max_cuts > 0)
    pattern.cut_count = SQ_MIN(pattern.cut_count, plan->max_cuts);
  return pattern;
}

int64_t squall_scan_duration_ms(const squall_scan_plan *plan) {
  sq_pattern pattern = plan_cuts(plan);
  return pattern.cut_count * pattern.cuts->duration_ms;
}

typedef struct {
  int cut, first_radial; /* cut -1 is the metadata */
  sq_buffer bytes;
} record;

typedef struct {
  sq_simulation simulation;
  bool compress;
  record records[MAX_RECORDS];
} writing;

static bool compress(sq_buffer *bytes, bool last) {
  unsigned size = (unsigned)(bytes->size + bytes->size / 50 + 600);
  uint8_t *packed = malloc(4 + (size_t)size);
  if (!packed || BZ2_bzBuffToBuffCompress((char *)packed + 4, &size, (char *)bytes->data,
                                          (unsigned)bytes->size, 9, 0, 0) != BZ_OK) {
    free(packed);
    return false;
  }
  uint32_t control = __builtin_bswap32(last ? -size : size);
  memcpy(packed, &control, sizeof control);
  free(bytes->data);
  *bytes = (sq_buffer){packed, 4 + (size_t)size, 0};
  return true;
}

static squall_status record_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  writing *w = context;
  const sq_pattern *pattern = w->simulation.pattern;
  record *r = &w->records[item];
  sq_scanner *scanner = malloc(sizeof *scanner);
  r->bytes.data = calloc(RECORD_RADIALS, SQ_LONGEST_RADIAL);
  bool done = scanner && r->bytes.data, last = false;
  if (done && r->cut < 0) {
    sq_write_metadata(pattern, r->bytes.data);
    r->bytes.size = SQ_METADATA_BYTES;
  } else if (done) {
    sq_scanner_aim(&w->simulation, r->cut, scanner);
    for (int i = r->first_radial; i < r->first_radial + RECORD_RADIALS; i++) {
      sq_written_radial radial = sq_scanner_measure(&w->simulation, scanner, i);
      r->bytes.size += sq_write_radial(pattern, &radial, r->bytes.data + r->bytes.size);
      last = r->cut + 1 == pattern->cut_count && i + 1 == pattern->cuts[r->cut].radial_count;
    }
  }
  free(scanner);
  return done && (!w->compress || compress(&r->bytes, last)) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

static squall_status write_records(const writing *w, size_t count, const char *path,
                                   squall_job *job) {
  size_t size = SQ_VOLUME_HEADER_BYTES;
  for (size_t i = 0; i < count; i++)
    size += w->records[i].bytes.size;
  uint8_t *file = calloc(size, 1), *at = file + (file ? SQ_VOLUME_HEADER_BYTES : 0);
  if (!file)
    return SQ_NO_MEMORY(job);
  sq_write_volume_header(w->simulation.pattern, file);
  for (size_t i = 0; i < count; i++)
    at = sq_put(at, w->records[i].bytes.data, w->records[i].bytes.size);
  squall_status status = squall_write_file(path, file, size, job);
  free(file);
  return status;
}

static squall_status check(const squall_weather *weather, const squall_scan_plan *plan,
                           squall_job *job) {
  bool sound = weather->cell_count >= 0 && weather->cell_count <= SQ_MOST_SIMULATED_CELLS;
  for (int i = 0; sound && i < 2 * weather->cell_count; i++)
    sound = fabs(weather->cells_km[i]) <= 20000;
  if (!sound)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there can be up to %d cells, within 20000 km",
                   SQ_MOST_SIMULATED_CELLS);
  if (!(hypot(weather->motion_m_s[0], weather->motion_m_s[1]) <= 200))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the motion must be 200 m/s or less");
  if (plan->time_ms < 0 || plan->time_ms > 65533L * SQ_DAY_MS ||
      fabs((double)plan->time_ms - (double)weather->time_ms) > 30.0 * SQ_DAY_MS)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "a scan must be from 1970 to 2148, and within 30 days of the scene's time");
  if (squall_scan_duration_ms(plan) == 0)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the simulator knows VCP 212, 215, 35, 21 and 11, not %d", plan->vcp);
  return SQUALL_OK;
}

/* Whether nothing would be lost but earlier output of the simulator. */
static bool may_replace(const char *path) {
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
    return true;
  squall_catalog *catalog;
  if (squall_is_store(path) ||
      squall_catalog_open(&path, 1, NULL, &catalog, &(squall_job){0}) != SQUALL_OK)
    return false;
  bool simulated = catalog->inputs.count == 1; /* and so no archive */
  for (size_t i = 0; i < catalog->entry_count; i++)
    simulated &= catalog->entries[i].part.simulated;
  squall_catalog_close(catalog);
  return simulated;
}

squall_status squall_simulate(const squall_weather *weather, const squall_scan_plan *plan,
                              const char *path, squall_job *job) {
  return sq_simulate(weather, (sq_weather_extras){0}, plan, path, job);
}

squall_status sq_simulate(const squall_weather *weather, sq_weather_extras extras,
                          const squall_scan_plan *plan, const char *path, squall_job *job) {
  const squall_site *site, *centre;
  SQ_TRY(sq_require_site(plan->site, &site, job));
  SQ_TRY(sq_require_site(weather->centre, &centre, job));
  SQ_TRY(check(weather, plan, job));
  if (!may_replace(path))
    return SQ_FAIL(job, SQUALL_WRITE_FAILED,
                   "%s: this is no simulated volume, and it will not be overwritten", path);
  sq_pattern pattern = plan_cuts(plan);
  pattern.site = *site;
  writing w = {{weather,
                &pattern,
                {centre->latitude_deg, centre->longitude_deg},
                plan->range_km > 0 ? plan->range_km * 1000 : SQ_MAX_RANGE_M,
                extras},
               plan->form == SQUALL_RECORDS,
               {{.cut = -1}}};
  size_t count = 1;
  for (int cut = 0; cut < pattern.cut_count; cut++)
    for (int first = 0; first < pattern.cuts[cut].radial_count; first += RECORD_RADIALS)
      w.records[count++] = (record){.cut = cut, .first_radial = first};
  squall_status status = sq_parallel(job, "Simulating", count, record_task, &w);
  if (status == SQUALL_OK)
    status = write_records(&w, count, path, job);
  for (size_t i = 0; i < count; i++)
    free(w.records[i].bytes.data);
  return status;
}
