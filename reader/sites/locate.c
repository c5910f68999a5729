/* The search for a file's site, among what the file, its name, the table and the user say. */
#include "reader/sites/locate.h"

#include "geo/geodesy.h"
#include "reader/sites/sites.h"

#include <ctype.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Real files state heights within 20 m of the table's, or else they lack a whole tower or hill. */
#define HEIGHT_TOLERANCE_M 30
#define SAME_PLACE_KM 1

static bool is_believable(const squall_site *site) {
  return fabs(site->latitude_deg) <= SQ_MAX_LATITUDE_DEG && fabs(site->longitude_deg) <= 180 &&
         site->height_m > -500 && site->height_m < 9000;
}

static bool read_place(const char *text, squall_site *site) {
  double *const numbers[] = {&site->latitude_deg, &site->longitude_deg, &site->height_m};
  locale_t plain = newlocale(LC_NUMERIC_MASK, "C", NULL);
  bool sound = plain != NULL;
  for (size_t i = 0; sound && i < SQ_COUNT(numbers); i++) {
    char *end;
    *numbers[i] = strtod_l(text, &end, plain);
    sound = end != text && end[strspn(end, " ")] == (i + 1 < SQ_COUNT(numbers) ? ',' : 0);
    text = end + strspn(end, " ") + 1;
  }
  if (plain)
    freelocale(plain);
  return sound && is_believable(site);
}

squall_status sq_parse_site_hint(const char *text, sq_site_hint *hint, squall_job *job) {
  *hint = (sq_site_hint){0};
  if (!text || !*text)
    return SQUALL_OK;
  const squall_site *known = squall_site_find(text);
  const bool named = strlen(text) > 4 && text[4] == '=';
  if (known)
    hint->site = *known;
  else if (named)
    sq_read_site_id((const uint8_t *)text, hint->site.id);
  hint->placed =
      !known && (!named || hint->site.id[0]) && read_place(text + 5 * named, &hint->site);
  return known || hint->placed
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                       "\"%s\" is not a radar site. Give one id, such as KLOT, or the antenna's "
                       "place as LAT,LON,HEIGHT_M or ID=LAT,LON,HEIGHT_M.",
                       text);
}

/* Only a whole word of four letters counts, so that "backlot" does not name KLOT. NCEI
 * puts digits on both sides of it. */
static const squall_site *find_in_name(const char *path, int64_t time_ms) {
  const char *slash = strrchr(path, '/');
  for (const char *word = slash ? slash + 1 : path; *word; word++) {
    size_t length = 0;
    while ((unsigned char)word[length] < 128 && isalpha((unsigned char)word[length]))
      length++;
    const squall_site *site =
        length == 4 ? sq_site_at((const char[]){word[0], word[1], word[2], word[3], 0}, time_ms)
                    : NULL;
    if (site)
      return site;
    word += length > 0 ? length - 1 : 0;
  }
  return NULL;
}

static bool place_from_file(const sq_stated_site *file, squall_site *site) {
  site->latitude_deg = file->latitude_deg;
  site->longitude_deg = file->longitude_deg;
  site->height_m = file->height_m;
  return file->placed && fabs(site->latitude_deg) <= SQ_MAX_LATITUDE_DEG &&
         fabs(site->longitude_deg) <= 180 &&
         (fabs(site->latitude_deg) > 1e-3 || fabs(site->longitude_deg) > 1e-3);
}

static squall_site placed_like(squall_site site, const squall_site *place) {
  site.latitude_deg = place->latitude_deg;
  site.longitude_deg = place->longitude_deg;
  site.height_m = place->height_m;
  return site;
}

squall_site sq_locate(const sq_stated_site *file, int64_t time_ms, const char *name,
                      const sq_site_hint *hint, double *stated_height_m) {
  const char *stated = file->id[0] ? file->id : file->header_id;
  const squall_site *known = sq_site_at(stated, time_ms);
  known = known ? known : sq_site_at(file->header_id, time_ms);
  const squall_site *guessed = find_in_name(name, time_ms);
  guessed = guessed ? guessed : sq_site_at(hint->site.id, time_ms);

  squall_site site = {0};
  snprintf(site.id, sizeof site.id, "%s",
           known       ? known->id
           : stated[0] ? stated
           : guessed   ? guessed->id
                       : hint->site.id);
  *stated_height_m = NAN;
  if (hint->placed && hint->site.id[0] && strcmp(site.id, hint->site.id) == 0)
    return hint->site;
  if (place_from_file(file, &site)) {
    if (known && fabs(site.height_m - known->height_m) > HEIGHT_TOLERANCE_M &&
        squall_site_distance_km(known, site.latitude_deg, site.longitude_deg) <= SAME_PLACE_KM) {
      *stated_height_m = site.height_m;
      site.height_m = known->height_m;
    }
    if (is_believable(&site))
      return site;
  }
  if (hint->placed && !hint->site.id[0])
    return placed_like(site, &hint->site);
  if (known || guessed)
    return known ? *known : *guessed;
  return placed_like(site, &(squall_site){"", NAN, NAN, NAN});
}
