/* Makes sure that sparse rays lose no pinpoint: a strong echo that is small enough to lie between
 * them.
 *
 * Each sparse ray tells the highest code that it met, and each part of a brick knows its own. Where
 * the rays over a part fall well short of that, every pixel over the part gets a ray. */
#ifndef SQ_PINPOINTS_H
#define SQ_PINPOINTS_H

#include "render/cpu_dispatch.h"
#include "render/scene.h"

/* Sparse rays lie this many pixels apart. Storms are drawn taller than they are, and the beams are
 * far apart in height, so a picture changes most slowly from row to row. */
enum { SQ_SPARSE_COLUMNS = 2, SQ_SPARSE_ROWS = 4 };

/* The brick that sparse rays went through in a cut node. The pool may have dropped it since. */
typedef struct {
  atomic_bool noted;
  int32_t node;
  uint16_t part_max[SQ_BRICK_PARTS];
} sq_reached;

/* The sparse rays of a frame. A new one is all zeros, and it keeps its memory between frames. */
typedef struct {
  int columns, rows;
  uint32_t *colours;
  sq_finding *findings;
  sq_reached *reached; /* Each cut node has an entry. */
  uint8_t *wanted;     /* This is 1 for each pixel of the picture that must get a ray. */
  size_t capacities[4];
} sq_sparse;

/* Returns whether pinpoints can be told in a scene, so that it can be drawn from sparse rays. */
bool sq_can_guard_pinpoints(const sq_scene *scene);

/* Makes room for a frame. Returns false if out of memory. */
bool sq_sparse_begin(sq_sparse *sparse, const sq_scene *scene);
void sq_sparse_free(sq_sparse *sparse);

/* Any number of threads may call this at once. */
void sq_note_reached(sq_reached *reached, const sq_slot *slot);

/* Fills in `wanted`, once all the sparse rays are cast. */
squall_status sq_find_pinpoints(sq_sparse *sparse, const sq_scene *scene, squall_job *job);

#endif
