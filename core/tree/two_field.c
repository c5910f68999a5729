/* A brick is read from the node of the same place in its own tree. If that tree is coarser there,
 * the brick is upsampled from its nearest node above. */
#include "tree/two_field.h"

#include "tree/upsample.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SHAPE, COLOURS };

/* The state of a two-field tree. */
typedef struct {
  squall_tree *parts[2];
  int32_t *from; /* For each node, the node of its part that its brick is made from. */
} two_fields;

typedef struct {
  sq_node node;
  sq_links links;
  int32_t from[2];
} pairing;

typedef struct {
  squall_tree *parts[2];
  pairing *pairs;
  size_t count, capacity;
} pairing_list;

/* The colours need the codes of holes, so a shape without any is moved up to make room. */
static int lift_of(const squall_tree *shape) {
  return SQ_FIRST_ECHO - shape->head.encoding.first_value;
}

static uint16_t lifted(int code, int lift) {
  return (uint16_t)SQ_MIN(code + lift, UINT16_MAX);
}

static bool splits(const squall_tree *tree, int32_t node) {
  return node != SQ_NO_NODE && !(tree->nodes[node].flags & SQ_LEAF);
}

/* Adds the nodes under an address, and then the node itself. `from` has the node of each part that
 * covers the address. */
static bool add_pair(pairing_list *p, sq_address address, const int32_t from[2]) {
  const squall_tree *shape = p->parts[SHAPE];
  const sq_node *own = &shape->nodes[from[SHAPE]];
  pairing pair = {{sq_key(address), lifted(own->min, lift_of(shape)),
                   lifted(own->max, lift_of(shape)), 0, SQ_HAS_BRICK | SQ_LEAF},
                  .from = {from[0], from[1]}};
  memset(&pair.links, 0xFF, sizeof pair.links);
  const bool finer = splits(shape, from[SHAPE]) || (splits(p->parts[COLOURS], from[COLOURS]) &&
                                                    own->max >= shape->head.encoding.first_value);
  for (int octant = 0; finer && octant < 8; octant++) {
    sq_address child;
    int32_t below[2];
    for (int k = 0; k < 2; k++)
      below[k] =
          splits(p->parts[k], from[k]) ? p->parts[k]->links[from[k]].children[octant] : from[k];
    if (below[SHAPE] == SQ_NO_NODE || !sq_child(&shape->head.grid, address, octant, &child))
      continue;
    if (!add_pair(p, child, below))
      return false;
    pair.links.children[octant] = (int32_t)p->count - 1;
    pair.node.flags = SQ_HAS_BRICK;
  }
  if (p->count == SQ_MAX_NODES || !SQ_RESERVE(p->pairs, p->capacity, p->count + 1))
    return false;
  p->pairs[p->count++] = pair;
  return true;
}

static bool lay_out(const pairing_list *p, squall_tree *tree) {
  two_fields *own = tree->state;
  const int32_t count = (int32_t)p->count;
  tree->head.node_count = 2 * count;
  tree->nodes = calloc(2 * p->count, sizeof *tree->nodes);
  tree->links = calloc(2 * p->count, sizeof *tree->links);
  own->from = calloc(2 * p->count, sizeof *own->from);
  if (!tree->nodes || !tree->links || !own->from)
    return false;
  for (int32_t i = 0; i < count; i++) {
    tree->nodes[i] = tree->nodes[count + i] = p->pairs[i].node;
    own->from[i] = p->pairs[i].from[COLOURS];
    own->from[count + i] = p->pairs[i].from[SHAPE];
    tree->links[count + i] = p->pairs[i].links;
    for (int32_t *child = tree->links[count + i].children, *end = child + 8; child < end; child++)
      if (*child != SQ_NO_NODE) {
        *child += count;
        tree->links[*child].parent = count + i;
      }
  }
  return true;
}

static bool share_a_grid(const sq_grid *a, const sq_grid *b) {
  bool same = true;
  for (int axis = 0; axis < 3; axis++)
    same &= a->size[axis] == b->size[axis] && a->halvings[axis] == b->halvings[axis] &&
            a->origin[axis] == b->origin[axis] && a->voxel[axis] == b->voxel[axis];
  return same;
}

sq_encoding sq_colour_encoding(const squall_tree *colours) {
  const sq_encoding *e = &colours->head.encoding;
  const sq_node *root = &colours->nodes[sq_tree_root(colours)];
  const int low = SQ_MAX(root->min, e->first_value);
  const double scale = e->scale * fmax((root->max - low) / 253.0, 1);
  return (sq_encoding){8, SQ_FIRST_ECHO, SQ_FIRST_ECHO, scale,
                       e->offset + low * e->scale - SQ_FIRST_ECHO * scale};
}

SQ_VECTORISED static void recode(uint16_t *codes, const sq_encoding *from, const sq_encoding *to) {
  const float gain = (float)(from->scale / to->scale),
              bias = (float)((from->offset - to->offset) / to->scale + 0.5);
  const float top = (float)((1 << to->bits) - 1);
  const int first = from->first_value;
  for (int i = 0; i < SQ_BRICK_VOXELS; i++) {
    const float code = (float)codes[i] * gain + bias;
    codes[i] = (uint16_t)(codes[i] < first ? 0 : (int)SQ_CLAMP(code, (float)SQ_FIRST_ECHO, top));
  }
}

static squall_status read_brick(sq_brick_reader *reader, const squall_tree *two_field, int32_t node,
                                squall_job *job) {
  const two_fields *own = two_field->state;
  const bool twin = sq_colours_of(two_field, node) < 0;
  const squall_tree *part = own->parts[twin ? COLOURS : SHAPE];
  const int32_t from = own->from[node];
  if (from == SQ_NO_NODE) {
    memset(reader->codes, 0, SQ_BRICK_VOXELS * sizeof *reader->codes);
    return SQUALL_OK;
  }
  SQ_TRY(sq_read_brick(reader, part, from, job));
  if (part->nodes[from].key != two_field->nodes[node].key) {
    const sq_grid *grid = &part->head.grid;
    const sq_address above = sq_address_of(part->nodes[from].key),
                     wanted = sq_address_of(two_field->nodes[node].key);
    uint16_t codes[SQ_BRICK_VOXELS];
    memcpy(codes, reader->codes, sizeof codes);
    const sq_block coarse = sq_block_under(grid, above, above.level, codes),
                   fine = sq_block_under(grid, wanted, wanted.level, reader->codes);
    sq_upsample_brick(grid, &coarse, part->head.encoding.first_blended, &fine);
  }
  const sq_encoding encoding = twin ? sq_colour_encoding(part) : two_field->head.encoding;
  if (twin || lift_of(part) > 0)
    recode(reader->codes, &part->head.encoding, &encoding);
  return SQUALL_OK;
}

static void free_two_fields(squall_tree *tree) {
  two_fields *own = tree->state;
  squall_tree_release(own->parts[SHAPE]);
  squall_tree_release(own->parts[COLOURS]);
  free(own->from);
  free(own);
  free(tree->nodes);
  free(tree->links);
}

static const sq_tree_kind two_field_kind = {read_brick, free_two_fields};

bool sq_two_field_is_of(const squall_tree *two_field, const squall_tree *shape,
                        const squall_tree *colours) {
  const two_fields *own = two_field->state;
  return own->parts[SHAPE] == shape && own->parts[COLOURS] == colours;
}

squall_status sq_two_field_tree(squall_tree *shape, squall_tree *colours, squall_tree **two_field,
                                squall_job *job) {
  *two_field = NULL;
  if (!share_a_grid(&shape->head.grid, &colours->head.grid))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the fields of opacity and of colour lie on different grids");
  two_fields *own = malloc(sizeof *own);
  squall_tree *tree = own ? sq_tree_create(&two_field_kind, &shape->head) : NULL;
  if (!tree) {
    free(own);
    return SQ_NO_MEMORY(job);
  }
  *own = (two_fields){{squall_tree_retain(shape), squall_tree_retain(colours)}, NULL};
  tree->state = own;
  sq_encoding *e = &tree->head.encoding;
  if (lift_of(shape) > 0)
    *e = (sq_encoding){16, SQ_FIRST_ECHO, SQ_FIRST_ECHO, e->scale,
                       e->offset - lift_of(shape) * e->scale};
  pairing_list p = {{shape, colours}, .pairs = NULL};
  const bool done = add_pair(&p, (sq_address){.level = sq_root_level(&shape->head.grid)},
                             (int32_t[]){sq_tree_root(shape), sq_tree_root(colours)}) &&
                    lay_out(&p, tree);
  free(p.pairs);
  if (done)
    *two_field = tree;
  else
    squall_tree_release(tree);
  return done ? SQUALL_OK : SQ_NO_MEMORY(job);
}
