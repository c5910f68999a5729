/* The inside of a squall_catalog. */
#ifndef SQ_CATALOG_H
#define SQ_CATALOG_H

#include "inputs.h"
#include "messages.h"
#include "squall/catalog.h"

/* A piece that holds radials, by its first. */
typedef struct {
  size_t piece;
  squall_site site;
  sq_station station;
  int64_t time_ms;
  unsigned position; /* in the scan: the cut and then the radial's number */
  squall_fields scanned;
  bool chunk; /* it has no volume header */
} sq_entry;

typedef struct {
  const sq_entry *entries; /* in order of time */
  size_t count;
} sq_scan;

struct squall_catalog {
  sq_inputs inputs;
  sq_entry *entries;
  sq_scan *scans;
  size_t entry_count, scan_count;
};

/* Whether a file, or one early in a folder, starts as radar data or an archive does. */
bool sq_looks_like_radar(const char *path);

static inline unsigned sq_radial_position(const sq_radial *radial) {
  return (unsigned)radial->cut << 16 | radial->number;
}

#endif
