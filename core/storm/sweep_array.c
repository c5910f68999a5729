/* Between a sweep's packed gates and a sweep array. */
#include "storm/sweep_array.h"

#include "grid/grid.h"

#include <stdlib.h>

enum { MOST_GATES = 1 << 24 }; /* a real sweep has 1.3 million */

static int by_azimuth(const void *left, const void *right) {
  const sq_array_radial *a = left, *b = right;
  return a->azimuth_deg != b->azimuth_deg ? SQ_ORDER(a->azimuth_deg, b->azimuth_deg)
                                          : SQ_ORDER(a->radial, b->radial);
}

static float gap_after(const sq_sweep_array *p, int row) {
  const bool last = row + 1 == p->row_count;
  return p->rows[last ? 0 : row + 1].azimuth_deg - p->rows[row].azimuth_deg + (last ? 360.0F : 0);
}

static void find_neighbours(sq_sweep_array *p, float *scratch) {
  for (int row = 0; row < p->row_count; row++)
    scratch[row] = gap_after(p, row);
  const float usual = (float)sq_median(scratch, (size_t)p->row_count);
  p->spacing_deg = SQ_CLAMP(usual, 0.25F, 2.0F);
  for (int row = 0; row < p->row_count; row++)
    p->rows[row].joined = gap_after(p, row) <= 1.7F * p->spacing_deg;
  for (int bearing = 0, next = 0; bearing < SQ_ARRAY_AZIMUTHS; bearing++) {
    const float at = ((float)bearing + 0.5F) * 360 / SQ_ARRAY_AZIMUTHS;
    while (next < p->row_count && p->rows[next].azimuth_deg < at)
      next++;
    const int after = next % p->row_count, before = (next + p->row_count - 1) % p->row_count;
    const float ahead = fabsf(remainderf(p->rows[after].azimuth_deg - at, 360));
    const float back = fabsf(remainderf(p->rows[before].azimuth_deg - at, 360));
    p->nearest[bearing] = fminf(ahead, back) > p->spacing_deg ? -1 : back < ahead ? before : after;
  }
}

/* This is sq_gate_value without its division, which would be most of the cost of a sweep. */
SQ_INLINE float value_of(sq_gate_coding coding, float step, int code) {
  const float value = ((float)code - coding.zero) * step;
  return sq_gate_is_echo(coding, code) ? value : NAN;
}

SQ_VECTORISED static void decode(const sq_gates *gates, int count, float *restrict out) {
  const sq_gate_coding coding = gates->coding;
  const float step = 1 / coding.per_unit;
  const int stored = gates->stored;
  const uint8_t *narrow = gates->codes;
  const uint16_t *wide = gates->codes;
  if (gates->bytes == 1)
    for (int i = 0; i < stored; i++)
      out[i] = value_of(coding, step, narrow[i]);
  else
    for (int i = 0; i < stored; i++)
      out[i] = value_of(coding, step, wide[i]);
  for (int i = stored; i < count; i++)
    out[i] = NAN;
}

squall_status sq_array_read(const squall_volume *volume, int sweep, squall_field field,
                            sq_sweep_array *p, squall_job *job) {
  p->sweep = &volume->sweeps[sweep];
  p->field = field;
  p->layout = squall_sweep_layout(volume, sweep, field);
  p->row_count = p->gates = 0;
  p->rows = malloc((size_t)p->sweep->info.radial_count * sizeof *p->rows);
  if (!p->rows)
    return SQ_NO_MEMORY(job);
  sq_radial *first = volume->radials + (p->sweep->radials - volume->radials);
  for (sq_radial *r = first; r < first + p->sweep->info.radial_count; r++) {
    const sq_gates *gates = &r->gates[field];
    if (gates->count == 0 || gates->first_gate_m != p->layout.first_gate_m ||
        gates->spacing_m != p->layout.gate_spacing_m)
      continue;
    p->rows[p->row_count++] = (sq_array_radial){r, fmodf(r->azimuth_deg, 360), false};
    p->gates = SQ_MAX(p->gates, gates->stored);
  }
  if (sq_array_size(p) > MOST_GATES)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: a sweep has more than %d gates, which is the limit for analysis",
                   volume->name, MOST_GATES);
  p->values = malloc((sq_array_size(p) + (size_t)p->row_count + 1) * sizeof *p->values);
  if (!p->values)
    return SQ_NO_MEMORY(job);
  if (p->row_count == 0)
    return SQUALL_OK;
  qsort(p->rows, (size_t)p->row_count, sizeof *p->rows, by_azimuth);
  find_neighbours(p, p->values);
  for (int row = 0; row < p->row_count; row++)
    decode(&p->rows[row].radial->gates[field], p->gates, sq_array_row(p, row));
  return SQUALL_OK;
}

void sq_array_free(sq_sweep_array *array) {
  free(array->rows);
  free(array->values);
  array->rows = NULL;
  array->values = NULL;
}

/* A gate with no value stays clear if it was measured so, and is otherwise unknown. */
SQ_INLINE void encode(const float *values, sq_gates measured, int bytes, float scale, float zero,
                      uint16_t *restrict codes) {
  const uint8_t *narrow = measured.codes;
  const uint16_t *wide = measured.codes;
  const int count = measured.stored;
#pragma omp simd
  for (int gate = 0; gate < count; gate++) {
    const float exact = values[gate] * scale + zero + 0.5F;
    const bool clear = sq_gate_is_clear(measured.coding, bytes == 1 ? narrow[gate] : wide[gate]);
    const float held = exact > SQ_FIRST_ECHO ? SQ_MIN(exact, 2 * zero) : SQ_FIRST_ECHO;
    codes[gate] = (uint16_t)(isnan(exact) ? (clear ? SQ_CODE_CLEAR : SQ_CODE_UNKNOWN) : (int)held);
  }
}

SQ_VECTORISED bool sq_array_write(const sq_sweep_array *p, const float *values, squall_field field,
                                  void **buffer) {
  const sq_encoding encoding = sq_field_encoding(field);
  const float scale = (float)(1 / encoding.scale), zero = (float)(-encoding.offset * scale);
  size_t count = 1;
  for (int row = 0; row < p->row_count; row++)
    count += p->rows[row].radial->gates[p->field].stored;
  uint16_t *codes = *buffer = malloc(count * sizeof *codes);
  const sq_gate_coding coding = {zero, scale, SQ_CODE_CLEAR, 1, SQ_CODE_UNKNOWN};
  for (int row = 0; codes && row < p->row_count; row++, values += p->gates) {
    const sq_gates own = p->rows[row].radial->gates[p->field];
    p->rows[row].radial->gates[field] = (sq_gates){
        codes, coding, own.first_gate_m, own.spacing_m, own.count, own.stored, sizeof *codes};
    if (own.bytes == 1)
      encode(values, own, 1, scale, zero, codes);
    else
      encode(values, own, 2, scale, zero, codes);
    codes += own.stored;
  }
  return *buffer != NULL;
}

/* Missing values count as low and as high by turns, which leaves the median among the others. */
SQ_VECTORISED static void median_row(const float *const rows[3], int gates, float *restrict out) {
#pragma omp simd
  for (int gate = 1; gate < gates - 1; gate++) {
    float v[9], stand_in = 1e9F, missing = 0;
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++) {
      const float value = rows[i / 3][gate + i % 3 - 1];
      v[i] = isnan(value) ? stand_in : value;
      stand_in = isnan(value) ? -stand_in : stand_in;
      missing += isnan(value) ? 1.0F : 0;
    }
#pragma GCC unroll 5
    for (int i = 0; i < 5; i++)
#pragma GCC unroll 8
      for (int k = i + 1; k < 9; k++) {
        const float low = SQ_MIN(v[i], v[k]);
        v[k] = SQ_MAX(v[i], v[k]);
        v[i] = low;
      }
    out[gate] = missing > 4 || isnan(rows[1][gate]) ? NAN : v[4];
  }
}

float *sq_array_median(const sq_sweep_array *p) {
  float *out = malloc((sq_array_size(p) + 1) * sizeof *out);
  for (int row = 0; out && p->gates > 0 && row < p->row_count; row++) {
    const float *rows[3];
    for (int k = 0; k < 3; k++) {
      const int other = sq_array_step(p, row, k - 1);
      rows[k] = sq_array_row(p, other < 0 ? row : other);
    }
    float *own = out + (size_t)row * (size_t)p->gates;
    own[0] = own[p->gates - 1] = NAN;
    median_row(rows, p->gates, own);
  }
  return out;
}

int sq_sweeps_upward(const squall_volume *volume, squall_field field, int *sweeps) {
  int count = 0;
  for (int sweep = 0; sweep < volume->info.sweep_count; sweep++) {
    const squall_sweep_info *info = &volume->sweeps[sweep].info;
    if (!(info->fields & 1U << field) || !sq_is_tilt(&volume->sweeps[sweep]))
      continue;
    int at = count++;
    for (; at > 0 && sq_tilt_deg(volume, sweeps[at - 1]) > sq_tilt_deg(volume, sweep); at--)
      sweeps[at] = sweeps[at - 1];
    sweeps[at] = sweep;
  }
  return count;
}

/* The Doppler half of a split cut is folded in range, so the other half comes first. */
int sq_sweep_beside(const squall_volume *volume, int sweep, squall_field field) {
  const squall_sweep_info *own = &volume->sweeps[sweep].info;
  int best = -1;
  int64_t least = INT64_MAX;
  for (int i = 0; i < volume->info.sweep_count; i++) {
    const squall_sweep_info *info = &volume->sweeps[i].info;
    const int64_t cost =
        llabs(info->time_ms - own->time_ms) + (info->kind == SQUALL_SWEEP_DOPPLER ? 3600000 : 0);
    if (info->fields & 1U << field && cost < least &&
        volume->sweeps[i].tilt == volume->sweeps[sweep].tilt) {
      best = i;
      least = cost;
    }
  }
  return best;
}
