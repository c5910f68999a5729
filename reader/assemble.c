/* Reads the pieces of a scan and joins their radials into one volume. */
#include "catalog.h"
#include "storm/analysis.h"

#include "level2.h"

#include <stdlib.h>

static squall_status read_piece(const squall_catalog *catalog, const sq_entry *entry,
                                squall_fields fields, sq_parts *parts, squall_job *job) {
  const sq_piece *piece = &catalog->inputs.pieces[entry->piece];
  sq_buffer bytes;
  sq_unwrapping unwrapping;
  squall_status status = sq_piece_load(&catalog->inputs, piece, true, &bytes, &unwrapping, job);
  if (status == SQUALL_OK && unwrapping.trouble != SQ_UNPACKED) {
    if (sq_recognise(bytes.data, bytes.size) != SQ_LEVEL2)
      status = SQ_FAIL(job, SQUALL_BAD_INPUT,
                       "its %s data is damaged, and no radial can be trusted", unwrapping.troubled);
    else
      sq_warn(job, "%s: its %s data is %s after %zu bytes. The radials from there on are lost.",
              piece->name, unwrapping.troubled,
              unwrapping.trouble == SQ_DAMAGED ? "damaged" : "cut short", bytes.size);
    parts->loss_reported = true;
  }
  if (status == SQUALL_OK)
    status = sq_level2_read(&bytes, piece->name, fields, parts, job);
  free(bytes.data);
  return status == SQUALL_OK || status == SQUALL_CANCELLED
             ? status
             : SQ_FAIL(job, status, "%s: %s", piece->name, job->message);
}

static bool is_finished(const sq_parts *parts) {
  for (size_t i = parts->count; i-- > 0;)
    if (parts->parts[i].count > 0)
      return parts->parts[i].radials[parts->parts[i].count - 1].ends_volume;
  return false;
}

static int compare_radials(const void *left, const void *right) {
  const sq_radial *a = left, *b = right;
  int order = SQ_ORDER(a->cut, b->cut);
  order = order ? order : SQ_ORDER(a->number, b->number);
  return order ? order : SQ_ORDER(a->time_ms, b->time_ms);
}

/* Chunks can overlap, and a file can be given twice. */
static void sort_and_drop_copies(squall_volume *volume) {
  qsort(volume->radials, volume->radial_count, sizeof *volume->radials, compare_radials);
  size_t kept = 1;
  for (size_t i = 1; i < volume->radial_count; i++)
    if (compare_radials(&volume->radials[kept - 1], &volume->radials[i]) != 0)
      volume->radials[kept++] = volume->radials[i];
  volume->radial_count = kept;
}

static squall_status join(sq_parts *parts, squall_volume *volume, squall_job *job) {
  size_t count = 0;
  for (size_t i = 0; i < parts->count; i++)
    count += parts->parts[i].count;
  if (count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the file holds no radials", volume->name);
  if (count > SQ_MAX_RADIALS)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: it holds more than %d radials, which is the limit",
                   volume->name, SQ_MAX_RADIALS);
  volume->blocks = malloc(parts->count * sizeof *volume->blocks);
  volume->radials = parts->count == 1 ? parts->parts->radials : calloc(count, sizeof(sq_radial));
  if (parts->count == 1)
    parts->parts->radials = NULL;
  if (!volume->blocks || !volume->radials)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < parts->count; i++) {
    sq_radials *part = &parts->parts[i];
    if (part->radials)
      memcpy(volume->radials + volume->radial_count, part->radials,
             part->count * sizeof(sq_radial));
    volume->radial_count += part->count;
    volume->blocks[volume->block_count++] = part->block;
    part->block = NULL;
    sq_radials_free(part);
  }
  return SQUALL_OK;
}

static squall_status check(const squall_volume *volume, bool loss_reported, squall_job *job) {
  size_t sweeps = 1, missing = SQ_MAX(volume->radials->number, 1) - 1U;
  for (size_t i = 1; i < volume->radial_count; i++) {
    const sq_radial *radial = &volume->radials[i], *before = radial - 1;
    unsigned expected = radial->cut == before->cut ? before->number + 1U : 1;
    sweeps += radial->cut != before->cut;
    missing += radial->number > expected ? radial->number - expected : 0;
  }
  if (sweeps > SQ_MAX_SWEEPS)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: it holds more than %d sweeps, which is the limit",
                   volume->name, SQ_MAX_SWEEPS);
  const sq_radial *last = &volume->radials[volume->radial_count - 1];
  if (!loss_reported && missing > 0)
    sq_warn(job, "%s: %zu %s missing from its sweeps.", volume->name, missing,
            missing == 1 ? "radial is" : "radials are");
  if (!loss_reported && !last->ends_volume)
    sq_warn(job, "%s: the volume is unfinished or cut short. It ends at radial %d of cut %d.",
            volume->name, last->number, last->cut);
  return SQUALL_OK;
}

static squall_status assemble(const squall_catalog *catalog, const sq_scan *scan,
                              squall_fields fields, sq_parts *parts, squall_volume *volume,
                              squall_job *job) {
  size_t read = 0;
  do /* after a whole and sound file, the rest are copies */
    SQ_TRY(read_piece(catalog, &scan->entries[read++], fields, parts, job));
  while (read < scan->count &&
         (scan->entries[read - 1].chunk || parts->loss_reported || !is_finished(parts)));
  SQ_TRY(join(parts, volume, job));
  if (read > 1)
    sort_and_drop_copies(volume);
  SQ_TRY(check(volume, parts->loss_reported || catalog->growing, job));
  return sq_volume_index(volume, job);
}

squall_status squall_catalog_analyse(const squall_catalog *catalog, int scan, squall_fields fields,
                                     const squall_analysis *analysis, squall_volume **volume,
                                     squall_job *job) {
  *volume = NULL;
  SQ_TRY(sq_check_analysis(analysis, job));
  const sq_entry *first = catalog->scans[scan].entries;
  squall_volume *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  made->name = strdup(catalog->inputs.pieces[first->piece].name);
  made->info = (squall_volume_info){
      .site = first->site, .vcp = first->station.vcp, .simulated = first->station.simulated};
  sq_parts parts = {0};
  squall_status status = made->name
                             ? assemble(catalog, &catalog->scans[scan],
                                        sq_analysis_needs(fields, analysis), &parts, made, job)
                             : SQ_NO_MEMORY(job);
  sq_parts_free(&parts);
  if (status == SQUALL_OK)
    status = sq_analyse(made, fields, analysis, job);
  if (status == SQUALL_OK)
    *volume = made;
  else
    squall_volume_destroy(made);
  return status;
}

squall_status squall_catalog_read(const squall_catalog *catalog, int scan, squall_fields fields,
                                  squall_volume **volume, squall_job *job) {
  return squall_catalog_analyse(catalog, scan, fields, &(squall_analysis){0}, volume, job);
}
