/* Chooses how many pixels to draw while the camera moves, from the time that recent frames took. */
#ifndef SQ_RESOLUTION_H
#define SQ_RESOLUTION_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A new controller is all zeros. */
typedef struct {
  double full_seconds; /* A frame at full resolution is expected to take this long. */
  bool on_device;      /* A device drew the last frame. It may keep every pixel in motion. */
} sq_resolution;

/* Returns how many pixels of the window one drawn pixel should cover, along each side. */
int sq_resolution_reduction(const sq_resolution *resolution, bool moving);

/* Tells the controller how long a frame took. */
void sq_resolution_record(sq_resolution *resolution, int reduction, double seconds);

/* Shrinks a window's depths in place. Each pixel of the result takes the depth under its centre. */
void sq_reduce_depths(float *depths, int width, int height, int new_width, int new_height);

#ifdef __cplusplus
}
#endif

#endif
