/* Tabulates a transfer function over the values that it and a cloud have in common. */
#include "splat/shades.h"

#include "render/lookup.h"

void sq_shades_update(sq_shades *shades, const squall_cloud *cloud,
                      const squall_transfer *transfer) {
  const sq_encoding *e = &cloud->encoding;
  const double min = cloud->root.min, max = cloud->root.max;
  const double numbers[] = {transfer->min, transfer->max, min,           max,
                            e->scale,      e->offset,     cloud->weighed};
  uint64_t hash = sq_hash(SQ_HASH(SQ_HASH_START, numbers), transfer->rgba,
                          4 * (size_t)transfer->count * sizeof(float));
  if (hash == shades->made_from)
    return;
  shades->made_from = hash;
  double low = fmin(fmax((transfer->min - e->offset) / e->scale, min), max);
  double high = fmin(fmax((transfer->max - e->offset) / e->scale, min), max);
  /* A power of two puts whole codes in the middles of bins. */
  const double step = exp2(ceil(log2((ceil(high) - floor(low) + 1) / (SQ_SHADES - 3))));
  low = floor(floor(low) / step) * step;
  shades->gain = (float)(1 / step);
  shades->bias = (float)(1.5 - low / step);
  double sums[4] = {0};
  for (int i = 0; i < SQ_SHADES; i++) {
    float *bin = shades->bins[i];
    sq_transfer_at(transfer, e, low + (i - 1) * step, bin);
    bin[3] = cloud->weighed ? 1 : fminf(sq_extinction(bin[3]), SQ_DENSEST);
    memcpy(shades->sums[i], sums, sizeof sums);
    for (int k = 0; k < 4; k++)
      sums[k] += (double)bin[3] * (k < 3 ? bin[k] : 1);
    shades->densest[i] = fmaxf(bin[3], i > 0 ? shades->densest[i - 1] : 0);
    shades->seen[i + 1] = (uint16_t)(shades->seen[i] + (bin[3] > 0));
  }
}

float sq_weight_of(const squall_transfer *opacity, double value) {
  float rgba[4] = {0};
  if (isfinite(value))
    sq_transfer_at(opacity, &(sq_encoding){.scale = 1}, value, rgba);
  return rgba[3] < 1e-4F ? 0 : fminf(sq_extinction(rgba[3]), SQ_DENSEST);
}
