/* Scans an analytic storm scene with a real pattern's beams, and writes valid Level II. The files
 * are marked as simulated. docs/simulator.md gives the formulas. */
#ifndef SQUALL_SIMULATE_H
#define SQUALL_SIMULATE_H

#include "squall/job.h"

typedef enum {
  SQUALL_RECORDS, /* message 31 in bzip2 records, as since 2016 */
  SQUALL_PLAIN,   /* message 31, uncompressed */
  SQUALL_LEGACY   /* message 1, uncompressed, as before 2008 */
} squall_level2_form;

/* The scene lies in the Map frame about the site `centre`. With no cells and no layer it is a
 * supercell and a squall line, repeated across the map. */
typedef struct {
  const char *centre;
  int64_t time_ms; /* at which things are where they were put */
  double motion_m_s[2];
  int cell_count;
  const double *cells_km; /* east and north of each */
  bool layer;             /* stratiform rain with a bright band */
} squall_weather;

typedef struct {
  const char *site;
  int64_t time_ms;
  int vcp;         /* 212, 215, 35, 21 or 11 */
  bool sails;      /* repeat the lowest tilt halfway through */
  int max_cuts;    /* end the volume early; 0 for all */
  double range_km; /* shorten the radials; 0 for the full range */
  squall_level2_form form;
} squall_scan_plan;

/* How long the scan takes; 0 for an unknown pattern. */
SQUALL_API int64_t squall_scan_duration_ms(const squall_scan_plan *plan);

/* Refuses to write over any file but a simulated volume. */
SQUALL_API squall_status squall_simulate(const squall_weather *weather,
                                         const squall_scan_plan *plan, const char *path,
                                         squall_job *job);

#endif
