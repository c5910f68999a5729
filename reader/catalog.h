/* The inside of a squall_catalog. */
#ifndef SQ_CATALOG_H
#define SQ_CATALOG_H

#include "reader/probe.h"
#include "squall/catalog.h"

struct squall_catalog {
  sq_inputs inputs;
  sq_probes probes; /* These are sorted by input hash. */
  sq_entry *entries;
  sq_scan *scans;
  size_t entry_count, scan_count;
  sq_variables variables; /* These are those of all the files. */
  sq_choices choices;
  squall_volume **volumes; /* A program made these, and they stand in place of files. */
  size_t volume_count;
};

/* Sorts the entries, and joins them into scans. */
squall_status sq_group_entries(squall_catalog *catalog, squall_job *job);

/* Takes over the volumes, after a failure too. */
squall_status sq_catalog_of_volumes(squall_volume *const *volumes, int count,
                                    squall_catalog **catalog, squall_job *job);

/* The formats that Squall reads. */
extern const sq_format *const sq_known_formats[];

/* Does what squall_catalog_open does, with any table of formats. If `earlier` is given, only the
 * files that have changed since then are probed. */
squall_status sq_catalog_open(sq_formats formats, const char *const *paths, int path_count,
                              const char *site, const squall_catalog *earlier,
                              squall_catalog **catalog, squall_job *job);

/* Does what squall_catalog_open does, for a folder that is being filled. `earlier` may be NULL. */
squall_status sq_catalog_follow(const char *folder, const char *site, const squall_catalog *earlier,
                                squall_catalog **catalog, squall_job *job);
/* Returns whether the catalog has a part of a site that starts at this time. */
bool sq_catalog_has(const squall_catalog *catalog, const char *site, int64_t time_ms);

#endif
