/* ISO 8601 times. */
#include "squall/time.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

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

/* Reads one of the characters `before`, unless that is empty, and then a number of exactly `digits`
 * digits. Moves on only if both are there. */
static bool take(const char **text, const char *before, int digits, int *number) {
  const char *at = *text;
  if (*before && (!*at || !strchr(before, *at++)))
    return false;
  int value = 0;
  for (int i = 0; i < digits; i++, at++) {
    if (!isdigit((unsigned char)*at))
      return false;
    value = value * 10 + (*at - '0');
  }
  *number = value;
  *text = at;
  return true;
}

bool squall_time_parse(const char *text, int64_t *time_ms) {
  int year, month, day, hour = 0, minute = 0, second = 0, milliseconds = 0;
  if (!take(&text, "", 4, &year) || !take(&text, "-", 2, &month) || !take(&text, "-", 2, &day))
    return false;
  if (take(&text, "Tt ", 2, &hour)) {
    if (!take(&text, ":", 2, &minute))
      return false;
    int digit;
    if (take(&text, ":", 2, &second) && take(&text, ".", 1, &digit)) {
      milliseconds = 100 * digit;
      for (int weight = 10; take(&text, "", 1, &digit); weight /= 10)
        milliseconds += weight * digit;
    }
  }
  if (*text && strcmp(text, "Z") != 0 && strcmp(text, "z") != 0 && strcmp(text, "+00:00") != 0)
    return false;
  struct tm parts = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
  time_t midnight = timegm(&parts); /* turns February 30 into a day of March */
  if (parts.tm_mon != month - 1 || year < 1970 || year > 2148 || hour > 23 || minute > 59 ||
      second > 59)
    return false;
  *time_ms = ((int64_t)midnight + (hour * 60L + minute) * 60 + second) * 1000 + milliseconds;
  return true;
}
