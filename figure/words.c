/* All words are English and all times UTC, whatever the locale. */
#include "figure/words.h"

#include "render/beam_limits.h"
#include "render/steps.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

/* Up to this many radars are named in the title. */
enum { MOST_NAMED = 4 };

/* Turns DealiasedVelocity into "dealiased velocity". A name that is no quantity's is left out. */
static const char *in_words(const char *name) {
  sq_quantity quantity;
  return name && sq_quantity_find(name, &quantity) ? sq_quantity_describe(quantity).words : "";
}

static bool is_tilt(const sq_plan_content *plan) {
  return plan && !plan->raster;
}

static void write_title(const sq_subject *s, sq_caption_words *words) {
  const int count = s->tree ? s->tree->head.info.source_count : s->site_count;
  if (s->tree && s->tree->head.info.simulated)
    SQ_APPEND(words->title, "Simulated ");
  for (int i = 0; count <= MOST_NAMED && i < count; i++) {
    SQ_APPEND(words->title, "%s", i ? ", " : "");
    /* Cairo refuses all further text after one that is not UTF-8. */
    for (const char *c = s->tree ? s->tree->sources[i].site.id : s->sites[i].id; *c; c++)
      SQ_APPEND(words->title, "%c", *c >= ' ' && *c < 127 ? *c : '?');
  }
  if (count > MOST_NAMED)
    SQ_APPEND(words->title, "%d radars", count);
  SQ_APPEND(words->title, "%s", count > MOST_NAMED && *in_words(s->field) ? "," : "");
  if (is_tilt(s->plan) && s->plan->any)
    SQ_APPEND(words->title, " %.1f°", s->plan->request.elevation_deg);
  if (*in_words(s->field))
    SQ_APPEND(words->title, " %s", in_words(s->field));
  if (s->plan && s->plan->raster && !sq_is_product(s->plan->request.quantity))
    SQ_APPEND(words->title, " at %g km", s->plan->request.product.height_km);
}

sq_phrase sq_time_in_words(int64_t first_ms, int64_t last_ms) {
  static const char *const months[] = {"January",   "February", "March",    "April",
                                       "May",       "June",     "July",     "August",
                                       "September", "October",  "November", "December"};
  sq_phrase words = {""};
  const time_t seconds[2] = {(time_t)(first_ms / 1000), (time_t)(last_ms / 1000)};
  for (int end = 0; end <= (seconds[1] != seconds[0]); end++) {
    struct tm utc;
    if (!gmtime_r(&seconds[end], &utc))
      return words;
    SQ_APPEND(words.text, "%s", end ? " to " : "");
    if (!end || seconds[0] / 86400 != seconds[1] / 86400)
      SQ_APPEND(words.text, "%d %s %d, ", utc.tm_mday, months[utc.tm_mon], utc.tm_year + 1900);
    SQ_APPEND(words.text, "%02d:%02d:%02d", utc.tm_hour, utc.tm_min, utc.tm_sec);
  }
  SQ_APPEND(words.text, " UTC");
  return words;
}

sq_phrase sq_place_in_words(const double place[2]) {
  const double east = remainder(place[1], 360);
  sq_phrase words = {""};
  SQ_APPEND(words.text, "%.3f° %c, %.3f° %c", fabs(place[0]), place[0] < 0 ? 'S' : 'N', fabs(east),
            east < 0 ? 'W' : 'E');
  return words;
}

static void write_time(const sq_subject *s, sq_caption_words *words) {
  const int64_t *times = s->plan ? s->plan->times_ms : (const int64_t[]){s->time_ms, s->time_ms};
  SQ_APPEND(words->time, "%s", sq_time_in_words(times[0], times[1]).text);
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
  if (s->plan ? !s->plan->any : !s->tree)
    SQ_APPEND(words->notice, "No %s was measured at this time.",
              *in_words(s->field) ? in_words(s->field) : "data");
  if (s->plan || !s->tree)
    return;
  const squall_tree_info *info = &s->tree->head.info;
  const sq_beam_span span = s->tree->sources[0].span;
  if (isnan(info->max))
    SQ_APPEND(words->notice, "No echo: all the air that was scanned is clear.");
  else if (s->opacity && !shows_anything(info, s->opacity))
    SQ_APPEND(words->notice, "No echo is strong enough to be drawn.");
  /* One tilt spans one beam, and no beam is 1.2 degrees wide. */
  if (info->source_count == 1 && span.high_deg > span.low_deg && span.high_deg - span.low_deg < 1.2)
    SQ_APPEND(words->notice, "%sOne tilt only, at %.1f°: the air above and below it is unknown.",
              *words->notice ? " " : "", (span.low_deg + span.high_deg) / 2);
}

static void write_surfaces(const sq_subject *s, sq_caption_words *words) {
  sq_step steps[SQUALL_MOST_SURFACES];
  int count = s->options->look == SQUALL_LIT && s->opacity ? sq_find_steps(s->opacity, steps) : 0;
  if (s->options->blend == SQUALL_ISOSURFACES)
    for (count = 0; count < SQ_MIN(s->options->surface_count, SQUALL_MOST_SURFACES); count++)
      steps[count].value = s->options->surfaces[count];
  squall_field shape;
  if (count == 0 || !sq_field_find(s->tree->head.info.field, &shape))
    return;
  const bool painted = s->options->color_tree != NULL;
  SQ_APPEND(words->note, " %s at",
            painted ? "The colours lie on the surfaces of reflectivity" : "Surfaces");
  for (int i = 0; i < count; i++)
    SQ_APPEND(words->note, "%s %.*g",
              i == 0          ? ""
              : i + 1 < count ? ","
                              : " and",
              s->options->blend == SQUALL_ISOSURFACES ? 4 : 2, steps[i].value);
  SQ_APPEND(words->note, "%s%s.", *squall_field_unit(shape) ? " " : "", squall_field_unit(shape));
}

static void write_plan_note(const sq_plan_content *plan, sq_caption_words *words) {
  const sq_plan_request *request = &plan->request;
  const sq_product_options *product = &request->product;
  if (is_tilt(plan))
    SQ_APPEND(words->note, "%s Purple is range folded. ",
              plan->radar_count > 1 ? "Each place has the gate of the nearest radar."
                                    : "Each cell is one gate.");
  if (request->quantity == SQ_ECHO_TOP)
    SQ_APPEND(words->note, "The top of %g dBZ, above sea level. ", product->echo_top_dbz);
  if (request->quantity == SQ_MESH)
    SQ_APPEND(words->note, "For 0 °C at %g km and −20 °C at %g km. ", product->isotherms_km[0],
              product->isotherms_km[1]);
  if (request->quantity == SQ_ROTATION_TRACK)
    SQ_APPEND(words->note,
              "The greatest cyclonic shear in rain, up to about 2 km above the radar. ");
  else if (request->swath)
    SQ_APPEND(words->note, "The greatest over the time. ");
  if (sq_is_product(request->quantity) && request->quantity != SQ_ROTATION_TRACK)
    SQ_APPEND(words->note, "Hatched: the radar did not see the top. ");
  SQ_APPEND(words->note, "Under the grey veil it is unknown.");
}

static void write_note(const sq_subject *s, sq_caption_words *words) {
  if (s->plan) {
    write_plan_note(s->plan, words);
    return;
  }
  const bool drawn = s->options && s->tree && !isnan(s->tree->head.info.max);
  if (drawn && s->options->blend == SQUALL_MAXIMUM_INTENSITY) {
    SQ_APPEND(words->note, "The greatest value along each line of sight.");
    return;
  }
  SQ_APPEND(words->note, "Heights × %g.", s->frame.exaggeration);
  if (drawn)
    write_surfaces(s, words);
  if (drawn && s->options->look == SQUALL_LIT && s->options->blend == SQUALL_COMPOSITE &&
      sq_scans_volumes(s->tree))
    SQ_APPEND(words->note, " %s",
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
