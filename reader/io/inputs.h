/* Files, folders and archives, flattened into a list of pieces that can be read in any order. */
#ifndef SQ_INPUTS_H
#define SQ_INPUTS_H

#include "reader/io/unwrap.h"

/* A piece with its wrappers off. */
typedef struct {
  sq_buffer bytes;
  sq_unwrapping unwrapping;
} sq_unwrapped;

/* A piece is a file, or a member of an archive. */
typedef struct {
  char *name; /* This is a file's path, or the archive's name and then the member's. */
  bool member;
  bool checks_itself; /* The piece is a member with checksums of its own. */
  /* A member lies here in the spill file. A file had this size when it was listed. */
  int64_t offset, size;
  int wrappers;        /* This many layers lie round it. */
  uint64_t input_hash; /* This changes when the file does. */
  char *problem; /* This says why it cannot be read, without its name. It is NULL if it can. */
  /* These bytes are kept for the next whole load, unless this is NULL. */
  sq_unwrapped *_Atomic kept;
} sq_piece;

/* A new list of inputs is all zeros. */
typedef struct {
  sq_piece *pieces;
  size_t count, capacity;
  bool spilling;
  int spill; /* This nameless temporary file holds the members of archives. */
  int64_t spilled, unpacked;
  int64_t excess;            /* Archives have unpacked to this much past SQ_MAX_PACKING_RATIO. */
  _Atomic size_t kept_bytes; /* The pieces have been given this much to keep. */
  bool starts_only;          /* Of an archive, only the starts of the first members are wanted. */
  bool growing; /* The files are still being written, so an unfinished volume is no news. */
} sq_inputs;

/* Picks the plain members of an archive that are worth unpacking, by their first bytes. */
typedef struct {
  bool (*wants)(const void *context, const uint8_t *start, size_t size, bool *has_checksums);
  const void *context;
} sq_member_filter;

/* This much of the start of a piece holds any bzip2 block. */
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
