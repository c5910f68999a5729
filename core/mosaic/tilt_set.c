/* Groups the sweeps of one radar by tilt. Each tilt's radials are then recoded to the field's
 * encoding, and interpolated to one time if that is asked for. */
#include "mosaic/tilt_set.h"

#include <stdlib.h>
#include <string.h>

/* Finds the radials on either side of each azimuth bin. Beside a gap, a radial covers 0.55 of the
 * usual spacing. */
static void find_bearings(const sq_azimuth_index *f, sq_tilt *tilt) {
  for (int bin = 0, next = 0; bin < SQ_AZIMUTH_BINS; bin++) {
    float at = (float)bin + 0.5F;
    while (next < f->count && f->headings[next].bin < at)
      next++;
    unsigned after = (unsigned)(next % f->count),
             before = (unsigned)((next + f->count - 1) % f->count);
    float back = sq_turn(f->headings[before].bin, at), ahead = sq_turn(at, f->headings[after].bin);
    float away = fminf(back, ahead);
    bool joined = sq_are_adjacent(f, back + ahead);
    tilt->bearings[bin] = (sq_bearing){
        .nearest = !joined && away > 0.55F * f->spacing ? SQ_NO_RADIAL
                   : back < ahead                       ? before
                                                        : after,
        .other = back < ahead ? after : before,
        .weight = joined && away > 0 ? (unsigned)(256 * away / (back + ahead) + 0.5F) : 0};
  }
}

/* A radial that is being made, with codes of 16 bits. */
typedef struct {
  uint16_t *codes;
  int stored, count;
} row;

/* Turns the stored gates of a radial from the file's coding into the field's encoding. */
SQ_VECTORISED static void recode(const sq_gates *gates, const sq_encoding *e,
                                 uint16_t *restrict out) {
  const sq_gate_coding coding = gates->coding;
  const float gain = (float)(1 / (coding.per_unit * e->scale));
  const float bias = (float)((-coding.zero / coding.per_unit - e->offset) / e->scale) + 0.5F;
  const float top = (float)((1 << e->bits) - 1);
  const int count = gates->stored;
  const uint8_t *narrow = gates->codes;
  if (gates->bytes == 1)
    for (int i = 0; i < count; i++)
      out[i] = narrow[i];
  else if (count > 0)
    memcpy(out, gates->codes, (size_t)count * sizeof *out);
  for (int i = 0; i < count; i++) {
    int code = out[i];
    float value = (float)code * gain + bias;
    value = value > SQ_FIRST_ECHO ? value : SQ_FIRST_ECHO;
    int echo = (int)(value < top ? value : top);
    out[i] = (uint16_t)(sq_gate_is_clear(coding, code) ? SQ_CODE_CLEAR
                        : code == coding.unknown       ? SQ_CODE_UNKNOWN
                                                       : echo);
  }
}

/* The rows hold the radial before the wanted time, the one after it, the base sweep's own, and that
 * of another Doppler pass. */
enum { ROWS = 4 };

typedef struct {
  squall_field field;
  const sq_encoding *encoding;
  sq_alignment when;
  sq_tilt *tilt;
  size_t used, capacity;           /* These count the tilt's codes. */
  const sq_azimuth_index *indexes; /* These are the tilt's sweeps, in order of time. */
  int index_count;
  row rows[ROWS];
  uint16_t *scratch;
} making;

/* Reads a radial into a row. If its gates are not the tilt's, each gate of the tilt takes the
 * nearest. */
static void read_row(making *m, const sq_radial *radial, row *out) {
  const sq_gates *gates = &radial->gates[m->field];
  const squall_gate_layout *layout = &m->tilt->layout;
  if (gates->first_gate_m == layout->first_gate_m && gates->spacing_m == layout->gate_spacing_m) {
    recode(gates, m->encoding, out->codes);
    out->count = SQ_MIN(gates->count, layout->gate_count);
    out->stored = SQ_MIN(gates->stored, out->count);
    return;
  }
  recode(gates, m->encoding, m->scratch);
  for (out->count = 0; out->count < layout->gate_count; out->count++) {
    double range_m = layout->first_gate_m + out->count * layout->gate_spacing_m;
    double gate = floor((range_m - gates->first_gate_m) / gates->spacing_m + 0.5);
    if (gate >= gates->count)
      break;
    out->codes[out->count] = gate < 0               ? SQ_CODE_UNKNOWN
                             : gate < gates->stored ? m->scratch[(int)gate]
                                                    : SQ_CODE_CLEAR;
  }
  out->stored = out->count;
}

/* Gives the gates that a row does not store their codes, up to `length`. */
static void write_out(row *r, int length) {
  for (int i = r->stored; i < length; i++)
    r->codes[i] = i < r->count ? SQ_CODE_CLEAR : SQ_CODE_UNKNOWN;
}

/* Moves `a` the fraction `t` of the way to `b`. Where one of them is unknown, the other stands.
 * Across a fold, the nearer in time stands. */
SQ_VECTORISED static void blend_rows(row *a, row *b, float t, sq_fading fading, float fold) {
  int length = SQ_MAX(a->stored, b->stored);
  write_out(a, length);
  write_out(b, length);
  uint16_t *restrict to = a->codes;
  const uint16_t *restrict from = b->codes;
  for (int i = 0; i < length; i++) {
    float x = to[i] ? to[i] : from[i], y = from[i] ? from[i] : to[i];
    float u = x < SQ_FIRST_ECHO ? SQ_MIN(y, fading.stand_in) : x;
    float v = y < SQ_FIRST_ECHO ? SQ_MIN(x, fading.stand_in) : y;
    float mixed = u + (v - u) * t, nearer = t < 0.5F ? x : y;
    bool keep = (fabsf(v - u) > fold) | ((nearer < SQ_FIRST_ECHO) & (mixed < fading.floor));
    to[i] = (uint16_t)(int)((keep ? nearer : mixed) + 0.5F);
  }
  a->stored = length;
  a->count = SQ_MAX(a->count, b->count);
}

static bool is_in_sweep(const sq_sweep *sweep, const sq_radial *radial) {
  return (uintptr_t)radial - (uintptr_t)sweep->radials <
         (size_t)sweep->info.radial_count * sizeof *radial;
}

/* Reads a radial, and fills its unknown gates from the other passes of the same visit to the tilt.
 * VCP 121 and 112 make up to three Doppler passes, each range folded in other places. */
static void read_passes(making *m, const sq_radial *radial, float bin, row *out) {
  read_row(m, radial, out);
  const sq_azimuth_index *own = m->indexes, *end = m->indexes + m->index_count;
  while (!is_in_sweep(own->sweep, radial))
    own++;
  for (const sq_azimuth_index *pass = m->indexes; pass < end; pass++) {
    const sq_radial *other =
        pass != own && pass->volume == own->volume && pass->sweep->visit == own->sweep->visit
            ? sq_radial_at(pass, bin)
            : NULL;
    if (!other)
      continue;
    row *filler = &m->rows[3];
    read_row(m, other, filler);
    const int length = SQ_MAX(out->stored, filler->stored);
    write_out(out, length);
    write_out(filler, length);
    for (int i = 0; i < length; i++)
      out->codes[i] = out->codes[i] == SQ_CODE_UNKNOWN ? filler->codes[i] : out->codes[i];
    out->stored = length;
    out->count = SQ_MAX(out->count, filler->count);
  }
}

/* Makes the radial at one heading from the last scan of it before the wanted time and the first one
 * after. */
static void interpolate_row(making *m, const sq_heading *own) {
  const sq_radial *before = NULL, *after = NULL;
  for (int i = 0; i < m->index_count; i++) {
    const sq_radial *r = sq_radial_at(&m->indexes[i], own->bin);
    if (!r || llabs(r->time_ms - m->when.time_ms) > m->when.max_age_ms)
      continue;
    if (r->time_ms <= m->when.time_ms && (!before || r->time_ms > before->time_ms))
      before = r;
    if (r->time_ms > m->when.time_ms && (!after || r->time_ms < after->time_ms))
      after = r;
  }
  row *out = &m->rows[0];
  out->stored = out->count = 0;
  if (!before && !after)
    return;
  sq_fading fading = sq_fading_of(m->encoding);
  read_passes(m, before ? before : after, own->bin, out);
  if (before && after) {
    read_passes(m, after, own->bin, &m->rows[1]);
    float t =
        (float)(m->when.time_ms - before->time_ms) / (float)(after->time_ms - before->time_ms);
    blend_rows(out, &m->rows[1], t, fading, m->tilt->fold);
  }
  if (out->count < own->radial->gates[m->field].count) { /* A TDWR's rescans are short. */
    row *whole = &m->rows[2];
    read_row(m, own->radial, whole);
    write_out(out, whole->stored);
    out->stored = SQ_MAX(out->stored, whole->stored);
    blend_rows(out, whole, 0, fading, 0);
  }
}

SQ_VECTORISED static bool keep_row(making *m, const row *r) {
  int stored = r->stored;
  while (stored > 0 && r->codes[stored - 1] == SQ_CODE_CLEAR)
    stored--;
  size_t width = (size_t)m->encoding->bits / 8;
  if (!sq_reserve(&m->tilt->codes, &m->capacity, m->used + (size_t)stored + SQ_SPARE_BYTES, width))
    return false;
  uint8_t *restrict to = (uint8_t *)m->tilt->codes + m->used * width;
  const uint16_t *from = r->codes;
  if (width == 2)
    memcpy(to, from, (size_t)stored * width);
  else
    for (int i = 0; i < stored; i++)
      to[i] = (uint8_t)from[i];
  m->tilt->radials[m->tilt->radial_count++] =
      (sq_tilt_radial){(uint32_t)m->used, (uint16_t)stored, (uint16_t)r->count};
  m->used += (size_t)stored;
  return true;
}

static double reach_of(const sq_azimuth_index *f) {
  return f->layout.first_gate_m + f->layout.gate_count * f->layout.gate_spacing_m;
}

static int64_t age_of(const sq_sweep *sweep, int64_t time_ms) {
  return llabs(sweep->radials[sweep->info.radial_count / 2].time_ms - time_ms);
}

/* Chooses the sweep that lends the tilt its azimuths and gates, among those that cover nine tenths
 * as much as the best. That is the first of them, or when aligning, the nearest in time. */
static const sq_azimuth_index *choose_base(const sq_azimuth_index *indexes, int count,
                                           sq_alignment when) {
  double most = 0;
  for (int i = 0; i < count; i++)
    most = fmax(most, (double)indexes[i].count * indexes[i].spacing * reach_of(&indexes[i]));
  const sq_azimuth_index *base = NULL;
  for (const sq_azimuth_index *f = indexes; f < indexes + count; f++)
    if ((double)f->count * f->spacing * reach_of(f) >= fmin(0.9 * most, most) &&
        (!base ||
         (when.align && age_of(f->sweep, when.time_ms) < age_of(base->sweep, when.time_ms))))
      base = f;
  return base ? base : indexes;
}

static bool make_tilt(making *m, sq_azimuth_index *indexes, int count) {
  for (int i = 0; i < count; i++)
    if (!sq_azimuth_index_build(&indexes[i], 1U << m->field))
      return false;
  const sq_azimuth_index *base = choose_base(indexes, count, m->when);
  sq_tilt *tilt = m->tilt;
  tilt->elevation_deg = base->sweep->info.elevation_deg;
  tilt->layout = base->layout;
  double fold = m->field == SQUALL_DIFFERENTIAL_PHASE ? 180
                : m->field == SQUALL_VELOCITY         ? base->sweep->info.nyquist_m_s
                                                      : 0;
  tilt->fold = fold > 0 ? (float)(fold / m->encoding->scale) : INFINITY;
  find_bearings(base, tilt);
  tilt->radials = malloc((size_t)base->count * sizeof *tilt->radials);
  tilt->headings = malloc((size_t)base->count * sizeof *tilt->headings);
  tilt->spacing = base->spacing;
  if (!tilt->radials || !tilt->headings)
    return false;
  m->indexes = indexes;
  m->index_count = count;
  m->used = m->capacity = 0;
  for (int i = 0; i < base->count; i++) {
    tilt->headings[i] = base->headings[i].bin;
    if (m->when.align)
      interpolate_row(m, &base->headings[i]);
    else
      read_passes(m, base->headings[i].radial, base->headings[i].bin, &m->rows[0]);
    if (!keep_row(m, &m->rows[0]))
      return false;
  }
  const size_t bytes = m->used * (size_t)m->encoding->bits / 8;
  memset((uint8_t *)tilt->codes + bytes, 0, SQ_SPARE_BYTES);
  void *fitted = realloc(tilt->codes, bytes + SQ_SPARE_BYTES);
  tilt->codes = fitted ? fitted : tilt->codes;
  return true;
}

static double tilt_deg_of(const sq_azimuth_index *index) {
  return sq_tilt_deg(index->volume, index->sweep->tilt);
}

static int by_elevation(const void *left, const void *right) {
  const sq_azimuth_index *a = left, *b = right;
  const int order = SQ_ORDER(tilt_deg_of(a), tilt_deg_of(b));
  return order ? order : SQ_ORDER(a->sweep->info.time_ms, b->sweep->info.time_ms);
}

static int by_time(const void *a, const void *b) {
  const squall_sweep_info *x = &((const sq_azimuth_index *)a)->sweep->info,
                          *y = &((const sq_azimuth_index *)b)->sweep->info;
  int order = SQ_ORDER(x->time_ms, y->time_ms);
  return order ? order : SQ_ORDER(x->cut, y->cut);
}

static bool holds_two_tilts_of_a_volume(const sq_azimuth_index *indexes, int count) {
  for (const sq_azimuth_index *a = indexes; a < indexes + count; a++)
    for (const sq_azimuth_index *b = indexes; b < a; b++)
      if (a->volume == b->volume && a->sweep->tilt != b->sweep->tilt)
        return true;
  return false;
}

/* Returns the end of the sweeps from `start` that make one tilt. Tilts that a volume tells apart
 * stay apart, at the widest gap between them, unless the tolerance had to be raised to make them
 * few enough. */
static int tilt_end(const sq_azimuth_index *indexes, int count, int start, double tolerance_deg) {
  int end = start + 1;
  while (end < count && tilt_deg_of(&indexes[end]) - tilt_deg_of(&indexes[start]) < tolerance_deg)
    end++;
  while (tolerance_deg <= SQ_SAME_TILT_DEG &&
         holds_two_tilts_of_a_volume(indexes + start, end - start)) {
    int widest = start + 1;
    for (int i = start + 2; i < end; i++)
      if (tilt_deg_of(&indexes[i]) - tilt_deg_of(&indexes[i - 1]) >
          tilt_deg_of(&indexes[widest]) - tilt_deg_of(&indexes[widest - 1]))
        widest = i;
    end = widest;
  }
  return end;
}

static int count_tilts(const sq_azimuth_index *indexes, int count, double tolerance_deg) {
  int tilts = 0;
  for (int start = 0; start < count; start = tilt_end(indexes, count, start, tolerance_deg))
    tilts++;
  return tilts;
}

/* The Doppler half of a split cut has reflectivity too, but folded in range, so the other half is
 * preferred. Moves the chosen sweeps to the front, and returns how many they are. */
static int prefer_surveillance(sq_azimuth_index *indexes, int count, squall_field field) {
  const squall_fields doppler =
      1U << SQUALL_VELOCITY | 1U << SQUALL_SPECTRUM_WIDTH | SQUALL_DERIVED_FIELDS;
  int kept = 0;
  for (int i = 0; !(doppler & 1U << field) && i < count; i++)
    if (indexes[i].sweep->info.kind != SQUALL_SWEEP_DOPPLER)
      indexes[kept++] = indexes[i];
  return kept > 0 ? kept : count;
}

static bool make_tilts(making *m, sq_azimuth_index *indexes, int count, sq_tilt_set *tilt_set) {
  qsort(indexes, (size_t)count, sizeof *indexes, by_elevation);
  double tolerance_deg = SQ_SAME_TILT_DEG;
  while (count_tilts(indexes, count, tolerance_deg) > SQ_MAX_TILTS)
    tolerance_deg *= 1.5;
  tilt_set->tilts =
      calloc((size_t)count_tilts(indexes, count, tolerance_deg) + 1, sizeof *tilt_set->tilts);
  bool done = tilt_set->tilts != NULL;
  for (int start = 0, end; done && start < count; start = end) {
    end = tilt_end(indexes, count, start, tolerance_deg);
    int chosen = prefer_surveillance(indexes + start, end - start, m->field);
    qsort(indexes + start, (size_t)chosen, sizeof *indexes, by_time);
    m->tilt = &tilt_set->tilts[tilt_set->tilt_count++];
    done = make_tilt(m, indexes + start, chosen);
    for (int i = 0; i < chosen; i++)
      free(indexes[start + i].headings);
  }
  return done;
}

squall_status sq_tilt_set_build(const squall_volume *const *volumes, int count, squall_field field,
                                sq_alignment when, sq_tilt_set *tilt_set, squall_job *job) {
  *tilt_set = (sq_tilt_set){.encoding = sq_field_encoding(field), .freshness = 1};
  const squall_volume_info *nearest = &volumes[0]->info;
  size_t sweep_count = 0;
  for (int i = 0; i < count; i++) {
    const squall_volume_info *info = &volumes[i]->info;
    sweep_count += (size_t)info->sweep_count;
    tilt_set->simulated |= info->simulated;
    if (llabs(info->time_ms - when.time_ms) < llabs(nearest->time_ms - when.time_ms))
      nearest = info;
  }
  tilt_set->source = (sq_source){nearest->site, nearest->time_ms, .vcp = nearest->vcp};
  tilt_set->beam_width_deg = nearest->beam_width_deg;

  enum { LONGEST = 1 << 16 };
  sq_azimuth_index *indexes = calloc(sweep_count + 1, sizeof *indexes);
  uint16_t *space = malloc(sizeof *space * (1 + ROWS) * LONGEST);
  int index_count = 0;
  double youngest_ms = INFINITY;
  for (int i = 0; indexes && i < count; i++)
    for (int k = 0; k < volumes[i]->info.sweep_count; k++) {
      const sq_sweep *sweep = &volumes[i]->sweeps[k];
      int64_t age_ms = when.align ? age_of(sweep, when.time_ms) : 0;
      if (!(sweep->info.fields & 1U << field) || (when.align && age_ms > when.max_age_ms))
        continue;
      indexes[index_count++] =
          (sq_azimuth_index){.sweep = sweep,
                             .volume = volumes[i],
                             .layout = squall_sweep_layout(volumes[i], k, field)};
      youngest_ms = fmin(youngest_ms, (double)age_ms);
    }
  tilt_set->freshness = (float)(1 / (1 + pow(youngest_ms / 300000, 2)));
  making m = {.field = field, .encoding = &tilt_set->encoding, .when = when, .scratch = space};
  for (size_t i = 0; space && i < SQ_COUNT(m.rows); i++)
    m.rows[i].codes = space + (i + 1) * LONGEST;
  bool done = indexes && space && make_tilts(&m, indexes, index_count, tilt_set);
  free(indexes);
  free(space);
  if (done && tilt_set->tilt_count > 0)
    tilt_set->source.span =
        (sq_beam_span){(float)(tilt_set->tilts[0].elevation_deg - nearest->beam_width_deg / 2),
                       (float)(tilt_set->tilts[tilt_set->tilt_count - 1].elevation_deg +
                               nearest->beam_width_deg / 2)};
  return done ? SQUALL_OK : SQ_NO_MEMORY(job);
}

void sq_tilt_set_free(sq_tilt_set *tilt_set) {
  for (int i = 0; i < tilt_set->tilt_count; i++) {
    free(tilt_set->tilts[i].codes);
    free(tilt_set->tilts[i].radials);
    free(tilt_set->tilts[i].headings);
  }
  free(tilt_set->tilts);
  *tilt_set = (sq_tilt_set){0};
}
