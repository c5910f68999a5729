/* The tilts of a volume, as a user chooses them. */
#ifndef SQ_TILTS_H
#define SQ_TILTS_H

#include "squall/volume.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A visit is the sweeps in a row at one tilt, such as the two halves of a split cut. */
typedef struct {
  double elevation_deg;
  int64_t time_ms;
  int repeat; /* The volume has been at this tilt so many times before. */
  int first_sweep;
} sq_visit;

/* Lists up to SQ_MOST_VISITS by elevation and then time, and returns how many there are. */
enum { SQ_MOST_VISITS = 256 };
int sq_list_visits(const squall_volume *volume, sq_visit visits[SQ_MOST_VISITS]);

/* Finds the sweep that holds a field at the tilt nearest to an elevation, or returns -1. Of a split
 * cut that is the first half for reflectivity and the dual-polarisation fields, since it sees
 * farther and is not range folded. A tilt with fewer repeats gives its last. */
int sq_choose_sweep(const squall_volume *volume, squall_field field, double elevation_deg,
                    int repeat);

#ifdef __cplusplus
}
#endif

#endif
