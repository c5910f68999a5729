/* Names, units and precisions of the fields and the products. */
#include "product/quantity.h"

#include "polar/polar.h"

#include <strings.h>

#define RADIAL_VELOCITY "radial_velocity_of_scatterers_away_from_instrument"

/* The names and units of the fields come from field.c. UDUNITS has no decibel, so a ratio in dB has
 * the unit that UDUNITS defines one by. */
#define DECIBEL "0.1 lg(re 1)"
static const sq_quantity_info quantities[SQ_QUANTITY_COUNT] = {
    {NULL, NULL, "reflectivity", "dBZ", "equivalent_reflectivity_factor", 0, 0.01, 1},
    {NULL, NULL, "velocity", "m s-1", RADIAL_VELOCITY, 0, 0.01, 1},
    {NULL, NULL, "spectrum width", "m s-1", NULL, 0, 0.01, 1},
    {NULL, NULL, "differential reflectivity", DECIBEL, NULL, 0, 0.001, 2},
    {NULL, NULL, "differential phase", "degree", NULL, 180, 0.01, 1},
    {NULL, NULL, "correlation coefficient", "1", NULL, 0, 0.0001, 3},
    {NULL, NULL, "clutter power removed", DECIBEL, NULL, 0, 0.01, 0},
    {NULL, NULL, "dealiased velocity", "m s-1", RADIAL_VELOCITY, 0, 0.01, 1},
    {NULL, NULL, "storm relative velocity", "m s-1", NULL, 0, 0.01, 1},
    {NULL, NULL, "azimuthal shear", "s-1", NULL, 0, 0.00001, 4},
    [SQ_COMPOSITE_REFLECTIVITY] = {"CompositeReflectivity", "dBZ", "composite reflectivity", "dBZ",
                                   "equivalent_reflectivity_factor", 0, 0.005, 1},
    {"EchoTop", "km", "echo top", "km", NULL, 0, 0.001, 1},
    {"VIL", "kg/m²", "vertically integrated liquid", "kg m-2", NULL, 0, 0.005, 1},
    {"MESH", "mm", "maximum expected size of hail", "mm", NULL, 0, 0.01, 0},
    {"RotationTrack", "1/s", "rotation track", "s-1", NULL, 0, 0.00001, 4}};

sq_quantity_info sq_quantity_describe(sq_quantity quantity) {
  sq_quantity_info info = quantities[quantity];
  if (!sq_is_product(quantity) && sq_is_named((squall_field)quantity)) {
    const sq_named_field *f = sq_named_field_of((squall_field)quantity);
    /* A packed reading has every other step. */
    const double middle = f->low + 2 * f->step * floor((f->high - f->low) / (4 * f->step));
    const int digits = (int)SQ_CLAMP(3 - floor(log10(f->high - f->low)), 0, 9);
    return (sq_quantity_info){
        f->name, f->unit, f->name, strcmp(f->unit, "dB") == 0 ? DECIBEL : f->unit,
        NULL,    middle,  f->step, digits};
  }
  if (!sq_is_product(quantity)) {
    info.name = squall_field_name((squall_field)quantity);
    info.unit = squall_field_unit((squall_field)quantity);
  }
  return info;
}

bool sq_quantity_find(const char *name, sq_quantity *quantity) {
  squall_field field;
  if (sq_field_find(name, &field)) {
    *quantity = (sq_quantity)field;
    return true;
  }
  for (sq_quantity product = SQ_COMPOSITE_REFLECTIVITY; product < SQ_QUANTITY_COUNT; product++)
    if (strcasecmp(name, quantities[product].name) == 0) {
      *quantity = product;
      return true;
    }
  return false;
}

bool sq_quantity_is_named(const char *name, sq_quantity *quantity) {
  return name && sq_quantity_find(name, quantity) &&
         strcmp(name, sq_quantity_describe(*quantity).name) == 0;
}

squall_field sq_source_field(sq_quantity quantity) {
  return quantity == SQ_ROTATION_TRACK ? SQUALL_AZIMUTHAL_SHEAR
         : sq_is_product(quantity)     ? SQUALL_REFLECTIVITY
                                       : (squall_field)quantity;
}

bool sq_is_speed(sq_quantity quantity) {
  return quantity == SQUALL_SPECTRUM_WIDTH || sq_is_velocity((squall_field)quantity);
}

sq_reading sq_unpack(const sq_quantity_info *info, sq_packed packed) {
  if (packed < SQ_FIRST_PACKED_ECHO)
    return (sq_reading){(squall_state)packed, NAN, false, false};
  const double value = info->middle + ((packed & ~1) - SQ_PACKED_MIDDLE) * info->step;
  return (sq_reading){SQUALL_ECHO, (float)value, false, packed & 1};
}
