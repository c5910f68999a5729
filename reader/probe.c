/* A file may hold any number of volumes, so it is looked through to its end. That would make a
 * large folder slow to open. There, a file whose name gives the time of its first radial, as the
 * archives' names do, is taken to hold one volume, and only its start is read. */
#include "reader/probe.h"

#include "reader/identify.h"
#include "squall/time.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { MANY_FILES = 32, NAME_TOLERANCE_MS = 120000, MOST_PROBED = 1000, MOST_CONTAINERS = 8 };

typedef struct {
  sq_formats formats;
  sq_inputs *inputs;
  const sq_probes *earlier;
  sq_probes *probes;
  size_t first; /* The pieces of this round start here. */
} probing;

static const sq_format *find_format(sq_formats formats, const uint8_t *start, size_t size) {
  if (sq_recognise(start, size) != SQ_PLAIN_FILE)
    return NULL;
  while (*formats && !(*formats)->recognises(start, size))
    formats++;
  return *formats;
}

static bool wants_member(const void *formats, const uint8_t *start, size_t size,
                         bool *has_checksums) {
  const sq_format *format = find_format((sq_formats)formats, start, size);
  *has_checksums = format && format->has_checksums(start, size);
  return format != NULL;
}

static sq_member_filter radar_members(sq_formats formats) {
  return (sq_member_filter){wants_member, (const void *)formats};
}

/* Finds a time of the form 20130520_201643, 20130520_2016 or 20130520201643 in a file's name. */
static bool time_in_name(const char *path, int64_t *time_ms) {
  const char *slash = strrchr(path, '/');
  for (const char *at = slash ? slash + 1 : path; *at; at++) {
    if (strspn(at, "0123456789") < 8)
      continue;
    char text[16];
    snprintf(text, sizeof text, "%.8s_%.4s", at, at + 8 + (at[8] && !isdigit((uint8_t)at[8])));
    if (squall_time_read(text, time_ms, &(squall_job){0}) == SQUALL_OK)
      return true;
  }
  return false;
}

static squall_status list_parts(const sq_buffer *bytes, bool whole, sq_probe *probe,
                                sq_contents *contents, squall_job *job) {
  const squall_status status = probe->format->probe(bytes, whole, contents, job);
  memcpy(probe->header_id, contents->header_id, sizeof probe->header_id);
  free(probe->parts);
  probe->parts = contents->parts;
  probe->variables = contents->variables;
  probe->names_radar = contents->names_radar;
  probe->part_count = status == SQUALL_OK ? contents->count : 0;
  probe->kind = probe->part_count > 0 ? SQ_RADIALS : SQ_NO_RADIALS;
  return status;
}

static squall_status explain_no_radials(const sq_unwrapping *unwrapping,
                                        const sq_contents *contents, squall_job *job) {
  if (unwrapping->trouble == SQ_CUT_SHORT || unwrapping->trouble == SQ_DAMAGED)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "its %s data is %s, and no radial can be read",
                   unwrapping->troubled,
                   unwrapping->trouble == SQ_DAMAGED ? "damaged" : "cut short");
  if (contents->damaged || contents->cut_short)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "the file holds no radials: it is %s",
                   contents->damaged ? "damaged" : "cut short before the first");
  return SQUALL_OK;
}

static void classify(sq_formats formats, const sq_buffer *bytes, const sq_unwrapping *unwrapping,
                     sq_probe *probe) {
  probe->content = sq_recognise(bytes->data, bytes->size);
  probe->wrappers = unwrapping->wrappers;
  probe->kind = sq_is_archive(probe->content) ? SQ_IS_ARCHIVE : SQ_NOT_RADAR;
  probe->format = find_format(formats, bytes->data, bytes->size);
  if (probe->content == SQ_PLAIN_FILE && !probe->format)
    probe->failed_download =
        sq_identify(formats, bytes->data, bytes->size, probe->what, sizeof probe->what);
}

/* Asks each format that recognises a file in turn, until one finds its own content there. */
static squall_status list_all_parts(sq_formats formats, const sq_buffer *bytes, sq_probe *probe,
                                    sq_contents *contents, squall_job *job) {
  char other[sizeof contents->other_content] = "";
  for (; (probe->format = find_format(formats, bytes->data, bytes->size)); formats++) {
    while (*formats != probe->format)
      formats++;
    *contents = (sq_contents){0};
    SQ_TRY(list_parts(bytes, true, probe, contents, job));
    if (!contents->other_content[0])
      return SQUALL_OK;
    if (strlen(contents->other_content) > strlen(other))
      memcpy(other, contents->other_content, sizeof other);
  }
  probe->kind = SQ_NOT_RADAR;
  snprintf(probe->what, sizeof probe->what, "this is not a radar's volume or sweep but %s", other);
  return SQUALL_OK;
}

static squall_status probe_all_of(const probing *s, sq_piece *piece, sq_probe *probe,
                                  squall_job *job) {
  sq_buffer bytes;
  sq_unwrapping unwrapping;
  sq_contents contents = {0};
  squall_status status = sq_piece_load(s->inputs, piece, true, &bytes, &unwrapping, job);
  if (status == SQUALL_OK)
    classify(s->formats, &bytes, &unwrapping, probe);
  if (status == SQUALL_OK && probe->format)
    status = list_all_parts(s->formats, &bytes, probe, &contents, job);
  if (status == SQUALL_OK && probe->kind == SQ_RADIALS)
    sq_piece_keep(s->inputs, piece, &bytes, &unwrapping);
  else if (status == SQUALL_OK)
    status = explain_no_radials(&unwrapping, &contents, job);
  free(bytes.data);
  return status;
}

static squall_status probe_piece(const probing *s, sq_piece *piece, sq_probe *probe,
                                 squall_job *job) {
  sq_buffer bytes;
  sq_unwrapping unwrapping;
  int64_t named_ms = 0;
  squall_status status = sq_piece_load(s->inputs, piece, false, &bytes, &unwrapping, job);
  if (status == SQUALL_OK)
    classify(s->formats, &bytes, &unwrapping, probe);
  if (status == SQUALL_OK && probe->format && !probe->format->in_container &&
      s->inputs->count > MANY_FILES && time_in_name(piece->name, &named_ms))
    status = list_parts(&bytes, false, probe, &(sq_contents){0}, job);
  const bool spoilt =
      bytes.size < 8 && (unwrapping.trouble == SQ_CUT_SHORT || unwrapping.trouble == SQ_DAMAGED);
  free(bytes.data);
  SQ_TRY(status);
  const bool trusted =
      probe->part_count == 1 && llabs(probe->parts->first_ms - named_ms) <= NAME_TOLERANCE_MS;
  return !trusted && (probe->format || spoilt) ? probe_all_of(s, piece, probe, job) : SQUALL_OK;
}

static int by_input_hash(const void *a, const void *b) {
  return SQ_ORDER(((const sq_probe *)a)->input_hash, ((const sq_probe *)b)->input_hash);
}

static squall_status copy_probe(const sq_probe *known, sq_probe *probe, squall_job *job) {
  sq_part *parts = calloc(known->part_count + 1, sizeof *parts);
  if (!parts)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < known->part_count; i++)
    parts[i] = known->parts[i];
  *probe = *known;
  probe->parts = parts;
  probe->variables = (sq_variables){0};
  for (size_t i = 0; i < known->variables.count; i++)
    if (!sq_add_variable(&probe->variables, &known->variables.items[i]))
      return SQ_NO_MEMORY(job);
  return SQUALL_OK;
}

static squall_status probe_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const probing *s = context;
  sq_piece *piece = &s->inputs->pieces[s->first + item];
  sq_probe *probe = &s->probes->items[s->first + item];
  probe->input_hash = sq_hash(piece->input_hash, piece->name, strlen(piece->name));
  if (piece->problem)
    return SQUALL_OK;
  const sq_probe *known = s->earlier ? bsearch(probe, s->earlier->items, s->earlier->count,
                                               sizeof *known, by_input_hash)
                                     : NULL;
  if (known && known->kind != SQ_UNREADABLE)
    return copy_probe(known, probe, job);
  const squall_status status = probe_piece(s, piece, probe, job);
  if (status != SQUALL_BAD_INPUT)
    return status;
  probe->kind = SQ_UNREADABLE;
  probe->part_count = 0;
  return sq_piece_blame(piece, job->message) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

/* Each round looks at the members of the archives that the round before found. */
squall_status sq_probe_inputs(sq_formats formats, sq_inputs *inputs, const sq_probes *earlier,
                              sq_probes *probes, squall_job *job) {
  probing s = {formats, inputs, earlier, probes, 0};
  while (s.first < inputs->count) {
    const size_t end = inputs->count, added = end - s.first;
    if (!SQ_RESERVE(probes->items, probes->capacity, end))
      return SQ_NO_MEMORY(job);
    memset(probes->items + s.first, 0, added * sizeof *probes->items);
    probes->count = end;
    SQ_TRY(sq_parallel(job, added > 20 ? "Sorting files" : NULL, added, probe_task, &s));
    for (; s.first < end; s.first++) {
      const sq_probe *probe = &probes->items[s.first];
      if (probe->kind == SQ_IS_ARCHIVE)
        SQ_TRY(sq_inputs_add_members(inputs, s.first, probe->content, probe->wrappers,
                                     radar_members(formats), job));
    }
  }
  return SQUALL_OK;
}

void sq_probes_sort(sq_probes *probes) {
  qsort(probes->items, probes->count, sizeof *probes->items, by_input_hash);
}

void sq_probes_free(sq_probes *probes) {
  for (size_t i = 0; i < probes->count; i++) {
    free(probes->items[i].parts);
    free(probes->items[i].variables.items);
  }
  free(probes->items);
  *probes = (sq_probes){0};
}

/* A radar file that cannot be used counts, so that its user learns why. A member's start does too.
 */
static bool contains_radar(sq_formats formats, sq_inputs *inputs, sq_piece *piece) {
  sq_probe probe = {0};
  const squall_status status = piece->member ? SQUALL_OK
                                             : probe_all_of(&(probing){formats, inputs, .first = 0},
                                                            piece, &probe, &(squall_job){0});
  free(probe.parts);
  free(probe.variables.items);
  return piece->member || (status == SQUALL_OK ? probe.kind != SQ_NOT_RADAR : probe.names_radar);
}

bool sq_looks_like_radar(sq_formats formats, const char *path) {
  squall_job job = {0};
  sq_inputs inputs = {.starts_only = true};
  bool radar = false;
  int containers = 0;
  const bool listed = sq_inputs_add_path(&inputs, path, &job) == SQUALL_OK;
  for (size_t i = 0; listed && !radar && i < SQ_MIN(inputs.count, MOST_PROBED); i++) {
    sq_buffer bytes;
    sq_unwrapping unwrapping;
    const bool loaded =
        sq_piece_load(&inputs, &inputs.pieces[i], false, &bytes, &unwrapping, &job) == SQUALL_OK;
    const sq_content content = loaded ? sq_recognise(bytes.data, bytes.size) : SQ_PLAIN_FILE;
    const sq_format *format = loaded ? find_format(formats, bytes.data, bytes.size) : NULL;
    radar =
        format && (!format->in_container || (containers++ < MOST_CONTAINERS &&
                                             contains_radar(formats, &inputs, &inputs.pieces[i])));
    free(bytes.data);
    if (sq_is_archive(content))
      sq_inputs_add_members(&inputs, i, content, unwrapping.wrappers, radar_members(formats), &job);
  }
  sq_inputs_free(&inputs);
  return radar;
}
