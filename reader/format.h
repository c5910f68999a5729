/* What a radar file format must supply to be read. catalog.c holds the table of formats.
 *
 * A format sees files with their wrappers already off. The catalog first probes every file for the
 * parts of volumes that it holds, and then sorts the parts and joins them into scans. A scan's
 * gates are decoded only when it is read. */
#ifndef SQ_FORMAT_H
#define SQ_FORMAT_H

#include "polar/polar.h"
#include "reader/io/inputs.h"
#include "reader/names/variables.h"
#include "reader/sites/locate.h"

enum { SQ_PART_WORDS = 24 };

/* A volume, or a piece of one, that a file holds. */
typedef struct {
  int64_t first_ms, last_ms; /* These are the times of its first and last radials. */
  int first_cut;
  squall_fields fields; /* A scan that starts with this part can hold these. */
  sq_stated_site site;
  bool simulated;
  bool range_height;           /* It has only range-height sweeps. */
  uint64_t own[SQ_PART_WORDS]; /* The format keeps here what it needs to join and to read it. */
} sq_part;

/* What a probe finds in one file. */
typedef struct {
  sq_part *parts;
  size_t count, capacity;
  bool cut_short, damaged; /* Either explains why there may be no parts. */
  char header_id[5];       /* The file's header names this site. It may be empty. */
  sq_variables variables; /* These are empty if the format has only the fields that Squall knows. */
  /* If the file is a container with something else in it, this says what that is. */
  char other_content[100];
  bool names_radar; /* A container says that it is a radar's, even if it then cannot be used. */
} sq_contents;

typedef struct sq_format sq_format;

/* A part, the input that holds it, and the site that was settled on for it. */
typedef struct {
  const sq_format *format;
  size_t piece; /* This indexes the inputs. */
  size_t order; /* This is the part's place among those of its piece. */
  sq_part part;
  squall_site site;
  double stated_height_m; /* This is NaN, unless the file gives a height that was not believed. */
  sq_variables variables; /* These are its probe's. */
} sq_entry;

/* One volume scan. Its entries have one format and one site, and are in order of time. */
typedef struct {
  const sq_entry *entries;
  size_t count;
  sq_part whole; /* This is the first part, with the others joined to it. */
  const sq_choices *choices;
} sq_scan;

/* Any number of threads may call these functions at once. */
struct sq_format {
  const char *name; /* Messages say "this is not a NAME file". */

  /* These two are given the first 512 bytes of a file at least, if it has as many. A file that has
   * checksums of its own is still read when the archive round it fails its check. */
  bool (*recognises)(const uint8_t *start, size_t size);
  bool (*has_checksums)(const uint8_t *start, size_t size);

  /* Lists the parts in a file, and decodes as little as it can. If `bytes` are not the `whole`
   * file, it may list the one part that starts there, or none to be asked again with all of the
   * file. The caller frees `parts` and `variables` in any case. No message names the file. */
  squall_status (*probe)(const sq_buffer *bytes, bool whole, sq_contents *contents,
                         squall_job *job);

  /* `next` is of the same site as `whole`, and starts no earlier. If it is of the same volume, this
   * adds it to the private words of `whole` and returns true. */
  bool (*join)(sq_part *whole, const sq_part *next);

  /* Gives a volume at least one radial, with the gates of `fields`, and the buffers that hold those
   * gates. It also sets the pattern and the properties of the radar in `info`. The caller has set
   * the name and the site, finds the sweeps afterwards, and destroys the volume after a failure.
   * Messages name the file. */
  squall_status (*read)(const sq_inputs *inputs, const sq_scan *scan, squall_fields fields,
                        squall_volume *volume, squall_job *job);

  /* The file is a container, such as HDF5, so only a probe of all of it tells whether it has this
   * format. Its radars are told apart by their places, since each file may name them in its own
   * way. */
  bool in_container;

  /* This may be NULL. Before any joining, it sees a run of one site's entries in order of time, and
   * may change their private words. */
  void (*mark_volumes)(sq_entry *entries, size_t count);
};

/* A table of formats ends in NULL. A file has the first format that recognises it, and finds no
 * other content in it. */
typedef const sq_format *const *sq_formats;

/* Returns the variable of a scan that is taken for a field, or NULL. */
static inline const sq_variable *sq_variable_for(const sq_scan *scan, squall_field field) {
  const sq_variable *best = NULL;
  int best_rank = 0;
  for (const sq_entry *e = scan->entries; e < scan->entries + scan->count; e++)
    for (size_t i = 0; i < e->variables.count; i++) {
      const sq_variable *v = &e->variables.items[i];
      const int rank = sq_is_named(field) ? strcmp(v->name, squall_field_name(field)) == 0
                                          : sq_rank_variable(v, field, scan->choices);
      best = rank > best_rank ? v : best;
      best_rank = SQ_MAX(rank, best_rank);
    }
  return best;
}

#endif
