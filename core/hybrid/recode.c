/* Reads a tree at its finest level, interpolating where its leaves are coarser. */
#include "hybrid/recode.h"

#include "tree/tree.h"
#include "tree/upsample.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  const squall_tree *tree;
  int floor; /* of reflectivity: the codes that are dropped, so that the last of them is clear */
} recoding;

/* The edges of clear air and of faint echo would take most of the points, and show nothing. */
SQ_VECTORISED static void recode(const recoding *r, uint16_t *codes) {
  const int first = r->tree->head.encoding.first_value, floor = r->floor;
  for (int i = 0; i < SQ_BRICK_VOXELS; i++)
    codes[i] = (uint16_t)(floor > 0          ? SQ_MAX(codes[i] - floor, SQ_CODE_CLEAR)
                          : codes[i] < first ? 0
                                             : codes[i]);
}

static bool holds_values(const recoding *r, const sq_node *node) {
  return node->min <= node->max && node->max - r->floor >= r->tree->head.encoding.first_value;
}

static squall_status read_under(const recoding *r, int32_t index, sq_brick_reader *reader,
                                const sq_block *block, squall_job *job) {
  const sq_grid *grid = &r->tree->head.grid;
  const sq_node *node = &r->tree->nodes[index];
  const sq_address address = sq_address_of(node->key);
  double box[6];
  int begin[3], end[3];
  sq_node_box(grid, address, box);
  for (size_t axis = 0; axis < 3; axis++) {
    begin[axis] = (int)fmax(box[2 * axis], block->first[axis] + block->begin[axis]);
    end[axis] = (int)fmin(box[2 * axis + 1], block->first[axis] + block->end[axis]);
    if (begin[axis] >= end[axis] || !holds_values(r, node))
      return SQUALL_OK;
  }
  if (!(node->flags & SQ_LEAF) && address.level > 0) {
    for (int octant = 0; octant < 8; octant++)
      if (r->tree->links[index].children[octant] != SQ_NO_NODE)
        SQ_TRY(read_under(r, r->tree->links[index].children[octant], reader, block, job));
    return SQUALL_OK;
  }
  SQ_TRY(sq_read_brick(reader, r->tree, index, job));
  recode(r, reader->codes);
  const sq_block brick = sq_block_under(grid, address, address.level, reader->codes);
  if (address.level == 0)
    sq_block_copy(&brick, block);
  else
    sq_upsample(grid, &brick, sq_first_in_small(&r->tree->head.encoding), block, begin, end);
  return SQUALL_OK;
}

static squall_status read_block(const void *context, const sq_block *block, squall_job *job) {
  const recoding *r = context;
  const size_t count = (size_t)block->size[0] * (size_t)block->size[1] * (size_t)block->size[2];
  const uint16_t nothing = r->floor > 0 ? SQ_CODE_CLEAR : 0;
  uint16_t *codes = block->codes;
  for (size_t i = 0; i < count; i++)
    codes[i] = nothing;
  sq_brick_reader reader = {0};
  squall_status status = read_under(r, sq_tree_root(r->tree), &reader, block, job);
  sq_brick_reader_free(&reader);
  return status;
}

typedef struct {
  sq_original original;
  size_t capacity;
} listing;

/* `address` is the node's own, or lies under it if it is a leaf. */
static bool list_tiles(const recoding *r, int32_t index, sq_address address, listing *l) {
  const sq_grid *grid = &r->tree->head.grid;
  if (index == SQ_NO_NODE || !holds_values(r, &r->tree->nodes[index]))
    return true;
  if (address.level == sq_tile_level(grid)) {
    if (l->original.tile_count > SQ_MAX_NODES ||
        !SQ_RESERVE(l->original.tiles, l->capacity, l->original.tile_count + 1))
      return false;
    l->original.tiles[l->original.tile_count++].address = address;
    return true;
  }
  sq_address child;
  for (int octant = 0; octant < 8; octant++)
    if (sq_child(grid, address, octant, &child) &&
        !list_tiles(r,
                    r->tree->nodes[index].flags & SQ_LEAF ? index
                                                          : r->tree->links[index].children[octant],
                    child, l))
      return false;
  return true;
}

squall_status sq_hybrid_of_tree(sq_store *store, sq_head *head, const squall_tree *tree,
                                const squall_hybrid_options *options, int64_t *points,
                                squall_job *job) {
  sq_encoding *e = &head->encoding;
  recoding r = {tree, 0};
  if (e->first_blended == SQ_CODE_CLEAR) {
    r.floor = (int)fmin(fmax(-e->offset / e->scale - SQ_FIRST_ECHO, 1), UINT8_MAX);
    e->offset += r.floor * e->scale;
  }
  listing l = {{.read = read_block, .context = &r, .rounding = head->info.max_error}, 0};
  bool listed =
      SQ_RESERVE(l.original.tiles, l.capacity, 1) &&
      list_tiles(&r, sq_tree_root(tree), (sq_address){.level = sq_root_level(&head->grid)}, &l);
  if (listed && l.original.tile_count == 0)
    l.original.tiles[l.original.tile_count++].address =
        (sq_address){.level = sq_tile_level(&head->grid)};
  squall_status status =
      listed ? sq_build_hybrid(store, head, tree->sources, &l.original, options, points, job)
             : SQ_NO_MEMORY(job);
  free(l.original.tiles);
  return status;
}
