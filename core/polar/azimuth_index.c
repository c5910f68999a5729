/* Radials are placed by their azimuths, whatever their number and order. */
#include "polar/azimuth_index.h"

#include <math.h>
#include <stdlib.h>

/* Radials closer than this are one, as where a sweep goes round twice. */
#define SAME_AZIMUTH_BINS 1.5F

static bool has_any(const sq_radial *radial, squall_fields fields) {
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    if (fields & 1U << field && radial->gates[field].count > 0)
      return true;
  return false;
}

static int compare_headings(const void *a, const void *b) {
  return SQ_ORDER(((const sq_heading *)a)->bin, ((const sq_heading *)b)->bin);
}

static float bin_of(const sq_radial *radial) {
  return fmodf(radial->azimuth_deg * (SQ_AZIMUTH_BINS / 360.0F), SQ_AZIMUTH_BINS);
}

/* Marks the bins within `reach` of a heading, unless its own is marked. Returns whether it did. */
static bool claim(bool taken[SQ_AZIMUTH_BINS], float bin, float reach) {
  if (taken[(int)bin])
    return false;
  for (int i = (int)floorf(bin - reach); i <= (int)(bin + reach); i++)
    taken[i & (SQ_AZIMUTH_BINS - 1)] = true;
  return true;
}

bool sq_azimuth_index_build(sq_azimuth_index *f, squall_fields fields) {
  int count = f->sweep->info.radial_count;
  const sq_radial *radials = f->sweep->radials;
  float *gaps = malloc((size_t)count * sizeof *gaps);
  f->headings = malloc(SQ_AZIMUTH_BINS * sizeof *f->headings);
  if (gaps && f->headings) {
    const float degree = SQ_AZIMUTH_BINS / 360.0F;
    gaps[0] = degree;
    for (int i = 1; i < count; i++) {
      float gap = sq_turn(bin_of(&radials[i - 1]), bin_of(&radials[i]));
      gaps[i - 1] = fminf(gap, SQ_AZIMUTH_BINS - gap);
    }
    float usual = (float)sq_median(gaps, (size_t)SQ_MAX(count - 1, 1));
    f->spacing = SQ_CLAMP(usual, 0.25F * degree, 2 * degree);
    bool taken[SQ_AZIMUTH_BINS] = {false};
    for (const sq_radial *r = radials; r < radials + count; r++)
      if (has_any(r, fields) &&
          claim(taken, bin_of(r), fmaxf(SAME_AZIMUTH_BINS, 0.3F * f->spacing)))
        f->headings[f->count++] = (sq_heading){bin_of(r), r};
    qsort(f->headings, (size_t)f->count, sizeof *f->headings, compare_headings);
  }
  free(gaps);
  return f->count > 0;
}

const sq_radial *sq_radial_at(const sq_azimuth_index *f, float bin) {
  int low = 0, high = f->count;
  while (low < high) {
    int middle = (low + high) / 2;
    if (f->headings[middle].bin < bin)
      low = middle + 1;
    else
      high = middle;
  }
  const sq_heading *after = &f->headings[low % f->count];
  const sq_heading *before = &f->headings[(low + f->count - 1) % f->count];
  float back = sq_turn(before->bin, bin), ahead = sq_turn(bin, after->bin);
  return fminf(back, ahead) > 0.8F * f->spacing ? NULL : (back < ahead ? before : after)->radial;
}
