/* The motion at a node is the vector that fits the matches best by least squares, where each counts
 * by its own weight and by its nearness. */
#include "motion/motion.h"

#include <stdlib.h>

/* A match's say falls to an eighth at this distance, and then with the sixth power of it. So two
 * storms that are a block apart keep their own motions. */
#define NEAR_M 12000.0F

/* Standing still has this weight everywhere, which is that of a good match 70 km away. */
#define STILL_WEIGHT 1e-5F

enum { XX, XY, YY, EAST, NORTH, SUMS };
typedef struct {
  float sums[SUMS][SQ_MOTION_SIDE][SQ_MOTION_SIDE];
} fitting;

/* Finds the first and the last node within a distance of a point, along one axis. */
static void nodes_within(double at_m, double radius_m, int range[2]) {
  range[0] = (int)fmax(ceil((at_m - radius_m) / SQ_MOTION_NODE_M) + SQ_MOTION_HALF, 0);
  range[1] =
      (int)fmin(floor((at_m + radius_m) / SQ_MOTION_NODE_M) + SQ_MOTION_HALF, SQ_MOTION_SIDE - 1);
}

SQ_VECTORISED static void add_match(fitting *f, const squall_site *site, const sq_match *match) {
  double at[2];
  sq_offset_to((sq_place){site->latitude_deg, site->longitude_deg}, match->place, at);
  float m_s[2] = {match->m_s[0], match->m_s[1]};
  sq_turn_to_radar(site, at[0], m_s);
  /* A little of the weight goes to every direction, so that the fit always has one answer. */
  const float *w = match->weight, even = 0.05F * (w[XX] + w[YY]);
  const float xx = w[XX] + even, yy = w[YY] + even;
  const float terms[SUMS] = {xx, w[XY], yy, xx * m_s[0] + w[XY] * m_s[1],
                             w[XY] * m_s[0] + yy * m_s[1]};
  int columns[2], rows[2];
  nodes_within(at[0], SQ_MATCH_REACH_M, columns);
  nodes_within(at[1], SQ_MATCH_REACH_M, rows);
  for (int row = rows[0]; row <= rows[1]; row++) {
    const float north = (float)((row - SQ_MOTION_HALF) * SQ_MOTION_NODE_M) - (float)at[1];
#pragma omp simd
    for (int column = columns[0]; column <= columns[1]; column++) {
      const float east = (float)((column - SQ_MOTION_HALF) * SQ_MOTION_NODE_M) - (float)at[0];
      const float square = east * east + north * north, q = 1 + square * (1 / (NEAR_M * NEAR_M));
      const float left = 1 - square * (1 / ((float)SQ_MATCH_REACH_M * SQ_MATCH_REACH_M));
      const float say = left > 0 ? left * left / (q * q * q) : 0;
      SQ_UNROLLED
      for (int k = 0; k < SUMS; k++)
        f->sums[k][row][column] += say * terms[k];
    }
  }
}

static void solve(const fitting *f, int row, int column, float m_s[2]) {
  const double xx = f->sums[XX][row][column] + STILL_WEIGHT, xy = f->sums[XY][row][column],
               yy = f->sums[YY][row][column] + STILL_WEIGHT, east = f->sums[EAST][row][column],
               north = f->sums[NORTH][row][column], determinant = xx * yy - xy * xy;
  const double x = (yy * east - xy * north) / determinant,
               y = (xx * north - xy * east) / determinant;
  const double excess = fmax(sqrt(x * x + y * y) / SQ_FASTEST_M_S, 1);
  m_s[0] = (float)(x / excess);
  m_s[1] = (float)(y / excess);
}

/* Returns whether a radar's matches can reach the gates of another. The distance is that of a
 * sphere, with a hundredth to spare. */
static bool is_within_reach(const squall_site *a, const squall_site *b) {
  const double first = a->latitude_deg * SQ_RADIAN, second = b->latitude_deg * SQ_RADIAN;
  const double cosine =
      sin(first) * sin(second) +
      cos(first) * cos(second) * cos((a->longitude_deg - b->longitude_deg) * SQ_RADIAN);
  return cosine > cos(1.01 * (SQ_MAX_RANGE_M + SQ_MOTION_REACH_M) / (1e3 * SQUALL_GLOBE_RADIUS_KM));
}

squall_status sq_motion_from_matches(const squall_site *site, const sq_matches *radars,
                                     size_t count, sq_motion *motion, squall_job *job) {
  fitting *f = calloc(1, sizeof *f);
  if (!f)
    return SQ_NO_MEMORY(job);
  for (const sq_matches *radar = radars; radar < radars + count; radar++)
    if (radar->count > 0 && is_within_reach(site, &radar->site))
      for (size_t i = 0; i < radar->count; i++)
        add_match(f, site, &radar->matches[i]);
  for (int row = 0; row < SQ_MOTION_SIDE; row++)
    for (int column = 0; column < SQ_MOTION_SIDE; column++)
      solve(f, row, column, motion->nodes[row][column]);
  free(f);
  return SQUALL_OK;
}

void sq_motion_from_vector(const squall_site *site, const double m_s[2], sq_motion *motion) {
  for (int column = 0; column < SQ_MOTION_SIDE; column++) {
    float vector[2] = {(float)m_s[0], (float)m_s[1]};
    sq_turn_to_radar(site, (column - SQ_MOTION_HALF) * (double)SQ_MOTION_NODE_M, vector);
    for (int row = 0; row < SQ_MOTION_SIDE; row++)
      memcpy(motion->nodes[row][column], vector, sizeof vector);
  }
}

bool sq_motion_is_still(const sq_motion *motion) {
  for (int row = 0; row < SQ_MOTION_SIDE; row++)
    for (int column = 0; column < SQ_MOTION_SIDE; column++)
      if (motion->nodes[row][column][0] != 0 || motion->nodes[row][column][1] != 0)
        return false;
  return true;
}

uint64_t sq_hash_motion(uint64_t hash, const sq_motion *motion, const double east_north_m[2],
                        double radius_m) {
  int columns[2], rows[2];
  nodes_within(east_north_m[0], radius_m + SQ_MOTION_MARGIN_M, columns);
  nodes_within(east_north_m[1], radius_m + SQ_MOTION_MARGIN_M, rows);
  /* A node at a time is eight times as quick as sq_hash, which takes a byte. */
  for (int row = rows[0]; row <= rows[1]; row++)
    for (int column = columns[0]; column <= columns[1]; column++) {
      uint64_t bits;
      memcpy(&bits, motion->nodes[row][column], sizeof bits);
      hash = (hash ^ bits) * 0x9E3779B97F4A7C15U;
      hash ^= hash >> 32;
    }
  return hash;
}
