/* Holds the table of formats. It groups the parts that the inputs hold into scans, and says what
 * was left out. */
#include "reader/catalog.h"

#include "reader/hdf/formats.h"
#include "reader/level2/level2.h"
#include "reader/site_names.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

const sq_format *const sq_known_formats[] = {&sq_odim_format, &sq_cfradial_format,
                                             &sq_level2_format, NULL};

enum { MAX_LISTED_PROBLEMS = 10, MAX_LISTED_NAMES = 3 };

/* Of two copies, the one that reaches farther comes first. */
static int compare_entries(const void *left, const void *right) {
  const sq_entry *a = left, *b = right;
  int order = strcmp(a->site.id, b->site.id);
  order = order ? order : SQ_ORDER(a->part.first_ms, b->part.first_ms);
  order = order ? order : SQ_ORDER(a->part.first_cut, b->part.first_cut);
  order = order ? order : SQ_ORDER(b->part.last_ms, a->part.last_ms);
  order = order ? order : SQ_ORDER(a->piece, b->piece);
  return order ? order : SQ_ORDER(a->order, b->order);
}

static bool are_of_one_radar(const sq_entry *a, const sq_entry *b) {
  return strcmp(a->site.id, b->site.id) == 0 && a->format == b->format;
}

squall_status sq_group_entries(squall_catalog *catalog, squall_job *job) {
  sq_entry *entries = catalog->entries, *end = entries + catalog->entry_count;
  catalog->scans = malloc((catalog->entry_count + 1) * sizeof *catalog->scans);
  if (!catalog->scans)
    return SQ_NO_MEMORY(job);
  qsort(entries, catalog->entry_count, sizeof *entries, compare_entries);
  for (sq_entry *first = entries, *next = first; first < end; first = next) {
    while (next < end && are_of_one_radar(first, next))
      next++;
    if (first->format->mark_volumes)
      first->format->mark_volumes(first, (size_t)(next - first));
  }
  sq_scan *last = NULL;
  for (const sq_entry *e = entries; e < end; e++) {
    if (last && are_of_one_radar(last->entries, e) && e->format->join(&last->whole, &e->part)) {
      last->count++;
    } else {
      last = &catalog->scans[catalog->scan_count++];
      *last = (sq_scan){e, 1, e->part, &catalog->choices};
    }
    for (size_t i = 0; i < e->variables.count; i++)
      if (catalog->variables.count < SQ_MOST_VARIABLES &&
          !sq_add_variable(&catalog->variables, &e->variables.items[i]))
        return SQ_NO_MEMORY(job);
  }
  return SQUALL_OK;
}

static squall_status group(squall_catalog *catalog, const sq_site_hint *hint, squall_job *job) {
  size_t count = 0;
  for (size_t i = 0; i < catalog->probes.count; i++)
    count += catalog->probes.items[i].part_count;
  catalog->entries = malloc((count + 1) * sizeof *catalog->entries);
  if (!catalog->entries)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < catalog->probes.count; i++)
    for (size_t k = 0; k < catalog->probes.items[i].part_count; k++) {
      sq_entry *entry = &catalog->entries[catalog->entry_count++];
      const sq_probe *probe = &catalog->probes.items[i];
      *entry =
          (sq_entry){probe->format, i, k, .part = probe->parts[k], .variables = probe->variables};
      entry->site = sq_locate(&entry->part.site, entry->part.first_ms,
                              catalog->inputs.pieces[i].name, hint, &entry->stated_height_m);
    }
  SQ_TRY(sq_name_sites(catalog->entries, catalog->entry_count, job));
  return sq_group_entries(catalog, job);
}

static const char *cause_of(const sq_piece *piece, const sq_probe *probe) {
  return piece->problem                 ? piece->problem
         : probe->kind == SQ_NO_RADIALS ? "the file holds no radials"
         : probe->kind == SQ_IS_ARCHIVE ? "the archive holds no files"
                                        : probe->what;
}

/* Names the file that came nearest to being radar data. */
static squall_status explain_nothing(const sq_inputs *inputs, const sq_probe *items,
                                     squall_job *job) {
  size_t best = 0, files = 0;
  int best_rank = -1;
  for (size_t i = 0; i < inputs->count; i++) {
    sq_piece_kind v = items[i].kind;
    int rank = inputs->pieces[i].problem ? 3 : v == SQ_NO_RADIALS ? 2 : v != SQ_IS_ARCHIVE;
    files += v != SQ_IS_ARCHIVE;
    best = rank > best_rank ? i : best;
    best_rank = SQ_MAX(rank, best_rank);
  }
  const sq_piece *piece = &inputs->pieces[best];
  const char *cause = cause_of(piece, &items[best]);
  if (files > 1)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "none of the %zu files holds radar data. %s: %s", files,
                   piece->name, cause);
  return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: %s", piece->name, cause);
}

/* Returns whether a file without radials is the header of a volume whose radials are in other
 * files, which have no header. A real-time feed sends volumes so. */
static bool opens_chunks(const squall_catalog *catalog, const sq_probe *probe) {
  for (size_t i = 0; probe->kind == SQ_NO_RADIALS && i < catalog->entry_count; i++)
    if (!catalog->entries[i].part.site.header_id[0] &&
        strcmp(catalog->entries[i].site.id, probe->header_id) == 0)
      return true;
  return false;
}

static void report_left_out(const squall_catalog *catalog, squall_job *job) {
  size_t problems = 0, skipped = 0;
  char names[sizeof job->message] = "";
  for (size_t i = 0; i < catalog->inputs.count; i++) {
    const sq_piece *piece = &catalog->inputs.pieces[i];
    const sq_probe *probe = &catalog->probes.items[i];
    if (piece->problem || probe->failed_download) {
      if (++problems <= MAX_LISTED_PROBLEMS)
        sq_warn(job, "%s: %s.%s", piece->name, cause_of(piece, probe),
                probe->kind == SQ_IS_ARCHIVE ? "" : " It is left out.");
    } else if (probe->kind != SQ_RADIALS && probe->kind != SQ_IS_ARCHIVE &&
               !opens_chunks(catalog, probe) && ++skipped <= MAX_LISTED_NAMES) {
      size_t used = strlen(names);
      snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", piece->name);
    }
  }
  if (problems > MAX_LISTED_PROBLEMS)
    sq_warn(job, "%zu more files cannot be read.", problems - MAX_LISTED_PROBLEMS);
  if (skipped > 0)
    sq_warn(job, "skipped %zu %s no radar data: %s%s", skipped,
            skipped == 1 ? "file that holds" : "files that hold", names,
            skipped > MAX_LISTED_NAMES ? ", ..." : "");
}

/* Gives one note for each radar. */
static void report_heights(const squall_catalog *catalog, squall_job *job) {
  const char *noted = "";
  for (const sq_entry *e = catalog->entries; e < catalog->entries + catalog->entry_count; e++)
    if (!isnan(e->stated_height_m) && strcmp(e->site.id, noted) != 0) {
      sq_warn(job,
              SQUALL_NOTE
              "%s: it states an antenna height of %.0f m. The site table's %.0f m for %s is used.",
              catalog->inputs.pieces[e->piece].name, e->stated_height_m, e->site.height_m,
              e->site.id);
      noted = e->site.id;
    }
}

static squall_status fill(squall_catalog *catalog, sq_formats formats, const char *const *paths,
                          int path_count, const sq_site_hint *hint, const squall_catalog *earlier,
                          squall_job *job) {
  for (int i = 0; i < path_count; i++)
    SQ_TRY(sq_inputs_add_path(&catalog->inputs, paths[i], job));
  SQ_TRY(sq_probe_inputs(formats, &catalog->inputs, earlier ? &earlier->probes : NULL,
                         &catalog->probes, job));
  if (catalog->probes.count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the folder holds no files", paths[0]);
  SQ_TRY(group(catalog, hint, job));
  if (catalog->scan_count == 0)
    return explain_nothing(&catalog->inputs, catalog->probes.items, job);
  report_left_out(catalog, job);
  report_heights(catalog, job);
  sq_probes_sort(&catalog->probes);
  return SQUALL_OK;
}

squall_status sq_catalog_open(sq_formats formats, const char *const *paths, int path_count,
                              const char *site, const squall_catalog *earlier,
                              squall_catalog **catalog, squall_job *job) {
  *catalog = NULL;
  if (path_count < 1)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "no file was given");
  sq_site_hint hint;
  SQ_TRY(sq_parse_site_hint(site, &hint, job));
  squall_catalog *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  squall_status status = fill(made, formats, paths, path_count, &hint, earlier, job);
  if (status == SQUALL_OK)
    *catalog = made;
  else
    squall_catalog_close(made);
  return status;
}

squall_status squall_catalog_open(const char *const *paths, int path_count, const char *site,
                                  squall_catalog **catalog, squall_job *job) {
  return sq_catalog_open(sq_known_formats, paths, path_count, site, NULL, catalog, job);
}

squall_status sq_catalog_follow(const char *folder, const char *site, const squall_catalog *earlier,
                                squall_catalog **catalog, squall_job *job) {
  SQ_TRY(sq_catalog_open(sq_known_formats, &folder, 1, site, earlier, catalog, job));
  (*catalog)->inputs.growing = true;
  return SQUALL_OK;
}

static int by_start(const void *left, const void *right) {
  const sq_entry *a = left, *b = right;
  const int order = strcmp(a->site.id, b->site.id);
  return order ? order : SQ_ORDER(a->part.first_ms, b->part.first_ms);
}

bool sq_catalog_has(const squall_catalog *catalog, const char *site, int64_t time_ms) {
  sq_entry wanted = {.part.first_ms = time_ms};
  snprintf(wanted.site.id, sizeof wanted.site.id, "%s", site);
  return bsearch(&wanted, catalog->entries, catalog->entry_count, sizeof wanted, by_start) != NULL;
}

void squall_catalog_close(squall_catalog *catalog) {
  if (!catalog)
    return;
  sq_inputs_free(&catalog->inputs);
  sq_probes_free(&catalog->probes);
  for (size_t i = 0; i < catalog->volume_count; i++)
    squall_volume_destroy(catalog->volumes[i]);
  free((void *)catalog->volumes);
  free(catalog->variables.items);
  free(catalog->entries);
  free(catalog->scans);
  free(catalog);
}

int squall_catalog_count(const squall_catalog *catalog) {
  return (int)catalog->scan_count;
}

squall_scan_info squall_catalog_scan(const squall_catalog *catalog, int scan) {
  const sq_entry *first = catalog->scans[scan].entries;
  squall_fields fields = first->part.fields;
  for (squall_field field = 0; first->variables.count > 0 && field < SQUALL_FIELD_COUNT; field++)
    fields |= (squall_fields)(sq_variable_for(&catalog->scans[scan], field) != NULL) << field;
  const bool derives =
      !first->format->in_container || (fields & 1U << SQUALL_VELOCITY && !first->part.range_height);
  return (squall_scan_info){.name = catalog->inputs.pieces[first->piece].name,
                            .site = first->site,
                            .time_ms = first->part.first_ms,
                            .fields = fields | (derives ? SQUALL_DERIVED_FIELDS : 0)};
}
