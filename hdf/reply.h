/* The answer to one request, and the records that both conventions send. */
#ifndef SQ_REPLY_H
#define SQ_REPLY_H

#include "memory.h"

#include "reader/hdf/records.h"

typedef struct {
  sq_request request;
  void *bytes;
  squall_job job;
  bool other_content, names_radar;
  uint32_t sweep_count;
  size_t ray_count, gate_count;
} reply;

#define REFUSE(r, ...) SQ_FAIL(&(r)->job, SQUALL_BAD_INPUT, __VA_ARGS__)
/* Ends the reply well, with words for what else the file is. */
#define OTHER_CONTENT(r, ...)                                                                      \
  ((r)->other_content = true, SQ_FAIL(&(r)->job, SQUALL_OK, __VA_ARGS__))

squall_status read_odim(reply *r);
squall_status read_cfradial(reply *r);

/* The program ends if the library has gone. */
void send_record(sq_record *record, const void *tail, size_t size);

/* Makes an id from the first letters and digits of a name. */
void set_id(sq_record *radar, const char *name);

squall_status check_size(reply *r, size_t rays, size_t gates);
squall_status send_sweep(reply *r, const sq_ray *rays, size_t count, bool range_height,
                         double fixed_angle_deg);

/* Returns false, and sends nothing, if its name cannot be shown. */
bool send_variable(uint32_t sweep, sq_variable variable);
bool is_wanted(const reply *r, const char *name);

typedef enum { UNSIGNED_8, SIGNED_8, UNSIGNED_16, SIGNED_16, FLOAT_32, FLOAT_64 } number_type;

static inline size_t size_of(number_type type) {
  return type <= SIGNED_8 ? 1 : type <= SIGNED_16 ? 2 : type == FLOAT_32 ? 4 : 8;
}

/* How a variable's numbers stand for values. A mark is NaN if there is none. */
typedef struct {
  number_type type;
  double gain, offset;
  double clear[2], unknown[2];
  bool marks_clear; /* If not, a number that is NaN is clear too. */
} packing;

typedef struct {
  uint32_t sweep;
  size_t rays, gates;
  double first_gate_m, spacing_m;
} sweep_shape;

/* The numbers of one ray. The sweep's gates past these are clear. */
typedef struct {
  const uint8_t *numbers;
  size_t count;
} row;

/* Sends one sweep of a variable, as each field that wants it. It shortens the rows. */
squall_status send_moment(reply *r, const char *name, const packing *p, const sweep_shape *shape,
                          row *rows);

#endif
