/* Points are splatted into the brick that rays then march through, so both are met in order of
 * depth and are coloured and lit as one. In a coarser brick a point is rounded up to a voxel, and
 * its error is scaled down by as much. */
#include "tree/detail.h"

#include "tree/upsample.h"

#include <stdlib.h>
#include <string.h>

/* The cells cover the brick, and a margin of voxels whose discs reach into it. */
enum { SIDE = SQ_BRICK + 4, MARGIN = 2 };
#define CELL(x, y, z) (SIDE * (SIDE * (y) + (x)) + (z))

typedef struct {
  uint16_t stored[SQ_BRICK_VOXELS];
  /* These sum the points in each voxel. */
  float errors[SIDE * SIDE * SIDE], counts[SIDE * SIDE * SIDE];
  float halo[SIDE * SIDE * SIDE], halo_weights[SIDE * SIDE * SIDE];
  /* Each packed normal has a weight for the 3 by 3 by 3 voxels round a point. */
  float discs[256][27];
  bool has_discs;
} scratch;

typedef struct {
  const squall_tree *tree;
  const sq_detail *detail;
  scratch *splats;
  int shifts[3], low[3], high[3]; /* The finest voxels from `low` up to `high` count. */
  int first[3];                   /* Cell 0 is this voxel of the brick's level. */
  bool finest, gaussian;
} scattering;

static void make_discs(scratch *s) {
  for (int packed = 0; packed < 256; packed++) {
    float n[3];
    sq_unpack_normal(packed, n);
    for (int k = 0; k < 27; k++) {
      const int x = k / 3 % 3 - 1, y = k / 9 - 1, z = k % 3 - 1;
      const float across = n[0] * (float)x + n[1] * (float)y + n[2] * (float)z;
      s->discs[packed][k] = expf(-0.7F * (float)(x * x + y * y + z * z) - 3 * across * across);
    }
  }
  s->has_discs = true;
}

static void scatter_list(const scattering *s, sq_address address, const sq_point *p) {
  scratch *to = s->splats;
  for (; p->rank >= s->detail->least_rank; p++) {
    const int index = p->place / 2;
    const int x = address.at[0] * SQ_CORE + index / SQ_CORE % SQ_CORE,
              y = address.at[1] * SQ_CORE + index / (SQ_CORE * SQ_CORE),
              z = address.at[2] * SQ_CORE + index % SQ_CORE;
    if (x < s->low[0] || x >= s->high[0] || y < s->low[1] || y >= s->high[1] || z < s->low[2] ||
        z >= s->high[2] || (p->rank == SQ_STATE_RANK && !s->finest))
      continue;
    const int cell = CELL((x >> s->shifts[0]) - s->first[0], (y >> s->shifts[1]) - s->first[1],
                          (z >> s->shifts[2]) - s->first[2]);
    const float error = p->place % 2 ? -(float)p->error : (float)p->error;
    to->errors[cell] += error;
    to->counts[cell]++;
    for (int k = 0; s->gaussian && p->rank != SQ_STATE_RANK && k < 27; k++) {
      const int near = cell + CELL(k / 3 % 3 - 1, k / 9 - 1, k % 3 - 1);
      to->halo[near] += to->discs[p->normal][k] * error;
      to->halo_weights[near] += to->discs[p->normal][k];
    }
  }
}

static void scatter(const scattering *s, int32_t node) {
  const sq_address address = sq_address_of(s->tree->nodes[node].key);
  double box[6];
  sq_node_box(&s->tree->head.grid, address, box);
  for (size_t axis = 0; axis < 3; axis++)
    if (box[2 * axis] >= s->high[axis] || box[2 * axis + 1] <= s->low[axis])
      return;
  if (s->detail->points->lists[node])
    scatter_list(s, address, s->detail->points->lists[node]);
  for (int octant = 0; octant < 8; octant++)
    if (s->tree->links[node].children[octant] != SQ_NO_NODE)
      scatter(s, s->tree->links[node].children[octant]);
}

/* Adds the points' errors to the small volume's codes. A Gaussian point also moves its neighbours
 * that have none, by no more than the hybrid's largest error. */
SQ_VECTORISED static void correct(const scattering *s, uint16_t *codes) {
  const sq_head *head = &s->tree->head;
  const scratch *from = s->splats;
  const float fraction = ldexpf(1, -(s->shifts[0] + s->shifts[1] + s->shifts[2]));
  const float lowest = (float)s->tree->head.encoding.first_blended,
              highest = (float)((1 << head->encoding.bits) - 1);
  const float most =
      s->gaussian ? (float)fmin(head->info.max_error / head->encoding.scale, 65535) : 0;
  const bool finest = s->finest;
  for (int column = 0; column < SQ_BRICK * SQ_BRICK; column++, codes += SQ_BRICK) {
    const int cell = CELL(column % SQ_BRICK + MARGIN, column / SQ_BRICK + MARGIN, MARGIN);
    for (int z = 0; z < SQ_BRICK; z++) {
      const float code = codes[z], own = code + from->errors[cell + z] * fraction;
      const float halo = from->halo[cell + z] / (from->halo_weights[cell + z] + 3);
      const float moved = own + (from->counts[cell + z] > 0 ? 0 : SQ_CLAMP(halo, -most, most));
      /* Only a point that leads to exactly 0 makes a hole. A rounded one may overshoot. */
      const float result = (finest & (from->counts[cell + z] > 0))
                               ? (own == 0 ? 0 : SQ_MAX(own, lowest))
                           : code < lowest ? 0
                                           : SQ_MAX(moved, lowest);
      codes[z] = (uint16_t)(int)(SQ_CLAMP(result, 0, highest) + 0.5F);
    }
  }
}

/* Leaves only the voxels that have points. A coarse voxel that points fill only in part shows with
 * that probability, by a hash of its place, which keeps the opacity. */
static void isolate(const scattering *s, uint16_t *codes) {
  const scratch *from = s->splats;
  const float voxels = ldexpf(1, s->shifts[0] + s->shifts[1] + s->shifts[2]);
  const float highest = (float)((1 << s->tree->head.encoding.bits) - 1);
  const bool holes = s->detail->whole->head.encoding.first_value > 0;
  for (int i = 0; i < SQ_BRICK_VOXELS; i++) {
    const int at[3] = {i / SQ_BRICK % SQ_BRICK + MARGIN, i / (SQ_BRICK * SQ_BRICK) + MARGIN,
                       i % SQ_BRICK + MARGIN};
    const int cell = CELL(at[0], at[1], at[2]);
    const float count = from->counts[cell], weight = s->gaussian ? from->halo_weights[cell] : 0;
    uint32_t chance = 0;
    for (int axis = 0; axis < 3; axis++)
      chance = (chance ^ chance >> 15 ^ (uint32_t)(at[axis] + s->first[axis])) * 2654435761U;
    const bool shows = count > voxels * (float)(chance >> 8) * 0x1p-24F || weight > 0.4F;
    const float code = (float)codes[i] + (count > 0    ? from->errors[cell] / count
                                          : weight > 0 ? from->halo[cell] / weight
                                                       : 0);
    codes[i] = shows && !(holes && code < SQ_FIRST_ECHO)
                   ? (uint16_t)SQ_CLAMP(code, SQ_FIRST_ECHO, highest)
                   : 0;
  }
}

squall_status sq_add_detail(sq_brick_reader *reader, const squall_tree *tree,
                            const sq_detail *detail, int32_t stored, int32_t node,
                            squall_job *job) {
  reader->scratch = reader->scratch ? reader->scratch : calloc(1, sizeof(scratch));
  scratch *splats = reader->scratch;
  if (!splats)
    return SQ_NO_MEMORY(job);
  const sq_grid *grid = &tree->head.grid;
  const sq_address address = sq_address_of(tree->nodes[node].key),
                   above = sq_address_of(tree->nodes[stored].key);
  const sq_block brick = sq_block_under(grid, address, address.level, reader->codes);
  if (stored != node) {
    memcpy(splats->stored, reader->codes, sizeof splats->stored);
    const sq_block small = sq_block_under(grid, above, above.level, splats->stored);
    sq_upsample_brick(grid, &small, sq_first_in_small(&detail->whole->head.encoding), &brick);
  }
  scattering s = {tree, detail, splats, .finest = address.level == 0,
                  .gaussian = detail->gaussian && address.level == 0};
  for (int axis = 0; axis < 3; axis++) {
    s.shifts[axis] = sq_shift(grid, address.level, axis);
    s.first[axis] = brick.first[axis] - MARGIN;
    s.low[axis] = (brick.first[axis] - s.gaussian) * (1 << s.shifts[axis]);
    s.high[axis] = (brick.first[axis] + SQ_BRICK + s.gaussian) * (1 << s.shifts[axis]);
  }
  memset(splats->errors, 0, sizeof splats->errors);
  memset(splats->counts, 0, sizeof splats->counts);
  if (s.gaussian) {
    memset(splats->halo, 0, sizeof splats->halo);
    memset(splats->halo_weights, 0, sizeof splats->halo_weights);
  }
  if (s.gaussian && !splats->has_discs)
    make_discs(splats);
  scatter(&s, sq_tree_root(tree));
  (detail->points_alone ? isolate : correct)(&s, reader->codes);
  sq_block_pad(&brick);
  return SQUALL_OK;
}
