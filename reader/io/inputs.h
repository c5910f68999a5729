/* Files, folders and archives, flattened into a list of pieces that can be read in any order. */
#ifndef SQ_INPUTS_H
#define SQ_INPUTS_H

#include "reader/io/unwrap.h"

/* A piece with its wrappers off. */
typedef struct {
  sq_buffer bytes;
  sq_unwrapping unwrapping;
} sq_unwrapped;

/* A file, or a member of an archive. */
typedef struct {
  char *name; /* a file's path, or the archive's name and then the member's */
  bool member;
  bool checks_itself;   /* a member with checksums of its own */
  int64_t offset, size; /* a member's place in the spill file; a file's size when it was listed */
  int wrappers;         /* around it */
  uint64_t input_hash;  /* changes when the file does */
  char *problem;        /* why it cannot be read, without its name; or NULL */
  sq_unwrapped *_Atomic kept; /* for the next load of all of it; or NULL */
} sq_piece;

/* Starts zeroed. */
typedef struct {
  sq_piece *pieces;
  size_t count, capacity;
  bool spilling;
  int spill; /* a nameless temporary file, which holds the members of archives */
  int64_t spilled, unpacked;
  int64_t excess;            /* what archives have unpacked to, past SQ_MAX_PACKING_RATIO */
  _Atomic size_t kept_bytes; /* that the pieces have been given to keep */
  bool starts_only;          /* of archives, only the starts of the first members are wanted */
  bool growing; /* The files are still being written, so an unfinished volume is no news. */
} sq_inputs;

/* Picks the plain members of an archive that are worth unpacking, by their first bytes. */
typedef struct {
  bool (*wants)(const void *context, const uint8_t *start, size_t size, bool *has_checksums);
  const void *context;
} sq_member_filter;

/* Enough of a piece to hold any bzip2 block. */
enum { SQ_PACKED_START = 1 << 20 };

/* Adds a file, or all files under a folder in order of name. */
squall_status sq_inputs_add_path(sq_inputs *inputs, const char *path, squall_job *job);

/* Adds a piece with a copy of the name, which is `parent`/`name` unless `parent` is NULL. */
squall_status sq_inputs_append(sq_inputs *inputs, const char *parent, const char *name,
                               sq_piece **piece, squall_job *job);

/* Adds the members of the piece at `index`, which is a tar or zip archive in `wrappers` layers. */
squall_status sq_inputs_add_members(sq_inputs *inputs, size_t index, sq_content content,
                                    int wrappers, sq_member_filter filter, squall_job *job);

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
squall_status sq_piece_load(const sq_inputs *inputs, sq_piece *piece, bool whole, sq_buffer *bytes,
                            sq_unwrapping *unwrapping, squall_job *job);

/* Takes over bytes that were costly to unwrap, if there is room, so that the next load is free. */
void sq_piece_keep(sq_inputs *inputs, sq_piece *piece, sq_buffer *bytes,
                   const sq_unwrapping *unwrapping);

#endif
