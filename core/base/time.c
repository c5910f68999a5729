/* Times as text: written in ISO 8601, and read as people and file names give them. */
#include "squall/time.h"

#include "base/base.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

enum { FIRST_YEAR = 1970, LAST_YEAR = 2148 }; /* that Level II can hold */

squall_time_text squall_time_format(int64_t time_ms) {
  int milliseconds = (int)((time_ms % 1000 + 1000) % 1000);
  time_t seconds = (time_t)(time_ms / 1000 - (time_ms % 1000 < 0));
  struct tm parts = {0};
  gmtime_r(&seconds, &parts);
  squall_time_text result;
  size_t length = strftime(result.text, sizeof result.text, "%Y-%m-%dT%H:%M:%S", &parts);
  snprintf(result.text + length, sizeof result.text - length, ".%03dZ", milliseconds);
  return result;
}

typedef struct {
  const char *at;
  int year, month, day, hour, minute, second, milliseconds, offset_minutes;
  const char *fault; /* why the text is refused, where more can be said than that it is no time */
} reading;

static size_t digits_at(const char *text) {
  return strspn(text, "0123456789");
}

static void skip_any(reading *r, const char *characters) {
  r->at += strspn(r->at, characters);
}

static bool take_one(reading *r, const char *characters) {
  const bool there = *r->at && strchr(characters, *r->at);
  r->at += there;
  return there;
}

static bool take_word(reading *r, const char *word) {
  const bool there =
      strncasecmp(r->at, word, strlen(word)) == 0 && !isalpha((unsigned char)r->at[strlen(word)]);
  r->at += there ? strlen(word) : 0;
  return there;
}

/* Takes `most` digits if there are that many, and otherwise all that there are, if enough. */
static bool take_number(reading *r, size_t least, size_t most, int *number) {
  const size_t count = SQ_MIN(digits_at(r->at), most);
  if (count < least)
    return false;
  *number = 0;
  for (size_t i = 0; i < count; i++)
    *number = *number * 10 + (*r->at++ - '0');
  return true;
}

static bool take_month_name(reading *r) {
  static const char *const names[] = {"January",   "February", "March",    "April",
                                      "May",       "June",     "July",     "August",
                                      "September", "October",  "November", "December"};
  for (int i = 0; i < 12; i++)
    if (take_word(r, names[i]) ||
        take_word(r, (const char[]){names[i][0], names[i][1], names[i][2], 0})) {
      r->month = i + 1;
      return true;
    }
  return false;
}

/* The year comes last: 20 May 2013, May 20, 2013, 20.05.2013 or 5/20/2013. */
static bool take_date_ending_in_year(reading *r) {
  static const char *const gaps = " ,-./";
  int first = 0, second = 0;
  const bool leads = take_month_name(r);
  skip_any(r, gaps);
  if (!take_number(r, 1, 2, &first) || digits_at(r->at))
    return false;
  skip_any(r, gaps);
  if (!leads && !take_month_name(r) && (!take_number(r, 1, 2, &second) || digits_at(r->at)))
    return false;
  skip_any(r, gaps);
  if (digits_at(r->at) != 4 || !take_number(r, 4, 4, &r->year))
    return false;
  r->day = r->month ? first : SQ_MAX(first, second);
  if (!r->month && first != second && r->day <= 12)
    r->fault = "its day and month are ambiguous. Put the year first, as in 2024-05-06";
  r->month = r->month ? r->month : SQ_MIN(first, second);
  return !r->fault;
}

static bool take_date(reading *r) {
  if (digits_at(r->at) >= 8)
    return take_number(r, 4, 4, &r->year) && take_number(r, 2, 2, &r->month) &&
           take_number(r, 2, 2, &r->day);
  if (digits_at(r->at) != 4)
    return take_date_ending_in_year(r);
  return take_number(r, 4, 4, &r->year) && take_one(r, "-/._") &&
         (take_month_name(r) || take_number(r, 1, 2, &r->month)) && take_one(r, "-/._") &&
         digits_at(r->at) <= 2 && take_number(r, 1, 2, &r->day);
}

/* 22:04:00.5, 9:04, 220400, 2204 or 22. */
static bool take_clock(reading *r) {
  const size_t digits = digits_at(r->at);
  const bool packed = digits > 2;
  if ((packed && digits != 4 && digits != 6) || !take_number(r, 1, 2, &r->hour))
    return false;
  if ((packed || take_one(r, ":")) && !take_number(r, 2, 2, &r->minute))
    return false;
  if (digits == 6 || (!packed && take_one(r, ":"))) {
    if (!take_number(r, 2, 2, &r->second))
      return false;
    if (*r->at && digits_at(r->at + 1) && take_one(r, ".,"))
      for (int weight = 100, digit; take_number(r, 1, 1, &digit); weight /= 10)
        r->milliseconds += weight * digit;
  }
  skip_any(r, " ");
  const bool morning = take_word(r, "am");
  if (morning || take_word(r, "pm")) {
    if (r->hour < 1 || r->hour > 12)
      return false;
    r->hour = r->hour % 12 + (morning ? 0 : 12);
  }
  return true;
}

/* Z, UTC or GMT, an offset such as -05:00, -0500 or -5, or both. */
static bool take_zone(reading *r) {
  skip_any(r, " ");
  if (!take_word(r, "Z") && !take_word(r, "UTC") && !take_word(r, "GMT") &&
      isalpha((unsigned char)*r->at))
    r->fault = "only UTC and offsets such as -05:00 are read as time zones";
  const int sign = *r->at == '-' ? -1 : 1;
  int hours = 0, minutes = 0;
  if (take_one(r, "+-") &&
      (digits_at(r->at) == 3 || !take_number(r, 1, 2, &hours) ||
       ((take_one(r, ":") || digits_at(r->at)) && !take_number(r, 2, 2, &minutes))))
    return false;
  r->offset_minutes = sign * (60 * hours + minutes);
  skip_any(r, " ");
  return hours <= 14 && minutes <= 59;
}

static bool take_all(reading *r) {
  skip_any(r, " ");
  if (!take_date(r))
    return false;
  const char *after_date = r->at;
  /* After a date with dashes, a dash starts an offset. */
  if (!take_one(r, r->at[-3] == '-' || r->at[-2] == '-' ? "Tt_" : "Tt_-"))
    skip_any(r, " ,");
  if (!digits_at(r->at))
    r->at = after_date;
  else if (!take_clock(r))
    return false;
  return take_zone(r) && !*r->at;
}

squall_status squall_time_read(const char *text, int64_t *time_ms, squall_job *job) {
  reading r = {.at = text};
  if (!take_all(&r))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "%s", r.fault ? r.fault : "it is no date and time");
  struct tm parts = {.tm_year = r.year - 1900, .tm_mon = r.month - 1, .tm_mday = r.day};
  const int64_t midnight = timegm(&parts); /* turns February 30 into a day of March */
  if (parts.tm_mon != r.month - 1 || r.hour > 23 || r.minute > 59 || r.second > 59)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such day or time of day");
  const int64_t seconds = midnight + (r.hour * 60L + r.minute - r.offset_minutes) * 60 + r.second;
  if (seconds < 0 || seconds >= timegm(&(struct tm){.tm_year = LAST_YEAR + 1 - 1900, .tm_mday = 1}))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "its year is not from %d to %d", FIRST_YEAR,
                   LAST_YEAR);
  *time_ms = seconds * 1000 + r.milliseconds;
  return SQUALL_OK;
}

/* Moves past the start of `text` if that has the shape, in which 9 stands for any digit. */
static bool take_shape(const char **text, const char *shape) {
  const char *at = *text;
  for (; *shape; shape++, at++)
    if (*shape == '9' ? !isdigit((unsigned char)*at) : toupper((unsigned char)*at) != *shape)
      return false;
  *text = at;
  return true;
}

bool squall_time_parse(const char *text, int64_t *time_ms) {
  const char *at = text;
  if (!take_shape(&at, "9999-99-99"))
    return false;
  if ((take_shape(&at, "T99:99") || take_shape(&at, " 99:99")) && take_shape(&at, ":99") &&
      take_shape(&at, ".9"))
    at += digits_at(at);
  return (!*at || ((take_shape(&at, "Z") || take_shape(&at, "+00:00")) && !*at)) &&
         squall_time_read(text, time_ms, &(squall_job){0}) == SQUALL_OK;
}
