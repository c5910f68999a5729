/* Entries are of one radar if they stand in one place, and have one name or only a number for it.
 */
#include "reader/site_names.h"

#include "squall/sites.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

/* A parked truck's satellite fix, and a position that was rounded, stay within this. */
#define SAME_PLACE_KM 0.3

typedef struct {
  squall_site site;
  char stated[sizeof(squall_site){0}.id];
} radar;

static bool is_name(const char *id) {
  return isalpha((unsigned char)id[0]);
}

/* Level II comes first, and so keeps its ids. Names come before numbers. */
static int by_claim(const void *left, const void *right) {
  const sq_entry *a = left, *b = right;
  int order = SQ_ORDER(a->format->in_container, b->format->in_container);
  order = order ? order : SQ_ORDER(is_name(b->site.id), is_name(a->site.id));
  order = order ? order : strcmp(b->site.id, a->site.id);
  order = order ? order : SQ_ORDER(a->part.first_ms, b->part.first_ms);
  return order ? order : SQ_ORDER(a->site.latitude_deg, b->site.latitude_deg);
}

static bool is_radar_of(const radar *r, const sq_entry *e) {
  const bool same_name = strcmp(r->stated, e->site.id) == 0;
  if (!e->format->in_container || isnan(e->site.latitude_deg) || isnan(r->site.latitude_deg))
    return same_name;
  return (same_name || !is_name(e->site.id)) &&
         squall_site_distance_km(&r->site, e->site.latitude_deg, e->site.longitude_deg) <=
             SAME_PLACE_KM;
}

static bool is_taken(const radar *radars, size_t count, const char *id) {
  for (size_t i = 0; i < count; i++)
    if (strcmp(radars[i].site.id, id) == 0)
      return true;
  return false;
}

static radar new_radar(const radar *others, size_t count, const sq_entry *e) {
  radar r = {e->site, ""};
  memcpy(r.stated, e->site.id, sizeof r.stated);
  if (!e->format->in_container || isnan(e->site.latitude_deg))
    return r;
  const char *name = r.stated[0] ? r.stated : "RADAR";
  snprintf(r.site.id, sizeof r.site.id, "%s", name);
  for (unsigned number = 2; is_taken(others, count, r.site.id); number++) {
    char digits[sizeof r.site.id];
    const int length = snprintf(digits, sizeof digits, "%u", number % 10000000);
    r.site.id[0] = 0;
    SQ_APPEND(r.site.id, "%.*s%s", (int)sizeof r.site.id - 1 - length, name, digits);
  }
  return r;
}

squall_status sq_name_sites(sq_entry *entries, size_t count, squall_job *job) {
  enum { MOST_RADARS = 2000 };
  bool any = false;
  for (size_t i = 0; i < count; i++)
    any |= entries[i].format->in_container;
  if (!any)
    return SQUALL_OK;
  radar *radars = malloc(MOST_RADARS * sizeof *radars);
  if (!radars)
    return SQ_NO_MEMORY(job);
  qsort(entries, count, sizeof *entries, by_claim);
  size_t known = 0, done = 0;
  for (; done < count && known < MOST_RADARS; done++) {
    sq_entry *e = &entries[done];
    size_t i = known;
    while (i > 0 && !is_radar_of(&radars[i - 1], e))
      i--;
    if (i == 0) {
      radars[known] = new_radar(radars, known, e);
      i = ++known;
    }
    memcpy(e->site.id, radars[i - 1].site.id, sizeof e->site.id);
  }
  free(radars);
  return done == count
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_INPUT,
                       "the files are of more than %d radars, which is the limit", MOST_RADARS);
}
