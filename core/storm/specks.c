/* A TDWR unfolds its own velocity from two pulse rates, and where that fails it leaves specks that
 * are a whole interval off. The files do not give the intervals, so a speck cannot be mended. It is
 * told by its edge, which is a jump all the way round, as no wind's is. */
#include "storm/analysis.h"

#include <stdlib.h>

/* Neighbours that differ by less are of one flow. The intervals are 25 m/s and more. */
#define SAME_FLOW_M_S 12.0F
#define LEAST_MEAN_JUMP_M_S 18.0F
enum { LARGEST_SPECK_GATES = 200 };

typedef struct {
  int32_t parent, gates, edges;
  float jumps; /* their sum, over the edges that it has with larger flows */
} flow;

static int32_t root_of(flow *flows, int32_t index) {
  while (flows[index].parent != index)
    index = flows[index].parent = flows[flows[index].parent].parent;
  return index;
}

static void join(flow *flows, int32_t a, int32_t b, float jump) {
  if (!(jump < SAME_FLOW_M_S))
    return;
  a = root_of(flows, a);
  b = root_of(flows, b);
  if (a != b) {
    flows[SQ_MAX(a, b)].parent = SQ_MIN(a, b);
    flows[SQ_MIN(a, b)].gates += flows[SQ_MAX(a, b)].gates;
  }
}

static void count_edge(flow *flows, int32_t a, int32_t b, float jump) {
  if (!(jump >= SAME_FLOW_M_S))
    return;
  flow *x = &flows[root_of(flows, a)], *y = &flows[root_of(flows, b)];
  for (int side = 0; x != y && side < 2; side++) {
    flow *own = side ? y : x;
    if (own->gates <= (side ? x : y)->gates) {
      own->edges++;
      own->jumps += jump;
    }
  }
}

/* Visits each gate with the next along its radial, and with the next radial's. A jump is NaN at a
 * gap. */
SQ_INLINE void visit_pairs(const sq_sweep_array *p, flow *flows,
                           void (*visit)(flow *, int32_t, int32_t, float)) {
  for (int row = 0; row < p->row_count; row++) {
    const int next = sq_array_step(p, row, 1);
    for (int32_t gate = 0, at = row * p->gates; gate < p->gates; gate++, at++) {
      if (gate + 1 < p->gates)
        visit(flows, at, at + 1, fabsf(p->values[at] - p->values[at + 1]));
      if (next >= 0)
        visit(flows, at, next * p->gates + gate,
              fabsf(p->values[at] - sq_array_row(p, next)[gate]));
    }
  }
}

bool sq_remove_specks(sq_sweep_array *p) {
  const int32_t size = (int32_t)sq_array_size(p);
  flow *flows = calloc((size_t)size + 1, sizeof *flows);
  if (!flows)
    return false;
  for (int32_t i = 0; i < size; i++)
    flows[i] = (flow){i, 1, 0, 0};
  visit_pairs(p, flows, join);
  visit_pairs(p, flows, count_edge);
  for (int32_t i = 0; i < size; i++) {
    const flow *own = &flows[root_of(flows, i)];
    if (own->gates <= LARGEST_SPECK_GATES && own->jumps > LEAST_MEAN_JUMP_M_S * (float)own->edges)
      p->values[i] = NAN;
  }
  free(flows);
  return true;
}
