/* All words are English and all times UTC, whatever the locale. */
#include "figure/words.h"

#include "render/beam_limits.h"
#include "render/steps.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

/* Up to this many radars are named in the title. */
enum { MOST_NAMED = 4 };

static void append(char *text, size_t size, const char *format, ...) SQ_PRINTF(3);
static void append(char *text, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text + strlen(text), size - strlen(text), format, arguments);
  va_end(arguments);
}
#define APPEND(array, ...) append(array, sizeof(array), __VA_ARGS__)

typedef struct {
  char text[80];
} name;

/* Turns DealiasedVelocity into "dealiased velocity". A name that is no field's is left out. */
static name in_words(const char *field) {
  name own = {""};
  squall_field found;
  if (!field || !squall_field_find(field, &found))
    return own;
  for (const char *c = squall_field_name(found); *c; c++)
    APPEND(own.text, "%s%c", isupper(*c) && *own.text ? " " : "", tolower(*c));
  return own;
}

static void write_title(const sq_subject *s, sq_caption_words *words) {
  const int count = s->tree ? s->tree->head.info.source_count : s->site_count;
  if (s->tree && s->tree->head.info.simulated)
    APPEND(words->title, "Simulated ");
  for (int i = 0; count <= MOST_NAMED && i < count; i++) {
    APPEND(words->title, "%s", i ? ", " : "");
    /* Cairo refuses all further text after one that is not UTF-8. */
    for (const char *c = s->tree ? s->tree->sources[i].site.id : s->sites[i].id; *c; c++)
      APPEND(words->title, "%c", *c >= ' ' && *c < 127 ? *c : '?');
  }
  if (count > MOST_NAMED)
    APPEND(words->title, "%d radars", count);
  if (*in_words(s->field).text)
    APPEND(words->title, count > MOST_NAMED ? ", %s" : " %s", in_words(s->field).text);
}

static void write_time(const sq_subject *s, sq_caption_words *words) {
  static const char *const months[] = {"January",   "February", "March",    "April",
                                       "May",       "June",     "July",     "August",
                                       "September", "October",  "November", "December"};
  const time_t seconds = (time_t)(s->time_ms / 1000);
  struct tm utc;
  if (gmtime_r(&seconds, &utc))
    APPEND(words->time, "%d %s %d, %02d:%02d:%02d UTC", utc.tm_mday, months[utc.tm_mon],
           utc.tm_year + 1900, utc.tm_hour, utc.tm_min, utc.tm_sec);
}

static bool shows_anything(const squall_tree_info *info, const squall_transfer *t) {
  for (size_t i = 0; i < (size_t)t->count; i++) {
    const double value = t->min + (t->max - t->min) * (double)i / SQ_MAX(t->count - 1, 1);
    const bool reached =
        (value <= info->max || i == 0) && (value >= info->min || i + 1 == (size_t)t->count);
    if (reached && t->rgba[4 * i + 3] > 0)
      return true;
  }
  return false;
}

static void write_notice(const sq_subject *s, sq_caption_words *words) {
  if (!s->tree) {
    APPEND(words->notice, "No %s was measured at this time.",
           *in_words(s->field).text ? in_words(s->field).text : "data");
    return;
  }
  const squall_tree_info *info = &s->tree->head.info;
  const sq_beam_span span = s->tree->sources[0].span;
  if (isnan(info->max))
    APPEND(words->notice, "No echo: all the air that was scanned is clear.");
  else if (s->opacity && !shows_anything(info, s->opacity))
    APPEND(words->notice, "No echo is strong enough to be drawn.");
  /* One tilt spans one beam, and no beam is 1.2 degrees wide. */
  if (info->source_count == 1 && span.high_deg > span.low_deg && span.high_deg - span.low_deg < 1.2)
    APPEND(words->notice, "%sOne tilt only, at %.1f°: the air above and below it is unknown.",
           *words->notice ? " " : "", (span.low_deg + span.high_deg) / 2);
}

static void write_surfaces(const sq_subject *s, sq_caption_words *words) {
  sq_step steps[SQUALL_MOST_SURFACES];
  int count = s->options->look == SQUALL_LIT && s->opacity ? sq_find_steps(s->opacity, steps) : 0;
  if (s->options->blend == SQUALL_ISOSURFACES)
    for (count = 0; count < SQ_MIN(s->options->surface_count, SQUALL_MOST_SURFACES); count++)
      steps[count].value = s->options->surfaces[count];
  squall_field shape;
  if (count == 0 || !squall_field_find(s->tree->head.info.field, &shape))
    return;
  const bool painted = s->options->color_tree != NULL;
  APPEND(words->note, " %s at",
         painted ? "The colours lie on the surfaces of reflectivity" : "Surfaces");
  for (int i = 0; i < count; i++)
    APPEND(words->note, "%s %.*g",
           i == 0          ? ""
           : i + 1 < count ? ","
                           : " and",
           s->options->blend == SQUALL_ISOSURFACES ? 4 : 2, steps[i].value);
  APPEND(words->note, "%s%s.", *squall_field_unit(shape) ? " " : "", squall_field_unit(shape));
}

static void write_note(const sq_subject *s, sq_caption_words *words) {
  const bool drawn = s->options && s->tree && !isnan(s->tree->head.info.max);
  if (drawn && s->options->blend == SQUALL_MAXIMUM_INTENSITY) {
    APPEND(words->note, "The greatest value along each line of sight.");
    return;
  }
  APPEND(words->note, "Heights × %g.", s->frame.exaggeration);
  if (drawn)
    write_surfaces(s, words);
  if (drawn && s->options->look == SQUALL_LIT && s->options->blend == SQUALL_COMPOSITE &&
      sq_scans_volumes(s->tree))
    APPEND(words->note, " %s",
           s->options->color_tree
               ? "Grey is unknown."
               : "Echo ends at the lowest beam, and is grey where it passes the highest.");
}

sq_caption_words sq_words_for(const sq_subject *subject) {
  sq_caption_words words = {.title = ""};
  write_title(subject, &words);
  write_time(subject, &words);
  write_notice(subject, &words);
  write_note(subject, &words);
  return words;
}
