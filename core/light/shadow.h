/* The shadows in a tree: how much of the sun and of the sky gets through to each place.
 *
 * A shadow tile is a bundle of parallel rays towards the light, with the transmittance of each at
 * every half layer. Tiles lie on one lattice for each level, and depend on no camera. They are made
 * when first asked for, so a view of one storm costs the same in a national tree as in a small one.
 */
#ifndef SQ_SHADOW_H
#define SQ_SHADOW_H

#include "tree/tree.h"

typedef struct sq_shadows sq_shadows;

/* The sky's light is taken to come straight down, and to be weakened less, since it also comes
 * round what is in its way. */
typedef enum { SQ_SUN, SQ_SKY, SQ_LIGHTS } sq_light_source;

typedef struct {
  const squall_tree *tree;
  const float *extinction; /* This has a value for each code, per unit distance. */
  double voxel[3]; /* A voxel of level 0 is this many unit distances long, in the picture. */
  double sun[3];   /* This unit vector points to the sun in the picture, along the grid. */
} sq_shadow_setting;

/* Returns NULL if out of memory. What `setting` points to must outlive the shadows. */
sq_shadows *sq_shadows_create(const sq_shadow_setting *setting);
void sq_shadows_destroy(sq_shadows *shadows);

/* Forgets all tiles if they take more than `bytes`. No other thread may be using them. */
void sq_shadows_trim(sq_shadows *shadows, size_t bytes);

/* Returns the finest level that has shadows. For radar its voxels are about 1 km long. */
int sq_shadow_level(const sq_grid *grid);

/* One thread's way to the shadows of one light at one level. It remembers the last tile. */
typedef struct {
  sq_shadows *shadows;
  sq_light_source source;
  int level;
  sq_brick_reader *reader;
  squall_job *job;
  squall_status status; /* After a failure, all is taken to be in full light. */
  float per_voxel[3];   /* This leads from grid space to the voxels of the level. */
  double shear[2];      /* A ray moves this many voxels sideways for each layer that it rises. */
  int last_tile[2], planes;
  const struct sq_shadow_tile *last;
} sq_shadow_probe;

sq_shadow_probe sq_shadow_probe_of(sq_shadows *shadows, sq_light_source source, int level,
                                   sq_brick_reader *reader, squall_job *job);

/* Returns the transmittance from a point of grid space to the light. */
float sq_shadow_at(sq_shadow_probe *probe, const double point[3]);

/* Finds the transmittance at SQ_BRICK by SQ_BRICK points of one height, which start at `corner` and
 * lie `step` apart, in grid space. A step may be no longer than a voxel of the probe's level.
 *
 * The first half layer of each ray is left out. The shadows are coarser than the surfaces that they
 * fall on, which would otherwise darken themselves. */
void sq_shadow_plane(sq_shadow_probe *probe, const double corner[3], const int step[2],
                     float out[SQ_BRICK][SQ_BRICK]);

#endif
