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

typedef struct sq_finding sq_finding;

struct squall_catalog {
  sq_inputs inputs;
  sq_finding *findings; /* what each piece held, in order of mark */
  bool growing;         /* its files are being written, so an unfinished volume is no news */
  sq_entry *entries;
  sq_scan *scans;
  size_t entry_count, scan_count;
};

/* squall_catalog_open for a folder that is being filled. It looks only at the files that have
 * changed since `earlier`, which may be NULL. */
squall_status sq_catalog_follow(const char *folder, const char *site, const squall_catalog *earlier,
                                squall_catalog **catalog, squall_job *job);
/* Whether it has a file that starts with this radial. */
bool sq_catalog_has(const squall_catalog *catalog, const char *site, int64_t time_ms);

/* Whether a file, or one early in a folder, starts as radar data or an archive does. */
bool sq_looks_like_radar(const char *path);

static inline unsigned sq_radial_position(const sq_radial *radial) {
  return (unsigned)radial->cut << 16 | radial->number;
}

#endif
