/* A transfer function in terms of a tree's codes: pre-integrated, and ready for range queries. */
#ifndef SQ_LOOKUP_H
#define SQ_LOOKUP_H

#include "kernel/cast.h"
#include "kernel/transfer.h"
#include "tree/tree.h"

/* Starts zeroed. */
typedef struct {
  uint32_t serial; /* changes with what is visible; never 0 once made */
  uint64_t made_from;
  sq_encoding encoding;
  squall_transfer transfer; /* valid during a frame */
  float bin_gain, bin_bias;
  /* How many bins, and intervals between them, are not transparent before each. */
  uint16_t seen[2 * SQ_TRANSFER_BINS + 1];
  uint32_t entries[(SQ_TRANSFER_BINS + 1) * SQ_TRANSFER_BINS];
} sq_lookup;

/* Does nothing if nothing has changed. */
void sq_lookup_update(sq_lookup *table, const squall_tree *tree, const squall_transfer *transfer,
                      const squall_render_options *options);
/* Sets the frame's isosurfaces. */
void sq_lookup_surfaces(const sq_lookup *table, const squall_render_options *options,
                        sq_cast_params *params);

static inline void sq_lookup_exact(const sq_lookup *table, double code, float rgba[4]) {
  sq_transfer_at(&table->transfer, &table->encoding, code, rgba);
}

/* Per unit distance. */
float sq_extinction(float opacity);

/* Whether codes in the range can show. */
static inline bool sq_lookup_shows(const sq_lookup *table, unsigned min, unsigned max) {
  float low = (float)min * table->bin_gain + table->bin_bias;
  float high = (float)max * table->bin_gain + table->bin_bias;
  int first = (int)SQ_CLAMP(low + 0.001F, 0, SQ_TRANSFER_BINS - 1);
  int last = (int)SQ_CLAMP(high + 0.999F, 0, SQ_TRANSFER_BINS - 1);
  return min <= max && (int)max >= table->encoding.first_value &&
         table->seen[2 * last + 1] > table->seen[2 * first];
}

#endif
