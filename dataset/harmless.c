/* A warning is known by its words. Those are part of the command's output and are kept in stores,
 * so they cannot be given a mark. */
#include "dataset/harmless.h"

#include "base/base.h"

#include <stdlib.h>
#include <string.h>

/* Ten radials are at most ten degrees of one sweep. */
enum { MOST_RADIALS = 10 };

bool sq_is_harmless(const char *message) {
  static const char *const of_radials[] = {
      " radial is missing from its sweeps.",
      " radials are missing from its sweeps.",
      " radial is misdated, and dated by the radials round it.",
      " radials are misdated, and dated by the radials round them.",
      " radial fits no sweep, and is left out.",
      " radials fit no sweep, and are left out."};
  const char *colon = strrchr(message, ':');
  char *rest = NULL;
  const long count = colon ? strtol(colon + 1, &rest, 10) : 0;
  for (size_t i = 0; count > 0 && count <= MOST_RADIALS && i < SQ_COUNT(of_radials); i++)
    if (strcmp(rest, of_radials[i]) == 0)
      return true;
  return strncmp(message, SQUALL_NOTE, strlen(SQUALL_NOTE)) == 0;
}
