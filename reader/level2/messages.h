/* Level II messages 1 and 31, found in a run of unpacked bytes (ICD 2620002). */
#ifndef SQ_MESSAGES_H
#define SQ_MESSAGES_H

#include "polar/polar.h"
#include "reader/io/bytes.h"

enum {
  SQ_VOLUME_HEADER_BYTES = 24,
  SQ_HEADER_SITE_AT = 20,
  SQ_PREFIX_BYTES = 12, /* This precedes each message, and carries nothing. */
  SQ_MESSAGE_HEADER_BYTES = 16,
  SQ_MESSAGE_BYTES = 2432, /* Every message but 29 and 31 takes up this much. */
  SQ_DAY_MS = 86400000,
  SQ_MARK_AT = 46,       /* The VOL block has spare bytes here. */
  SQ_LEGACY_MARK_AT = 90 /* Message 1 has spare bytes here. */
};

/* The largest real volumes have 150 records of up to 2 MB, and hold some 17,000 radials of up to
 * 1,840 gates in 30 sweeps. Input past these limits is refused. */
enum {
  SQ_MAX_RECORD_BYTES = 128 << 20,
  SQ_MAX_RECORDS = 20000,
  SQ_MAX_RADIALS = 200000,
  SQ_MAX_SWEEPS = 1000,
  SQ_MAX_GATES = 10000
};

/* The codes under these are states. In most moments 0 is below threshold and 1 is range folded. In
 * CFP, 0 to 7 say what the clutter filter did, and none means that the gate is unknown. */
enum { SQ_FIRST_MOMENT_CODE = 2, SQ_FIRST_CFP_CODE = 8 };

/* What the simulator writes in the spare bytes. */
#define SQ_SIMULATED_MARK "SIMULA"

/* What radials say about their radar. */
typedef struct {
  char id[5];
  bool placed, simulated;
  bool terminal; /* The radar scans as a TDWR does. */
  double latitude_deg, longitude_deg, site_height_m, tower_m;
  int vcp;
} sq_station;

bool sq_is_same_station(const sq_station *a, const sq_station *b);

/* A radial, with what its message says besides. */
typedef struct {
  sq_radial polar;
  sq_station station;
  int number; /* Radials count from 1 within their cut. */
  bool opens_volume, ends_volume;
} sq_level2_radial;

/* A list of radials, which starts as all zeros. Until sq_copy_gates or sq_adopt_gates has run, the
 * gates point into the file's bytes, and those of 16 bits are still big-endian. */
typedef struct {
  sq_level2_radial *radials;
  size_t count, capacity;
  size_t gate_bytes; /* The radials point to this many bytes of gates. */
  void *buffer;      /* This owns the gates, once they have been copied or adopted. */
  bool cut_short;    /* The bytes end inside a radial. */
} sq_radials;

/* Fills a zeroed list with radials, which point into `data`. If `used` is given, a volume header
 * ends the search, and `used` gets the bytes before it. Fails only past a limit or out of memory.
 * Messages do not name the file. */
squall_status sq_find_radials(const uint8_t *data, size_t size, squall_fields fields,
                              sq_radials *list, size_t *used, squall_job *job);
bool sq_starts_with_radial(const uint8_t *data, size_t size);

/* The offset of the first volume header between two offsets, or else `end`. */
size_t sq_find_volume_header(const uint8_t *data, size_t start, size_t end);

squall_status sq_too_many_radials(squall_job *job);
squall_status sq_radials_reserve(sq_radials *list, size_t count, squall_job *job);
/* Moves the radials of `part` to the end of `list`. Their gates stay where they are. */
squall_status sq_radials_append(sq_radials *list, sq_radials *part, squall_job *job);

/* Moves the gates into a block of their own. */
squall_status sq_copy_gates(sq_radials *list, squall_job *job);

/* Makes `data`, which holds the gates, the list's own buffer. Returns false, and changes nothing,
 * if some gates of 16 bits lie at an odd address. */
bool sq_adopt_gates(sq_radials *list, void *data);

void sq_radials_free(sq_radials *list);

#endif
