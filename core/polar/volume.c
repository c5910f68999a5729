/* Sweeps of a polar volume: finding, labelling and summarising them. */
#include "polar/polar.h"

#include <math.h>
#include <stdlib.h>

static int compare_floats(const void *a, const void *b) {
  return SQ_ORDER(*(const float *)a, *(const float *)b);
}

double sq_median(float *values, size_t count) {
  qsort(values, count, sizeof *values, compare_floats);
  return ((double)values[(count - 1) / 2] + values[count / 2]) / 2;
}

static sq_sweep describe_run(const sq_radial *radials, size_t count, float *scratch) {
  squall_sweep_info info = {
      .cut = radials[0].cut, .time_ms = radials[0].time_ms, .radial_count = (int)count};
  squall_fields scanned = 0;
  for (size_t i = 0; i < count; i++) {
    scratch[i] = radials[i].elevation_deg;
    scanned |= radials[i].scanned;
    for (int field = 0; field < SQ_FIELD_SLOTS; field++)
      info.fields |= (squall_fields)(radials[i].gates[field].count > 0) << field;
  }
  info.elevation_deg = sq_median(scratch, count);
  for (size_t i = 0; i < count; i++)
    scratch[i] = radials[i].nyquist_m_s;
  info.nyquist_m_s = sq_median(scratch, count);
  info.kind = radials->range_height                    ? SQUALL_SWEEP_RANGE_HEIGHT
              : !(scanned & 1U << SQUALL_VELOCITY)     ? SQUALL_SWEEP_SURVEILLANCE
              : !(scanned & 1U << SQUALL_REFLECTIVITY) ? SQUALL_SWEEP_DOPPLER
                                                       : SQUALL_SWEEP_COMBINED;
  return (sq_sweep){.info = info, .radials = radials};
}

/* A WSR-88D gives angles in steps of 360 / 8192 degrees. Its sweeps of one tilt differ by a step at
 * most, and the closest tilts of any pattern, 0.4 and 0.5 degrees, by two. */
#define REPEAT_TOLERANCE_DEG (1.5 * 360 / 8192)

static double angle_between(const sq_sweep *a, const sq_sweep *b) {
  return fabs(a->info.elevation_deg - b->info.elevation_deg);
}

/* A sweep without reflectivity can only be the second half of the cut before it. */
static bool stays_at_tilt(const sq_sweep *before, const sq_sweep *sweep) {
  return angle_between(before, sweep) <
         (sweep->info.kind == SQUALL_SWEEP_DOPPLER ? SQ_SAME_TILT_DEG : REPEAT_TOLERANCE_DEG);
}

/* Finds a sweep's tilt, and whether it is a repeat. Both come from the order of the sweeps, since a
 * file's own description of its pattern is often absent or leaves repeats unflagged. */
static void label(sq_sweep *sweeps, int index) {
  sq_sweep *own = &sweeps[index];
  own->tilt = own->visit = index;
  if (!sq_is_tilt(own))
    return;
  if (index > 0 && sq_is_tilt(own - 1) && stays_at_tilt(own - 1, own)) {
    own->tilt = own[-1].tilt;
    own->visit = own[-1].visit;
    own->info.repeat = own[-1].info.repeat;
    if (own->info.kind == SQUALL_SWEEP_COMBINED && own[-1].info.kind != SQUALL_SWEEP_COMBINED)
      own->info.kind = SQUALL_SWEEP_DOPPLER;
    return;
  }
  double least_deg = REPEAT_TOLERANCE_DEG;
  for (const sq_sweep *other = sweeps; other < own; other++)
    if (sq_is_tilt(other) && angle_between(other, own) < least_deg) {
      least_deg = angle_between(other, own);
      own->tilt = other->tilt;
    }
  /* TDWR's long-range scan comes first and out of turn; the ordinary one at its tilt is no repeat.
   */
  for (const sq_sweep *other = sweeps; other < own; other++)
    own->info.repeat |=
        other->tilt == own->tilt && (other->info.kind != SQUALL_SWEEP_SURVEILLANCE ||
                                     own->info.kind == SQUALL_SWEEP_SURVEILLANCE);
}

squall_status sq_volume_index(squall_volume *volume, squall_job *job) {
  const sq_radial *radials = volume->radials;
  size_t count = volume->radial_count, capacity = 0;
  float *scratch = malloc(count * sizeof *scratch);
  if (!scratch)
    return SQ_NO_MEMORY(job);
  squall_volume_info *info = &volume->info;
  info->time_ms = radials[0].time_ms;
  size_t start = 0;
  while (start < count && SQ_RESERVE(volume->sweeps, capacity, (size_t)info->sweep_count + 1)) {
    size_t end = start + 1;
    while (end < count && radials[end].cut == radials[start].cut)
      end++;
    volume->sweeps[info->sweep_count] = describe_run(radials + start, end - start, scratch);
    label(volume->sweeps, info->sweep_count);
    info->fields |= volume->sweeps[info->sweep_count++].info.fields;
    start = end;
  }
  free(scratch);
  return start < count ? SQ_NO_MEMORY(job) : SQUALL_OK;
}

void squall_volume_destroy(squall_volume *volume) {
  if (!volume)
    return;
  for (size_t i = 0; i < volume->buffer_count; i++)
    free(volume->buffers[i]);
  free(volume->buffers);
  free(volume->sweeps);
  free(volume->radials);
  free(volume->name);
  free(volume);
}

squall_volume_info squall_volume_describe(const squall_volume *volume) {
  return volume->info;
}

squall_sweep_info squall_sweep_describe(const squall_volume *volume, int sweep) {
  return volume->sweeps[sweep].info;
}

squall_gate_layout squall_sweep_layout(const squall_volume *volume, int sweep, squall_field field) {
  squall_gate_layout layout = {0};
  for (int i = 0; i < volume->sweeps[sweep].info.radial_count; i++) {
    const sq_gates *gates = &volume->sweeps[sweep].radials[i].gates[field];
    if (gates->count > layout.gate_count)
      layout = (squall_gate_layout){gates->first_gate_m, gates->spacing_m, gates->count};
  }
  return layout;
}

squall_gate_summary squall_sweep_summarise(const squall_volume *volume, int sweep,
                                           squall_field field) {
  squall_gate_summary summary = {0, NAN, NAN};
  double total = 0;
  for (int i = 0; i < volume->sweeps[sweep].info.radial_count; i++) {
    const sq_gates *gates = &volume->sweeps[sweep].radials[i].gates[field];
    unsigned valid = 0, sum = 0, highest = 0;
    for (unsigned gate = 0; gate < gates->stored; gate++) {
      unsigned code = sq_gate_code(gates, gate),
               is_value = sq_gate_is_echo(gates->coding, (int)code);
      valid += is_value;
      sum += is_value * code;
      highest = SQ_MAX(highest, is_value * code);
    }
    if (valid == 0)
      continue;
    summary.valid += valid;
    total += (sum - (double)valid * gates->coding.zero) / gates->coding.per_unit;
    summary.max =
        fmax(summary.max, (highest - (double)gates->coding.zero) / gates->coding.per_unit);
  }
  if (summary.valid > 0)
    summary.mean = total / (double)summary.valid;
  return summary;
}

const char *squall_sweep_kind_name(const squall_sweep_info *info) {
  static const char *const names[] = {"SAILS surveillance", "SAILS Doppler", "SAILS combined"};
  if (info->kind == SQUALL_SWEEP_RANGE_HEIGHT)
    return "range-height";
  return names[info->kind] + (info->repeat ? 0 : strlen("SAILS "));
}

bool squall_sweep_is_lowest(const squall_volume *volume, int sweep, squall_fields fields) {
  if (volume->sweeps[sweep].info.kind == SQUALL_SWEEP_RANGE_HEIGHT)
    return volume->sweeps[sweep].info.fields & fields;
  for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
    const sq_sweep *best = NULL;
    for (const sq_sweep *s = volume->sweeps; s < volume->sweeps + volume->info.sweep_count; s++)
      if (sq_is_tilt(s) && s->info.fields & fields & 1U << field &&
          (!best || (s->tilt != best->tilt && s->info.elevation_deg < best->info.elevation_deg)))
        best = s;
    if (best == &volume->sweeps[sweep])
      return true;
  }
  return false;
}
