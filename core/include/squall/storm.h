/* Reading a storm: clutter removal, the fields that are derived from velocity, and mesocyclones. */
#ifndef SQUALL_STORM_H
#define SQUALL_STORM_H

#include "squall/volume.h"

/* What is done to a volume as it is read. Zero is the default for each. */
typedef struct {
  bool remove_clutter;        /* and insects, birds and sun spikes: their gates become clear */
  double storm_motion_m_s[2]; /* towards the east and the north, for StormRelativeVelocity */
} squall_analysis;

/* Rotation on one tilt. */
typedef struct {
  double latitude_deg, longitude_deg, height_m; /* above sea level */
  double diameter_m;                            /* between the two peaks of velocity */
  double rotation_m_s;                          /* half their difference */
  double shear_per_s;                           /* the peak of AzimuthalShear */
} squall_ring;

/* `count` x, y, z triples round a ring. It is at least a kilometre across, so that it shows. */
SQUALL_API void squall_ring_outline(const squall_ring *ring, const squall_frame *frame, int count,
                                    double *points);

enum { SQUALL_MOST_RINGS = 32 };

/* Its place and its base are those of its lowest ring, and its top is that of its highest. */
typedef struct {
  squall_site site; /* that saw it */
  int64_t time_ms;  /* of the lowest ring */
  int strongest;    /* the ring that gives it its diameter and its strength */
  int ring_count;
  squall_ring rings[SQUALL_MOST_RINGS];
} squall_mesocyclone;

/* What a volume must have been read with, for the next function. */
enum {
  SQUALL_MESOCYCLONE_FIELDS =
      1 << SQUALL_REFLECTIVITY | 1 << SQUALL_DEALIASED_VELOCITY | 1 << SQUALL_AZIMUTHAL_SHEAR
};

/* Adds a volume's mesocyclones to a list, which starts as NULL and 0 and is released with free(),
 * after a failure too. It stays sorted, strongest first. Of two that different radars see in one
 * place, the stronger is kept. */
SQUALL_API squall_status squall_find_mesocyclones(const squall_volume *volume,
                                                  squall_mesocyclone **list, int *count,
                                                  squall_job *job);

#endif
