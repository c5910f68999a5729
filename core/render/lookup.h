/* A transfer function in terms of a tree's codes: pre-integrated, and ready for range queries. */
#ifndef SQ_LOOKUP_H
#define SQ_LOOKUP_H

#include "grid/transfer.h"
#include "kernel/cast.h"
#include "tree/tree.h"

/* A new lookup is all zeros. */
typedef struct {
  uint32_t serial; /* This changes whenever the table does, and is never 0 once that is made. */
  uint64_t made_from;
  sq_encoding encoding;
  /* Its samples are the caller's, so they are valid only during a frame. */
  squall_transfer transfer;
  float bin_gain, bin_bias;
  /* This counts the bins, and the intervals between them, that are not transparent before each. */
  uint16_t seen[2 * SQ_TRANSFER_BINS + 1];
  float integrals[SQ_TRANSFER_BINS]; /* This sums the extinction up to each bin. */
  uint32_t entries[SQ_TABLE_ENTRIES];
} sq_lookup;

/* Makes the table for a tree and a transfer function, unless neither has changed. */
void sq_lookup_update(sq_lookup *table, const squall_tree *tree, const squall_transfer *transfer,
                      const squall_render_options *options);
/* Sets the isosurfaces of `params`, in ascending order. */
void sq_lookup_surfaces(const sq_lookup *table, const squall_render_options *options,
                        sq_cast_params *params);
sq_sampling sq_lookup_sampling(const sq_lookup *table);

static inline void sq_lookup_exact(const sq_lookup *table, double code, float rgba[4]) {
  sq_transfer_at(&table->transfer, &table->encoding, code, rgba);
}

/* Returns the thickness of a shell, in bins. It is an eightieth of the transfer function's range,
 * which is 1 dB of reflectivity. */
static inline float sq_shell_bins(const sq_lookup *table) {
  const double codes = (table->transfer.max - table->transfer.min) / table->encoding.scale;
  return (float)fmax(codes / 80 * table->bin_gain, 0.25);
}

/* Returns whether any code in a range can show. */
static inline bool sq_lookup_shows(const sq_lookup *table, unsigned min, unsigned max) {
  float low = (float)min * table->bin_gain + table->bin_bias;
  float high = (float)max * table->bin_gain + table->bin_bias;
  int first = (int)SQ_CLAMP(low + 0.001F, 0, SQ_TRANSFER_BINS - 1);
  int last = (int)SQ_CLAMP(high + 0.999F, 0, SQ_TRANSFER_BINS - 1);
  return min <= max && (int)max >= table->encoding.first_value &&
         table->seen[2 * last + 1] > table->seen[2 * first];
}

#endif
