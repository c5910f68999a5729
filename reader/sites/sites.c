/* The radars of today, and those that have been retired or moved. */
#include "reader/sites/sites.h"

#include "geo/globe.h"
#include "squall/time.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const squall_site table[] = {
#include "site_table.inc"
};

/* These places are from the station lists of NASA's RSL and NCAR's LROSE. Those give the height of
 * the ground, and the usual 30 m of tower is added here. A radar that has moved is at its old place
 * until the last date on which a list has it there. Later files state their own position. */
static const struct {
  squall_site site;
  const char *until; /* This is NULL for a radar that was retired. */
} former[] = {{{"KJAN", 32.3178, -90.0800, 121}, NULL},
              {{"KRMX", 43.4678, -75.4580, 492}, NULL},
              {{"RKSG", 36.9597, 127.0183, 46}, "2012-08-01"}};

const squall_site *squall_sites(int *count) {
  *count = (int)SQ_COUNT(table);
  return table;
}

static int compare_ids(const void *id, const void *site) {
  return strcmp(id, ((const squall_site *)site)->id);
}

const squall_site *sq_site_at(const char *id, int64_t time_ms) {
  char upper[5] = "";
  if (strlen(id) != 4)
    return NULL;
  for (int i = 0; i < 4; i++)
    upper[i] = (char)(id[i] >= 'a' && id[i] <= 'z' ? id[i] - 'a' + 'A' : id[i]);
  for (size_t i = 0; i < SQ_COUNT(former); i++) {
    int64_t until_ms = 0;
    if (strcmp(upper, former[i].site.id) == 0 &&
        (!former[i].until || (squall_time_parse(former[i].until, &until_ms) && time_ms < until_ms)))
      return &former[i].site;
  }
  return bsearch(upper, table, SQ_COUNT(table), sizeof *table, compare_ids);
}

/* The NWS drops the first letter. K is tried first, which is the mainland's WSR-88D network. */
const squall_site *squall_site_find(const char *id) {
  const squall_site *site = sq_site_at(id, INT64_MAX);
  for (const char *first = "KPTRL"; !site && strlen(id) == 3 && *first; first++)
    site = sq_site_at((const char[]){*first, id[0], id[1], id[2], 0}, INT64_MAX);
  return site;
}

double squall_site_distance_km(const squall_site *site, double latitude_deg, double longitude_deg) {
  const sq_compass a = sq_compass_at((sq_place){site->latitude_deg, site->longitude_deg}),
                   b = sq_compass_at((sq_place){latitude_deg, longitude_deg});
  const double chord =
      hypot(hypot(a.of[2][0] - b.of[2][0], a.of[2][1] - b.of[2][1]), a.of[2][2] - b.of[2][2]);
  return 2 * SQUALL_GLOBE_RADIUS_KM * asin(fmin(chord / 2, 1));
}

squall_status sq_require_site(const char *id, const squall_site **site, squall_job *job) {
  *site = squall_site_find(id);
  return *site ? SQUALL_OK
               : SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                         "\"%s\" is not a radar site. Give a four-letter id, such as KLOT.", id);
}

void sq_read_site_id(const uint8_t *at, char id[5]) {
  memset(id, 0, 5);
  for (int i = 0; i < 4; i++)
    if (at[i] > 127 || !isalnum(at[i]))
      return;
  for (int i = 0; i < 4; i++)
    id[i] = (char)(at[i] >= 'a' ? at[i] - 32 : at[i]);
}
