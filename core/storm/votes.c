/* Noise can bridge any difference in a few small steps. So the larger two regions are, the more
 * votes it takes to merge them, and what only a lone vote joins stays a patch of its own. */
#include "storm/votes.h"

#include <stdlib.h>

/* Any vote may merge a region of no more gates than this. */
enum { LOOSE_GATES = 8 };

/* The same vote, between roots, of which `a` is the lower. */
static sq_vote between_roots(sq_region *regions, sq_vote v) {
  const sq_region a = sq_root_of(regions, v.a), b = sq_root_of(regions, v.b);
  const int32_t folds = v.folds + a.folds - b.folds;
  return a.parent <= b.parent ? (sq_vote){a.parent, b.parent, folds, v.weight}
                              : (sq_vote){b.parent, a.parent, -folds, v.weight};
}

/* The margin that two regions need grows as the length of the smaller one's edge does, up to that
 * of a dozen good votes. */
void sq_merge_regions(sq_region_graph *g, sq_vote v) {
  v = between_roots(g->regions, v);
  const float smaller = (float)SQ_MIN(g->gates[v.a], g->gates[v.b]);
  if (v.a == v.b || (v.weight < 12 && smaller > LOOSE_GATES && 4 * v.weight * v.weight < smaller))
    return;
  g->regions[v.b] = (sq_region){v.a, v.folds};
  g->gates[v.a] += g->gates[v.b];
}

/* Keeps the votes that are between different roots, sorted by `a` and then `b`. */
static void gather_votes(sq_region_graph *g, sq_vote *sorted, int32_t *ends) {
  size_t count = 0;
  memset(ends, 0, (g->region_count + 1) * sizeof *ends);
  for (size_t i = 0; i < g->vote_count; i++) {
    const sq_vote v = between_roots(g->regions, g->votes[i]);
    if (v.a != v.b) {
      g->votes[count++] = v;
      ends[v.b + 1]++;
    }
  }
  for (size_t i = 0; i < g->region_count; i++)
    ends[i + 1] += ends[i];
  for (size_t i = 0; i < count; i++)
    sorted[ends[g->votes[i].b]++] = g->votes[i];
  memset(ends, 0, (g->region_count + 1) * sizeof *ends);
  for (size_t i = 0; i < count; i++)
    ends[sorted[i].a + 1]++;
  for (size_t i = 0; i < g->region_count; i++)
    ends[i + 1] += ends[i];
  for (size_t i = 0; i < count; i++)
    g->votes[ends[sorted[i].a]++] = sorted[i];
  g->vote_count = count;
}

/* Adds up like votes, which must be sorted. Lists the winners with a margin of at least `least`. */
static size_t count_votes(sq_region_graph *g, float least, sq_vote *winners) {
  size_t kept = 0, count = 0;
  for (size_t i = 0; i < g->vote_count;) {
    const size_t first = kept;
    const sq_vote pair = g->votes[i];
    for (; i < g->vote_count && g->votes[i].a == pair.a && g->votes[i].b == pair.b; i++) {
      size_t like = first;
      while (like < kept && g->votes[like].folds != g->votes[i].folds)
        like++;
      if (like < kept)
        g->votes[like].weight += g->votes[i].weight;
      else
        g->votes[kept++] = g->votes[i];
    }
    sq_vote best = g->votes[first];
    float second = 0;
    for (const sq_vote *v = g->votes + first + 1; v < g->votes + kept; v++) {
      second = SQ_MAX(second, SQ_MIN(v->weight, best.weight));
      best = v->weight > best.weight ? *v : best;
    }
    best.weight -= second;
    if (best.weight >= least)
      winners[count++] = best;
  }
  g->vote_count = kept;
  return count;
}

/* A good vote weighs 1. Patches are what the margins down to that of more than one vote give. */
bool sq_settle_votes(sq_region_graph *g) {
  static const float margins[] = {24, 8, 3.5F, 2, 1.3F, 0.9F, 0.6F, 0.35F, 0.15F};
  enum { SURE_ROUNDS = 5 };
  sq_vote *spare = calloc(g->vote_count + 1, sizeof *spare);
  int32_t *ends = malloc((g->region_count + 1) * sizeof *ends);
  const bool ready = spare && ends;
  for (size_t round = 0; ready && round < SQ_COUNT(margins); round++) {
    for (size_t i = 0; round == SURE_ROUNDS && i < g->region_count; i++)
      g->patches[i] = sq_root_of(g->regions, (int32_t)i).parent;
    gather_votes(g, spare, ends);
    const size_t count = count_votes(g, margins[round], spare);
    for (int pass = 0; pass < 2; pass++) /* the clearest first */
      for (size_t i = 0; i < count; i++)
        if ((spare[i].weight < 1.3F * margins[round] + 0.05F) == pass)
          sq_merge_regions(g, spare[i]);
  }
  free(spare);
  free(ends);
  return ready;
}
