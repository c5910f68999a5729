/* Advection is backward: each gate looks up its echo in the sweep before the wanted time and in the
 * one after, and fades from the first to the second. Where to look is worked out at knots along
 * each radial, and is linear in the run of gates between two knots.
 *
 * Echo moves level, and a beam slopes. So a gate whose echo has moved in range finds it between two
 * tilts. */
#include "mosaic/advect.h"

#include "kernel/lanes.h"

#include "kernel/accumulator.h"
#include "mosaic/echo_reach.h"
#include "mosaic/row.h"
#include "mosaic/run.h"

#include <stdlib.h>

/* A straight line in azimuth and range strays 100 m from a run this long, 20 km from the radar. */
#define RUN_M 4000.0

#define BINS_PER_RADIAN ((float)(SQ_AZIMUTH_BINS / (2 * M_PI)))

/* The gate and the height of a beam over each whole kilometre of ground. */
enum { BEAM_KM = (int)(SQ_MAX_RANGE_M / 1000) + 2 };
typedef struct {
  float gate[BEAM_KM], height_m[BEAM_KM];
  float level; /* This is the cosine of its elevation. */
} beam;

typedef struct {
  const sq_advection *in;
  const sq_tilt_set *faded;
  sq_tilt *tilts;
  sq_fading fading;
  float per_m_s, taken_off[2]; /* Unless the field is a velocity, these are 0. */
  beam beams[SQ_MAX_TILTS];
  sq_echo_reach reach;
} advecting;

/* A point of the radial that is being made. Vectors are outwards and clockwise. */
typedef struct {
  float bin, ground_m, height_m;
  float m_s[2], wind_m_s[2]; /* The wind is the motion, in the frame that velocity is given in. */
} knot;

SQ_INLINE float along_beam(const float table[BEAM_KM], float ground_m) {
  const float km = SQ_MIN(ground_m * 1e-3F, BEAM_KM - 1.001F);
  const int whole = (int)km;
  return table[whole] + (km - (float)whole) * (table[whole + 1] - table[whole]);
}

/* In a gap of the sweep, this is the time of the radial beside the gap. */
SQ_INLINE float seconds_at(const sq_timed_sweep *sweep, float bin) {
  const sq_bearing bearing = sweep->tilt.bearings[whole_bin(bin)];
  return sweep->seconds[SQ_NEAREST_RADIAL(bearing) == SQ_NO_RADIAL ? SQ_OTHER_RADIAL(bearing)
                                                                   : SQ_NEAREST_RADIAL(bearing)];
}

SQ_INLINE float turn_in_bins(float across, float along) {
  if (fabsf(across) >= 0.3F * along)
    return atan2f(across, along) * BINS_PER_RADIAN;
  const float x = across / along, square = x * x;
  return x * (1 - square * (1.0F / 3 - square * (1.0F / 5))) * BINS_PER_RADIAN;
}

/* The place depends on the time of the radial that passes through it, and that on the place. The
 * antenna is so much faster than the storm that one correction settles both. */
SQ_INLINE source trace(const advecting *a, int tilt, const sq_timed_sweep *sweep, const knot *k) {
  const float longest = SQ_LONGEST_GAP_MS / 1000.0F;
  source s = {.bin = k->bin};
  float along = 0, across = 0;
  for (int round = 0; round < 2; round++) {
    s.seconds = seconds_at(sweep, s.bin);
    const float seconds = SQ_CLAMP(s.seconds, -longest, longest);
    along = k->ground_m + seconds * k->m_s[0];
    across = seconds * k->m_s[1];
    s.bin = k->bin + turn_in_bins(across, along);
  }
  const beam *b = &a->beams[tilt];
  s.ground_m = sqrtf(along * along + across * across);
  s.gate = along_beam(b->gate, s.ground_m);
  s.height_m = along_beam(b->height_m, s.ground_m);
  if (a->per_m_s > 0)
    s.gain =
        (k->wind_m_s[0] - (k->wind_m_s[0] * along + k->wind_m_s[1] * across) / (s.ground_m + 1)) *
        b->level * a->per_m_s;
  return s;
}

/* Returns the sweep of a tilt that passed an azimuth nearest to a time, or NULL. */
SQ_INLINE const sq_timed_sweep *sweep_near(const sq_tilt_history *history, float bin,
                                           float seconds) {
  const sq_timed_sweep *best = NULL;
  for (const sq_timed_sweep *s = history->sweeps; s < history->sweeps + history->sweep_count; s++)
    if (!best || fabsf(seconds_at(s, bin) - seconds) < fabsf(seconds_at(best, bin) - seconds))
      best = s;
  return best;
}

/* One sweep, and where it saw the echo at both ends of a run. */
typedef struct {
  int tilt;
  const sq_timed_sweep *sweep;
  source ends[2];
} sighting;

SQ_INLINE void read_sighting(const advecting *a, const sighting *s, int count, float *codes) {
  const run_coding coding = {a->faded->encoding.bits, a->faded->tilts[s->tilt].fold, a->fading};
  read_run(&s->sweep->tilt, coding, s->ends, count, codes);
}

/* Returns how far the middle of a run lies above a sweep's beam, given the heights of its ends. */
SQ_INLINE float rise_over(const sighting *s, const float heights_m[2]) {
  return (heights_m[0] + heights_m[1] - s->ends[0].height_m - s->ends[1].height_m) / 2;
}

/* Finds the sighting of the next tilt up or down. Returns false if the gridder would not join it.
 */
SQ_INLINE bool step_tilt(const advecting *a, const sighting *from, int step, const knot knots[2],
                         sighting *to) {
  to->tilt = from->tilt + step;
  if (to->tilt < 0 || !(a->in->faded->tables.bridges >> SQ_MIN(from->tilt, to->tilt) & 1))
    return false;
  to->sweep =
      sweep_near(&a->in->history->tilts[to->tilt], from->ends[0].bin, from->ends[0].seconds);
  for (int end = 0; to->sweep && end < 2; end++)
    to->ends[end] = trace(a, to->tilt, to->sweep, &knots[end]);
  return to->sweep != NULL;
}

/* A bright band is thinner than the gap between two tilts. So where both follow the VPR, each is
 * first carried along it to the height of the run, as the gridder does. */
static void follow_vpr(const sq_radar *radar, const knot knots[2], const source own[2],
                       const source next[2], int count, float *codes, float *others) {
  const vpr_lookup vpr = vpr_lookup_at(&radar->tables, knots[0].ground_m, true, 0);
  const float ends_m[3][2] = {{knots[0].height_m, knots[1].height_m},
                              {own[0].height_m, own[1].height_m},
                              {next[0].height_m, next[1].height_m}};
  for (int i = 0; vpr.vprs && i < count; i++) {
    if (codes[i] < SQ_FIRST_ECHO || others[i] < SQ_FIRST_ECHO)
      continue;
    float at[3];
    for (int k = 0; k < 3; k++) {
      const float height_m = ends_m[k][0] + (float)i / (float)count * (ends_m[k][1] - ends_m[k][0]);
      at[k] = vpr_at_height(
          &vpr,
          (height_m + (float)radar->tilt_set.source.site.height_m) / (float)SQ_LAYER_M - 0.5F);
    }
    const float bend = likeness(codes[i] - at[1], others[i] - at[2]) * vpr.fraction;
    codes[i] = SQ_MAX(codes[i] + bend * (at[0] - at[1]), (float)SQ_FIRST_ECHO);
    others[i] = SQ_MAX(others[i] + bend * (at[0] - at[2]), (float)SQ_FIRST_ECHO);
  }
}

/* Reads a run at its own height, from the scan that a sighting belongs to. Past the last tilt, a
 * beam reaches as far as it does in the gridder, and the air beyond was not seen. */
SQ_INLINE void read_level(const advecting *a, sighting own, const knot knots[2], int count,
                          float *codes) {
  /* A beam cannot tell heights apart within a quarter of its width, so that much is forgiven. */
  float heights_m[2];
  for (int end = 0; end < 2; end++) {
    const float slack_m = own.ends[end].ground_m * a->in->faded->tables.half_beam / 2;
    heights_m[end] = SQ_CLAMP(own.ends[end].height_m, knots[end].height_m - slack_m,
                              knots[end].height_m + slack_m);
  }
  const float rise = rise_over(&own, heights_m);
  const int step = rise > 0 ? 1 : -1;
  sighting next;
  bool joined = fabsf(rise) > 1 && step_tilt(a, &own, step, knots, &next);
  while (joined && rise_over(&next, heights_m) * rise > 0) {
    own = next;
    joined = step_tilt(a, &own, step, knots, &next);
  }
  if (!joined &&
      fabsf(rise_over(&own, heights_m)) >
          own.ends[0].ground_m * a->in->faded->tables.half_beam / 2 + (float)SQ_LAYER_M) {
    memset(codes, 0, (size_t)count * sizeof *codes);
    return;
  }
  read_sighting(a, &own, count, codes);
  if (!joined)
    return;
  float others[LONGEST_RUN], shares[2];
  read_sighting(a, &next, count, others);
  for (int end = 0; end < 2; end++) {
    const float apart = next.ends[end].height_m - own.ends[end].height_m;
    shares[end] = apart != 0 ? (heights_m[end] - own.ends[end].height_m) / apart : 0;
  }
  if (a->in->faded->tables.vprs && knots[0].ground_m < SQ_VPR_ANNULI * SQ_VPR_ANNULUS_M)
    follow_vpr(a->in->faded, knots, own.ends, next.ends, count, codes, others);
  const float fold = a->faded->tilts[own.tilt].fold;
  for (int first = 0; first < count; first += GROUP)
#pragma omp simd
    for (int i = first; i < first + GROUP; i++) {
      const float share = shares[0] + (float)i / (float)count * (shares[1] - shares[0]);
      codes[i] = sq_mix_codes(codes[i], others[i], SQ_CLAMP(share, 0.0F, 1.0F), a->fading, fold);
    }
}

/* The radial that is being made. */
typedef struct {
  int tilt, run;
  const knot *places; /* These have the distance and the height of each knot. */
  const sq_origin *origin;
  float bin, sine, cosine;
} radial;

SQ_INLINE knot knot_of(const advecting *a, const radial *r, int index) {
  knot k = r->places[index];
  float m_s[2];
  sq_motion_at(a->in->motion, k.ground_m * r->sine, k.ground_m * r->cosine, m_s);
  k.bin = r->bin;
  k.m_s[0] = m_s[0] * r->sine + m_s[1] * r->cosine;
  k.m_s[1] = m_s[0] * r->cosine - m_s[1] * r->sine;
  k.wind_m_s[0] = k.m_s[0] - (a->taken_off[0] * r->sine + a->taken_off[1] * r->cosine);
  k.wind_m_s[1] = k.m_s[1] - (a->taken_off[0] * r->cosine - a->taken_off[1] * r->sine);
  return k;
}

SQ_INLINE bool moves(const knot *k) {
  return k->m_s[0] != 0 || k->m_s[1] != 0;
}

/* A run, and where the sweeps before and after the wanted time saw its echo. */
typedef struct {
  knot knots[2];
  sighting sightings[2];
} run;

/* Makes a run's end its start, and the knot of that index its end. */
SQ_INLINE void move_on(const advecting *a, const radial *r, int index, run *n) {
  n->knots[0] = n->knots[1];
  n->knots[1] = knot_of(a, r, index);
  for (sighting *s = n->sightings; s < n->sightings + 2; s++)
    if (s->sweep) {
      s->ends[0] = s->ends[1];
      s->ends[1] = trace(a, r->tilt, s->sweep, &n->knots[1]);
    }
}

/* `row` comes with the codes of the cross-fade. They stay where no echo moves, and where they are
 * unknown, so that nothing is moved into air that no beam saw. */
SQ_VECTORISED static void advect_row(const advecting *a, const radial *r, sq_row *row) {
  const sq_tilt_history *history = &a->in->history->tilts[r->tilt];
  const float fold = a->faded->tilts[r->tilt].fold,
              top = (float)((1 << a->faded->encoding.bits) - 1);
  const float share = r->origin->share;
  const sq_fading fading = a->fading;
  run n = {0};
  for (int side = 0; side < 2; side++)
    if (r->origin->sweeps[side] != SQ_NO_SWEEP)
      n.sightings[side] = (sighting){r->tilt, .sweep = &history->sweeps[r->origin->sweeps[side]]};
  for (int index = 0, traced = -1; index * r->run < r->origin->count; index++) {
    const float middle_m = (r->places[index].ground_m + r->places[index + 1].ground_m) / 2;
    if (!sq_echo_may_reach(&a->reach, r->tilt, middle_m * r->sine, middle_m * r->cosine))
      continue;
    if (traced != index)
      move_on(a, r, index, &n);
    move_on(a, r, traced = index + 1, &n);
    if (!moves(&n.knots[0]) && !moves(&n.knots[1]))
      continue;
    float codes[2][LONGEST_RUN];
    for (int side = 0; side < 2; side++)
      if (n.sightings[side].sweep)
        read_level(a, n.sightings[side], n.knots, r->run, codes[side]);
      else
        memset(codes[side], 0, sizeof codes[side]);
    const int first = index * r->run, count = SQ_MIN(r->run, r->origin->count - first);
    sq_write_out(row, first + count);
    row->stored = SQ_MAX(row->stored, first + count);
    uint16_t *out = row->codes + first;
    for (int group = 0; group < count; group += GROUP)
#pragma omp simd
      for (int i = group; i < group + GROUP; i++) {
        const float code = sq_mix_codes(codes[0][i], codes[1][i], share, fading, fold);
        const int whole = (int)(SQ_MIN(code, top) + 0.5F), old = out[i];
        out[i] = (uint16_t)(((old == SQ_CODE_UNKNOWN) | (i >= count)) ? old : whole);
      }
  }
}

static bool advect_tilt(const advecting *a, int index, knot *places, sq_row *row) {
  const sq_tilt *faded = &a->faded->tilts[index];
  const squall_gate_layout *layout = &faded->layout;
  radial r = {index,
              GROUP * (int)SQ_CLAMP(RUN_M / GROUP / layout->gate_spacing_m + 0.5, 1,
                                    (double)LONGEST_RUN / GROUP),
              places, .origin = NULL};
  for (int k = 0; k <= layout->gate_count / r.run + 1; k++) {
    const sq_beam_point point = sq_beam_at_range(
        faded->elevation_deg, fmax(layout->first_gate_m + k * r.run * layout->gate_spacing_m, 0));
    places[k] = (knot){.ground_m = (float)point.ground_m, .height_m = (float)point.height_m};
  }
  sq_tilt_writer writer = {&a->tilts[index], a->faded->encoding.bits, 0, 0};
  for (int i = 0; i < faded->radial_count; i++) {
    r.origin = &a->in->history->tilts[index].origins[i];
    r.bin = faded->headings[i];
    r.sine = sinf(r.bin / BINS_PER_RADIAN);
    r.cosine = cosf(r.bin / BINS_PER_RADIAN);
    sq_row_of_tilt(faded, writer.bits, i, row);
    advect_row(a, &r, row);
    if (!sq_keep_row(&writer, row))
      return false;
  }
  sq_end_tilt(&writer);
  return true;
}

static squall_status tilt_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const advecting *a = context;
  const sq_tilt *faded = &a->faded->tilts[item];
  const size_t radials = (size_t)faded->radial_count, gates = (size_t)faded->layout.gate_count;
  sq_tilt *tilt = &a->tilts[item];
  *tilt = *faded;
  tilt->codes = NULL;
  tilt->radial_count = 0;
  tilt->radials = malloc(radials * sizeof *tilt->radials);
  tilt->headings = malloc(radials * sizeof *tilt->headings);
  knot *places = calloc(gates + 2, sizeof *places);
  sq_row row = {.codes = calloc(gates + LONGEST_RUN, sizeof *row.codes)};
  const bool done = tilt->radials && tilt->headings && places && row.codes &&
                    advect_tilt(a, (int)item, places, &row);
  if (done)
    memcpy(tilt->headings, faded->headings, radials * sizeof *tilt->headings);
  free(places);
  free(row.codes);
  return done ? SQUALL_OK : SQ_NO_MEMORY(job);
}

static void describe_beam(const sq_tilt *tilt, beam *b) {
  b->level = (float)cos(tilt->elevation_deg * SQ_RADIAN);
  for (int km = 0; km < BEAM_KM; km++) {
    const sq_beam_point point = sq_beam_over_ground(tilt->elevation_deg, 1e3 * km);
    const double gate = (point.range_m - tilt->layout.first_gate_m) / tilt->layout.gate_spacing_m;
    b->gate[km] = (float)SQ_CLAMP(gate, -SQ_LONGEST_ROW, SQ_LONGEST_ROW);
    b->height_m[km] = (float)SQ_CLAMP(point.height_m, -1e7, 1e7);
  }
}

/* Clear air that lies beside a storm, or where one is about to be, is only just under the radar's
 * threshold. So it stands for 0 dBZ, and turns into echo from 2 dBZ. */
static sq_fading fading_in_time(const sq_encoding *encoding) {
  sq_fading fading = sq_fading_of(encoding);
  fading.stand_in = fading.floor;
  fading.floor += (float)(2 / encoding->scale);
  return fading;
}

squall_status sq_advect(const sq_advection *advection, sq_radar **radar, squall_job *job) {
  *radar = NULL;
  const sq_tilt_set *faded = &advection->faded->tilt_set;
  sq_tilt_set moved = *faded;
  advecting *a = calloc(1, sizeof *a);
  moved.tilts = a ? calloc((size_t)faded->tilt_count, sizeof *moved.tilts) : NULL;
  if (!moved.tilts) {
    free(a);
    return SQ_NO_MEMORY(job);
  }
  a->in = advection;
  a->faded = faded;
  a->tilts = moved.tilts;
  a->fading = fading_in_time(&faded->encoding);
  a->per_m_s = sq_is_velocity(advection->field) ? (float)(1 / faded->encoding.scale) : 0;
  for (int axis = 0; advection->field == SQUALL_STORM_RELATIVE_VELOCITY && axis < 2; axis++)
    a->taken_off[axis] = (float)advection->storm_motion_m_s[axis];
  for (int i = 0; i < faded->tilt_count; i++)
    describe_beam(&faded->tilts[i], &a->beams[i]);
  squall_status status =
      sq_find_echo_reach(faded, advection->history, advection->motion, &a->reach, job);
  if (status == SQUALL_OK)
    status = sq_parallel(job, NULL, (size_t)faded->tilt_count, tilt_task, a);
  free(a);
  if (status == SQUALL_OK)
    return sq_radar_create_moved(advection->faded, &moved, advection->motion, radar, job);
  sq_tilt_set_free(&moved);
  return status;
}
