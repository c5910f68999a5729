/* Reads the parts of a scan and joins their radials into one volume. */
#include "reader/level2/assemble.h"

#include "reader/level2/decode.h"
#include "reader/level2/outline.h"

#include <stdlib.h>

/* The half-power beam widths of the two kinds of radar that write Level II. */
#define WSR_88D_BEAM_DEG 0.95
#define TDWR_BEAM_DEG 0.55

typedef struct {
  const sq_inputs *inputs;
  const sq_scan *scan;
  squall_fields fields;
  sq_decoded decoded;
  sq_radials list;
  bool disordered;
} assembly;

static squall_status decode(assembly *a, const sq_entry *entry, sq_radials *list, squall_job *job) {
  sq_piece *piece = &a->inputs->pieces[entry->piece];
  const sq_level2_part part = sq_level2_part_of(&entry->part);
  sq_buffer bytes;
  sq_unwrapping unwrapping;
  squall_status status = sq_piece_load(a->inputs, piece, true, &bytes, &unwrapping, job);
  if (status == SQUALL_OK && unwrapping.trouble != SQ_UNPACKED && part.end >= bytes.size) {
    if (!sq_is_level2(bytes.data, bytes.size))
      status = SQ_FAIL(job, SQUALL_BAD_INPUT,
                       "its %s data is damaged, and no radial can be trusted", unwrapping.troubled);
    else
      sq_warn(job, "%s: its %s data is %s after %zu bytes. The radials from there on are lost.",
              piece->name, unwrapping.troubled,
              unwrapping.trouble == SQ_DAMAGED ? "damaged" : "cut short", bytes.size);
    a->decoded.loss_reported = true;
  }
  if (status == SQUALL_OK)
    status = sq_level2_read(&bytes, part.start, part.end, piece->name, a->fields, list, &a->decoded,
                            job);
  free(bytes.data);
  return status;
}

/* The span that the catalog saw, among those that all of the radials give. */
static size_t find_span(const sq_spans *spans, const sq_span *seen) {
  size_t best = 0;
  int64_t least = INT64_MAX;
  for (size_t i = 0; i < spans->count; i++) {
    const sq_span *span = &spans->spans[i];
    const int64_t distance = llabs(span->first.time_ms - seen->first.time_ms) +
                             (strcmp(span->station.id, seen->station.id) ? SQ_DAY_MS : 0);
    best = distance < least ? i : best;
    least = SQ_MIN(distance, least);
  }
  return best;
}

static void report_oddities(const char *name, const sq_spans *spans, const sq_level2_part *part,
                            squall_job *job) {
  if (spans->redated > 0)
    sq_warn(job, "%s: %zu %s misdated, and dated by the radials round %s.", name, spans->redated,
            spans->redated == 1 ? "radial is" : "radials are", spans->redated == 1 ? "it" : "them");
  if (spans->strays > 0)
    sq_warn(job, "%s: %zu %s no sweep, and %s left out.", name, spans->strays,
            spans->strays == 1 ? "radial fits" : "radials fit", spans->strays == 1 ? "is" : "are");
  if (part->sampled && spans->count > 1)
    sq_warn(job,
            "%s: it also holds radials of %zu more %s, which are left out. Give the file by "
            "itself, or split it.",
            name, spans->count - 1, spans->count == 2 ? "volume" : "volumes");
}

/* Adds the radials of an entry to the volume's. */
static squall_status read_entry(assembly *a, const sq_entry *entry, squall_job *job) {
  const char *name = a->inputs->pieces[entry->piece].name;
  sq_radials list = {0};
  sq_spans spans = {0};
  squall_status status = decode(a, entry, &list, job);
  if (status == SQUALL_OK)
    status = sq_find_spans(&list, &spans, job);
  if (status == SQUALL_OK && spans.count > 0) {
    const sq_level2_part part = sq_level2_part_of(&entry->part);
    const size_t own = find_span(&spans, &part.span), count = list.count;
    report_oddities(name, &spans, &part, job);
    a->disordered |= a->list.count > 0 || (spans.spans[own].disordered && a->decoded.in_pieces);
    list.count = 0;
    for (size_t i = 0; i < count; i++)
      if (spans.span_of[i] == (int32_t)own && list.count++ != i)
        list.radials[list.count - 1] = list.radials[i];
    status = sq_radials_append(&a->list, &list, job);
  }
  sq_spans_free(&spans);
  sq_radials_free(&list);
  return status == SQUALL_OK || status == SQUALL_CANCELLED
             ? status
             : SQ_FAIL(job, status, "%s: %s", name, job->message);
}

static int compare_radials(const void *left, const void *right) {
  const sq_level2_radial *a = left, *b = right;
  int order = SQ_ORDER(a->polar.cut, b->polar.cut);
  order = order ? order : SQ_ORDER(a->number, b->number);
  return order ? order : SQ_ORDER(a->polar.time_ms, b->polar.time_ms);
}

/* Chunks can overlap, and a file can be given twice. */
static void sort_and_drop_copies(sq_radials *list) {
  qsort(list->radials, list->count, sizeof *list->radials, compare_radials);
  size_t kept = 1;
  for (size_t i = 1; i < list->count; i++)
    if (compare_radials(&list->radials[kept - 1], &list->radials[i]) != 0)
      list->radials[kept++] = list->radials[i];
  list->count = kept;
}

/* The radials that are missing within the cuts that there are. A radial that is numbered past its
 * successor is misnumbered, and stands for no loss. */
static size_t count_missing(const sq_radials *list) {
  size_t missing = 0;
  for (size_t i = 0, expected = 1; i < list->count; i++) {
    const sq_level2_radial *radial = &list->radials[i];
    expected = i > 0 && radial->polar.cut == radial[-1].polar.cut ? expected : 1;
    const bool misnumbered = i + 1 < list->count && radial[1].polar.cut == radial->polar.cut &&
                             (size_t)radial[1].number == expected + 1;
    const size_t number = misnumbered ? expected : (size_t)radial->number;
    missing += number > expected ? number - expected : 0;
    expected = number + 1;
  }
  return missing;
}

static size_t count_sweeps(const sq_radials *list) {
  size_t sweeps = 1;
  for (size_t i = 1; i < list->count; i++)
    sweeps += list->radials[i].polar.cut != list->radials[i - 1].polar.cut;
  return sweeps;
}

/* Whether the list is a whole and sound volume, so that further entries can only be copies. */
static bool is_whole(const assembly *a) {
  const sq_radials *list = &a->list;
  if (list->count == 0 || a->decoded.loss_reported || a->disordered)
    return false;
  const sq_level2_radial *last = &list->radials[list->count - 1];
  return last->ends_volume && count_sweeps(list) == (size_t)last->polar.cut &&
         count_missing(list) == 0;
}

static squall_status check(const sq_radials *list, const char *name, bool loss_reported,
                           squall_job *job) {
  if (count_sweeps(list) > SQ_MAX_SWEEPS)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: it holds more than %d sweeps, which is the limit",
                   name, SQ_MAX_SWEEPS);
  const sq_level2_radial *last = &list->radials[list->count - 1];
  const size_t missing = count_missing(list);
  if (!loss_reported && missing > 0)
    sq_warn(job, "%s: %zu %s missing from its sweeps.", name, missing,
            missing == 1 ? "radial is" : "radials are");
  if (!loss_reported && !last->ends_volume)
    sq_warn(job, "%s: the volume is unfinished or cut short. It ends at radial %d of cut %d.", name,
            last->number, last->polar.cut);
  return SQUALL_OK;
}

static squall_status gather(assembly *a, const char *name, squall_job *job) {
  for (size_t i = 0; i < a->scan->count && !is_whole(a); i++)
    SQ_TRY(read_entry(a, &a->scan->entries[i], job));
  if (a->list.count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the file holds no radials", name);
  if (a->disordered)
    sort_and_drop_copies(&a->list);
  return check(&a->list, name, a->decoded.loss_reported || a->inputs->growing, job);
}

/* Packs the polar part of each radial at the front of the list's memory, and returns that memory.
 */
static sq_radial *strip_radials(sq_radials *list) {
  sq_radial *polar = (sq_radial *)list->radials;
  for (size_t i = 0; i < list->count; i++) {
    memmove(&polar[i], &list->radials[i].polar, sizeof *polar);
    polar[i].marks_folding = true;
  }
  return polar;
}

squall_status sq_assemble_level2(const sq_inputs *inputs, const sq_scan *scan, squall_fields fields,
                                 squall_volume *volume, squall_job *job) {
  assembly a = {inputs, scan, fields, .disordered = false};
  const squall_status status = gather(&a, volume->name, job);
  const sq_station station = sq_level2_part_of(&scan->whole).span.station;
  volume->info.vcp = station.vcp;
  volume->info.simulated = station.simulated;
  volume->info.beam_width_deg = station.terminal ? TDWR_BEAM_DEG : WSR_88D_BEAM_DEG;
  volume->info.unfolds_velocity = station.terminal;
  volume->radials = strip_radials(&a.list);
  volume->radial_count = a.list.count;
  volume->buffers = a.decoded.buffers;
  volume->buffer_count = a.decoded.buffer_count;
  return status;
}
