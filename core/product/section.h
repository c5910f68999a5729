/* A cross-section: the upright cut through a tree along the geodesic between two places. */
#ifndef SQ_SECTION_H
#define SQ_SECTION_H

#include "product/quantity.h"
#include "squall/tree.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The rows are the tree's finest layers, from sea level to 20 km. */
enum { SQ_SECTION_ROWS = 80 };
#define SQ_SECTION_ROW_KM 0.25

/* The cells are at most as wide as the tree's finest voxels, and each is sampled at its centre. */
typedef struct sq_section {
  double ends[2][2]; /* Each is a latitude and a longitude. */
  double azimuth_deg, length_km;
  squall_field field;
  int columns;
  sq_packed cells[]; /* The columns run fastest, and the lowest row comes first. */
} sq_section;

/* Fails if the ends are equal, or if no radar of the tree reaches the line between them. The caller
 * frees the section with free(). */
squall_status sq_section_cut(const squall_tree *tree, const double from[2], const double to[2],
                             sq_section **section, squall_job *job);

/* Finds the latitude and the longitude at a distance from the first end. */
void sq_section_place(const sq_section *section, double distance_km, double place[2]);

/* Returns the height that a section is shown up to: 16 km, unless it has echo above that. */
double sq_section_top_km(const sq_section *section);

sq_reading sq_section_at(const sq_section *section, double distance_km, double height_km);

#ifdef __cplusplus
}
#endif

#endif
