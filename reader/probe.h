/* Looks into every input, to learn what it is and which volumes it holds. */
#ifndef SQ_PROBE_H
#define SQ_PROBE_H

#include "reader/format.h"

typedef enum {
  SQ_UNREADABLE,
  SQ_NOT_RADAR,
  SQ_IS_ARCHIVE,
  SQ_NO_RADIALS,
  SQ_RADIALS
} sq_piece_kind;

/* What one piece holds. */
typedef struct {
  sq_piece_kind kind;
  const sq_format *format; /* This is NULL unless the piece is a radar file. */
  sq_content content;
  int wrappers;
  char what[200]; /* If the piece is not radar, this says what it is. */
  bool failed_download, names_radar;
  char header_id[5]; /* The file's header names this site. It may be empty. */
  sq_part *parts;
  size_t part_count;
  sq_variables variables;
  uint64_t input_hash; /* This is a hash of the piece's name and its own input hash. */
} sq_probe;

/* A new list is all zeros. */
typedef struct {
  sq_probe *items; /* There is one for each piece, in their order until they are sorted. */
  size_t count, capacity;
} sq_probes;

/* Adds the members of archives to `inputs`. A piece that `earlier` knows is not looked at again.
 * That may be NULL, and otherwise must be sorted. The survey must be freed in any case. */
squall_status sq_probe_inputs(sq_formats formats, sq_inputs *inputs, const sq_probes *earlier,
                              sq_probes *probes, squall_job *job);
void sq_probes_sort(sq_probes *probes);
void sq_probes_free(sq_probes *probes);

/* Whether a file, or one early in a folder or an archive, starts as radar data does. A container is
 * looked into. */
bool sq_looks_like_radar(sq_formats formats, const char *path);

#endif
