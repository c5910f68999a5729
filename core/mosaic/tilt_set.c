/* Groups the sweeps of one radar by tilt. Each tilt's radials are then recoded to the field's
 * encoding, and interpolated to one time if that is asked for. */
#include "mosaic/tilt_set.h"

#include "mosaic/row.h"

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
    const unsigned nearest = !joined && away > 0.55F * f->spacing ? SQ_NO_RADIAL
                             : back < ahead                       ? before
                                                                  : after;
    const unsigned weight = joined && away > 0 ? (unsigned)(256 * away / (back + ahead) + 0.5F) : 0;
    tilt->bearings[bin] = SQ_BEARING(nearest, back < ahead ? after : before, weight);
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
  sq_history *history;
  const sq_azimuth_index *indexes; /* These are the tilt's sweeps, in order of time. */
  int index_count;
  sq_row rows[ROWS];
  uint16_t *scratch;
} making;

static void read_row(making *m, const sq_radial *radial, sq_row *out) {
  sq_read_row(&radial->gates[m->field], &m->tilt->layout, m->encoding, m->scratch, out);
}

static bool is_in_sweep(const sq_sweep *sweep, const sq_radial *radial) {
  return (uintptr_t)radial - (uintptr_t)sweep->radials <
         (size_t)sweep->info.radial_count * sizeof *radial;
}

/* Reads a radial, and fills its unknown gates from the other passes of the same visit to the tilt.
 * VCP 121 and 112 make up to three Doppler passes, each range folded in other places. */
static void read_passes(making *m, const sq_radial *radial, float bin, sq_row *out) {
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
    sq_row *filler = &m->rows[3];
    read_row(m, other, filler);
    const int length = SQ_MAX(out->stored, filler->stored);
    sq_write_out(out, length);
    sq_write_out(filler, length);
    for (int i = 0; i < length; i++)
      out->codes[i] = out->codes[i] == SQ_CODE_UNKNOWN ? filler->codes[i] : out->codes[i];
    out->stored = length;
    out->count = SQ_MAX(out->count, filler->count);
  }
}

/* Makes the radial at one heading from the last scan of it before the wanted time and the first one
 * after. */
static void interpolate_row(making *m, const sq_heading *own, sq_origin *origin) {
  const sq_radial *before = NULL, *after = NULL;
  for (int i = 0; i < m->index_count; i++) {
    const sq_radial *r = sq_radial_at(&m->indexes[i], own->bin);
    if (!r || llabs(r->time_ms - m->when.time_ms) > m->when.max_age_ms)
      continue;
    if (r->time_ms <= m->when.time_ms && (!before || r->time_ms > before->time_ms)) {
      before = r;
      origin->sweeps[0] = i;
    }
    if (r->time_ms > m->when.time_ms && (!after || r->time_ms < after->time_ms)) {
      after = r;
      origin->sweeps[1] = i;
    }
  }
  sq_row *out = &m->rows[0];
  out->stored = out->count = 0;
  if (!before && !after)
    return;
  sq_fading fading = sq_fading_of(m->encoding);
  read_passes(m, before ? before : after, own->bin, out);
  if (before && after) {
    read_passes(m, after, own->bin, &m->rows[1]);
    origin->share =
        (float)(m->when.time_ms - before->time_ms) / (float)(after->time_ms - before->time_ms);
    sq_blend_rows(out, &m->rows[1], origin->share, fading, m->tilt->fold);
  }
  origin->count = out->count;
  if (out->count < own->radial->gates[m->field].count) { /* A TDWR's rescans are short. */
    sq_row *whole = &m->rows[2];
    read_row(m, own->radial, whole);
    sq_write_out(out, whole->stored);
    out->stored = SQ_MAX(out->stored, whole->stored);
    sq_blend_rows(out, whole, 0, fading, 0);
  }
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

/* Gives a tilt the azimuths of a sweep, and room for its radials. */
static bool begin_tilt(const sq_azimuth_index *index, sq_tilt *tilt) {
  find_bearings(index, tilt);
  tilt->spacing = index->spacing;
  tilt->radials = malloc((size_t)index->count * sizeof *tilt->radials);
  tilt->headings = malloc((size_t)index->count * sizeof *tilt->headings);
  for (int i = 0; tilt->headings && i < index->count; i++)
    tilt->headings[i] = index->headings[i].bin;
  return tilt->radials && tilt->headings;
}

static bool keep_sweep(making *m, const sq_azimuth_index *index, sq_timed_sweep *sweep) {
  sweep->seconds = malloc((size_t)index->count * sizeof *sweep->seconds);
  if (!sweep->seconds || !begin_tilt(index, &sweep->tilt))
    return false;
  sq_tilt_writer writer = {&sweep->tilt, m->encoding->bits, 0, 0};
  for (int i = 0; i < index->count; i++) {
    const sq_heading *heading = &index->headings[i];
    sweep->seconds[i] = (float)(heading->radial->time_ms - m->when.time_ms) / 1000;
    read_passes(m, heading->radial, heading->bin, &m->rows[0]);
    if (!sq_keep_row(&writer, &m->rows[0]))
      return false;
  }
  sq_end_tilt(&writer);
  return true;
}

/* Keeps the sweeps that the tilt's radials came from. Their origins name the tilt's indexes at
 * first, and the kept sweeps afterwards. */
static bool keep_history(making *m, sq_tilt_history *history) {
  history->sweeps = calloc((size_t)m->index_count, sizeof *history->sweeps);
  for (int index = 0; history->sweeps && index < m->index_count; index++) {
    bool used = false;
    for (int i = 0; i < 2 * m->tilt->radial_count; i++) {
      int *sweep = &history->origins[i / 2].sweeps[i % 2];
      used |= *sweep == index;
      *sweep = *sweep == index ? history->sweep_count : *sweep;
    }
    if (used && !keep_sweep(m, &m->indexes[index], &history->sweeps[history->sweep_count++]))
      return false;
  }
  return history->sweeps != NULL;
}

/* `history` may be NULL. */
static bool make_tilt(making *m, sq_azimuth_index *indexes, int count, sq_tilt_history *history) {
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
  if (history)
    history->origins = malloc((size_t)base->count * sizeof *history->origins);
  if (!begin_tilt(base, tilt) || (history && !history->origins))
    return false;
  m->indexes = indexes;
  m->index_count = count;
  sq_tilt_writer writer = {tilt, m->encoding->bits, 0, 0};
  for (int i = 0; i < base->count; i++) {
    sq_origin origin = {{SQ_NO_SWEEP, SQ_NO_SWEEP}, 0, 0};
    if (m->when.align) {
      interpolate_row(m, &base->headings[i], &origin);
    } else {
      read_passes(m, base->headings[i].radial, base->headings[i].bin, &m->rows[0]);
      origin = (sq_origin){{(int)(base - indexes), SQ_NO_SWEEP}, 0, m->rows[0].count};
    }
    if (history)
      history->origins[i] = origin;
    if (!sq_keep_row(&writer, &m->rows[0]))
      return false;
  }
  sq_end_tilt(&writer);
  return !history || keep_history(m, history);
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
    sq_tilt_history *history = m->history ? &m->history->tilts[tilt_set->tilt_count] : NULL;
    m->tilt = &tilt_set->tilts[tilt_set->tilt_count++];
    done = make_tilt(m, indexes + start, chosen, history);
    for (int i = 0; i < chosen; i++)
      free(indexes[start + i].headings);
  }
  return done;
}

squall_status sq_tilt_set_build(const squall_volume *const *volumes, int count, squall_field field,
                                sq_alignment when, sq_tilt_set *tilt_set, sq_history *history,
                                squall_job *job) {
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

  sq_azimuth_index *indexes = calloc(sweep_count + 1, sizeof *indexes);
  uint16_t *space = malloc(sizeof *space * (1 + ROWS) * SQ_LONGEST_ROW);
  int index_count = 0;
  double youngest_ms = INFINITY;
  for (int i = 0; indexes && i < count; i++)
    for (int k = 0; k < volumes[i]->info.sweep_count; k++) {
      const sq_sweep *sweep = &volumes[i]->sweeps[k];
      int64_t age_ms = when.align ? age_of(sweep, when.time_ms) : 0;
      if (!(sweep->info.fields & 1U << field) || !sq_is_tilt(sweep) ||
          (when.align && age_ms > when.max_age_ms))
        continue;
      indexes[index_count++] =
          (sq_azimuth_index){.sweep = sweep,
                             .volume = volumes[i],
                             .layout = squall_sweep_layout(volumes[i], k, field)};
      youngest_ms = fmin(youngest_ms, (double)age_ms);
    }
  tilt_set->freshness = (float)(1 / (1 + pow(youngest_ms / 300000, 2)));
  making m = {.field = field,
              .encoding = &tilt_set->encoding,
              .when = when,
              .history = history,
              .scratch = space};
  for (size_t i = 0; space && i < SQ_COUNT(m.rows); i++)
    m.rows[i].codes = space + (i + 1) * SQ_LONGEST_ROW;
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
  for (int i = 0; i < tilt_set->tilt_count; i++)
    sq_tilt_free(&tilt_set->tilts[i]);
  free(tilt_set->tilts);
  *tilt_set = (sq_tilt_set){0};
}

void sq_history_free(sq_history *history) {
  for (sq_tilt_history *h = history->tilts; h < history->tilts + SQ_MAX_TILTS; h++) {
    for (int i = 0; i < h->sweep_count; i++) {
      sq_tilt_free(&h->sweeps[i].tilt);
      free(h->sweeps[i].seconds);
    }
    free(h->sweeps);
    free(h->origins);
    *h = (sq_tilt_history){0};
  }
}
