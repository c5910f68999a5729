/* The squares that hold echo are marked, and each mark then spreads as far as the motion goes. */
#include "mosaic/echo_reach.h"

#include <stdlib.h>

/* A radial is marked in pieces of about this length. */
#define PIECE_M 3000.0

typedef struct {
  const sq_tilt_set *tilt_set;
  const sq_history *history;
  bool marks[SQ_MAX_TILTS][SQ_MOTION_SIDE][SQ_MOTION_SIDE];
  float longest_s[SQ_MAX_TILTS];
  sq_echo_reach echo;
} marking;

SQ_INLINE bool has_echo(const sq_tilt *tilt, bool wide, sq_tilt_radial radial, int first, int end) {
  for (int gate = first; gate < end; gate++)
    if (sq_tilt_code(tilt, wide, radial, (unsigned)gate) >= SQ_FIRST_ECHO)
      return true;
  return false;
}

static squall_status mark_task(void *context, size_t tilt, int thread, squall_job *job) {
  (void)thread;
  marking *m = context;
  const sq_tilt *own = &m->tilt_set->tilts[tilt];
  const sq_tilt_history *history = &m->history->tilts[tilt];
  const bool wide = m->tilt_set->encoding.bits == 16;
  const int length = (int)SQ_CLAMP(PIECE_M / own->layout.gate_spacing_m, 1, UINT16_MAX);
  const int pieces = own->layout.gate_count / length + 1;
  float *ground_m = calloc((size_t)pieces, sizeof *ground_m);
  if (!ground_m)
    return SQ_NO_MEMORY(job);
  for (int k = 0; k < pieces; k++) {
    const double gate = k * length + (length - 1) / 2.0;
    ground_m[k] = (float)sq_beam_at_range(own->elevation_deg, own->layout.first_gate_m +
                                                                  gate * own->layout.gate_spacing_m)
                      .ground_m;
  }
  float longest_s = 0;
  for (const sq_timed_sweep *s = history->sweeps; s < history->sweeps + history->sweep_count; s++)
    for (int i = 0; i < s->tilt.radial_count; i++) {
      const sq_tilt_radial radial = s->tilt.radials[i];
      const float azimuth = s->tilt.headings[i] * (float)(2 * M_PI / SQ_AZIMUTH_BINS);
      const float east = sinf(azimuth), north = cosf(azimuth);
      longest_s = SQ_MAX(longest_s, fabsf(s->seconds[i]));
      for (int k = 0; k < pieces && k * length < radial.stored; k++) {
        bool *mark = &m->marks[tilt][sq_nearest_node(ground_m[k] * north)]
                              [sq_nearest_node(ground_m[k] * east)];
        const int end = SQ_MIN((k + 1) * length, radial.stored);
        *mark = *mark || (wide ? has_echo(&s->tilt, true, radial, k * length, end)
                               : has_echo(&s->tilt, false, radial, k * length, end));
      }
    }
  m->longest_s[tilt] = longest_s;
  free(ground_m);
  return SQUALL_OK;
}

/* Returns the tilts with echo in a box of squares. It holds all that a node's echo came from, the
 * square itself, and one more square on each side, which takes in the rest of a run. */
SQ_INLINE uint32_t echo_round(const sq_echo_reach *echo, int row, int column, const float m_s[2],
                              float seconds) {
  const int across = (int)(fabsf(m_s[0]) * seconds * (1.0F / SQ_MOTION_NODE_M) + 1.75F),
            along = (int)(fabsf(m_s[1]) * seconds * (1.0F / SQ_MOTION_NODE_M) + 1.75F);
  uint32_t tilts = 0;
  for (int y = SQ_MAX(row - along, 0); y <= SQ_MIN(row + along, SQ_MOTION_SIDE - 1); y++)
    for (int x = SQ_MAX(column - across, 0); x <= SQ_MIN(column + across, SQ_MOTION_SIDE - 1); x++)
      tilts |= echo->tilts[y][x];
  return tilts;
}

squall_status sq_find_echo_reach(const sq_tilt_set *tilt_set, const sq_history *history,
                                 const sq_motion *motion, sq_echo_reach *reach, squall_job *job) {
  marking *m = calloc(1, sizeof *m);
  if (!m)
    return SQ_NO_MEMORY(job);
  m->tilt_set = tilt_set;
  m->history = history;
  const squall_status status = sq_parallel(job, NULL, (size_t)tilt_set->tilt_count, mark_task, m);
  float seconds = 0;
  for (int tilt = 0; tilt < tilt_set->tilt_count; tilt++) {
    seconds = fminf(fmaxf(seconds, m->longest_s[tilt]), SQ_LONGEST_GAP_MS / 1000.0F);
    for (int row = 0; row < SQ_MOTION_SIDE; row++)
      for (int column = 0; column < SQ_MOTION_SIDE; column++)
        m->echo.tilts[row][column] |= (uint32_t)m->marks[tilt][row][column] << tilt;
  }
  for (int row = 0; row < SQ_MOTION_SIDE; row++)
    for (int column = 0; column < SQ_MOTION_SIDE; column++) {
      const uint32_t tilts = echo_round(&m->echo, row, column, motion->nodes[row][column], seconds);
      /* Echo that moves level passes from one tilt to another. */
      reach->tilts[row][column] = tilts | tilts << 1 | tilts << 2 | tilts >> 1 | tilts >> 2;
    }
  free(m);
  return status;
}
