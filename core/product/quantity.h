/* A quantity is anything that has a name, a unit and a scale of colours: a field or a product. */
#ifndef SQ_QUANTITY_H
#define SQ_QUANTITY_H

#include "polar/field.h"

#ifdef __cplusplus
extern "C" {
#endif

/* This is a squall_field, or one of the products below. */
typedef int sq_quantity;

enum {
  SQ_COMPOSITE_REFLECTIVITY = SQ_FIELD_SLOTS,
  SQ_ECHO_TOP,
  SQ_VIL,
  SQ_MESH,
  SQ_ROTATION_TRACK,
  SQ_QUANTITY_COUNT,
  SQ_PRODUCT_COUNT = SQ_QUANTITY_COUNT - SQ_COMPOSITE_REFLECTIVITY
};

static inline bool sq_is_product(sq_quantity quantity) {
  return quantity >= SQ_COMPOSITE_REFLECTIVITY;
}

typedef struct {
  const char *name, *unit;
  const char *words;                   /* This is the name as it stands in a sentence. */
  const char *cf_unit, *standard_name; /* The second is NULL if the CF conventions have none. */
  /* Every value lies within 32,766 steps of the middle, and is shown with `digits` decimals. */
  double middle, step;
  int digits;
} sq_quantity_info;

sq_quantity_info sq_quantity_describe(sq_quantity quantity);

/* Finds a quantity by its name or its moment, in any case. */
bool sq_quantity_find(const char *name, sq_quantity *quantity);

/* Does the same for its very name alone, as an array of it has. `name` may be NULL. */
bool sq_quantity_is_named(const char *name, sq_quantity *quantity);

/* Returns the field that a quantity is made from. */
squall_field sq_source_field(sq_quantity quantity);

/* Returns that field, and any other that improves the quantity where there is one. */
static inline squall_fields sq_fields_for(sq_quantity quantity) {
  return 1U << sq_source_field(quantity) | (squall_fields)sq_is_product(quantity)
                                               << SQUALL_REFLECTIVITY;
}

/* Returns whether a quantity is a speed in m/s. */
bool sq_is_speed(sq_quantity quantity);
#define SQ_KNOTS_PER_M_S (3600.0 / 1852)

/* What is known of one place. */
typedef struct {
  squall_state state;
  float value;     /* This is NaN unless the state is SQUALL_ECHO. */
  bool folded;     /* The gate is unknown because it is range folded. */
  bool top_unseen; /* The echo of the column goes on above the highest beam. */
} sq_reading;

/* A packed reading takes 16 bits. The two lowest numbers are the states unknown and clear. An echo
 * has its value in the upper 15 bits and `top_unseen` in the lowest, so the greater of two packed
 * readings has the greater value. */
typedef uint16_t sq_packed;
enum { SQ_FIRST_PACKED_ECHO = SQUALL_ECHO, SQ_PACKED_MIDDLE = 1 << 15 };

static inline sq_packed sq_pack(const sq_quantity_info *info, double value, bool top_unseen) {
  const double steps = (value - info->middle) / info->step + SQ_PACKED_MIDDLE + 1;
  const int whole = steps > UINT16_MAX             ? UINT16_MAX
                    : steps > SQ_FIRST_PACKED_ECHO ? (int)steps
                                                   : (int)SQ_FIRST_PACKED_ECHO;
  return (sq_packed)((whole & ~1) | top_unseen);
}

sq_reading sq_unpack(const sq_quantity_info *info, sq_packed packed);

/* Reads between four packed readings, of which `corner` is the first. The state is the nearest
 * one's, and the value is bilinear among those that have one. */
static inline sq_packed sq_blend_packed(const sq_packed *corner, size_t row_length, float across,
                                        float along) {
  const int nearest = corner[(across >= 0.5F) + (along >= 0.5F ? row_length : 0)];
  if (nearest < SQ_FIRST_PACKED_ECHO)
    return (sq_packed)nearest;
  float sum = 0, total = 0;
#pragma GCC unroll 4
  for (size_t k = 0; k < 4; k++) {
    const int packed = corner[(k & 1) + (k >> 1) * row_length], value = packed >> 1;
    const float weight = (k & 1 ? across : 1 - across) * (k & 2 ? along : 1 - along) *
                         (float)(packed >= SQ_FIRST_PACKED_ECHO);
    sum += weight * (float)value;
    total += weight;
  }
  return (sq_packed)((int)(sum / total + 0.5F) << 1 | (nearest & 1));
}

#ifdef __cplusplus
}
#endif

#endif
