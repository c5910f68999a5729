/* Groups the parts that the inputs hold into scans, and says what was left out. */
#include "reader/catalog.h"

#include "reader/sites/locate.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_LISTED_PROBLEMS = 10, MAX_LISTED_NAMES = 3 };

/* Of two copies, the one that reaches farther comes first. */
static int compare_entries(const void *left, const void *right) {
  const sq_entry *a = left, *b = right;
  const sq_span *x = &a->part.span, *y = &b->part.span;
  int order = strcmp(a->site.id, b->site.id);
  order = order ? order : SQ_ORDER(x->first.time_ms, y->first.time_ms);
  order = order ? order : SQ_ORDER(x->first.cut, y->first.cut);
  order = order ? order : SQ_ORDER(y->last.time_ms, x->last.time_ms);
  order = order ? order : SQ_ORDER(a->piece, b->piece);
  return order ? order : SQ_ORDER(a->part.start, b->part.start);
}

static squall_status group(squall_catalog *catalog, const sq_site_hint *hint, squall_job *job) {
  size_t count = 0;
  for (size_t i = 0; i < catalog->survey.count; i++)
    count += catalog->survey.findings[i].part_count;
  catalog->entries = malloc((count + 1) * sizeof *catalog->entries);
  catalog->scans = malloc((count + 1) * sizeof *catalog->scans);
  if (!catalog->entries || !catalog->scans)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < catalog->survey.count; i++)
    for (size_t k = 0; k < catalog->survey.findings[i].part_count; k++) {
      sq_entry *entry = &catalog->entries[catalog->entry_count++];
      *entry = (sq_entry){.piece = i, .part = catalog->survey.findings[i].parts[k]};
      entry->site =
          sq_locate(&entry->part, catalog->inputs.pieces[i].name, hint, &entry->stated_height_m);
    }
  qsort(catalog->entries, catalog->entry_count, sizeof *catalog->entries, compare_entries);
  sq_scan *last = NULL;
  for (const sq_entry *e = catalog->entries; e < catalog->entries + catalog->entry_count; e++)
    if (last && strcmp(last->entries->site.id, e->site.id) == 0 &&
        sq_span_continues(&last->span, &e->part.span)) {
      sq_span_append(&last->span, &e->part.span);
      last->count++;
    } else {
      last = &catalog->scans[catalog->scan_count++];
      *last = (sq_scan){e, 1, e->part.span};
    }
  return SQUALL_OK;
}

static const char *cause_of(const sq_piece *piece, const sq_finding *found) {
  return piece->problem                    ? piece->problem
         : found->verdict == SQ_NO_RADIALS ? "the file holds no radials"
         : found->verdict == SQ_IS_ARCHIVE ? "the archive holds no files"
                                           : found->what;
}

/* Names the file that came nearest to being radar data. */
static squall_status explain_nothing(const sq_inputs *inputs, const sq_finding *findings,
                                     squall_job *job) {
  size_t best = 0, files = 0;
  int best_rank = -1;
  for (size_t i = 0; i < inputs->count; i++) {
    sq_verdict v = findings[i].verdict;
    int rank = inputs->pieces[i].problem ? 3 : v == SQ_NO_RADIALS ? 2 : v != SQ_IS_ARCHIVE;
    files += v != SQ_IS_ARCHIVE;
    best = rank > best_rank ? i : best;
    best_rank = SQ_MAX(rank, best_rank);
  }
  const sq_piece *piece = &inputs->pieces[best];
  const char *cause = cause_of(piece, &findings[best]);
  if (files > 1)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "none of the %zu files holds radar data. %s: %s", files,
                   piece->name, cause);
  return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: %s", piece->name, cause);
}

/* The S chunk that opens a real-time set holds only metadata. The others have no volume header. */
static bool opens_chunks(const squall_catalog *catalog, const sq_finding *found) {
  for (size_t i = 0; found->verdict == SQ_NO_RADIALS && i < catalog->entry_count; i++)
    if (!catalog->entries[i].part.header_id[0] &&
        strcmp(catalog->entries[i].site.id, found->header_id) == 0)
      return true;
  return false;
}

static void report_left_out(const squall_catalog *catalog, squall_job *job) {
  size_t problems = 0, skipped = 0;
  char names[sizeof job->message] = "";
  for (size_t i = 0; i < catalog->inputs.count; i++) {
    const sq_piece *piece = &catalog->inputs.pieces[i];
    const sq_finding *found = &catalog->survey.findings[i];
    if (piece->problem || found->failed_download) {
      if (++problems <= MAX_LISTED_PROBLEMS)
        sq_warn(job, "%s: %s.%s", piece->name, cause_of(piece, found),
                found->verdict == SQ_IS_ARCHIVE ? "" : " It is left out.");
    } else if (found->verdict != SQ_RADIALS && found->verdict != SQ_IS_ARCHIVE &&
               !opens_chunks(catalog, found) && ++skipped <= MAX_LISTED_NAMES) {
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

static squall_status fill(squall_catalog *catalog, const char *const *paths, int path_count,
                          const sq_site_hint *hint, const squall_catalog *earlier,
                          squall_job *job) {
  for (int i = 0; i < path_count; i++)
    SQ_TRY(sq_inputs_add_path(&catalog->inputs, paths[i], job));
  SQ_TRY(
      sq_survey_inputs(&catalog->inputs, earlier ? &earlier->survey : NULL, &catalog->survey, job));
  if (catalog->survey.count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the folder holds no files", paths[0]);
  SQ_TRY(group(catalog, hint, job));
  if (catalog->scan_count == 0)
    return explain_nothing(&catalog->inputs, catalog->survey.findings, job);
  report_left_out(catalog, job);
  report_heights(catalog, job);
  sq_survey_sort(&catalog->survey);
  return SQUALL_OK;
}

static squall_status open_catalog(const char *const *paths, int path_count, const char *site,
                                  const squall_catalog *earlier, squall_catalog **catalog,
                                  squall_job *job) {
  *catalog = NULL;
  if (path_count < 1)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "no file was given");
  sq_site_hint hint;
  SQ_TRY(sq_parse_site_hint(site, &hint, job));
  squall_catalog *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  squall_status status = fill(made, paths, path_count, &hint, earlier, job);
  if (status == SQUALL_OK)
    *catalog = made;
  else
    squall_catalog_close(made);
  return status;
}

squall_status squall_catalog_open(const char *const *paths, int path_count, const char *site,
                                  squall_catalog **catalog, squall_job *job) {
  return open_catalog(paths, path_count, site, NULL, catalog, job);
}

squall_status sq_catalog_follow(const char *folder, const char *site, const squall_catalog *earlier,
                                squall_catalog **catalog, squall_job *job) {
  SQ_TRY(open_catalog(&folder, 1, site, earlier, catalog, job));
  (*catalog)->growing = true;
  return SQUALL_OK;
}

static int by_start(const void *left, const void *right) {
  const sq_entry *a = left, *b = right;
  const int order = strcmp(a->site.id, b->site.id);
  return order ? order : SQ_ORDER(sq_entry_time(a), sq_entry_time(b));
}

bool sq_catalog_has(const squall_catalog *catalog, const char *site, int64_t time_ms) {
  sq_entry wanted = {.part.span.first.time_ms = time_ms};
  snprintf(wanted.site.id, sizeof wanted.site.id, "%s", site);
  return bsearch(&wanted, catalog->entries, catalog->entry_count, sizeof wanted, by_start) != NULL;
}

void squall_catalog_close(squall_catalog *catalog) {
  if (!catalog)
    return;
  sq_inputs_free(&catalog->inputs);
  sq_survey_free(&catalog->survey);
  free(catalog->entries);
  free(catalog->scans);
  free(catalog);
}

int squall_catalog_count(const squall_catalog *catalog) {
  return (int)catalog->scan_count;
}

squall_scan_info squall_catalog_scan(const squall_catalog *catalog, int scan) {
  const sq_entry *first = catalog->scans[scan].entries;
  const squall_fields doppler = (1U << (SQUALL_SPECTRUM_WIDTH + 1)) - 1;
  /* A volume opens with a sweep that has every moment but those of Doppler. */
  bool opens = first->part.span.first.cut <= 1;
  return (squall_scan_info){.name = catalog->inputs.pieces[first->piece].name,
                            .site = first->site,
                            .time_ms = sq_entry_time(first),
                            .fields =
                                (opens ? doppler | first->part.span.scanned : SQUALL_ALL_FIELDS) |
                                SQUALL_DERIVED_FIELDS};
}
