/* The steps of an opacity function, where the Lit look draws its shells. */
#ifndef SQ_STEPS_H
#define SQ_STEPS_H

#include "squall/render.h"

typedef struct {
  double value;  /* This is the step's middle. */
  float opacity; /* This is its top. */
  bool rises;    /* The top is on the side of the higher values. */
} sq_step;

/* Lists the lowest steps, in ascending order, and returns how many there are. */
int sq_find_steps(const squall_transfer *transfer, sq_step steps[SQUALL_MOST_SURFACES]);

#endif
