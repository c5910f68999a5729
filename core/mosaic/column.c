/* Each radar is read at the columns of its own level, whatever the level of the block. So its gates
 * are looked up at the same places with or without its neighbours, and a far radar's part is worked
 * out once for 4 or 16 columns. */
#include "mosaic/column.h"

#include "mosaic/tally.h"

#include <stdlib.h>

enum { WIDEST = 4 * SQ_BRICK };

/* A radar as a row of the block sees it. */
typedef struct {
  const sq_radar *radar;
  float corners[4][2]; /* of the block: metres east and north of the radar */
  float ground_m[WIDEST];
  int32_t bin[WIDEST];
} view;

static void look_from(view *v, const sq_block *block) {
  const squall_site *site = &v->radar->stack.source.site;
  for (int k = 0; k < 4; k++) {
    double xy[2], offset[2];
    for (int axis = 0; axis < 2; axis++)
      xy[axis] = ldexp(block->first[axis] + (k >> axis & 1) * block->size[axis], block->level) /
                 SQ_EARTH_SIDE;
    sq_offset_to((sq_place){site->latitude_deg, site->longitude_deg},
                 sq_mercator_inverse(xy[0], xy[1]), offset);
    v->corners[k][0] = (float)offset[0];
    v->corners[k][1] = (float)offset[1];
  }
}

/* Over a block, the geodesic is bilinear to within 30 m. The arc tangent is a polynomial fit, good
 * to a hundredth of a bin. */
SQ_INLINE void look_along_row(view *v, int side, int y) {
  float t = ((float)y + 0.5F) / (float)side, start[2], step[2];
  for (int axis = 0; axis < 2; axis++) {
    float west = v->corners[0][axis] + t * (v->corners[2][axis] - v->corners[0][axis]);
    float east = v->corners[1][axis] + t * (v->corners[3][axis] - v->corners[1][axis]);
    step[axis] = (east - west) / (float)side;
    start[axis] = west + step[axis] / 2;
  }
#pragma omp simd
  for (int x = 0; x < side; x++) {
    float east = start[0] + (float)x * step[0], north = start[1] + (float)x * step[1];
    float a = fabsf(east), b = fabsf(north), q = (a - b) / (a + b + 1e-3F), q2 = q * q;
    float angle =
        (float)M_PI_4 +
        q * (0.999866F + q2 * (-0.330300F + q2 * (0.180141F + q2 * (-0.085133F + q2 * 0.020835F))));
    angle = north < 0 ? (float)M_PI - angle : angle;
    angle = east < 0 ? (float)(2 * M_PI) - angle : angle;
    v->ground_m[x] = sqrtf(east * east + north * north);
    v->bin[x] = (int32_t)(angle * (float)(SQ_AZIMUTH_BINS / (2 * M_PI))) & (SQ_AZIMUTH_BINS - 1);
  }
}

/* The radars of one level, over one of its columns. */
typedef struct {
  tally tally; /* takes in the coarser levels too */
  view *views;
  size_t count;
  int x;
  profile *loud; /* of the radars that have echoes here */
  const view **quiet;
  size_t loud_count, quiet_count;
  /* So do these. */
  sq_layers seen;
  int echo_top;
  float lightest;    /* the least weight of a radar with echoes */
  float tallied_for; /* the `lightest` that it is good for */
} stage;

typedef struct {
  stage stages[SQ_LEAF_LEVELS + 1]; /* the last is empty */
  int highest;                      /* echo top so far */
  int level, layers;                /* of the block */
} workspace;

SQ_INLINE uint32_t busy_at(const view *v, int x) {
  return v->radar->busy[(unsigned)v->bin[x] / (SQ_AZIMUTH_BINS / SQ_SECTORS)]
                       [(unsigned)(int)v->ground_m[x] / SQ_RING_M];
}

SQ_INLINE void move_to(workspace *w, int own, int x) {
  stage *s = &w->stages[own];
  sq_layers seen = s[1].seen;
  s->echo_top = s[1].echo_top;
  s->lightest = s[1].lightest;
  s->x = x;
  s->tally.top = 0;
  s->loud_count = s->quiet_count = 0;
  for (const view *v = s->views; v < s->views + s->count; v++) {
    if (!(v->ground_m[x] < v->radar->reach_m))
      continue;
    uint32_t busy = busy_at(v, x);
    profile *p = &s->loud[s->loud_count];
    if (busy)
      take_profile(p, v->radar, v->ground_m[x], v->bin[x], w->level, own, busy);
    sq_layers covered = busy
                            ? sq_seen(v->radar, &p->crossing, p->known, w->layers)
                            : v->radar->cover[w->level][(unsigned)(int)v->ground_m[x] / SQ_COVER_M];
    seen.words[0] |= covered.words[0];
    seen.words[1] |= covered.words[1];
    if (busy && p->echoes) {
      s->echo_top = SQ_MAX(s->echo_top, echo_top(p, w->layers));
      s->lightest = SQ_MIN(s->lightest, p->weight);
      s->loud_count++;
    } else {
      s->quiet[s->quiet_count++] = v;
    }
  }
  s->seen = seen;
}

/* Clear air matters only where some radar has an echo, so it is tallied on demand. */
SQ_INLINE void update_tally(workspace *w, int own, squall_merge merge, int top, float lightest) {
  stage *s = &w->stages[own];
  tally *t = &s->tally;
  t->top = top;
  s->tallied_for = lightest;
  for (int g = 0; g * GROUP < top; g++) {
    t->sum[g] = s[1].tally.sum[g];
    t->echo[g] = s[1].tally.echo[g];
    t->clear[g] = s[1].tally.clear[g];
  }
  for (size_t i = 0; i < s->loud_count; i++)
    add_profile(t, merge, &s->loud[i]);
  for (size_t i = 0; merge != SQUALL_MERGE_MAXIMUM && i < s->quiet_count; i++) {
    const view *v = s->quiet[i];
    if (distance_weight(v->radar, v->ground_m[s->x]) < 0.1F * lightest)
      continue; /* its pull is under 0.1 dB */
    profile p;
    take_profile(&p, v->radar, v->ground_m[s->x], v->bin[s->x], w->level, own, busy_at(v, s->x));
    add_profile(t, merge, &p);
  }
}

SQ_INLINE void write_column(workspace *w, squall_merge merge, uint16_t *out) {
  const stage *finest = &w->stages[w->level];
  write_seen(finest->seen, w->layers, out);
  if (finest->echo_top == 0)
    return;
  w->highest = SQ_MAX(w->highest, finest->echo_top);
  int top = (finest->echo_top + GROUP - 1) / GROUP * GROUP;
  for (int own = SQ_LEAF_LEVELS - 1; own >= w->level; own--) {
    const stage *s = &w->stages[own];
    if (s->tally.top < top || s->tallied_for > finest->lightest)
      update_tally(w, own, merge, top, (own > w->level ? 0.9F : 1) * finest->lightest);
  }
  write_echoes(&finest->tally, merge, out);
}

/* Goes through a row of the coarsest columns, and each one's finer columns in Z order. */
SQ_INLINE void fill_band(workspace *w, squall_merge merge, const sq_block *block, view *rows[][4],
                         int band) {
  const int depth = SQ_LEAF_LEVELS - 1 - w->level;
  for (int i = 0; i < SQ_BRICK << 2 * depth; i++) {
    int x = (i >> 2 * depth << depth) | (i & 1 & (depth > 0)) | (i >> 1 & 2 & -(depth > 1));
    int y = (i >> 1 & (depth > 0)) | (i >> 2 & 2 & -(depth > 1));
    for (int up = depth; up >= 0; up--)
      if ((i & ((1 << 2 * up) - 1)) == 0) {
        w->stages[w->level + up].views = rows[w->level + up][y >> up];
        move_to(w, w->level + up, x >> up);
      }
    uint16_t *out = sq_block_column(block, x, (band << depth) + y) + block->begin[2];
    write_column(w, merge, out);
  }
}

/* `rows[level][i]` are the radars of a level, for the i-th of its rows in a band. */
SQ_VECTORISED static void fill_bands(workspace *w, squall_merge merge, const sq_block *block,
                                     view *rows[][4]) {
  for (int band = 0; band < SQ_BRICK; band++) {
    for (int own = w->level; own < SQ_LEAF_LEVELS; own++) {
      int ratio = 1 << (SQ_LEAF_LEVELS - 1 - own);
      for (int row = 0; row < ratio; row++)
        for (size_t i = 0; i < w->stages[own].count; i++)
          look_along_row(&rows[own][row][i], SQ_BRICK * ratio, band * ratio + row);
    }
    if (merge == SQUALL_MERGE_MEAN)
      fill_band(w, SQUALL_MERGE_MEAN, block, rows, band);
    else
      fill_band(w, merge, block, rows, band);
  }
}

squall_status sq_fill_columns(const sq_reach *radars, size_t count, squall_merge merge,
                              sq_block *block, squall_job *job) {
  view *views = malloc(4 * count * sizeof *views), *rows[SQ_LEAF_LEVELS][4] = {{NULL}};
  profile *profiles = malloc(count * sizeof *profiles);
  const view **quiet = malloc(count * sizeof(const view *));
  bool ready = views && profiles && quiet;
  workspace w = {.level = block->level, .layers = SQ_EARTH_LAYERS >> block->level};
  w.stages[SQ_LEAF_LEVELS].lightest = INFINITY;
  size_t used = 0;
  for (int own = w.level; ready && own < SQ_LEAF_LEVELS; own++) {
    stage *s = &w.stages[own];
    s->tally.fading = sq_fading_of(&radars->radar->stack.encoding);
    s->loud = profiles + used;
    s->quiet = quiet + used;
    for (size_t row = 0; row < 4; row++)
      rows[own][row] = views + row * count + used;
    for (size_t i = 0; i < count; i++) {
      if (SQ_MAX(radars[i].level, w.level) != own)
        continue;
      view seen_from = {.radar = radars[i].radar};
      look_from(&seen_from, block);
      for (int row = 0; row < 4; row++)
        rows[own][row][s->count] = seen_from;
      s->count++;
    }
    used += s->count;
  }
  if (ready)
    fill_bands(&w, merge, block, rows);
  if (w.highest < w.layers) /* or else padding repeats its values */
    block->ceiling = block->begin[2] + w.highest;
  free(views);
  free(profiles);
  free((void *)quiet);
  return ready ? SQUALL_OK : SQ_NO_MEMORY(job);
}
