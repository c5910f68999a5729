/* A variable is a named array of gates in a file. This says which of them is each field. */
#ifndef SQ_VARIABLES_H
#define SQ_VARIABLES_H

#include "base/base.h"
#include "polar/field.h"

enum { SQ_MOST_VARIABLES = 256 };

typedef struct {
  char name[SQ_NAME_SIZE], standard_name[2 * SQ_NAME_SIZE], unit[SQ_UNIT_SIZE];
} sq_variable;

typedef struct {
  sq_variable *items;
  size_t count;
} sq_variables;

/* The variables that the user has chosen for fields. A name is empty where there is no choice. */
typedef struct {
  char of[SQUALL_FIELD_COUNT][SQ_NAME_SIZE];
} sq_choices;

/* Reads "FIELD=VARIABLE,FIELD=VARIABLE". NULL or empty text chooses nothing. */
squall_status sq_parse_choices(const char *text, sq_choices *choices, squall_job *job);

/* Returns how well a variable serves as a field that Squall knows. The highest is taken, and 0 is
 * not at all. */
int sq_rank_variable(const sq_variable *variable, squall_field field, const sq_choices *choices);

/* Returns NULL if there is none of that name. */
const sq_variable *sq_find_variable(sq_variables variables, const char *name);

/* Adds a variable, unless there is one of its name. Returns false if out of memory. */
bool sq_add_variable(sq_variables *variables, const sq_variable *variable);

#endif
