/* The site data is what reading one site for one step gave. */
#ifndef SQ_SITE_DATA_H
#define SQ_SITE_DATA_H

#include "mosaic/radar.h"

/* What a site keeps in order to be advected. */
typedef struct {
  int extra_owners;
  sq_history histories[SQ_FIELD_SLOTS];
  sq_matches matches;
  /* The site was last advected by the motion with this hash, which gave these radars. */
  uint64_t motion_hash;
  sq_radar *moved[SQ_FIELD_SLOTS];
} sq_site_past;

typedef struct {
  uint64_t recipe;
  sq_radar *radars[SQ_FIELD_SLOTS];
  sq_site_past *past; /* This is NULL unless the radars are yet to be advected. */
  bool done, stale, failed;
  int warnings;
  char first_warning[400]; /* If the reading failed, this is the cause. */
} sq_site_data;

/* Returns a copy that shares the radars and the past. Each copy must be released. */
sq_site_data sq_site_data_retain(const sq_site_data *site);
void sq_site_data_release(sq_site_data *site);

#endif
