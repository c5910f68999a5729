/* Each radar is read at the columns of its own level, whatever the level of the block. So its gates
 * are looked up at the same places with or without its neighbours, and a far radar's part is worked
 * out once for 4 or 16 columns. */
#include "mosaic/column.h"

#include "mosaic/tally.h"

#include <stdlib.h>

enum { WIDEST = 4 * SQ_BRICK };

sq_sight sq_sight_of(const sq_radar *radar, int level, const sq_block *block) {
  sq_sight sight = {.radar = radar, .own = SQ_MAX(level, block->level)};
  const squall_site *site = &radar->stack.source.site;
  for (int k = 0; k < 4; k++) {
    double xy[2], offset[2];
    for (int axis = 0; axis < 2; axis++)
      xy[axis] = ldexp(block->first[axis] + (k >> axis & 1) * block->size[axis], block->level) /
                 SQ_EARTH_SIDE;
    sq_offset_to((sq_place){site->latitude_deg, site->longitude_deg},
                 sq_mercator_inverse(xy[0], xy[1]), offset);
    sight.corners[k][0] = (float)offset[0];
    sight.corners[k][1] = (float)offset[1];
  }
  return sight;
}

/* A radar as a row of the block sees it. */
typedef struct {
  const sq_radar *radar;
  float ground_m[WIDEST];
  int32_t bin[WIDEST];
} view;

SQ_INLINE void look_along_row(view *v, const sq_sight *sight, int side, int y) {
  const sq_row row = sq_row_of(sight, y);
  v->radar = sight->radar;
#pragma omp simd
  for (int x = 0; x < side; x++)
    sq_locate_column(row, x, &v->ground_m[x], &v->bin[x]);
}

/* A radar that reaches a column. */
typedef struct {
  const view *view;
  finding found;
  const profile *echoes; /* set if it has any there */
} witness;

/* The radars of one level, over one of its columns. */
typedef struct {
  tally tally; /* takes in the coarser levels too */
  const sq_sight *sights;
  view *views;
  size_t count;
  int x;
  profile *profiles;
  witness *witnesses;
  size_t witness_count;
  /* So do these. */
  sq_layers seen;
  int echo_top;
  float lightest;   /* the least weight of a radar with echoes */
  float negligible; /* the weight that the tally went by */
} stage;

typedef struct {
  stage stages[SQ_LEAF_LEVELS + 1]; /* the last is empty */
  int highest;                      /* echo top so far */
  int level, layers;                /* of the block */
} workspace;

SQ_INLINE void move_to(workspace *w, int own, int x) {
  stage *s = &w->stages[own];
  sq_layers seen = s[1].seen;
  s->echo_top = s[1].echo_top;
  s->lightest = s[1].lightest;
  s->x = x;
  s->tally.top = 0;
  s->witness_count = 0;
  profile *p = s->profiles;
  for (const view *v = s->views; v < s->views + s->count; v++) {
    if (!(v->ground_m[x] < v->radar->reach_m))
      continue;
    const finding found = survey(p, v->radar, v->ground_m[x], v->bin[x], w->level, own, &seen);
    s->witnesses[s->witness_count++] = (witness){v, found, p};
    if (found == SOME_ECHO) {
      s->echo_top = SQ_MAX(s->echo_top, echo_top(p, w->layers));
      s->lightest = SQ_MIN(s->lightest, p->weight);
      p++;
    }
  }
  s->seen = seen;
}

/* Clear air matters only where some radar has an echo, so it is tallied on demand. */
SQ_INLINE void update_tally(workspace *w, int own, squall_merge merge, int top, float negligible) {
  stage *s = &w->stages[own];
  tally *t = &s->tally;
  t->top = top;
  s->negligible = negligible;
  for (int g = 0; g * GROUP < top; g++) { /* without the sums, these become calls of memcpy */
    t->sum[g] = s[1].tally.sum[g] + 0.0F;
    t->echo[g] = s[1].tally.echo[g] + 0.0F;
    t->clear[g] = s[1].tally.clear[g] + 0.0F;
  }
  for (const witness *one = s->witnesses; one < s->witnesses + s->witness_count; one++) {
    const sq_radar *radar = one->view->radar;
    float ground_m = one->view->ground_m[s->x];
    int bin = one->view->bin[s->x];
    profile quiet;
    const bool loud = one->found == SOME_ECHO;
    if (!loud && !clear_air_counts(merge, radar, ground_m, negligible))
      continue;
    if (one->found == ALL_CLEAR && merge == SQUALL_MERGE_MEAN) {
      add_clear_air(t, radar, ground_m, w->level);
      continue;
    }
    if (!loud)
      take_profile(&quiet, radar, ground_m, bin, w->level, own, busy_at(radar, ground_m, bin));
    add_profile(t, merge, loud ? one->echoes : &quiet);
  }
}

SQ_INLINE void write_column(workspace *w, squall_merge merge, uint16_t *out) {
  const stage *finest = &w->stages[w->level];
  write_seen(finest->seen, w->layers, out);
  if (finest->echo_top == 0)
    return;
  w->highest = SQ_MAX(w->highest, finest->echo_top);
  int top = (finest->echo_top + GROUP - 1) / GROUP * GROUP;
  float negligible = negligible_weight(finest->lightest);
  for (int own = SQ_LEAF_LEVELS - 1; own >= w->level; own--) {
    const stage *s = &w->stages[own];
    if (s->tally.top < top || s->negligible != negligible)
      update_tally(w, own, merge, top, negligible);
  }
  write_echoes(&finest->tally, merge, out);
}

/* The bits of `i` in the even places, packed. */
SQ_INLINE int even_bits(int i) {
  return (i & 1) | (i >> 1 & 2);
}

/* Goes through a row of the coarsest columns, and each one's finer columns in Z order. */
SQ_SPECIALISED void fill_band(workspace *w, squall_merge merge, const sq_block *block,
                              view *rows[][4], int band) {
  const int depth = SQ_LEAF_LEVELS - 1 - w->level;
  for (int coarse = 0; coarse < SQ_BRICK; coarse++)
    for (int i = 0; i < 1 << 2 * depth; i++) {
      int x = (coarse << depth) + even_bits(i), y = even_bits(i >> 1);
      for (int up = depth; up >= 0; up--)
        if ((i & ((1 << 2 * up) - 1)) == 0) { /* the first under a column of that level */
          w->stages[w->level + up].views = rows[w->level + up][y >> up];
          move_to(w, w->level + up, x >> up);
        }
      write_column(w, merge, sq_block_column(block, x, (band << depth) + y) + block->begin[2]);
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
          look_along_row(&rows[own][row][i], &w->stages[own].sights[i], SQ_BRICK * ratio,
                         band * ratio + row);
    }
    if (merge == SQUALL_MERGE_MEAN)
      fill_band(w, SQUALL_MERGE_MEAN, block, rows, band);
    else
      fill_band(w, merge, block, rows, band);
  }
}

squall_status sq_fill_columns(const sq_sight *sights, size_t count, squall_merge merge,
                              const sq_block *block, int *top, squall_job *job) {
  view *views = malloc(4 * count * sizeof *views), *rows[SQ_LEAF_LEVELS][4] = {{NULL}};
  profile *profiles = malloc(count * sizeof *profiles);
  witness *witnesses = malloc(count * sizeof *witnesses);
  bool ready = views && profiles && witnesses;
  workspace w = {.level = block->level, .layers = SQ_EARTH_LAYERS >> block->level};
  w.stages[SQ_LEAF_LEVELS].lightest = INFINITY;
  size_t used = 0;
  for (int own = SQ_LEAF_LEVELS - 1; ready && own >= w.level; own--) {
    stage *s = &w.stages[own];
    s->tally.fading = sq_fading_of(&sights->radar->stack.encoding);
    s->sights = sights + used;
    s->profiles = profiles + used;
    s->witnesses = witnesses + used;
    for (size_t row = 0; row < 4; row++)
      rows[own][row] = views + row * count + used;
    for (; used < count && sights[used].own == own; used++)
      s->count++;
  }
  if (ready)
    fill_bands(&w, merge, block, rows);
  *top = w.highest;
  free(views);
  free(profiles);
  free(witnesses);
  return ready ? SQUALL_OK : SQ_NO_MEMORY(job);
}
