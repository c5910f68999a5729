/* Looks at the start of every input, and groups those with radials into scans. */
#include "catalog.h"

#include "locate.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_CHUNK_GAP_MS = 15 * 60000, MAX_LISTED_PROBLEMS = 10, MAX_LISTED_NAMES = 3 };

typedef enum { UNREADABLE, EMPTY, NOT_RADAR, ARCHIVE, NO_RADIALS, RADIALS } verdict;

typedef struct sq_finding {
  verdict verdict;
  int wrappers;
  sq_entry entry;
  uint64_t mark; /* of the piece's name and stamp */
} finding;

static int by_mark(const void *a, const void *b) {
  return SQ_ORDER(((const finding *)a)->mark, ((const finding *)b)->mark);
}

typedef struct {
  sq_inputs *inputs;
  const squall_site *fallback;
  finding *findings; /* one for each piece */
  size_t capacity, first;
  const squall_catalog *earlier; /* or NULL */
} survey;

static squall_status look(const survey *s, size_t index, bool whole, finding *found,
                          squall_job *job) {
  const sq_piece *piece = &s->inputs->pieces[index];
  sq_buffer bytes;
  sq_unwrapping unwrapping;
  sq_glimpse glimpse = {0};
  squall_status status = sq_piece_load(s->inputs, piece, whole, &bytes, &unwrapping, job);
  sq_content content = status == SQUALL_OK ? sq_recognise(bytes.data, bytes.size) : SQ_OTHER;
  if (content == SQ_LEVEL2)
    status = sq_level2_glimpse(&bytes, &glimpse, job);
  size_t size = bytes.size;
  free(bytes.data);
  SQ_TRY(status);

  found->wrappers = unwrapping.wrappers;
  found->verdict = glimpse.has_radial      ? RADIALS
                   : content == SQ_LEVEL2  ? NO_RADIALS
                   : content == SQ_ARCHIVE ? ARCHIVE
                   : size == 0             ? EMPTY
                                           : NOT_RADAR;
  found->entry = (sq_entry){.piece = index,
                            .site = sq_locate(&glimpse, piece->name, s->fallback),
                            .station = glimpse.station,
                            .time_ms = glimpse.radial.time_ms,
                            .position = sq_radial_position(&glimpse.radial),
                            .scanned = glimpse.radial.scanned,
                            .chunk = !glimpse.has_header};
  bool troubled = unwrapping.trouble == SQ_CUT_SHORT || unwrapping.trouble == SQ_DAMAGED;
  if (found->verdict != NO_RADIALS && !(troubled && size < 8))
    return SQUALL_OK;
  if (!whole)
    return look(s, index, true, found, job);
  if (troubled)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "its %s data is %s, and no radial can be read",
                   unwrapping.troubled, unwrapping.trouble == SQ_DAMAGED ? "damaged" : "cut short");
  if (glimpse.damaged || glimpse.cut_short)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "the file holds no radials: it is %s",
                   glimpse.damaged ? "damaged" : "cut short before the first");
  return SQUALL_OK;
}

static squall_status look_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  survey *s = context;
  size_t index = s->first + item;
  sq_piece *piece = &s->inputs->pieces[index];
  s->findings[index] = (finding){.verdict = UNREADABLE,
                                 .mark = sq_hash(piece->stamp, piece->name, strlen(piece->name))};
  if (piece->problem)
    return SQUALL_OK;
  const finding *known = s->earlier ? bsearch(&s->findings[index], s->earlier->findings,
                                              s->earlier->inputs.count, sizeof *known, by_mark)
                                    : NULL;
  if (known && known->verdict != UNREADABLE) {
    s->findings[index] = *known;
    s->findings[index].entry.piece = index;
    return SQUALL_OK;
  }
  squall_status status = look(s, index, false, &s->findings[index], job);
  if (status != SQUALL_BAD_INPUT)
    return status;
  s->findings[index].verdict = UNREADABLE;
  return sq_piece_blame(piece, job->message) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

/* Each round looks at the members of the archives that the round before found. */
static squall_status look_at_all(survey *s, squall_job *job) {
  while (s->first < s->inputs->count) {
    size_t end = s->inputs->count;
    if (!SQ_RESERVE(s->findings, s->capacity, end))
      return SQ_NO_MEMORY(job);
    SQ_TRY(sq_parallel(job, end - s->first > 20 ? "Sorting files" : NULL, end - s->first, look_task,
                       s));
    for (; s->first < end; s->first++)
      if (s->findings[s->first].verdict == ARCHIVE)
        SQ_TRY(sq_inputs_add_members(s->inputs, s->first, s->findings[s->first].wrappers, job));
  }
  return SQUALL_OK;
}

static int compare_entries(const void *left, const void *right) {
  const sq_entry *a = left, *b = right;
  int order = strcmp(a->site.id, b->site.id);
  order = order ? order : SQ_ORDER(a->time_ms, b->time_ms);
  order = order ? order : SQ_ORDER(a->position, b->position);
  order = order ? order : SQ_ORDER(a->chunk, b->chunk);
  return order ? order : SQ_ORDER(a->piece, b->piece);
}

/* A second copy of a file belongs to the same scan, and so does the next real-time chunk. */
static bool continues(const sq_entry *before, const sq_entry *entry) {
  if (strcmp(before->site.id, entry->site.id) != 0)
    return false;
  if (entry->time_ms == before->time_ms && entry->position == before->position)
    return true;
  return before->chunk && entry->chunk && entry->position > before->position &&
         entry->time_ms - before->time_ms <= MAX_CHUNK_GAP_MS;
}

static squall_status group(squall_catalog *catalog, const finding *findings, squall_job *job) {
  size_t count = catalog->inputs.count;
  catalog->entries = malloc((count + 1) * sizeof *catalog->entries);
  catalog->scans = malloc((count + 1) * sizeof *catalog->scans);
  if (!catalog->entries || !catalog->scans)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < count; i++)
    if (findings[i].verdict == RADIALS)
      catalog->entries[catalog->entry_count++] = findings[i].entry;
  qsort(catalog->entries, catalog->entry_count, sizeof *catalog->entries, compare_entries);
  for (size_t i = 0; i < catalog->entry_count; i++) {
    if (i == 0 || !continues(&catalog->entries[i - 1], &catalog->entries[i]))
      catalog->scans[catalog->scan_count++] = (sq_scan){&catalog->entries[i], 0};
    catalog->scans[catalog->scan_count - 1].count++;
  }
  return SQUALL_OK;
}

static const char *cause_of(const sq_piece *piece, verdict v) {
  return piece->problem    ? piece->problem
         : v == EMPTY      ? "the file is empty"
         : v == NO_RADIALS ? "the file holds no radials"
         : v == ARCHIVE    ? "the archive holds no files"
                           : "this is not a NEXRAD Level II file";
}

/* Names the file that came nearest to being radar data. */
static squall_status explain_nothing(const sq_inputs *inputs, const finding *findings,
                                     squall_job *job) {
  size_t best = 0, files = 0;
  int best_rank = -1;
  for (size_t i = 0; i < inputs->count; i++) {
    verdict v = findings[i].verdict;
    int rank = inputs->pieces[i].problem ? 3 : v == NO_RADIALS ? 2 : v != ARCHIVE;
    files += v != ARCHIVE;
    best = rank > best_rank ? i : best;
    best_rank = SQ_MAX(rank, best_rank);
  }
  const sq_piece *piece = &inputs->pieces[best];
  const char *cause = cause_of(piece, findings[best].verdict);
  if (files > 1)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "none of the %zu files holds radar data. %s: %s", files,
                   piece->name, cause);
  return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: %s", piece->name, cause);
}

/* The S chunk that opens a real-time set holds only metadata. */
static bool opens_chunks(const squall_catalog *catalog, const finding *found) {
  for (size_t i = 0; found->verdict == NO_RADIALS && i < catalog->entry_count; i++)
    if (catalog->entries[i].chunk && strcmp(catalog->entries[i].site.id, found->entry.site.id) == 0)
      return true;
  return false;
}

static void report_left_out(const squall_catalog *catalog, const finding *findings,
                            squall_job *job) {
  size_t problems = 0, skipped = 0;
  char names[sizeof job->message] = "";
  for (size_t i = 0; i < catalog->inputs.count; i++) {
    const sq_piece *piece = &catalog->inputs.pieces[i];
    verdict v = findings[i].verdict;
    if (piece->problem) {
      if (++problems <= MAX_LISTED_PROBLEMS)
        sq_warn(job, "%s: %s. %s", piece->name, piece->problem,
                v == ARCHIVE ? "The files from there on are lost." : "It is left out.");
    } else if (v != RADIALS && v != ARCHIVE && !opens_chunks(catalog, &findings[i]) &&
               ++skipped <= MAX_LISTED_NAMES) {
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

static squall_status fill(squall_catalog *catalog, survey *s, const char *const *paths,
                          int path_count, squall_job *job) {
  for (int i = 0; i < path_count; i++)
    SQ_TRY(sq_inputs_add_path(&catalog->inputs, paths[i], job));
  SQ_TRY(look_at_all(s, job));
  if (!s->findings)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the folder holds no files", paths[0]);
  SQ_TRY(group(catalog, s->findings, job));
  if (catalog->scan_count == 0)
    return explain_nothing(&catalog->inputs, s->findings, job);
  report_left_out(catalog, s->findings, job);
  qsort(s->findings, catalog->inputs.count, sizeof *s->findings, by_mark);
  return SQUALL_OK;
}

static squall_status open_catalog(const char *const *paths, int path_count, const char *site,
                                  const squall_catalog *earlier, squall_catalog **catalog,
                                  squall_job *job) {
  *catalog = NULL;
  if (path_count < 1)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "no file was given");
  survey s = {.earlier = earlier};
  if (site && *site)
    SQ_TRY(sq_require_site(site, &s.fallback, job));
  squall_catalog *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  s.inputs = &made->inputs;
  squall_status status = fill(made, &s, paths, path_count, job);
  made->findings = s.findings;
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
  return order ? order : SQ_ORDER(a->time_ms, b->time_ms);
}

bool sq_catalog_has(const squall_catalog *catalog, const char *site, int64_t time_ms) {
  sq_entry wanted = {.time_ms = time_ms};
  snprintf(wanted.site.id, sizeof wanted.site.id, "%s", site);
  return bsearch(&wanted, catalog->entries, catalog->entry_count, sizeof wanted, by_start) != NULL;
}

void squall_catalog_close(squall_catalog *catalog) {
  if (!catalog)
    return;
  sq_inputs_free(&catalog->inputs);
  free(catalog->findings);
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
  bool opens = first->position >> 16 <= 1;
  return (squall_scan_info){.name = catalog->inputs.pieces[first->piece].name,
                            .site = first->site,
                            .time_ms = first->time_ms,
                            .fields = (opens ? doppler | first->scanned : SQUALL_ALL_FIELDS) |
                                      SQUALL_DERIVED_FIELDS};
}

bool sq_looks_like_radar(const char *path) {
  squall_job job = {0};
  sq_inputs inputs = {0};
  bool radar = false, listed = sq_inputs_add_path(&inputs, path, &job) == SQUALL_OK;
  for (size_t i = 0; listed && !radar && i < SQ_MIN(inputs.count, (size_t)100); i++) {
    sq_buffer bytes;
    sq_unwrapping unwrapping;
    radar =
        sq_piece_load(&inputs, &inputs.pieces[i], false, &bytes, &unwrapping, &job) == SQUALL_OK &&
        sq_recognise(bytes.data, bytes.size) != SQ_OTHER;
    free(bytes.data);
  }
  sq_inputs_free(&inputs);
  return radar;
}
