/* Makes a volume of a scan's files. A sweep that several files have gets the variables of them all.
 */
#include "reader/hdf/helper.h"
#include "reader/hdf/part.h"

#include <stdio.h>
#include <stdlib.h>

enum { SAME_SWEEP_MS = 2000 };
#define SAME_RAY_DEG 0.05F

typedef struct {
  squall_volume *volume;
  const char *variables[SQ_FIELD_SLOTS];   /* Each field has the name of its variable, or NULL. */
  sq_run_of_radials known[SQ_MOST_SWEEPS]; /* These are the sweeps of the volume. */
  size_t known_count, earlier_count;       /* The earlier ones came from other files. */
  sq_run_of_radials own[SQ_MOST_SWEEPS];   /* These are the sweeps of the file in hand. */
  size_t own_count;
} assembly;

static bool is_same_sweep(const assembly *a, sq_run_of_radials sweep, const sq_ray *rays,
                          size_t count) {
  const sq_radial *radials = a->volume->radials + sweep.first;
  bool same = sweep.count == count && llabs(radials->time_ms - rays->time_ms) <= SAME_SWEEP_MS;
  for (size_t i = 0; same && i < count; i++)
    same = fabsf(radials[i].elevation_deg - rays[i].elevation_deg) < SAME_RAY_DEG &&
           fabsf(remainderf(radials[i].azimuth_deg - rays[i].azimuth_deg, 360)) < SAME_RAY_DEG;
  return same;
}

static squall_status take_sweep(assembly *a, const sq_record *record, const sq_ray *rays,
                                squall_job *job) {
  const size_t count = record->tail / sizeof *rays;
  if (count == 0 || a->own_count == SQ_MOST_SWEEPS)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "the file is damaged");
  sq_run_of_radials *sweep = &a->own[a->own_count++];
  for (size_t k = 0; k < a->earlier_count; k++)
    if (is_same_sweep(a, a->known[k], rays, count)) {
      *sweep = a->known[k];
      for (size_t i = 0; i < count; i++)
        if (rays[i].nyquist_m_s > 0 && a->volume->radials[sweep->first + i].nyquist_m_s == 0)
          a->volume->radials[sweep->first + i].nyquist_m_s = rays[i].nyquist_m_s;
      return SQUALL_OK;
    }
  SQ_TRY(sq_add_sweep(a->volume, rays, count, record->of_sweep.range_height, sweep, job));
  a->known[a->known_count++] = *sweep;
  return SQUALL_OK;
}

static void mark_scanned(const assembly *a, sq_run_of_radials sweep, squall_field field,
                         bool scanned) {
  for (sq_radial *r = a->volume->radials + sweep.first;
       r < a->volume->radials + sweep.first + sweep.count; r++)
    r->scanned = (r->scanned & ~(1U << field)) | (squall_fields)scanned << field;
}

/* CfRadial 1 gives every sweep every variable, and fills those that were not measured. */
static void drop_if_empty(const assembly *a, sq_run_of_radials sweep, squall_field field) {
  sq_radial *radials = a->volume->radials + sweep.first;
  for (size_t i = 0; i < sweep.count; i++)
    if (radials[i].gates[field].stored > 0)
      return;
  for (size_t i = 0; i < sweep.count; i++)
    radials[i].gates[field] = (sq_gates){0};
  mark_scanned(a, sweep, field, false);
}

/* A damaged file may have spoilt the helper's memory, so its word is not taken for the sizes. */
static bool adds_up(const sq_gates *gates, size_t rays, size_t bytes) {
  const uint16_t *lengths = gates->codes;
  size_t expected = rays * sizeof *lengths;
  bool sound = lengths && bytes >= expected && (gates->bytes == 1 || gates->bytes == 2);
  for (size_t i = 0; sound && i < rays; i++) {
    sound = lengths[i] <= gates->count;
    expected += (size_t)lengths[i] * gates->bytes;
  }
  return sound && bytes == expected;
}

static squall_status take_moment(const assembly *a, const sq_record *record, void *codes,
                                 squall_job *job) {
  const sq_run_of_radials sweep = a->own[record->sweep];
  const squall_field field = record->moment.field;
  sq_gates gates = record->moment.gates;
  gates.codes = codes;
  const bool sound = (unsigned)field < SQ_FIELD_SLOTS && adds_up(&gates, sweep.count, record->tail);
  if (!sound || a->volume->radials[sweep.first].gates[field].count > 0) {
    free(codes);
    return sound ? SQUALL_OK : SQ_FAIL(job, SQUALL_BAD_INPUT, "the file is damaged");
  }
  SQ_TRY(sq_add_moment(a->volume, sweep, field, gates, job));
  if (!record->moment.marks_clear && field != SQUALL_REFLECTIVITY)
    drop_if_empty(a, sweep, field);
  return SQUALL_OK;
}

static squall_status take_record(void *context, const sq_record *record, void *tail,
                                 squall_job *job) {
  assembly *a = context;
  const bool has_sweep = record->sweep < a->own_count;
  if (record->kind == SQ_MOMENT && has_sweep)
    return take_moment(a, record, tail, job);
  const squall_status status =
      record->kind == SQ_SWEEP ? take_sweep(a, record, tail, job) : SQUALL_OK;
  free(tail);
  if (record->kind == SQ_RADAR && record->radar.beam_width_deg > 0.05 &&
      record->radar.beam_width_deg <= 10)
    a->volume->info.beam_width_deg = record->radar.beam_width_deg;
  for (squall_field field = 0;
       record->kind == SQ_VARIABLE && has_sweep && field < SQUALL_FIELD_COUNT; field++)
    if (a->variables[field] &&
        strncmp(a->variables[field], record->variable.name, SQ_NAME_SIZE) == 0)
      mark_scanned(a, a->own[record->sweep], field, true);
  return status;
}

static squall_status read_file(assembly *a, const sq_inputs *inputs, const sq_entry *entry,
                               squall_fields fields, squall_job *job) {
  const sq_hdf_part own = sq_hdf_part_of(&entry->part);
  sq_request request = {.convention = own.convention};
  /* Only its velocity tells the Doppler half of a split cut from the other. */
  fields |= own.convention == SQ_CFRADIAL && own.splits_cuts ? 1U << SQUALL_VELOCITY : 0;
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    if (fields & 1U << field && a->variables[field])
      snprintf(request.wanted[field], SQ_NAME_SIZE, "%s", a->variables[field]);
  a->earlier_count = a->known_count;
  a->own_count = 0;
  sq_buffer bytes;
  sq_unwrapping unwrapping;
  squall_status status =
      sq_piece_load(inputs, &inputs->pieces[entry->piece], true, &bytes, &unwrapping, job);
  if (status == SQUALL_OK)
    status = sq_ask_helper(&request, &bytes, take_record, a, job);
  free(bytes.data);
  if (status != SQUALL_BAD_INPUT)
    return status;
  char cause[sizeof job->message];
  memcpy(cause, job->message, sizeof cause);
  return SQ_FAIL(job, status, "%s: %s", inputs->pieces[entry->piece].name, cause);
}

squall_status sq_assemble_hdf(const sq_inputs *inputs, const sq_scan *scan, squall_fields fields,
                              squall_volume *volume, squall_job *job) {
  assembly *a = calloc(1, sizeof *a);
  if (!a)
    return SQ_NO_MEMORY(job);
  a->volume = volume;
  for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
    const sq_variable *variable = sq_variable_for(scan, (squall_field)field);
    a->variables[field] = variable ? variable->name : NULL;
  }
  volume->info.beam_width_deg = 1;
  volume->info.simulated = scan->whole.simulated;
  squall_status status = SQUALL_OK;
  for (size_t i = 0; status == SQUALL_OK && i < scan->count; i++)
    status = read_file(a, inputs, &scan->entries[i], fields, job);
  free(a);
  if (status == SQUALL_OK && volume->radial_count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the file has changed, and holds no rays",
                   inputs->pieces[scan->entries->piece].name);
  return status;
}
