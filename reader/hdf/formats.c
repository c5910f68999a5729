/* Recognises the two formats, and sums a file up from its rays. */
#include "reader/hdf/formats.h"

#include "reader/hdf/helper.h"
#include "reader/hdf/part.h"

#include <stdio.h>
#include <stdlib.h>

/* A block of the user's own may come first, of 512 bytes or twice as many, and so on. */
static bool is_hdf5(const uint8_t *start, size_t size) {
  static const char signature[8] = {(char)0x89, 'H', 'D', 'F', '\r', '\n', 0x1A, '\n'};
  for (size_t at = 0; at + sizeof signature <= size && at <= 2048; at = at ? 2 * at : 512)
    if (memcmp(start + at, signature, sizeof signature) == 0)
      return true;
  return false;
}

static bool is_netcdf(const uint8_t *start, size_t size) {
  return is_hdf5(start, size) || (size >= 4 && memcmp(start, "CDF", 3) == 0 && start[3] <= 5);
}

static bool has_no_checksums(const uint8_t *start, size_t size) {
  (void)start, (void)size;
  return false;
}

typedef struct {
  sq_contents *contents;
  sq_part part;
  sq_hdf_part own;
} outline;

static squall_status take_sweep(outline *o, const sq_record *record, const sq_ray *rays,
                                squall_job *job) {
  const size_t count = record->tail / sizeof *rays;
  SQ_TRY(sq_check_rays(rays, count, job));
  for (size_t i = 0; i < count; i++) {
    o->part.first_ms = SQ_MIN(o->part.first_ms, rays[i].time_ms);
    o->part.last_ms = SQ_MAX(o->part.last_ms, rays[i].time_ms);
  }
  const float angle_deg = record->of_sweep.fixed_angle_deg;
  o->own.splits_cuts |=
      o->own.sweep_count++ > 0 && fabsf(angle_deg - o->own.fixed_angle_deg) < SQ_SAME_TILT_DEG;
  o->own.fixed_angle_deg = angle_deg;
  o->part.range_height &= record->of_sweep.range_height;
  return SQUALL_OK;
}

static squall_status take_record(void *context, const sq_record *record, void *tail,
                                 squall_job *job) {
  outline *o = context;
  sq_contents *contents = o->contents;
  squall_status status = SQUALL_OK;
  if (record->kind == SQ_RADAR) {
    o->part.site = (sq_stated_site){.placed = true,
                                    record->radar.latitude_deg,
                                    record->radar.longitude_deg,
                                    record->radar.height_m};
    snprintf(o->part.site.id, sizeof o->part.site.id, "%.7s", record->radar.id);
    o->part.simulated = record->radar.simulated;
    o->own.nominal_ms = record->radar.nominal_ms;
  } else if (record->kind == SQ_SWEEP) {
    status = take_sweep(o, record, tail, job);
  } else if (record->kind == SQ_VARIABLE && contents->variables.count < SQ_MOST_VARIABLES) {
    status =
        sq_add_variable(&contents->variables, &record->variable) ? SQUALL_OK : SQ_NO_MEMORY(job);
  } else if (record->kind == SQ_END) {
    contents->names_radar = record->end.names_radar;
    if (record->end.other_content)
      snprintf(contents->other_content, sizeof contents->other_content, "%.99s",
               record->end.message);
  }
  free(tail);
  return status;
}

static squall_status probe(sq_convention convention, const sq_buffer *bytes, sq_contents *contents,
                           squall_job *job) {
  outline o = {contents, {INT64_MAX, .range_height = true}, {convention, .sweep_count = 0}};
  SQ_TRY(sq_ask_helper(&(sq_request){.convention = convention}, bytes, take_record, &o, job));
  if (o.part.first_ms == INT64_MAX || contents->variables.count == 0)
    return SQUALL_OK;
  if (!SQ_RESERVE(contents->parts, contents->capacity, 1))
    return SQ_NO_MEMORY(job);
  memcpy(o.part.own, &o.own, sizeof o.own);
  contents->parts[contents->count++] = o.part;
  return SQUALL_OK;
}

static squall_status probe_odim(const sq_buffer *bytes, bool whole, sq_contents *contents,
                                squall_job *job) {
  return whole ? probe(SQ_ODIM, bytes, contents, job) : SQUALL_OK;
}

static squall_status probe_cfradial(const sq_buffer *bytes, bool whole, sq_contents *contents,
                                    squall_job *job) {
  return whole ? probe(SQ_CFRADIAL, bytes, contents, job) : SQUALL_OK;
}

static bool join(sq_part *whole, const sq_part *next) {
  return sq_hdf_part_of(whole).volume == sq_hdf_part_of(next).volume;
}

const sq_format sq_odim_format = {"ODIM_H5",       is_hdf5, has_no_checksums,   probe_odim, join,
                                  sq_assemble_hdf, true,    sq_mark_hdf_volumes};
const sq_format sq_cfradial_format = {
    "CfRadial",      is_netcdf, has_no_checksums,   probe_cfradial, join,
    sq_assemble_hdf, true,      sq_mark_hdf_volumes};
