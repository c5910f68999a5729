/* Looks into every input, to learn what it is and which volumes it holds. */
#ifndef SQ_PROBE_H
#define SQ_PROBE_H

#include "reader/io/inputs.h"
#include "reader/level2/outline.h"

typedef enum { SQ_UNREADABLE, SQ_NOT_RADAR, SQ_IS_ARCHIVE, SQ_NO_RADIALS, SQ_RADIALS } sq_verdict;

/* What one piece holds. */
typedef struct {
  sq_verdict verdict;
  sq_content content;
  int wrappers;
  char what[200]; /* of a piece that is not radar: what it is instead */
  bool failed_download;
  char header_id[5]; /* of a piece with no radials */
  sq_part *parts;
  size_t part_count;
  uint64_t mark; /* a hash of the piece's name and input hash */
} sq_finding;

/* Starts zeroed. */
typedef struct {
  sq_finding *findings; /* one for each piece, and in their order until they are sorted */
  size_t count, capacity;
} sq_survey;

/* Adds the members of archives to `inputs`. A piece that `earlier` knows is not looked at again.
 * That may be NULL, and otherwise must be sorted. The survey must be freed in any case. */
squall_status sq_survey_inputs(sq_inputs *inputs, const sq_survey *earlier, sq_survey *survey,
                               squall_job *job);
void sq_survey_sort(sq_survey *survey);
void sq_survey_free(sq_survey *survey);

/* Whether a file, or one early in a folder or an archive, starts as radar data does. */
bool sq_looks_like_radar(const char *path);

#endif
