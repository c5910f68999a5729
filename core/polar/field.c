/* Names and units of the fields. */
#include "polar/polar.h"

#include <pthread.h>
#include <stdatomic.h>
#include <strings.h>

static const struct {
  const char *name, *moment, *unit;
} fields[SQUALL_FIELD_COUNT] = {
    {"Reflectivity", "REF", "dBZ"},          {"Velocity", "VEL", "m/s"},
    {"SpectrumWidth", "SW", "m/s"},          {"DifferentialReflectivity", "ZDR", "dB"},
    {"DifferentialPhase", "PHI", "deg"},     {"CorrelationCoefficient", "RHO", ""},
    {"ClutterPowerRemoved", "CFP", "dB"},    {"DealiasedVelocity", "DVEL", "m/s"},
    {"StormRelativeVelocity", "SRV", "m/s"}, {"AzimuthalShear", "SHEAR", "1/s"}};

static sq_named_field named[SQ_MOST_NAMED_FIELDS];
static atomic_int slots_taken = SQUALL_FIELD_COUNT;

const sq_named_field *sq_named_field_of(squall_field field) {
  static const sq_named_field vacant = {"", "", 0, 1, 1};
  return (int)field < slots_taken ? &named[field - SQUALL_FIELD_COUNT] : &vacant;
}

const char *squall_field_name(squall_field field) {
  return sq_is_named(field) ? sq_named_field_of(field)->name : fields[field].name;
}

const char *squall_field_moment(squall_field field) {
  return sq_is_named(field) ? sq_named_field_of(field)->name : fields[field].moment;
}

const char *squall_field_unit(squall_field field) {
  return sq_is_named(field) ? sq_named_field_of(field)->unit : fields[field].unit;
}

_Static_assert(SQ_FIELD_SLOTS <= SQUALL_FIELD_CAPACITY, "a set has a bit for each");

bool(squall_field_find)(const char *name, squall_field *field) {
  return squall_field_find_within(SQ_FIELDS_OF_RELEASE_1, name, field);
}

bool squall_field_find_within(int count, const char *name, squall_field *field) {
  for (int i = SQ_MIN(count, (int)slots_taken) - 1; i >= 0; i--)
    if (i >= SQUALL_FIELD_COUNT
            ? strcmp(name, squall_field_name((squall_field)i)) == 0
            : strcasecmp(name, fields[i].name) == 0 || strcasecmp(name, fields[i].moment) == 0) {
      *field = (squall_field)i;
      return true;
    }
  return false;
}

/* Two codes of the 16 bits mean unknown and clear. */
enum { MOST_STEPS = UINT16_MAX - 2 };

/* Makes the step as fine as it can be, by halves, so that every value of the file keeps a code. */
static sq_named_field fitted(sq_named_field f) {
  f.high = fmax(f.high, f.low + f.step);
  f.step /= exp2(floor(log2(MOST_STEPS * f.step / (f.high - f.low))));
  return f;
}

squall_status sq_name_field(const sq_named_field *wanted, squall_field *field, squall_job *job) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&lock);
  sq_named_field own = *wanted;
  bool fits = false;
  if (sq_field_find(own.name, field) && sq_is_named(*field)) {
    const sq_named_field *last = sq_named_field_of(*field);
    fits = last->low <= own.low && last->high >= own.high;
    own.low -= own.step * ceil(fmax(own.low - last->low, 0) / own.step);
    own.high = fmax(own.high, last->high);
  }
  if (!fits && slots_taken < SQ_FIELD_SLOTS) {
    named[slots_taken - SQUALL_FIELD_COUNT] = fitted(own);
    *field = (squall_field)slots_taken++;
    fits = true;
  }
  pthread_mutex_unlock(&lock);
  return fits ? SQUALL_OK
              : SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                        "%s cannot be shown: one run of a program takes up to %d variables under "
                        "their own names",
                        wanted->name, SQ_MOST_NAMED_FIELDS);
}
