/* Projects the scene onto a canvas, and looks back from a pixel to the ground. */
#ifndef SQ_LENS_H
#define SQ_LENS_H

#include "figure/canvas.h"

typedef struct {
  /* These rows give x, y and w of a point. Its pixel is x / w, y / w, and w is positive in front of
   * the camera. */
  double rows[3][4];
  sq_rectangle bounds; /* This is the whole figure, and a margin. */
  double eye[3], forward[3];
  bool parallel, globe;
  double ground; /* This is the ground's z on the map, or its radius on the globe. */
  /* On the globe, the ground shows where its direction from the centre has a product with
   * `to_eye` of at least `horizon`. */
  double to_eye[3], horizon;
} sq_lens;

/* `rise_km` is the ground's height, times the exaggeration. */
sq_lens sq_lens_of(const sq_sheet *sheet, bool globe, double rise_km);

/* Returns whether the camera is above the ground. */
bool sq_lens_sees_ground(const sq_lens *lens);

/* Finds the pixel of a point. Returns false if it is behind the camera or beyond the horizon. */
bool sq_pixel_at(const sq_lens *lens, const double point[3], double pixel[2]);

/* Finds the ray through a pixel. It starts in the plane of the eye, and `way` has a length of 1. */
void sq_ray_through(const sq_lens *lens, const double pixel[2], double start[3], double way[3]);

/* Finds the ground at a pixel. A ray that passes the globe gives the ground that it comes nearest
 * to. Returns false for one that never meets the map. */
bool sq_ground_under(const sq_lens *lens, const double pixel[2], double point[3]);

/* Adds a line or a ring of points on the ground to the canvas's path, less what cannot be seen. */
void sq_trace_line(const sq_lens *lens, cairo_t *cairo, const double (*points)[3], size_t count);
void sq_trace_ring(const sq_lens *lens, cairo_t *cairo, const double (*points)[3], size_t count);

/* Adds the outline of the globe to the path. */
void sq_trace_limb(const sq_lens *lens, cairo_t *cairo);

#endif
