/* What the library and the program squall-hdf say to each other.
 *
 * A request is followed by the bytes of a file. The reply is a run of records that ends with
 * SQ_END. Both sides are of one build, so structures go as they lie in memory. */
#ifndef SQ_RECORDS_H
#define SQ_RECORDS_H

#include "polar/builder.h"
#include "reader/names/variables.h"

/* The program has its socket here, so that nothing which a library prints can get into a reply. */
enum { SQ_HELPER_SOCKET = 3 };

/* No variable has more gates than the first, and no request gets more than the second. */
enum { SQ_MOST_VARIABLE_GATES = 1 << 27, SQ_MOST_FILE_GATES = 1 << 29 };

typedef enum { SQ_ODIM, SQ_CFRADIAL } sq_convention;

typedef struct {
  char version[16];
  sq_convention convention;
  int threads;
  uint64_t size;
  char wanted[SQ_FIELD_SLOTS]
             [SQ_NAME_SIZE]; /* Each field has its variable's name, or an empty one. */
} sq_request;

typedef enum { SQ_RADAR, SQ_SWEEP, SQ_VARIABLE, SQ_MOMENT, SQ_END } sq_record_kind;

typedef struct {
  sq_record_kind kind;
  uint32_t sweep; /* A variable or a moment is of this sweep, which came before it. */
  uint64_t
      tail; /* This many bytes follow: a sweep's rays, or a moment as sq_add_moment takes it. */
  union {
    struct {
      char id[8];
      double latitude_deg, longitude_deg, height_m, beam_width_deg; /* Any of these may be NaN. */
      int64_t nominal_ms; /* The files of one volume share this time, unless it is 0. */
      bool simulated;
    } radar;
    struct {
      bool range_height;
      float fixed_angle_deg;
    } of_sweep;
    sq_variable variable;
    struct {
      squall_field field;
      sq_gates gates;
      bool marks_clear; /* The file tells no echo from no data. */
    } moment;
    struct {
      squall_status status;
      bool other_content, names_radar; /* These are as in sq_contents. */
      char message[200];
    } end;
  };
} sq_record;

#endif
