/* A dense volume of any scalar type, in memory or in a file, read as blocks of codes. */
#ifndef SQ_VOXELS_H
#define SQ_VOXELS_H

#include "tree/block.h"

typedef struct {
  squall_image image; /* This has no data if they are in the file. */
  const char *name;   /* This is the file's name. */
  int file;
  int64_t offset;
  bool swapped;
  sq_encoding encoding; /* sq_voxels_measure sets this and `rounding`. */
  double rounding;      /* No code errs by more than this. */
} sq_voxels;

enum { SQ_WIDEST_BLOCK = 144 };

static inline size_t sq_scalar_bytes(squall_scalar_type type) {
  return type == SQUALL_FLOAT32 ? 4 : type == SQUALL_FLOAT64 ? 8 : (size_t)1 << type / 2;
}

/* Checks the image, and chooses its encoding. With `whole_steps`, integers get no codes between. */
squall_status sq_voxels_measure(sq_voxels *voxels, bool whole_steps, squall_job *job);

/* Sets the elements of a block of level 0 that lie inside the grid. */
squall_status sq_voxels_read(const sq_voxels *voxels, const sq_block *block, squall_job *job);

#endif
