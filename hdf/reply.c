/* Sends records, and turns a file's numbers into codes. */
#include "reply.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/socket.h>

static void send_all(const void *data, size_t size) {
  for (ssize_t sent; size > 0; size -= (size_t)sent, data = (const char *)data + sent)
    if ((sent = send(SQ_HELPER_SOCKET, data, size, MSG_NOSIGNAL)) <= 0)
      _Exit(1);
}

void send_record(sq_record *record, const void *tail, size_t size) {
  record->tail = size;
  send_all(record, sizeof *record);
  send_all(tail, size);
}

void set_id(sq_record *radar, const char *name) {
  size_t length = 0;
  for (; *name && length + 1 < sizeof radar->radar.id; name++)
    if (isalnum((unsigned char)*name))
      radar->radar.id[length++] = (char)toupper((unsigned char)*name);
  radar->radar.id[length] = 0;
}

squall_status check_size(reply *r, size_t rays, size_t gates) {
  if (rays > SQ_MOST_RADIALS || gates > SQ_MOST_GATES || rays * gates > SQ_MOST_VARIABLE_GATES)
    return REFUSE(r,
                  "it has %zu rays of %zu gates. The limits are %d rays, %d gates, and %d in all",
                  rays, gates, SQ_MOST_RADIALS, SQ_MOST_GATES, SQ_MOST_VARIABLE_GATES);
  return SQUALL_OK;
}

squall_status send_sweep(reply *r, const sq_ray *rays, size_t count, bool range_height,
                         double fixed_angle_deg) {
  r->ray_count += count;
  if (++r->sweep_count > SQ_MOST_SWEEPS || r->ray_count > SQ_MOST_RADIALS)
    return REFUSE(r, "it has more than %d rays or %d sweeps, which are the limits", SQ_MOST_RADIALS,
                  SQ_MOST_SWEEPS);
  send_record(&(sq_record){SQ_SWEEP, .of_sweep = {range_height, (float)fixed_angle_deg}}, rays,
              count * sizeof *rays);
  return SQUALL_OK;
}

/* A name becomes that of an array, a column and a variable, in several formats. */
bool send_variable(uint32_t sweep, sq_variable variable) {
  for (char *c = variable.unit; *c; c++)
    *c = isprint((unsigned char)*c) ? *c : '?';
  for (const char *c = variable.name; *c; c++)
    if (!isprint((unsigned char)*c) || *c == '/')
      return false;
  if (variable.name[0])
    send_record(&(sq_record){SQ_VARIABLE, sweep, .variable = variable}, NULL, 0);
  return variable.name[0];
}

bool is_wanted(const reply *r, const char *name) {
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    if (strncmp(r->request.wanted[field], name, SQ_NAME_SIZE) == 0)
      return true;
  return false;
}

/* Returns the code of a mark, or SQ_NO_CODE if no number can be that. */
static int code_of(double mark, int shift, int top) {
  return mark == floor(mark) && mark + shift >= 0 && mark + shift <= top ? (int)mark + shift
                                                                         : SQ_NO_CODE;
}

static bool are_two(const double marks[2]) {
  return marks[0] != marks[1] && !isnan(marks[1]);
}

/* Small whole numbers are their own codes, once their sign is turned. Returns false for others. */
static bool keep_as_codes(const packing *p, void *numbers, size_t count, sq_gates *gates) {
  const bool narrow = p->type <= SIGNED_8, is_signed = p->type == SIGNED_8 || p->type == SIGNED_16;
  const int top = narrow ? UINT8_MAX : UINT16_MAX, shift = is_signed ? top / 2 + 1 : 0;
  const int clear = code_of(p->clear[0], shift, top), unknown = code_of(p->unknown[0], shift, top);
  const double zero = shift - p->offset / p->gain;
  if (p->type > SIGNED_16 || p->gain < 1e-12 || p->gain > 1e12 || fabs(zero) > 1 << 20 ||
      clear == SQ_NO_CODE || are_two(p->clear) || are_two(p->unknown))
    return false;
  for (size_t i = 0; shift && narrow && i < count; i++)
    ((uint8_t *)numbers)[i] ^= 0x80;
  for (size_t i = 0; shift && !narrow && i < count; i++)
    ((uint16_t *)numbers)[i] ^= 0x8000;
  gates->coding = (sq_gate_coding){(float)zero, (float)(1 / p->gain), (uint16_t)clear, 1,
                                   unknown == clear ? SQ_NO_CODE : unknown};
  gates->bytes = narrow ? 1 : 2;
  return true;
}

/* Marks are compared as floats where the numbers are, since a file may state them in either width.
 */
#define UNPACK(type, exact)                                                                        \
  for (size_t i = 0; i < count; i++) {                                                             \
    const exact n = ((const type *)numbers)[i];                                                    \
    const bool clear =                                                                             \
        (n == (exact)p.clear[0]) | (n == (exact)p.clear[1]) | (isnan(n) & !p.marks_clear);         \
    const bool unknown = (n == (exact)p.unknown[0]) | (n == (exact)p.unknown[1]);                  \
    values[i] = clear ? -INFINITY : unknown ? NAN : (float)(n * (exact)p.gain + (exact)p.offset);  \
  }                                                                                                \
  return

SQ_VECTORISED static void unpack(packing p, const void *numbers, size_t count,
                                 float *restrict values) {
  switch (p.type) {
  case UNSIGNED_8:
    UNPACK(uint8_t, double);
  case SIGNED_8:
    UNPACK(int8_t, double); // NOLINT(bugprone-signed-char-misuse)
  case UNSIGNED_16:
    UNPACK(uint16_t, double);
  case SIGNED_16:
    UNPACK(int16_t, double);
  case FLOAT_32:
    UNPACK(float, float);
  case FLOAT_64:
    UNPACK(double, double);
  }
}

#define TRIM(type)                                                                                 \
  for (const type *n = (const type *)own.numbers;                                                  \
       own.count > 0 &&                                                                            \
       (n[own.count - 1] == p->clear[0] || (isnan((double)n[own.count - 1]) && !p->marks_clear));) \
    own.count--;                                                                                   \
  break

/* Leaves out the clear gates at a ray's end, which are most of a volume. */
static row trimmed(const packing *p, row own) {
  switch (p->type) {
  case UNSIGNED_8:
    TRIM(uint8_t);
  case SIGNED_8:
    TRIM(int8_t);
  case UNSIGNED_16:
    TRIM(uint16_t);
  case SIGNED_16:
    TRIM(int16_t);
  case FLOAT_32:
    TRIM(float);
  case FLOAT_64:
    TRIM(double);
  }
  return own;
}

squall_status send_moment(reply *r, const char *name, const packing *p, const sweep_shape *shape,
                          row *rows) {
  r->gate_count += shape->rays * shape->gates;
  if (r->gate_count > SQ_MOST_FILE_GATES)
    return REFUSE(r, "it has more than %d gates, which is the limit", SQ_MOST_FILE_GATES);
  if (!isfinite(p->gain) || p->gain == 0 || !isfinite(p->offset))
    return REFUSE(r, "%s has the scale %g and the offset %g", name, p->gain, p->offset);
  size_t count = 0;
  for (size_t i = 0; i < shape->rays; i++)
    count += (rows[i] = trimmed(p, rows[i])).count;
  uint16_t *lengths = memory_for(FOR_CODES, (shape->rays + count) * sizeof *lengths);
  uint8_t *numbers = memory_for(FOR_NUMBERS, count * size_of(p->type)), *to = numbers;
  float *values = memory_for(FOR_VALUES, count * sizeof *values);
  if (!lengths || !numbers || !values)
    return SQ_NO_MEMORY(&r->job);
  for (size_t i = 0; i < shape->rays; i++) {
    lengths[i] = (uint16_t)rows[i].count;
    to = sq_put(to, rows[i].numbers, rows[i].count * size_of(p->type));
  }
  sq_record record = {SQ_MOMENT, shape->sweep, .moment.marks_clear = p->marks_clear};
  sq_gates *gates = &record.moment.gates;
  *gates = (sq_gates){.first_gate_m = (float)shape->first_gate_m,
                      .spacing_m = (float)shape->spacing_m,
                      .count = (uint16_t)shape->gates,
                      .bytes = 2};
  if (keep_as_codes(p, numbers, count, gates)) {
    memcpy(lengths + shape->rays, numbers, count * gates->bytes);
  } else {
    unpack(*p, numbers, count, values);
    gates->coding = sq_quantise(values, count, lengths + shape->rays);
  }
  for (record.moment.field = 0; record.moment.field < SQ_FIELD_SLOTS; record.moment.field++)
    if (strncmp(r->request.wanted[record.moment.field], name, SQ_NAME_SIZE) == 0)
      send_record(&record, lengths, shape->rays * sizeof *lengths + count * gates->bytes);
  return SQUALL_OK;
}
