/* The names under which ODIM, CfRadial, Radx, Py-ART and the vendors write each field. */
#include "reader/names/variables.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { MEASURED = SQUALL_DEALIASED_VELOCITY };

/* Each list is best first. A usual name comes before a standard name, which several variables of a
 * file may share. The last resorts are uncorrected, corrected once more, or of the other
 * polarisation. */
static const struct {
  const char *usual, *standard, *last_resort;
} names[MEASURED] = {
    {"DBZH REF reflectivity DBZ DBZHC DZ ZH reflectivity_horizontal Z",
     "equivalent_reflectivity_factor radar_equivalent_reflectivity_factor_h "
     "radar_equivalent_reflectivity_factor",
     "corrected_reflectivity DBZH_CLEAN CZ TH DBTH DBT total_power uncorrected_reflectivity DBZV "
     "TV"},
    {"VRADH VRAD VEL velocity VR VE V mean_doppler_velocity",
     "radial_velocity_of_scatterers_away_from_instrument "
     "radial_velocity_of_scatterers_away_from_instrument_h",
     "corrected_velocity VRADDH dealiased_velocity VRADV"},
    {"WRADH WRAD SW spectrum_width WIDTH W spectral_width",
     "doppler_spectrum_width radar_doppler_spectrum_width radar_doppler_spectrum_width_h", "WRADV"},
    {"ZDR differential_reflectivity DR ZDRC",
     "log_differential_reflectivity_hv radar_differential_reflectivity_hv",
     "corrected_differential_reflectivity UZDR uncorrected_differential_reflectivity"},
    {"PHIDP PHI differential_phase PH DP", "differential_phase_hv radar_differential_phase_hv",
     "UPHIDP uncorrected_differential_phase corrected_differential_phase"},
    {"RHOHV RHO cross_correlation_ratio RH copol_correlation_coeff",
     "cross_correlation_ratio_hv radar_correlation_coefficient_hv",
     "URHOHV uncorrected_cross_correlation_ratio"},
    {"CFP clutter_filter_power_removed", "clutter_filter_power_removed", ""}};

enum { LIST_RANKS = 100 };

/* Returns LIST_RANKS for the first word of a list, less for later ones, and 0 if it lacks the name.
 */
static int rank_in(const char *list, const char *name) {
  for (int rank = LIST_RANKS; *list; rank--) {
    const size_t length = strcspn(list, " ");
    if (strlen(name) == length && strncasecmp(list, name, length) == 0)
      return rank;
    list += length + (list[length] == ' ');
  }
  return 0;
}

int sq_rank_variable(const sq_variable *variable, squall_field field, const sq_choices *choices) {
  if ((int)field >= MEASURED)
    return 0;
  if (strcmp(variable->name, choices->of[field]) == 0)
    return 4 * LIST_RANKS;
  const int usual = rank_in(names[field].usual, variable->name) +
                    (strcasecmp(variable->name, squall_field_name(field)) == 0),
            standard = rank_in(names[field].standard, variable->standard_name),
            last_resort = rank_in(names[field].last_resort, variable->name);
  return usual         ? 2 * LIST_RANKS + usual
         : last_resort ? last_resort
         : standard    ? LIST_RANKS + standard
                       : 0;
}

squall_status sq_parse_choices(const char *text, sq_choices *choices, squall_job *job) {
  *choices = (sq_choices){0};
  while (text && *(text += strspn(text, ", "))) {
    char name[SQ_NAME_SIZE];
    const size_t length = strcspn(text, ","), name_length = strcspn(text, "= ,");
    const char *variable = text + name_length + strspn(text + name_length, " =");
    int variable_length = (int)(text + length - variable);
    while (variable_length > 0 && variable[variable_length - 1] == ' ')
      variable_length--;
    snprintf(name, sizeof name, "%.*s", (int)SQ_MIN(name_length, sizeof name - 1), text);
    squall_field field;
    if (!squall_field_find(name, &field) || (int)field >= MEASURED || variable_length < 1 ||
        variable_length >= SQ_NAME_SIZE)
      return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                     "\"%.*s\" does not choose a variable. Give a measured field and a variable's "
                     "name, such as Velocity=VR.",
                     (int)SQ_MIN(length, 200), text);
    snprintf(choices->of[field], SQ_NAME_SIZE, "%.*s", variable_length, variable);
    text += length;
  }
  return SQUALL_OK;
}

const sq_variable *sq_find_variable(sq_variables variables, const char *name) {
  for (size_t i = 0; i < variables.count; i++)
    if (strcmp(variables.items[i].name, name) == 0)
      return &variables.items[i];
  return NULL;
}

bool sq_add_variable(sq_variables *variables, const sq_variable *variable) {
  if (sq_find_variable(*variables, variable->name))
    return true;
  sq_variable *items = realloc(variables->items, (variables->count + 1) * sizeof *items);
  if (!items)
    return false;
  items[variables->count++] = *variable;
  variables->items = items;
  return true;
}
