/* A file may hold any number of volumes, so it is looked through to its end. That would make a
 * large folder slow to open. There, a file whose name gives the time of its first radial, as the
 * archives' names do, is taken to hold one volume, and only its start is read. */
#include "reader/probe.h"

#include "reader/identify.h"
#include "squall/time.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { MANY_FILES = 32, NAME_TOLERANCE_MS = 120000, MOST_PROBED = 1000 };

typedef struct {
  sq_inputs *inputs;
  const sq_survey *earlier;
  sq_survey *survey;
  size_t first; /* of the pieces of this round */
} surveying;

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

static squall_status take_outline(const sq_buffer *bytes, bool whole, sq_finding *found,
                                  sq_outline *outline, squall_job *job) {
  const squall_status status = sq_outline_level2(bytes, whole, outline, job);
  free(found->parts);
  found->parts = outline->parts;
  found->part_count = status == SQUALL_OK ? outline->count : 0;
  found->verdict = found->part_count > 0 ? SQ_RADIALS : SQ_NO_RADIALS;
  return status;
}

static squall_status explain_no_radials(const sq_unwrapping *unwrapping, const sq_outline *outline,
                                        squall_job *job) {
  if (unwrapping->trouble == SQ_CUT_SHORT || unwrapping->trouble == SQ_DAMAGED)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "its %s data is %s, and no radial can be read",
                   unwrapping->troubled,
                   unwrapping->trouble == SQ_DAMAGED ? "damaged" : "cut short");
  if (outline->damaged || outline->cut_short)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "the file holds no radials: it is %s",
                   outline->damaged ? "damaged" : "cut short before the first");
  return SQUALL_OK;
}

static void classify(const sq_buffer *bytes, const sq_unwrapping *unwrapping, sq_finding *found) {
  found->content = sq_recognise(bytes->data, bytes->size);
  found->wrappers = unwrapping->wrappers;
  found->verdict = sq_is_archive(found->content) ? SQ_IS_ARCHIVE : SQ_NOT_RADAR;
  if (found->content == SQ_OTHER)
    found->failed_download = sq_identify(bytes->data, bytes->size, found->what, sizeof found->what);
  if (found->content == SQ_LEVEL2 && bytes->size >= SQ_VOLUME_HEADER_BYTES)
    sq_read_site_id(bytes->data + SQ_HEADER_SITE_AT, found->header_id);
}

static squall_status look_at_all_of(const surveying *s, sq_piece *piece, sq_finding *found,
                                    squall_job *job) {
  sq_buffer bytes;
  sq_unwrapping unwrapping;
  sq_outline outline = {0};
  squall_status status = sq_piece_load(s->inputs, piece, true, &bytes, &unwrapping, job);
  if (status == SQUALL_OK)
    classify(&bytes, &unwrapping, found);
  if (status == SQUALL_OK && found->content == SQ_LEVEL2)
    status = take_outline(&bytes, true, found, &outline, job);
  if (status == SQUALL_OK && found->verdict == SQ_RADIALS)
    sq_piece_keep(s->inputs, piece, &bytes, &unwrapping);
  else if (status == SQUALL_OK)
    status = explain_no_radials(&unwrapping, &outline, job);
  free(bytes.data);
  return status;
}

static squall_status look(const surveying *s, sq_piece *piece, sq_finding *found, squall_job *job) {
  sq_buffer bytes;
  sq_unwrapping unwrapping;
  int64_t named_ms = 0;
  squall_status status = sq_piece_load(s->inputs, piece, false, &bytes, &unwrapping, job);
  if (status == SQUALL_OK)
    classify(&bytes, &unwrapping, found);
  /* Chunks are named by times too, but they have no volume header. */
  if (status == SQUALL_OK && found->content == SQ_LEVEL2 && bytes.data[0] == 'A' &&
      s->inputs->count > MANY_FILES && time_in_name(piece->name, &named_ms))
    status = take_outline(&bytes, false, found, &(sq_outline){0}, job);
  const bool spoilt =
      bytes.size < 8 && (unwrapping.trouble == SQ_CUT_SHORT || unwrapping.trouble == SQ_DAMAGED);
  free(bytes.data);
  SQ_TRY(status);
  const bool trusted = found->part_count == 1 &&
                       llabs(found->parts->span.first.time_ms - named_ms) <= NAME_TOLERANCE_MS;
  return !trusted && (found->content == SQ_LEVEL2 || spoilt) ? look_at_all_of(s, piece, found, job)
                                                             : SQUALL_OK;
}

static int by_mark(const void *a, const void *b) {
  return SQ_ORDER(((const sq_finding *)a)->mark, ((const sq_finding *)b)->mark);
}

static squall_status copy_finding(const sq_finding *known, sq_finding *found, squall_job *job) {
  sq_part *parts = calloc(known->part_count + 1, sizeof *parts);
  if (!parts)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < known->part_count; i++)
    parts[i] = known->parts[i];
  *found = *known;
  found->parts = parts;
  return SQUALL_OK;
}

static squall_status look_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const surveying *s = context;
  sq_piece *piece = &s->inputs->pieces[s->first + item];
  sq_finding *found = &s->survey->findings[s->first + item];
  found->mark = sq_hash(piece->input_hash, piece->name, strlen(piece->name));
  if (piece->problem)
    return SQUALL_OK;
  const sq_finding *known =
      s->earlier ? bsearch(found, s->earlier->findings, s->earlier->count, sizeof *known, by_mark)
                 : NULL;
  if (known && known->verdict != SQ_UNREADABLE)
    return copy_finding(known, found, job);
  const squall_status status = look(s, piece, found, job);
  if (status != SQUALL_BAD_INPUT)
    return status;
  found->verdict = SQ_UNREADABLE;
  found->part_count = 0;
  return sq_piece_blame(piece, job->message) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

/* Each round looks at the members of the archives that the round before found. */
squall_status sq_survey_inputs(sq_inputs *inputs, const sq_survey *earlier, sq_survey *survey,
                               squall_job *job) {
  surveying s = {inputs, earlier, survey, 0};
  while (s.first < inputs->count) {
    const size_t end = inputs->count, added = end - s.first;
    if (!SQ_RESERVE(survey->findings, survey->capacity, end))
      return SQ_NO_MEMORY(job);
    memset(survey->findings + s.first, 0, added * sizeof *survey->findings);
    survey->count = end;
    SQ_TRY(sq_parallel(job, added > 20 ? "Sorting files" : NULL, added, look_task, &s));
    for (; s.first < end; s.first++) {
      const sq_finding *found = &survey->findings[s.first];
      if (found->verdict == SQ_IS_ARCHIVE)
        SQ_TRY(sq_inputs_add_members(inputs, s.first, found->content, found->wrappers, job));
    }
  }
  return SQUALL_OK;
}

void sq_survey_sort(sq_survey *survey) {
  qsort(survey->findings, survey->count, sizeof *survey->findings, by_mark);
}

void sq_survey_free(sq_survey *survey) {
  for (size_t i = 0; i < survey->count; i++)
    free(survey->findings[i].parts);
  free(survey->findings);
  *survey = (sq_survey){0};
}

bool sq_looks_like_radar(const char *path) {
  squall_job job = {0};
  sq_inputs inputs = {.starts_only = true};
  sq_content content = SQ_OTHER;
  const bool listed = sq_inputs_add_path(&inputs, path, &job) == SQUALL_OK;
  for (size_t i = 0; listed && content != SQ_LEVEL2 && i < SQ_MIN(inputs.count, MOST_PROBED); i++) {
    sq_buffer bytes;
    sq_unwrapping unwrapping;
    content =
        sq_piece_load(&inputs, &inputs.pieces[i], false, &bytes, &unwrapping, &job) == SQUALL_OK
            ? sq_recognise(bytes.data, bytes.size)
            : SQ_OTHER;
    free(bytes.data);
    if (sq_is_archive(content))
      sq_inputs_add_members(&inputs, i, content, unwrapping.wrappers, &job);
  }
  sq_inputs_free(&inputs);
  return content == SQ_LEVEL2;
}
