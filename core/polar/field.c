/* Names and units of the fields. */
#include "polar/polar.h"

#include <strings.h>

static const struct {
  const char *name, *moment, *unit;
} fields[SQUALL_FIELD_COUNT] = {
    {"Reflectivity", "REF", "dBZ"},          {"Velocity", "VEL", "m/s"},
    {"SpectrumWidth", "SW", "m/s"},          {"DifferentialReflectivity", "ZDR", "dB"},
    {"DifferentialPhase", "PHI", "deg"},     {"CorrelationCoefficient", "RHO", ""},
    {"ClutterPowerRemoved", "CFP", "dB"},    {"DealiasedVelocity", "DVEL", "m/s"},
    {"StormRelativeVelocity", "SRV", "m/s"}, {"AzimuthalShear", "SHEAR", "1/s"}};

const char *squall_field_name(squall_field field) {
  return fields[field].name;
}

const char *squall_field_moment(squall_field field) {
  return fields[field].moment;
}

const char *squall_field_unit(squall_field field) {
  return fields[field].unit;
}

_Static_assert((int)SQUALL_FIELD_COUNT <= (int)SQUALL_FIELD_CAPACITY, "a set has a bit for each");

bool(squall_field_find)(const char *name, squall_field *field) {
  return squall_field_find_within(SQ_FIELDS_OF_RELEASE_1, name, field);
}

bool squall_field_find_within(int count, const char *name, squall_field *field) {
  for (int i = 0; i < SQ_MIN(count, SQUALL_FIELD_COUNT); i++)
    if (strcasecmp(name, fields[i].name) == 0 || strcasecmp(name, fields[i].moment) == 0) {
      *field = (squall_field)i;
      return true;
    }
  return false;
}
