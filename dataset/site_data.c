/* Counts the owners of site data. One thread at a time uses a site. */
#include "dataset/site_data.h"

#include <stdlib.h>

sq_site_data sq_site_data_retain(const sq_site_data *site) {
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    sq_radar_retain(site->radars[field]);
  if (site->past)
    site->past->extra_owners++;
  return *site;
}

void sq_site_data_release(sq_site_data *site) {
  sq_site_past *past = site->past;
  site->past = NULL;
  for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
    sq_radar_destroy(site->radars[field]);
    site->radars[field] = NULL;
  }
  if (!past || past->extra_owners-- > 0)
    return;
  for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
    sq_history_free(&past->histories[field]);
    sq_radar_destroy(past->moved[field]);
  }
  free(past->matches.matches);
  free(past);
}
