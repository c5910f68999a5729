/* The stages that work on a volume after it is read. */
#ifndef SQ_ANALYSIS_H
#define SQ_ANALYSIS_H

#include "squall/storm.h"
#include "storm/sweep_array.h"

/* Returns the moments that must be read in order to end with `fields`. */
squall_fields sq_analysis_needs(squall_fields fields, const squall_analysis *analysis);
squall_status sq_check_analysis(const squall_analysis *analysis, squall_job *job);
/* Cleans and derives, and then leaves the volume with `fields` alone. */
squall_status sq_analyse(squall_volume *volume, squall_fields fields,
                         const squall_analysis *analysis, squall_job *job);

/* clutter.c */
squall_status sq_remove_clutter(squall_volume *volume, squall_job *job);

/* dealias.c. Fills a sweep array of true velocities for each sweep, in the order of `sweeps`. A
 * gate whose fold cannot be decided is left without a value. */
squall_status sq_dealias(const squall_volume *volume, const int *sweeps, int count,
                         sq_sweep_array *arrays, squall_job *job);

/* specks.c. Takes out what a radar has itself unfolded wrongly. Returns false if out of memory. */
bool sq_remove_specks(sq_sweep_array *velocity);

/* shear.c. Returns the shear in 1/s, positive where it is cyclonic, or NULL if out of memory. */
float *sq_azimuthal_shear(const sq_sweep_array *velocity);

#endif
