/* A name is read as words, whatever lies between them: "Altitude (ft)" and "alt_ft" are the same.
 * The first word names the coordinate, and each other must be a unit or a reference that is known.
 */
#include "columns.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

const char *const standard_names[COORDINATES] = {"latitude", "longitude", "height_m"};

typedef struct {
  const char *text;
  size_t length;
} word;

static bool is_letter(char c) {
  return (unsigned char)c < 128 && isalnum((unsigned char)c);
}

static word word_after(word last) {
  word next = {last.text + last.length, 0};
  while (*next.text && !is_letter(*next.text))
    next.text++;
  while (is_letter(next.text[next.length]))
    next.length++;
  return next;
}

/* `list` has a space after each word. */
static bool is_in(word w, const char *list) {
  for (; *list; list = strchr(list, ' ') + 1)
    if (strncasecmp(list, w.text, w.length) == 0 && list[w.length] == ' ')
      return true;
  return false;
}

static double metres_in(word unit) {
  return is_in(unit, "m meter meters metre metres ")                    ? 1
         : is_in(unit, "km kilometer kilometers kilometre kilometres ") ? 1000
         : is_in(unit, "ft foot feet ")                                 ? 0.3048
         : is_in(unit, "kft ")                                          ? 304.8
                                                                        : 0;
}

/* "Elevation" and "z" need a unit of length, since to a radar they are an angle and reflectivity.
 */
static column_meaning height_meaning(word first) {
  column_meaning meaning = {HEIGHT, WITHOUT_UNIT, 1, false};
  for (word w = word_after(first); w.length > 0; w = word_after(w)) {
    if (metres_in(w) > 0 && meaning.rank == WITHOUT_UNIT) {
      meaning.rank = WITH_UNIT;
      meaning.scale = metres_in(w);
    } else if (is_in(w, "agl arl ground radar ")) {
      meaning.above_ground = true;
    } else if (!is_in(w, "in msl asl amsl above mean sea level ")) {
      return (column_meaning){0};
    }
  }
  const bool named = meaning.rank == WITH_UNIT || !is_in(first, "elevation elev z ");
  return named ? meaning : (column_meaning){0};
}

static column_meaning angle_meaning(word first, int coordinate) {
  for (word w = word_after(first); w.length > 0; w = word_after(w))
    if (!is_in(w, "in deg degree degrees decimal dd wgs84 ") &&
        !is_in(w, coordinate == LATITUDE ? "n north degn " : "e east dege "))
      return (column_meaning){0};
  return (column_meaning){coordinate, WITH_UNIT, 1, false};
}

column_meaning meaning_of(const char *name) {
  for (int coordinate = 0; coordinate < COORDINATES; coordinate++)
    if (strcasecmp(name, standard_names[coordinate]) == 0)
      return (column_meaning){coordinate, STANDARD_NAME, 1, false};
  const word first = word_after((word){name, 0});
  return is_in(first, "latitude lat ")             ? angle_meaning(first, LATITUDE)
         : is_in(first, "longitude lon lng long ") ? angle_meaning(first, LONGITUDE)
         : is_in(first, "height altitude alt hgt elevation elev z ") ? height_meaning(first)
                                                                     : (column_meaning){0};
}
