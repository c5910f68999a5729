/* Files, folders and archives, flattened into a list of pieces that can be read in any order. */
#ifndef SQ_INPUTS_H
#define SQ_INPUTS_H

#include "unwrap.h"

/* A file, or a member of an archive. */
typedef struct {
  char *name; /* a file's path, or the archive's name and then the member's */
  bool member;
  bool checks_itself;   /* a member with checksums of its own */
  int64_t offset, size; /* a member's place in the spill file; a file's size when it was listed */
  int wrappers;         /* around it */
  uint64_t stamp;       /* changes when the file does */
  char *problem;        /* why it cannot be read, without its name; or NULL */
} sq_piece;

/* Starts zeroed. */
typedef struct {
  sq_piece *pieces;
  size_t count, capacity;
  bool spilling;
  int spill; /* a nameless temporary file, which holds the members of archives */
  int64_t spilled, unpacked;
} sq_inputs;

/* Adds a file, or all files under a folder in order of name. */
squall_status sq_inputs_add_path(sq_inputs *inputs, const char *path, squall_job *job);

/* Adds a piece with a copy of the name, which is `parent`/`name` unless `parent` is NULL. */
squall_status sq_inputs_append(sq_inputs *inputs, const char *parent, const char *name,
                               sq_piece **piece, squall_job *job);

/* Adds the members of the piece at `index`, which is a tar or zip archive in `wrappers` layers. */
squall_status sq_inputs_add_members(sq_inputs *inputs, size_t index, int wrappers, squall_job *job);

void sq_inputs_free(sq_inputs *inputs);

/* Records a problem, if the piece has none yet. Returns false if out of memory. */
bool sq_piece_blame(sq_piece *piece, const char *problem);

/* The bytes of a piece, as a range of an open file. Messages do not name the piece. */
typedef struct {
  int descriptor;
  bool owned;
  int64_t offset, size;
} sq_range;

squall_status sq_piece_open(const sq_inputs *inputs, const sq_piece *piece, sq_range *range,
                            squall_job *job);
void sq_range_close(sq_range *range);

/* Reads a piece and takes off its compression; only its start, if `whole` is false. Messages do not
 * name the piece. The caller frees `bytes` in any case. */
squall_status sq_piece_load(const sq_inputs *inputs, const sq_piece *piece, bool whole,
                            sq_buffer *bytes, sq_unwrapping *unwrapping, squall_job *job);

#endif
