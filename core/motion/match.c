/* This is tracking by correlation (Rinehart and Garvey 1978), on a pyramid of two levels. Every
 * shift is tried on the coarse maps, where neighbouring blocks vote together, and the best is then
 * refined on the fine ones. A correlation is blind to a storm's growth and decay, and it is taken
 * only over the pixels that both scans saw. */
#include "motion/match.h"

#include <stdlib.h>

/* Blocks overlap by half, so that each storm lies well inside some of them. */
enum {
  BLOCK_KM = 24,
  STRIDE_KM = BLOCK_KM / 2,
  COARSE_BLOCK = BLOCK_KM / SQ_COARSE_KM,
  MARGIN_KM = SQ_FINE_SIDE / 2 - SQ_ECHO_MAP_RANGE_KM,
  BLOCKS = 2 * SQ_ECHO_MAP_RANGE_KM / STRIDE_KM - 1,
  MOST_SHIFT = (int)(SQ_FASTEST_M_S * SQ_LONGEST_GAP_MS / 1e6) / SQ_COARSE_KM,
  MOST_CLIMB_KM = SQ_COARSE_KM,
  VOTING_REACH = 4 /* Blocks within this many of each other vote together. */
};
_Static_assert(MOST_SHIFT *SQ_COARSE_KM + MOST_CLIMB_KM + 1 <= MARGIN_KM, "no search leaves a map");

/* A block needs this many km² that are above 15 dBZ, which most insects and birds are not. */
enum { LEAST_ECHO_KM2 = 20, ECHO_PIXEL = SQ_PIXEL_CLEAR + 2 * 15 };

/* Scans that are closer in time show too little motion to measure. */
enum { SHORTEST_GAP_MS = 20000 };

#define LEAST_CORRELATION 0.5F
/* A slower match is within its own error of standing still. */
#define STILL_M_S 0.3F
/* Matches that differ by this much agree by half. */
#define AGREEMENT_M_S 6.0F

typedef struct {
  float *scores; /* Each coarse shift has one. This is NULL if the block has too little echo. */
  double km[2];  /* The middle of its echo lies here, in the earlier scan. */
  bool found;
  sq_match match;
} block;

typedef struct {
  sq_echo_map maps[2];
  block blocks[BLOCKS * BLOCKS];
  squall_site site;
  int64_t time_ms;
  int reach, side; /* The coarse shifts go this far each way, and are this many along an axis. */
} matching;

SQ_INLINE void copy_block(const uint8_t *map, ptrdiff_t map_side, ptrdiff_t at, ptrdiff_t side,
                          uint8_t *pixels) {
  for (ptrdiff_t row = 0; row < side; row++)
    memcpy(pixels + row * side, map + at + row * map_side, (size_t)side);
}

/* Returns the correlation of two blocks. A variance of a quarter of a square decibel is added to
 * each, so that a flat block matches nothing. The sums are whole numbers, so every instruction set
 * gets the same. */
SQ_INLINE float correlate(const uint8_t *first, const uint8_t *second, int count) {
  int n = 0, a = 0, b = 0, aa = 0, bb = 0, ab = 0;
  for (int i = 0; i < count; i++) {
    const int16_t both =
        (int16_t)((first[i] != SQ_PIXEL_UNKNOWN) & (second[i] != SQ_PIXEL_UNKNOWN));
    const int16_t x = (int16_t)(first[i] & -both), y = (int16_t)(second[i] & -both);
    n += both * both;
    a += x * both;
    b += y * both;
    aa += x * x;
    bb += y * y;
    ab += x * y;
  }
  if (6 * n < count)
    return 0;
  const int64_t many = n;
  return (float)(many * ab - (int64_t)a * b) / sqrtf((float)(many * (aa + n) - (int64_t)a * a) *
                                                     (float)(many * (bb + n) - (int64_t)b * b));
}

/* Finds the first pixel of a block, in km from the map's corner. */
static void corner_of(size_t index, int km[2]) {
  km[0] = MARGIN_KM + (int)(index % BLOCKS) * STRIDE_KM;
  km[1] = MARGIN_KM + (int)(index / BLOCKS) * STRIDE_KM;
}

SQ_INLINE bool find_echo(const uint8_t *fine, const int corner[2], double km[2]) {
  int area = 0, total = 0, sums[2] = {0};
  for (int y = 0; y < BLOCK_KM; y++)
    for (int x = 0; x < BLOCK_KM; x++) {
      const int excess =
          SQ_MAX(fine[(corner[1] + y) * SQ_FINE_SIDE + corner[0] + x] - ECHO_PIXEL, 0);
      area += excess > 0;
      total += excess;
      sums[0] += excess * x;
      sums[1] += excess * y;
    }
  for (int axis = 0; total > 0 && axis < 2; axis++)
    km[axis] = corner[axis] + 0.5 + (double)sums[axis] / total - SQ_FINE_SIDE / 2.0;
  return area >= LEAST_ECHO_KM2;
}

SQ_VECTORISED static squall_status score_task(void *context, size_t item, int thread,
                                              squall_job *job) {
  (void)thread;
  matching *m = context;
  block *own = &m->blocks[item];
  int corner[2];
  corner_of(item, corner);
  if (!find_echo(m->maps[0].fine, corner, own->km))
    return SQUALL_OK;
  float *score = own->scores = malloc((size_t)m->side * (size_t)m->side * sizeof *score);
  if (!score)
    return SQ_NO_MEMORY(job);
  const ptrdiff_t at = corner[1] / SQ_COARSE_KM * SQ_COARSE_SIDE + corner[0] / SQ_COARSE_KM;
  uint8_t pixels[2][COARSE_BLOCK * COARSE_BLOCK];
  copy_block(m->maps[0].coarse, SQ_COARSE_SIDE, at, COARSE_BLOCK, pixels[0]);
  for (ptrdiff_t y = -m->reach; y <= m->reach; y++)
    for (ptrdiff_t x = -m->reach; x <= m->reach; x++) {
      copy_block(m->maps[1].coarse, SQ_COARSE_SIDE, at + y * SQ_COARSE_SIDE + x, COARSE_BLOCK,
                 pixels[1]);
      *score++ = correlate(pixels[0], pixels[1], COARSE_BLOCK * COARSE_BLOCK);
    }
  return SQUALL_OK;
}

/* Lists a block and those within `reach` blocks of it that have echo. Returns how many. */
static int list_neighbours(const matching *m, size_t index, int reach, const block **list) {
  const int column = (int)(index % BLOCKS), row = (int)(index / BLOCKS);
  int count = 0;
  for (int y = SQ_MAX(row - reach, 0); y <= SQ_MIN(row + reach, BLOCKS - 1); y++)
    for (int x = SQ_MAX(column - reach, 0); x <= SQ_MIN(column + reach, BLOCKS - 1); x++)
      if (m->blocks[y * BLOCKS + x].scores)
        list[count++] = &m->blocks[y * BLOCKS + x];
  return count;
}

/* Finds the coarse shift that some blocks score best together, in km. Of equals, the shortest
 * wins. */
SQ_VECTORISED static void best_shift(const matching *m, const block *const *voters, int count,
                                     int shift[2]) {
  float votes[(2 * MOST_SHIFT + 1) * (2 * MOST_SHIFT + 1)] = {0}, best = -INFINITY;
  for (int k = 0; k < count; k++)
    for (int i = 0; i < m->side * m->side; i++)
      votes[i] += voters[k]->scores[i];
  for (int y = -m->reach, i = 0; y <= m->reach; y++)
    for (int x = -m->reach; x <= m->reach; x++, i++) {
      const float score =
          votes[i] / (float)count - 0.05F * (float)(x * x + y * y) / (float)(m->reach * m->reach);
      if (score > best) {
        best = score;
        shift[0] = x * SQ_COARSE_KM;
        shift[1] = y * SQ_COARSE_KM;
      }
    }
}

/* A peak of a block's fine correlation. */
typedef struct {
  int shift[2];
  float round[3][3]; /* These are the scores at the peak and round it. */
} peak;

/* Climbs from a shift to the nearest peak. Its score is 0 if there is none near. */
SQ_VECTORISED static peak climb(const matching *m, size_t index, const int shift[2]) {
  peak p = {.shift = {shift[0], shift[1]}};
  int corner[2];
  corner_of(index, corner);
  const ptrdiff_t at = corner[1] * SQ_FINE_SIDE + corner[0];
  uint8_t pixels[2][BLOCK_KM * BLOCK_KM];
  copy_block(m->maps[0].fine, SQ_FINE_SIDE, at, BLOCK_KM, pixels[0]);
  for (int climbed = 0; climbed <= MOST_CLIMB_KM; climbed++) {
    int best[2] = {1, 1};
    for (int k = 0; k < 9; k++) {
      const ptrdiff_t x = p.shift[0] + k % 3 - 1, y = p.shift[1] + k / 3 - 1;
      copy_block(m->maps[1].fine, SQ_FINE_SIDE, at + y * SQ_FINE_SIDE + x, BLOCK_KM, pixels[1]);
      p.round[k / 3][k % 3] = correlate(pixels[0], pixels[1], BLOCK_KM * BLOCK_KM);
    }
    for (int k = 0; k < 9; k++)
      if (p.round[k / 3][k % 3] > p.round[best[1]][best[0]]) {
        best[0] = k % 3;
        best[1] = k / 3;
      }
    if (best[0] == 1 && best[1] == 1)
      return p;
    p.shift[0] += best[0] - 1;
    p.shift[1] += best[1] - 1;
  }
  return (peak){0};
}

/* A cell is easily taken for the next one in its line. So a block goes with its neighbours, unless
 * its own choice leaves far less unexplained, as that of a storm with a motion of its own does. */
static peak choose_peak(const matching *m, size_t index) {
  const block *voters[(2 * VOTING_REACH + 1) * (2 * VOTING_REACH + 1)], *own = &m->blocks[index];
  int shifts[2][2] = {{0}};
  best_shift(m, voters, list_neighbours(m, index, VOTING_REACH, voters), shifts[0]);
  best_shift(m, &own, 1, shifts[1]);
  const peak shared = climb(m, index, shifts[0]);
  const bool same = shifts[0][0] == shifts[1][0] && shifts[0][1] == shifts[1][1];
  const peak lone = same ? shared : climb(m, index, shifts[1]);
  return 1 - lone.round[1][1] < 0.25F * (1 - shared.round[1][1]) ? lone : shared;
}

/* Fits a paraboloid to the scores round a peak. Gives its top's offset, and its curvatures with a
 * sum of 1. Returns false if it has no top. */
static bool fit_peak(float s[3][3], float offset[2], float curvature[3]) {
  const float xx = 2 * s[1][1] - s[1][0] - s[1][2], yy = 2 * s[1][1] - s[0][1] - s[2][1];
  if (!(xx > 0 && yy > 0))
    return false;
  const float most = 0.9F * sqrtf(xx * yy);
  const float xy = SQ_CLAMP((s[0][2] + s[2][0] - s[0][0] - s[2][2]) / 4, -most, most);
  const float slope[2] = {(s[1][2] - s[1][0]) / 2, (s[2][1] - s[0][1]) / 2},
              determinant = xx * yy - xy * xy;
  offset[0] = SQ_CLAMP((yy * slope[0] - xy * slope[1]) / determinant, -1.0F, 1.0F);
  offset[1] = SQ_CLAMP((xx * slope[1] - xy * slope[0]) / determinant, -1.0F, 1.0F);
  curvature[0] = xx / (xx + yy);
  curvature[1] = xy / (xx + yy);
  curvature[2] = yy / (xx + yy);
  return true;
}

static squall_status refine_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread, (void)job;
  matching *m = context;
  block *own = &m->blocks[item];
  if (!own->scores)
    return SQUALL_OK;
  sq_match *match = &own->match;
  peak p = choose_peak(m, item);
  const float correlation = p.round[1][1];
  float offset[2];
  if (correlation < LEAST_CORRELATION || !fit_peak(p.round, offset, match->weight))
    return SQUALL_OK;
  const double moved[2] = {p.shift[0] + (double)offset[0], p.shift[1] + (double)offset[1]};
  const int64_t from_ms = sq_echo_map_time(&m->maps[0], own->km);
  const double gap_ms = (double)(sq_echo_map_time(&m->maps[1], (double[]){own->km[0] + moved[0],
                                                                          own->km[1] + moved[1]}) -
                                 from_ms);
  const double speed = hypot(moved[0], moved[1]) * 1e6 / gap_ms;
  if (gap_ms < SHORTEST_GAP_MS || speed > SQ_FASTEST_M_S)
    return SQUALL_OK;
  const double share = SQ_CLAMP((double)(m->time_ms - from_ms) / gap_ms, 0, 1);
  const double km[2] = {own->km[0] + share * moved[0], own->km[1] + share * moved[1]};
  match->place = sq_travel((sq_place){m->site.latitude_deg, m->site.longitude_deg},
                           atan2(km[0], km[1]) / SQ_RADIAN, 1e3 * hypot(km[0], km[1]));
  for (int axis = 0; axis < 2; axis++)
    match->m_s[axis] = speed < STILL_M_S ? 0 : (float)(moved[axis] * 1e6 / gap_ms);
  sq_turn_to_radar(&m->site, -1e3 * km[0], match->m_s);
  const float trust = (correlation - LEAST_CORRELATION) / (1.2F - correlation);
  for (int k = 0; k < 3; k++)
    match->weight[k] *= trust;
  own->found = true;
  return SQUALL_OK;
}

/* Returns from 0 to 1 how far the blocks within `reach` of a block bear it out. That is 1 or 2. */
static float support_of(const matching *m, size_t index, int reach) {
  const block *neighbours[5 * 5], *own = &m->blocks[index];
  const int count = list_neighbours(m, index, reach, neighbours);
  float agreeing = 0;
  for (int k = 0; k < count; k++) {
    const float *a = own->match.m_s, *b = neighbours[k]->match.m_s;
    const float square = ((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])) /
                         (AGREEMENT_M_S * AGREEMENT_M_S);
    agreeing += neighbours[k] != own && neighbours[k]->found ? 1 / (1 + square * square) : 0;
  }
  return agreeing / (float)SQ_MAX(count - 1, 1);
}

static squall_status find_matches(matching *m, const squall_volume *const scans[2], sq_matches *out,
                                  squall_job *job) {
  SQ_TRY(sq_draw_echo_maps(scans, m->maps, job));
  SQ_TRY(sq_parallel(job, NULL, SQ_COUNT(m->blocks), score_task, m));
  SQ_TRY(sq_parallel(job, NULL, SQ_COUNT(m->blocks), refine_task, m));
  for (size_t i = 0, capacity = 0; i < SQ_COUNT(m->blocks); i++) {
    /* Every storm lies in several blocks, so a match that is alone is an accident. */
    const float near = m->blocks[i].found ? support_of(m, i, 1) : 0;
    if (near < 0.2F)
      continue;
    if (!SQ_RESERVE(out->matches, capacity, out->count + 1))
      return SQ_NO_MEMORY(job);
    sq_match *match = &out->matches[out->count++];
    *match = m->blocks[i].match;
    const float far = support_of(m, i, 2);
    for (int k = 0; k < 3; k++)
      match->weight[k] *= near * far * far;
  }
  return SQUALL_OK;
}

squall_status sq_match_scans(const squall_volume *const scans[2], int64_t time_ms,
                             sq_matches *matches, squall_job *job) {
  *matches = (sq_matches){.site = scans[1]->info.site};
  const int64_t gap_ms = scans[1]->info.time_ms - scans[0]->info.time_ms;
  if (gap_ms < SHORTEST_GAP_MS || gap_ms > SQ_LONGEST_GAP_MS)
    return SQUALL_OK;
  matching *m = calloc(1, sizeof *m);
  if (!m)
    return SQ_NO_MEMORY(job);
  m->site = matches->site;
  m->time_ms = time_ms;
  m->reach = SQ_MIN((int)ceil(SQ_FASTEST_M_S * (double)gap_ms / 1e6 / SQ_COARSE_KM), MOST_SHIFT);
  m->side = 2 * m->reach + 1;
  const squall_status status = find_matches(m, scans, matches, job);
  for (size_t i = 0; i < SQ_COUNT(m->blocks); i++)
    free(m->blocks[i].scores);
  free(m);
  if (status != SQUALL_OK) {
    free(matches->matches);
    *matches = (sq_matches){0};
  }
  return status;
}
