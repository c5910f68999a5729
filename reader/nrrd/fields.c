/* Reads words and numbers from the text of a field, and words the refusal of one. */
#include "reader/nrrd/fields.h"

#include "base/base.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const char *const sq_nrrd_field_names[SQ_NRRD_FIELD_COUNT] = {"type",
                                                              "dimension",
                                                              "sizes",
                                                              "encoding",
                                                              "endian",
                                                              "data file|datafile",
                                                              "line skip|lineskip",
                                                              "byte skip|byteskip",
                                                              "spacings",
                                                              "space directions",
                                                              "space origin",
                                                              "axis mins|axismins",
                                                              "axis maxs|axismaxs",
                                                              "centers|centerings",
                                                              "kinds"};

bool sq_nrrd_is_among(const char *word, size_t length, const char *list) {
  for (size_t own; *list; list += own + (list[own] == '|')) {
    own = strcspn(list, "|");
    if (own == length && strncasecmp(word, list, length) == 0)
      return true;
  }
  return false;
}

squall_status sq_nrrd_refuse(const sq_nrrd_fields *p, sq_nrrd_field f, const char *expected) {
  const int length = (int)strcspn(sq_nrrd_field_names[f], "|");
  if (!p->values[f])
    return SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: the header has no \"%.*s\"", p->name, length,
                   sq_nrrd_field_names[f]);
  return SQ_FAIL(p->job, SQUALL_BAD_INPUT, "%s: \"%.*s\" must be %s, not \"%.80s\"", p->name,
                 length, sq_nrrd_field_names[f], expected, p->values[f]);
}

int sq_nrrd_numbers(const char *text, size_t length, double *numbers, int most) {
  const char *const dividers = " \t(),", *stop = text + length;
  locale_t plain = newlocale(LC_NUMERIC_MASK, "C", NULL);
  int count = plain ? 0 : -1;
  while (count >= 0 && (text += strspn(text, dividers)) < stop) {
    char *end;
    const double number = strtod_l(text, &end, plain);
    if (end == text || count == most || !strchr(dividers, *end))
      count = -1;
    else
      numbers[count++] = number;
    text = end;
  }
  if (plain)
    freelocale(plain);
  return count;
}
