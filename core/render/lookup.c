/* Pre-integrates a transfer function after Engel, Kraus and Ertl (2001), without attenuation inside
 * a segment. */
#include "render/lookup.h"

#include "tree/two_field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Maps codes to bins. Each 8-bit code falls exactly on a bin. 16-bit codes cannot, so the bins then
 * leave out the transparent ends of the transfer function, to be as fine as they can. */
static void place_bins(sq_lookup *table, const sq_node *root) {
  const squall_transfer *t = &table->transfer;
  const sq_encoding *e = &table->encoding;
  double low = SQ_MIN(root->min, root->max), high = root->max;
  if (e->bits == 16) {
    int first = 0, last = t->count - 1;
    while (first < last && t->rgba[4 * first + 3] <= 0 && t->rgba[4 * first + 7] <= 0)
      first++;
    while (first < last && t->rgba[4 * last + 3] <= 0 && t->rgba[4 * last - 1] <= 0)
      last--;
    double step = (t->max - t->min) / SQ_MAX(t->count - 1, 1), margin = (last - first) / 4.0 + 1;
    double from = floor((t->min + (first - margin) * step - e->offset) / e->scale);
    double to = ceil((t->min + (last + margin) * step - e->offset) / e->scale);
    if (from < high && to > low) {
      low = t->rgba[3] > 0 ? low : fmax(low, from);
      high = t->rgba[4 * t->count - 1] > 0 ? high : fmin(high, to);
    }
  }
  double gain = (SQ_TRANSFER_BINS - 1) / fmax(high - low, 1);
  table->bin_gain = (float)(gain >= 1 ? floor(gain) : gain);
  table->bin_bias = (float)(-low * table->bin_gain);
}

/* Packs an entry as kernel/cast.h describes, rounding to the nearest. */
SQ_INLINE uint32_t pack(float extinction, float red, float green, float blue) {
  float small = SQ_MAX(extinction, 0x1p-21F) / SQ_EXTINCTION_GAIN;
  uint32_t bits;
  memcpy(&bits, &small, sizeof bits);
  uint32_t entry = (bits + (1U << (SQ_EXTINCTION_SHIFT - 1))) >> SQ_EXTINCTION_SHIFT |
                   (uint32_t)(int)(red * 127 + 0.5F) << 11 |
                   (uint32_t)(int)(green * 127 + 0.5F) << 18 |
                   (uint32_t)(int)(blue * 127 + 0.5F) << 25;
  return extinction > 0 ? entry : 0;
}

/* Fills the table from `sums`, which are the integrals of extinction times red, green, blue and 1,
 * up to each bin. */
SQ_VECTORISED static void fill_entries(double sums[4][SQ_TRANSFER_BINS],
                                       uint32_t *restrict entries) {
  for (int from = 0; from < SQ_TRANSFER_BINS; from++)
    for (int to = 0; to < SQ_TRANSFER_BINS; to++) {
      float part[4];
      for (int k = 0; k < 4; k++)
        part[k] = fabsf((float)(sums[k][to] - sums[k][from]));
      float per_depth = 1 / SQ_MAX(part[3], 1e-30F), width = fabsf((float)(to - from));
      for (int k = 0; k < 3; k++)
        part[k] = SQ_MIN(part[k] * per_depth, 1.0F);
      entries[from * SQ_TRANSFER_BINS + to] =
          pack(part[3] / SQ_MAX(width, 1.0F), part[0], part[1], part[2]);
    }
}

/* Integrates the transfer function in PARTS steps to a bin, and counts what is not transparent. */
static void integrate(sq_lookup *table, bool maximum) {
  enum { PARTS = 16 };
  double sums[4][SQ_TRANSFER_BINS] = {{0}};
  uint32_t diagonal[SQ_TRANSFER_BINS];
  for (int bin = 0; bin < SQ_TRANSFER_BINS; bin++) {
    float rgba[4];
    sq_lookup_exact(table, (double)((float)bin - table->bin_bias) / table->bin_gain, rgba);
    diagonal[bin] = pack(sq_extinction(rgba[3]), rgba[0], rgba[1], rgba[2]);
    bool between = false;
    for (int k = 0; bin + 1 < SQ_TRANSFER_BINS && k < 4; k++)
      sums[k][bin + 1] = sums[k][bin];
    for (int part = 0; bin + 1 < SQ_TRANSFER_BINS && part < PARTS; part++) {
      sq_lookup_exact(table, (bin + (part + 0.5) / PARTS - table->bin_bias) / table->bin_gain,
                      rgba);
      double depth = (double)sq_extinction(rgba[3]) / PARTS;
      for (int k = 0; k < 4; k++)
        sums[k][bin + 1] += depth * (k < 3 ? rgba[k] : 1);
      between |= depth > 0;
    }
    /* A transparent maximum still hides the lesser values on its ray. */
    uint16_t *seen = table->seen + 2 * (size_t)bin;
    seen[1] = (uint16_t)(seen[0] + (diagonal[bin] != 0 || (maximum && seen[0] > 0)));
    seen[2] = (uint16_t)(seen[1] + between);
  }
  fill_entries(sums, table->entries);
  for (size_t bin = 0; bin < SQ_TRANSFER_BINS; bin++) {
    table->entries[bin * SQ_TRANSFER_BINS + bin] = diagonal[bin];
    table->integrals[bin] = (float)sums[3][bin];
  }
}

/* Returns the code of an isosurface. It lies just under the value, or else rounding would speckle
 * the plateaus that have exactly that value. */
static double code_of_surface(const sq_lookup *table, double value) {
  const double code = (value - table->encoding.offset) / table->encoding.scale - 0.02;
  return SQ_CLAMP(code, -10, 1e6);
}

void sq_lookup_surfaces(const sq_lookup *table, const squall_render_options *options,
                        sq_cast_params *params) {
  double values[SQUALL_MOST_SURFACES];
  memcpy(values, options->surfaces, sizeof values);
  qsort(values, (size_t)options->surface_count, sizeof *values, sq_compare_doubles);
  params->surface_count = options->surface_count;
  for (int i = 0; i < options->surface_count; i++) {
    params->surfaces[i][4] = (float)code_of_surface(table, values[i]);
    sq_lookup_exact(table, params->surfaces[i][4], params->surfaces[i]);
  }
}

sq_sampling sq_lookup_sampling(const sq_lookup *table) {
  const squall_transfer *t = &table->transfer;
  const sq_encoding *e = &table->encoding;
  const double per_code = t->max > t->min ? e->scale / (t->max - t->min) * (t->count - 1) : 0;
  const double first_code = (t->min - e->offset) / e->scale;
  return (sq_sampling){(float)SQ_CLAMP(first_code, -1e15, 1e15), (float)fmin(per_code, 1e15),
                       (float)(t->count - 1), e->first_value > 0};
}

/* The Lit look draws isosurfaces as shells, which have a thickness, in a volume that is empty. */
static void show_only_surfaces(sq_lookup *table, const squall_render_options *options) {
  const double margin = options->look == SQUALL_LIT ? sq_shell_bins(table) / 2 : 0;
  if (options->look == SQUALL_LIT) {
    memset(table->entries, 0, sizeof *table->entries * SQ_TRANSFER_BINS * SQ_TRANSFER_BINS);
    memset(table->integrals, 0, sizeof table->integrals);
  }
  /* Even indices are bins, and odd ones the intervals between them. */
  for (int i = 0; i < 2 * SQ_TRANSFER_BINS; i++) {
    bool shows = false;
    for (int k = 0; k < options->surface_count; k++)
      shows |= fabs(code_of_surface(table, options->surfaces[k]) * table->bin_gain +
                    table->bin_bias - i / 2.0) <= (i % 2 ? 0.5 : 0.005) + margin;
    table->seen[i + 1] = (uint16_t)(table->seen[i] + shows);
  }
}

static void list_colours(sq_lookup *table, const squall_render_options *options) {
  const sq_encoding encoding = sq_colour_encoding(options->color_tree);
  for (int code = 0; code < SQ_TRANSFER_BINS; code++) {
    float rgba[4] = {0.5F, 0.5F, 0.5F};
    if (code >= SQ_FIRST_ECHO)
      sq_transfer_at(options->colors, &encoding, code, rgba);
    table->entries[SQ_TRANSFER_BINS * SQ_TRANSFER_BINS + code] = pack(1, rgba[0], rgba[1], rgba[2]);
  }
}

void sq_lookup_update(sq_lookup *table, const squall_tree *tree, const squall_transfer *transfer,
                      const squall_render_options *options) {
  if (options->color_tree)
    list_colours(table, options);
  const sq_node *root = &tree->nodes[sq_tree_root(tree)];
  const sq_encoding *e = &tree->head.encoding;
  const double numbers[] = {options->look, transfer->min,  transfer->max, root->min,
                            root->max,     options->blend, e->scale,      e->offset,
                            e->bits,       e->first_value};
  uint64_t hash = sq_hash(SQ_HASH(SQ_HASH_START, numbers), transfer->rgba,
                          4 * (size_t)transfer->count * sizeof(float));
  if (options->blend == SQUALL_ISOSURFACES)
    hash = sq_hash(hash, options->surfaces, (size_t)options->surface_count * sizeof(double));
  table->transfer = *transfer;
  table->encoding = *e;
  if (table->serial != 0 && hash == table->made_from)
    return;
  table->made_from = hash;
  table->serial = table->serial % UINT32_MAX + 1;
  place_bins(table, root);
  integrate(table, options->blend == SQUALL_MAXIMUM_INTENSITY);
  if (options->blend == SQUALL_ISOSURFACES)
    show_only_surfaces(table, options);
}
