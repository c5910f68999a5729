/* The mirror of messages.c, with the fields that other readers need besides. */
#include "reader/level2/writer.h"

#include <math.h>

enum { BODY_AT = SQ_PREFIX_BYTES + SQ_MESSAGE_HEADER_BYTES, TOWER_M = 20 };

static void put_u16(uint8_t *at, long value) {
  at[0] = (uint8_t)((unsigned long)value >> 8);
  at[1] = (uint8_t)value;
}

static void put_u32(uint8_t *at, uint32_t value) {
  put_u16(at, value >> 16);
  put_u16(at + 2, value);
}

static void put_f32(uint8_t *at, double value) {
  float narrow = (float)value;
  uint32_t bits;
  memcpy(&bits, &narrow, sizeof bits);
  put_u32(at, bits);
}

static void put_text(uint8_t *at, const char *text) {
  while (*text)
    *at++ = (uint8_t)*text++;
}

static void put_angle(uint8_t *at, double degrees) {
  put_u16(at, lround(degrees * 4096 / 180) * 8);
}

static void put_time(uint8_t *milliseconds, uint8_t *day, int64_t time_ms) {
  put_u32(milliseconds, (uint32_t)(time_ms % SQ_DAY_MS));
  put_u16(day, time_ms / SQ_DAY_MS + 1);
}

/* Returns the body. */
static uint8_t *put_header(uint8_t *message, int type, size_t body_size, int64_t time_ms) {
  uint8_t *header = message + SQ_PREFIX_BYTES;
  put_u16(header, (long)(SQ_MESSAGE_HEADER_BYTES + body_size) / 2);
  header[2] = type == 1 ? 0 : 8; /* 8 marks the open-systems RDA. */
  header[3] = (uint8_t)type;
  put_time(header + 8, header + 6, time_ms);
  put_u32(header + 12, 0x00010001);
  return message + BODY_AT;
}

void sq_write_volume_header(const sq_pattern *pattern, uint8_t out[SQ_VOLUME_HEADER_BYTES]) {
  put_text(out, pattern->legacy ? "AR2V0001.001" : "AR2V0006.001");
  put_time(out + 16, out + 14, pattern->cuts->start_ms);
  put_text(out + 20, pattern->site.id);
}

/* Writes only message 5, which describes the pattern, in the place where a radar puts it. */
void sq_write_metadata(const sq_pattern *pattern, uint8_t out[SQ_METADATA_BYTES]) {
  size_t size = 22 + 46 * (size_t)pattern->cut_count;
  uint8_t *body =
      put_header(out + (size_t)132 * SQ_MESSAGE_BYTES, 5, size, pattern->cuts->start_ms);
  put_u16(body, (long)size / 2);
  put_u16(body + 2, 2); /* The cuts have constant elevations. */
  put_u16(body + 4, pattern->vcp);
  put_u16(body + 6, pattern->cut_count);
  body[9] = 1;
  body[10] = body[11] = 2; /* The resolution is 0.5 m/s, and the pulse is short. */
  for (int i = 0; i < pattern->cut_count; i++) {
    static const uint8_t waveforms[] = {1, 2, 4};
    const sq_cut_plan *cut = &pattern->cuts[i];
    uint8_t *entry = body + 22 + 46 * (size_t)i;
    put_angle(entry, cut->elevation_deg);
    entry[3] = waveforms[cut->kind];
    entry[4] = cut->radial_count > 360 ? 3 : 2;
    put_u16(entry + 8, lround(360e3 / (double)cut->duration_ms * 4096 / 45) * 8);
  }
}

/* A code is value * scale + offset, as a WSR-88D writes it. Codes of two bytes use 10 bits. */
static const struct {
  float scale, offset;
  size_t bytes;
} codings[SQUALL_FIELD_COUNT] = {{2, 66, 1},      {2, 129, 1},      {2, 129, 1}, {32, 418, 2},
                                 {2.8361F, 2, 2}, {300, -60.5F, 1}, {1, 8, 1}};

static void put_gates(uint8_t *at, const sq_written_moment *gates, size_t field) {
  const bool wide = codings[field].bytes == 2;
  const float top = wide ? 1023 : 255;
  const float first =
      field == SQUALL_CLUTTER_POWER_REMOVED ? SQ_FIRST_CFP_CODE : SQ_FIRST_MOMENT_CODE;
  for (int i = 0; i < gates->count; i++, at += codings[field].bytes) {
    const float exact = gates->values[i] * codings[field].scale + codings[field].offset + 0.5F;
    const long code = isnan(exact) ? 0 : (long)SQ_CLAMP(exact, first, top);
    if (wide)
      put_u16(at, code);
    else
      *at = (uint8_t)code;
  }
}

static int status_of(const sq_pattern *pattern, const sq_written_radial *radial) {
  if (radial->number == 1)
    return radial->cut == 1 ? 3 : radial->cut == pattern->cut_count && !pattern->legacy ? 5 : 0;
  if (radial->number == pattern->cuts[radial->cut - 1].radial_count)
    return radial->cut == pattern->cut_count ? 4 : 2;
  return 1;
}

static size_t write_message_1(const sq_pattern *pattern, const sq_written_radial *radial,
                              uint8_t *out) {
  uint8_t *body = put_header(out, 1, SQ_MESSAGE_BYTES - BODY_AT - 4, radial->time_ms);
  put_time(body, body + 4, radial->time_ms);
  put_u16(body + 6, 4660);
  put_angle(body + 8, radial->azimuth_deg);
  put_u16(body + 10, radial->number);
  put_u16(body + 12, status_of(pattern, radial));
  put_angle(body + 14, radial->elevation_deg);
  put_u16(body + 16, radial->cut);
  put_u16(body + 42, 2);
  put_u16(body + 44, pattern->vcp);
  put_u16(body + 60, lroundf(radial->nyquist_m_s * 100));
  put_text(body + SQ_LEGACY_MARK_AT, SQ_SIMULATED_MARK);
  size_t at = 100;
  for (size_t field = SQUALL_REFLECTIVITY; field <= SQUALL_SPECTRUM_WIDTH; field++) {
    const sq_written_moment *gates = &radial->moments[field];
    size_t doppler = field == SQUALL_REFLECTIVITY ? 0 : 2;
    put_u16(body + 18 + doppler, gates->first_gate_m);
    put_u16(body + 22 + doppler, gates->spacing_m);
    put_u16(body + 26 + doppler, gates->count);
    put_u16(body + 36 + 2 * field, gates->count > 0 ? (long)at : 0);
    put_gates(body + at, gates, field);
    at += (size_t)gates->count;
  }
  return SQ_MESSAGE_BYTES;
}

/* Starts the next block of a message 31, and returns it. */
static uint8_t *add_block(uint8_t *body, size_t *size, const char *name, size_t length) {
  uint8_t *block = body + *size;
  size_t index = sq_u16(body + 30);
  put_u16(body + 30, (long)index + 1);
  put_u32(body + 32 + 4 * index, (uint32_t)*size);
  put_text(block, name);
  put_u16(block + 4, name[0] == 'R' ? (long)length : 0);
  *size += length + length % 2;
  return block;
}

static size_t write_message_31(const sq_pattern *pattern, const sq_written_radial *radial,
                               uint8_t *out) {
  static const char *const names[] = {"DREF", "DVEL", "DSW ", "DZDR", "DPHI", "DRHO", "DCFP"};
  uint8_t *body = out + BODY_AT;
  put_text(body, pattern->site.id);
  put_time(body + 4, body + 8, radial->time_ms);
  put_u16(body + 10, radial->number);
  put_f32(body + 12, radial->azimuth_deg);
  body[20] = pattern->cuts[radial->cut - 1].radial_count > 360 ? 1 : 2;
  body[21] = (uint8_t)status_of(pattern, radial);
  body[22] = (uint8_t)radial->cut;
  body[23] = 1;
  put_f32(body + 24, radial->elevation_deg);
  size_t size = 72;

  uint8_t *block = add_block(body, &size, "RVOL", 52);
  block[6] = 3;
  put_f32(block + 8, pattern->site.latitude_deg);
  put_f32(block + 12, pattern->site.longitude_deg);
  put_u16(block + 16, lround(pattern->site.height_m) - TOWER_M);
  put_u16(block + 18, TOWER_M);
  put_u16(block + 40, pattern->vcp);
  put_text(block + SQ_MARK_AT, SQ_SIMULATED_MARK);
  add_block(body, &size, "RELV", 12);
  block = add_block(body, &size, "RRAD", 28);
  put_u16(block + 6, 4660);
  put_u16(block + 16, lroundf(radial->nyquist_m_s * 100));

  for (int field = 0; field < SQUALL_FIELD_COUNT; field++) {
    const sq_written_moment *gates = &radial->moments[field];
    size_t length = (size_t)gates->count * codings[field].bytes;
    if (length == 0)
      continue;
    block = add_block(body, &size, names[field], 28 + length);
    put_u16(block + 8, gates->count);
    put_u16(block + 10, gates->first_gate_m);
    put_u16(block + 12, gates->spacing_m);
    block[19] = (uint8_t)(8 * codings[field].bytes);
    put_f32(block + 20, codings[field].scale);
    put_f32(block + 24, codings[field].offset);
    put_gates(block + 28, gates, field);
  }
  put_u16(body + 18, (long)size);
  put_header(out, 31, size, radial->time_ms);
  return BODY_AT + size;
}

size_t sq_write_radial(const sq_pattern *pattern, const sq_written_radial *radial,
                       uint8_t out[SQ_LONGEST_RADIAL]) {
  return (pattern->legacy ? write_message_1 : write_message_31)(pattern, radial, out);
}
