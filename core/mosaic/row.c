/* Recodes radials into rows, blends them, and packs them into tilts. */
#include "mosaic/row.h"

#include <stdlib.h>

/* Turns the stored gates of a radial from the file's coding into the field's encoding. */
SQ_VECTORISED static void recode(const sq_gates *gates, const sq_encoding *e,
                                 uint16_t *restrict out) {
  const sq_gate_coding coding = gates->coding;
  const float gain = (float)(1 / (coding.per_unit * e->scale));
  const float bias = (float)((-coding.zero / coding.per_unit - e->offset) / e->scale) + 0.5F;
  const float top = (float)((1 << e->bits) - 1);
  const int count = gates->stored;
  const uint8_t *narrow = gates->codes;
  if (gates->bytes == 1)
    for (int i = 0; i < count; i++)
      out[i] = narrow[i];
  else if (count > 0)
    memcpy(out, gates->codes, (size_t)count * sizeof *out);
  for (int i = 0; i < count; i++) {
    int code = out[i];
    float value = (float)code * gain + bias;
    value = value > SQ_FIRST_ECHO ? value : SQ_FIRST_ECHO;
    int echo = (int)(value < top ? value : top);
    out[i] = (uint16_t)(sq_gate_is_clear(coding, code) ? SQ_CODE_CLEAR
                        : code == coding.unknown       ? SQ_CODE_UNKNOWN
                                                       : echo);
  }
}

void sq_read_row(const sq_gates *gates, const squall_gate_layout *layout,
                 const sq_encoding *encoding, uint16_t *scratch, sq_row *out) {
  if (gates->first_gate_m == layout->first_gate_m && gates->spacing_m == layout->gate_spacing_m) {
    recode(gates, encoding, out->codes);
    out->count = SQ_MIN(gates->count, layout->gate_count);
    out->stored = SQ_MIN(gates->stored, out->count);
    return;
  }
  recode(gates, encoding, scratch);
  for (out->count = 0; out->count < layout->gate_count; out->count++) {
    double range_m = layout->first_gate_m + out->count * layout->gate_spacing_m;
    double gate = floor((range_m - gates->first_gate_m) / gates->spacing_m + 0.5);
    if (gate >= gates->count)
      break;
    out->codes[out->count] = gate < 0               ? SQ_CODE_UNKNOWN
                             : gate < gates->stored ? scratch[(int)gate]
                                                    : SQ_CODE_CLEAR;
  }
  out->stored = out->count;
}

SQ_VECTORISED void sq_row_of_tilt(const sq_tilt *tilt, int bits, int radial, sq_row *out) {
  const sq_tilt_radial own = tilt->radials[radial];
  const uint8_t *from = (const uint8_t *)tilt->codes + (size_t)own.start * (size_t)bits / 8;
  uint16_t *restrict to = out->codes;
  if (bits == 16)
    memcpy(to, from, own.stored * sizeof *to);
  else
    for (int i = 0; i < own.stored; i++)
      to[i] = from[i];
  out->stored = own.stored;
  out->count = own.count;
}

void sq_write_out(sq_row *row, int length) {
  for (int i = row->stored; i < length; i++)
    row->codes[i] = i < row->count ? SQ_CODE_CLEAR : SQ_CODE_UNKNOWN;
}

SQ_VECTORISED void sq_blend_rows(sq_row *a, sq_row *b, float t, sq_fading fading, float fold) {
  int length = SQ_MAX(a->stored, b->stored);
  sq_write_out(a, length);
  sq_write_out(b, length);
  uint16_t *restrict to = a->codes;
  const uint16_t *restrict from = b->codes;
  for (int i = 0; i < length; i++)
    to[i] = (uint16_t)(int)(sq_mix_codes(to[i], from[i], t, fading, fold) + 0.5F);
  a->stored = length;
  a->count = SQ_MAX(a->count, b->count);
}

SQ_VECTORISED bool sq_keep_row(sq_tilt_writer *w, const sq_row *row) {
  int stored = row->stored;
  while (stored > 0 && row->codes[stored - 1] == SQ_CODE_CLEAR)
    stored--;
  size_t width = (size_t)w->bits / 8;
  if (!sq_reserve(&w->tilt->codes, &w->capacity, w->used + (size_t)stored + SQ_SPARE_BYTES, width))
    return false;
  uint8_t *restrict to = (uint8_t *)w->tilt->codes + w->used * width;
  const uint16_t *from = row->codes;
  if (width == 2)
    memcpy(to, from, (size_t)stored * width);
  else
    for (int i = 0; i < stored; i++)
      to[i] = (uint8_t)from[i];
  w->tilt->radials[w->tilt->radial_count++] =
      (sq_tilt_radial){(uint32_t)w->used, (uint16_t)stored, (uint16_t)row->count};
  w->used += (size_t)stored;
  return true;
}

void sq_end_tilt(sq_tilt_writer *w) {
  const size_t bytes = w->used * (size_t)w->bits / 8;
  memset((uint8_t *)w->tilt->codes + bytes, 0, SQ_SPARE_BYTES);
  void *fitted = realloc(w->tilt->codes, bytes + SQ_SPARE_BYTES);
  w->tilt->codes = fitted ? fitted : w->tilt->codes;
}

void sq_tilt_free(sq_tilt *tilt) {
  free(tilt->codes);
  free(tilt->radials);
  free(tilt->headings);
}
