/* The inside of a squall_catalog. */
#ifndef SQ_CATALOG_H
#define SQ_CATALOG_H

#include "reader/probe.h"
#include "squall/catalog.h"

/* A part of a volume, in one of the pieces. */
typedef struct {
  size_t piece;
  sq_part part;
  squall_site site;
  double stated_height_m; /* that the file gives, if that was not believed; or NaN */
} sq_entry;

typedef struct {
  const sq_entry *entries; /* in order of time */
  size_t count;
  sq_span span; /* of all of them together */
} sq_scan;

static inline int64_t sq_entry_time(const sq_entry *entry) {
  return entry->part.span.first.time_ms;
}

struct squall_catalog {
  sq_inputs inputs;
  sq_survey survey; /* sorted */
  bool growing;     /* its files are being written, so an unfinished volume is no news */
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

#endif
