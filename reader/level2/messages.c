/* Radials are found by what they look like, and everything between them is passed over. So no
 * fault in a status or metadata message can cost one. */
#include "reader/level2/messages.h"

#include "reader/sites/sites.h"

#include <endian.h>
#include <math.h>
#include <stdlib.h>

enum {
  BODY_AT = SQ_PREFIX_BYTES + SQ_MESSAGE_HEADER_BYTES,
  TYPE_AT = SQ_PREFIX_BYTES + 3,
  LEGACY_HEADER_BYTES = 100,
  POINTERS_AT = 32,
  MAX_BLOCKS = 32,
  GATES_AT = 28,
  ENOUGH_TO_TELL = BODY_AT + 42, /* radial_size reads this far. */
  START_OF_VOLUME = 3,           /* These two are values of a radial's status. */
  END_OF_VOLUME = 4,
  SPOT_BLANKED = 1,          /* This bit blanks the one radial, and not its cut or volume. */
  MOST_LEGACY_RADIALS = 2048 /* A real cut has under 400. */
};

/* Day 1 is 1970-01-01. */
static int64_t time_of(const uint8_t *milliseconds_then_day) {
  return ((int64_t)sq_u16(milliseconds_then_day + 4) - 1) * SQ_DAY_MS +
         sq_u32(milliseconds_then_day);
}

static bool is_time(const uint8_t *milliseconds_then_day) {
  return sq_u32(milliseconds_then_day) < SQ_DAY_MS + 3600000U &&
         time_of(milliseconds_then_day) >= 0;
}

static float signed_elevation(float degrees) {
  return degrees > 180 ? degrees - 360 : degrees;
}

static float coded_angle(const uint8_t *at) {
  return (float)sq_u16(at) * (180.0F / 32768);
}

/* Clutter maps are full of small numbers that would pass a looser test. */
static bool is_message_1(const uint8_t *message, size_t size) {
  const uint8_t *body = message + BODY_AT;
  bool packed = false; /* This says that its gates start right after its header. */
  for (size_t moment = 0; moment < 3; moment++) {
    unsigned start = sq_u16(body + 36 + 2 * moment);
    if (start > 0 && start < LEGACY_HEADER_BYTES)
      return false;
    packed |= start == LEGACY_HEADER_BYTES;
  }
  /* Most fill their 2432 bytes. Some radars of 2008 gave the size that they used. */
  bool dated = abs((int)sq_u16(message + SQ_PREFIX_BYTES + 6) - (int)sq_u16(body + 4)) <= 1;
  size_t least = packed && dated ? BODY_AT + LEGACY_HEADER_BYTES : SQ_MESSAGE_BYTES - 32;
  bool whole = sq_u32(message + SQ_PREFIX_BYTES + 12) == 0x00010001; /* It is segment 1 of 1. */
  return whole && size >= least && size <= SQ_MESSAGE_BYTES && is_time(body) &&
         sq_u16(body + 10) < MOST_LEGACY_RADIALS && sq_u16(body + 12) < 16 &&
         sq_u16(body + 16) < 256 && fabsf(signed_elevation(coded_angle(body + 14))) <= 90;
}

/* Returns the bytes that the radial at `message` takes up, or 0 if there is none. */
static size_t radial_size(const uint8_t *message) {
  const uint8_t *body = message + BODY_AT;
  size_t size = SQ_PREFIX_BYTES + 2 * (size_t)sq_u16(message + SQ_PREFIX_BYTES);
  if (message[TYPE_AT] == 1)
    return is_message_1(message, size) ? SQ_MESSAGE_BYTES : 0;
  unsigned blocks = sq_u16(body + 30);
  float azimuth = sq_f32(body + 12);
  return message[TYPE_AT] == 31 && blocks >= 1 && blocks <= MAX_BLOCKS &&
                 size >= BODY_AT + POINTERS_AT + 4 * blocks && is_time(body + 4) && body[16] == 0 &&
                 sq_u32(body + POINTERS_AT) < size && azimuth >= -360 && azimuth <= 720 &&
                 fabsf(signed_elevation(sq_f32(body + 24))) <= 90
             ? size
             : 0;
}

/* Most radials end in a long run of gates below threshold. */
static size_t without_trailing_zeros(const uint8_t *data, size_t size) {
  for (uint64_t words[4]; size >= sizeof words; size -= sizeof words) {
    memcpy(words, data + size - sizeof words, sizeof words);
    if (words[0] | words[1] | words[2] | words[3])
      break;
  }
  while (size > 0 && data[size - 1] == 0)
    size--;
  return size;
}

/* Gives the radial a moment, clamped to the `room` bytes that the message holds for it. */
static void attach(sq_radial *radial, squall_field field, sq_gates gates, size_t room,
                   squall_fields fields) {
  gates.count = (uint16_t)SQ_MIN(gates.count, room / gates.bytes);
  if (gates.count == 0 || gates.spacing_m == 0)
    return;
  radial->scanned |= 1U << field;
  if (!(fields & 1U << field))
    return;
  size_t used = without_trailing_zeros(gates.codes, (size_t)gates.count * gates.bytes);
  gates.stored = (uint16_t)((used + gates.bytes - 1) / gates.bytes);
  const bool is_cfp = field == SQUALL_CLUTTER_POWER_REMOVED;
  gates.coding.clear_count = is_cfp ? SQ_FIRST_CFP_CODE : 1;
  gates.coding.unknown = is_cfp ? SQ_NO_CODE : 1;
  radial->gates[field] = gates;
}

static void read_message_1(const uint8_t *body, size_t size, squall_fields fields,
                           sq_level2_radial *radial) {
  sq_station *station = &radial->station;
  *radial = (sq_level2_radial){.polar = {.time_ms = time_of(body),
                                         .azimuth_deg = coded_angle(body + 8),
                                         .elevation_deg = signed_elevation(coded_angle(body + 14)),
                                         .nyquist_m_s = (float)sq_u16(body + 60) / 100,
                                         .cut = (int)sq_u16(body + 16)},
                               .number = (int)sq_u16(body + 10),
                               .opens_volume = sq_u16(body + 12) == START_OF_VOLUME,
                               .ends_volume = sq_u16(body + 12) == END_OF_VOLUME};
  /* A blanked radial was not measured, so it is unknown. */
  fields = sq_u16(body + 66) & SPOT_BLANKED ? 0 : fields;
  station->vcp = (int)sq_u16(body + 44);
  station->simulated = memcmp(body + SQ_LEGACY_MARK_AT, SQ_SIMULATED_MARK, 6) == 0;
  for (squall_field field = SQUALL_REFLECTIVITY; field <= SQUALL_SPECTRUM_WIDTH; field++) {
    size_t doppler = field == SQUALL_REFLECTIVITY ? 0 : 2, start = sq_u16(body + 36 + 2 * field);
    if (start < LEGACY_HEADER_BYTES || start >= size)
      continue;
    bool coarse = field == SQUALL_VELOCITY && sq_u16(body + 42) == 4;
    attach(&radial->polar, field,
           (sq_gates){.codes = (void *)(body + start),
                      .coding = {.zero = doppler ? 129 : 66, .per_unit = coarse ? 1 : 2},
                      .first_gate_m = (float)sq_s16(body + 18 + doppler),
                      .spacing_m = (float)sq_u16(body + 22 + doppler),
                      .count = (uint16_t)sq_u16(body + 26 + doppler),
                      .bytes = 1},
           size - start, fields);
  }
}

static void read_moment(const uint8_t *block, size_t size, squall_fields fields,
                        sq_radial *radial) {
  static const char names[][3] = {{'R', 'E', 'F'}, {'V', 'E', 'L'}, {'S', 'W', ' '},
                                  {'Z', 'D', 'R'}, {'P', 'H', 'I'}, {'R', 'H', 'O'},
                                  {'C', 'F', 'P'}};
  if (size < GATES_AT || (block[19] != 8 && block[19] != 16))
    return;
  const float scale = sq_f32(block + 20), offset = sq_f32(block + 24);
  if (!(scale >= 1e-3F && scale <= 1e6F && fabsf(offset) <= 1e6F))
    return;
  const sq_gates gates = {.codes = (void *)(block + GATES_AT),
                          .coding = {.zero = offset, .per_unit = scale},
                          .first_gate_m = (float)sq_s16(block + 10),
                          .spacing_m = (float)sq_u16(block + 12),
                          .count = (uint16_t)sq_u16(block + 8),
                          .bytes = block[19] / 8};

  for (squall_field field = 0; field < SQ_COUNT(names); field++)
    if (memcmp(block + 1, names[field], 2) == 0 &&
        (block[3] ? block[3] : ' ') == (uint8_t)names[field][2])
      attach(radial, field, gates, size - GATES_AT, fields);
}

static void read_vol_block(const uint8_t *block, size_t size, sq_station *station) {
  station->placed = true;
  station->latitude_deg = sq_f32(block + 8);
  station->longitude_deg = sq_f32(block + 12);
  station->site_height_m = sq_s16(block + 16);
  station->tower_m = sq_u16(block + 18);
  station->vcp = (int)sq_u16(block + 40);
  station->simulated =
      size >= SQ_MARK_AT + 6 && memcmp(block + SQ_MARK_AT, SQ_SIMULATED_MARK, 6) == 0;
}

static void read_message_31(const uint8_t *body, size_t size, squall_fields fields,
                            sq_level2_radial *radial) {
  sq_station *station = &radial->station;
  float azimuth_deg = sq_f32(body + 12);
  *radial =
      (sq_level2_radial){.polar = {.time_ms = time_of(body + 4),
                                   .azimuth_deg = azimuth_deg - 360 * floorf(azimuth_deg / 360),
                                   .elevation_deg = signed_elevation(sq_f32(body + 24)),
                                   .cut = body[22]},
                         .number = (int)sq_u16(body + 10),
                         .opens_volume = (body[21] & 15) == START_OF_VOLUME,
                         .ends_volume = (body[21] & 15) == END_OF_VOLUME};
  /* A blanked radial was not measured, so it is unknown. */
  fields = body[28] & SPOT_BLANKED ? 0 : fields;
  sq_read_site_id(body, station->id);
  size_t count = sq_u16(body + 30), starts[MAX_BLOCKS];
  for (size_t i = 0; i < count; i++)
    starts[i] = sq_u32(body + POINTERS_AT + 4 * i);
  for (size_t i = 0; i < count; i++) {
    size_t end = size;
    for (size_t k = 0; k < count; k++)
      end = starts[k] > starts[i] ? SQ_MIN(end, starts[k]) : end;
    if (starts[i] < POINTERS_AT || starts[i] + 4 > end)
      continue;
    const uint8_t *block = body + starts[i];
    size_t room = end - starts[i];
    if (block[0] == 'D')
      read_moment(block, room, fields, &radial->polar);
    else if (memcmp(block, "RRAD", 4) == 0 && room >= 18)
      radial->polar.nyquist_m_s = (float)sq_u16(block + 16) / 100;
    else if (memcmp(block, "RVOL", 4) == 0 && room >= 42)
      read_vol_block(block, room, station);
  }
  /* These are the TDWR's only patterns. */
  station->terminal = station->vcp == 80 || station->vcp == 90;
}

/* Returns how far to move on from `message`, where there is no radial and `left` bytes remain. */
static size_t skip(const uint8_t *message, size_t left) {
  const uint8_t *header = message + SQ_PREFIX_BYTES;
  size_t length = sq_u32(header + 12);
  if (sq_u16(header) == 65535 && header[3] == 29 && length <= left - SQ_PREFIX_BYTES)
    return SQ_PREFIX_BYTES + length;
  size_t step = 1;
  /* This skips the zeros that pad messages. */
  for (uint64_t word; step + TYPE_AT + 8 <= left; step += 8) {
    memcpy(&word, message + step + TYPE_AT, 8);
    if (word)
      break;
  }
  while (step + TYPE_AT < left && message[step + TYPE_AT] != 1 && message[step + TYPE_AT] != 31 &&
         message[step + TYPE_AT] != 29 && message[step + TYPE_AT] != 0)
    step++;
  return step;
}

bool sq_starts_with_radial(const uint8_t *data, size_t size) {
  return size >= ENOUGH_TO_TELL && radial_size(data) > 0;
}

size_t sq_find_volume_header(const uint8_t *data, size_t start, size_t end) {
  enum { NAME_BYTES = 9 }; /* The name is "AR2V0006." or "ARCHIVE2.". */
  for (size_t at = start; at + NAME_BYTES <= end; at++) {
    const uint8_t *found = memchr(data + at, 'A', end - NAME_BYTES + 1 - at);
    if (!found)
      break;
    at = (size_t)(found - data);
    if (found[8] == '.' && (memcmp(found, "AR2V00", 6) == 0 || memcmp(found, "ARCHIVE2", 8) == 0))
      return at;
  }
  return end;
}

bool sq_is_same_station(const sq_station *a, const sq_station *b) {
  return strcmp(a->id, b->id) == 0 && a->vcp == b->vcp && a->placed == b->placed &&
         a->simulated == b->simulated && a->site_height_m == b->site_height_m &&
         a->tower_m == b->tower_m && a->latitude_deg == b->latitude_deg &&
         a->longitude_deg == b->longitude_deg;
}

squall_status sq_too_many_radials(squall_job *job) {
  return SQ_FAIL(job, SQUALL_BAD_INPUT, "it holds more than %d radials, which is the limit",
                 SQ_MAX_RADIALS);
}

squall_status sq_radials_reserve(sq_radials *list, size_t count, squall_job *job) {
  if (count > SQ_MAX_RADIALS)
    return sq_too_many_radials(job);
  return SQ_RESERVE(list->radials, list->capacity, count) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

squall_status sq_radials_append(sq_radials *list, sq_radials *part, squall_job *job) {
  if (list->capacity == 0) {
    *list = (sq_radials){part->radials, part->count, .capacity = part->capacity};
    *part = (sq_radials){.buffer = part->buffer};
  } else if (part->count > 0) {
    SQ_TRY(sq_radials_reserve(list, list->count + part->count, job));
    memcpy(list->radials + list->count, part->radials, part->count * sizeof *part->radials);
    list->count += part->count;
  }
  return SQUALL_OK;
}

/* The size is rounded up to be even, so that 16-bit gates that follow are aligned. */
static size_t room_for(const sq_gates *gates) {
  return ((size_t)gates->stored * gates->bytes + 1) / 2 * 2;
}

static squall_status add_radial(const uint8_t *message, size_t length, squall_fields fields,
                                sq_radials *list, squall_job *job) {
  enum { RECORD_RADIALS = 120 };
  SQ_TRY(sq_radials_reserve(list, SQ_MAX(list->count + 1, RECORD_RADIALS), job));
  sq_level2_radial *radial = &list->radials[list->count++];
  (message[TYPE_AT] == 1 ? read_message_1 : read_message_31)(message + BODY_AT, length - BODY_AT,
                                                             fields, radial);
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++) {
    const sq_gates *gates = &radial->polar.gates[field];
    if (gates->count > SQ_MAX_GATES)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "a radial has more than %d gates, which is the limit",
                     SQ_MAX_GATES);
    list->gate_bytes += room_for(gates);
  }
  return SQUALL_OK;
}

/* Moves `at` to the next radial that is whole, and returns its length, or 0 if there is none. */
static size_t next_radial(const uint8_t *data, size_t size, size_t *at, bool *cut_short) {
  while (*at + ENOUGH_TO_TELL <= size) {
    const size_t length = radial_size(data + *at);
    if (length > 0 && length <= size - *at)
      return length;
    *cut_short |= length > 0; /* Or else its size is damaged, and others follow. */
    *at += length > 0 ? 1 : skip(data + *at, size - *at);
  }
  *at = size;
  return 0;
}

squall_status sq_find_radials(const uint8_t *data, size_t size, squall_fields fields,
                              sq_radials *list, size_t *used, squall_job *job) {
  size_t last = 0, at = 0; /* These are the start and the end of the last radial. */
  for (;;) {
    const size_t end = at, length = next_radial(data, size, &at, &list->cut_short);
    /* A header can only lie in a gap between radials, or in a radial that was cut short before it.
     */
    if (used && (at > end || length == 0)) {
      *used = sq_find_volume_header(data, last, at);
      if (*used < end) {
        list->count--;
        list->cut_short = true;
      }
      if (*used < at)
        return SQUALL_OK;
    }
    if (length == 0)
      return SQUALL_OK;
    SQ_TRY(add_radial(data + at, length, fields, list, job));
    list->cut_short = false;
    /* A damaged size may cover the radials that follow. The body repeats it. */
    const size_t repeated = BODY_AT + sq_u16(data + at + BODY_AT + 18);
    last = at;
    at += data[at + TYPE_AT] == 31 && repeated + 2 < length ? repeated : length;
  }
}

/* `to` is either the same memory as `from`, or apart from it. */
SQ_VECTORISED static void from_big_endian(const uint8_t *from, size_t count, uint16_t *to) {
  SQ_INDEPENDENT
  for (size_t i = 0; i < count; i++) {
    uint16_t code;
    memcpy(&code, from + sizeof code * i, sizeof code);
    to[i] = be16toh(code);
  }
}

squall_status sq_copy_gates(sq_radials *list, squall_job *job) {
  uint8_t *to = list->buffer = malloc(list->gate_bytes + 1);
  if (!to)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < list->count; i++)
    for (int field = 0; field < SQUALL_FIELD_COUNT; field++) {
      sq_gates *gates = &list->radials[i].polar.gates[field];
      if (gates->bytes == 2)
        from_big_endian(gates->codes, gates->stored, (uint16_t *)to);
      else if (gates->stored > 0)
        memcpy(to, gates->codes, gates->stored);
      gates->codes = to;
      to += room_for(gates);
    }
  return SQUALL_OK;
}

bool sq_adopt_gates(sq_radials *list, void *data) {
  sq_level2_radial *end = list->radials + list->count;
  for (const sq_level2_radial *r = list->radials; r < end; r++)
    for (const sq_gates *g = r->polar.gates; g < r->polar.gates + SQUALL_FIELD_COUNT; g++)
      if (g->bytes == 2 && (uintptr_t)g->codes % 2 != 0)
        return false;
  for (const sq_level2_radial *r = list->radials; r < end; r++)
    for (const sq_gates *g = r->polar.gates; g < r->polar.gates + SQUALL_FIELD_COUNT; g++)
      if (g->bytes == 2)
        from_big_endian(g->codes, g->stored, g->codes);
  list->buffer = data;
  return true;
}

void sq_radials_free(sq_radials *list) {
  free(list->radials);
  free(list->buffer);
  *list = (sq_radials){0};
}
