/* The site table, and the search for a file's site. */
#include "locate.h"

#include "geo/globe.h"
#include "squall/sites.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

static const squall_site table[] = {
#include "site_table.inc"
};

const squall_site *squall_sites(int *count) {
  *count = (int)SQ_COUNT(table);
  return table;
}

static int compare_ids(const void *id, const void *site) {
  return strcmp(id, ((const squall_site *)site)->id);
}

static const squall_site *find(const char *four_letters) {
  char id[5];
  sq_read_site_id((const uint8_t *)four_letters, id);
  return bsearch(id, table, SQ_COUNT(table), sizeof *table, compare_ids);
}

const squall_site *squall_site_find(const char *id) {
  return strlen(id) == 4 ? find(id) : NULL;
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

/* Only a whole word of four letters counts, so that "backlot" does not name KLOT. NCEI
 * puts digits on both sides of it. */
static const squall_site *find_in_name(const char *path) {
  const char *slash = strrchr(path, '/');
  for (const char *word = slash ? slash + 1 : path; *word; word++) {
    size_t length = 0;
    while ((unsigned char)word[length] < 128 && isalpha((unsigned char)word[length]))
      length++;
    if (length == 4 && find(word))
      return find(word);
    word += length > 0 ? length - 1 : 0;
  }
  return NULL;
}

static bool place_from_file(const sq_station *station, squall_site *site) {
  /* Some TDWRs give thousandths of a degree, and all repeat their height as the tower's. */
  double unit = fabs(station->latitude_deg) > 90 ? 1000 : 1;
  site->latitude_deg = station->latitude_deg / unit;
  site->longitude_deg = station->longitude_deg / unit;
  bool repeated = station->tower_m == station->site_height_m && sq_is_tdwr(site->id);
  site->height_m = station->site_height_m + (repeated ? 0 : station->tower_m);
  return station->placed && fabs(site->latitude_deg) <= SQ_MAX_LATITUDE_DEG &&
         fabs(site->longitude_deg) <= 180 && site->height_m > -500 && site->height_m < 9000 &&
         (fabs(site->latitude_deg) > 1e-3 || fabs(site->longitude_deg) > 1e-3);
}

squall_site sq_locate(const sq_glimpse *glimpse, const char *name, const squall_site *fallback) {
  const char *stated = glimpse->station.id[0] ? glimpse->station.id : glimpse->header_id;
  const squall_site *known = squall_site_find(stated);
  known = known ? known : squall_site_find(glimpse->header_id);
  const squall_site *guessed = find_in_name(name);
  guessed = guessed ? guessed : fallback;

  squall_site site = {0};
  snprintf(site.id, sizeof site.id, "%s",
           known                   ? known->id
           : !stated[0] && guessed ? guessed->id
                                   : stated);
  if (place_from_file(&glimpse->station, &site))
    return site;
  if (known || guessed)
    return known ? *known : *guessed;
  site.latitude_deg = site.longitude_deg = site.height_m = NAN;
  return site;
}
