/* Builds a tree from the bottom up, in two stages.
 *
 * First the tiles are built in parallel. A tile is filled as one dense block with its own margin,
 * which is filtered level by level and cut into bricks, so it needs no other tile. Then each level
 * above the tiles is put together from the coarse cores of the level below. Memory so holds one
 * block for each thread, and an eighth of a brick for each tile. */
#include "tree/build.h"

#include "base/cpu.h"
#include "store/codec.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A tile's finest level is 4 bricks along each axis. */
enum { LARGEST_BLOCK = 64 * SQ_BRICK_VOXELS };

/* The core of a node's brick, filtered to the level above. It is all that the parent needs of the
 * node. */
typedef struct {
  uint64_t key, input_hash;
  sq_block block; /* This has no codes if all of it is unknown. */
  /* The core of a reused node stays packed in its result, unless a new node wants it. */
  const sq_tile_result *packed;
  bool wanted;
} coarse_core;

typedef struct {
  uint16_t *blocks[3]; /* There is one for each of the levels 0 to 2. */
  uint16_t *brick;
  sq_codec *codec;
  sq_node_list list;
  int64_t brick_count, brick_bytes;
  double box[6];    /* This box of grid space holds the leaves that have values. */
  uint8_t *carried; /* Without a store, the packed bricks of the present tile go here. */
  size_t carried_bytes, carried_capacity;
} worker;

typedef struct {
  sq_store *store;
  const sq_head *head;
  const sq_filler *filler;
  worker *workers;
  /* These belong to the level below, sorted by key, and to the level that is being made. */
  coarse_core *below, *made;
  size_t below_count;
  sq_tile_cache *tile_cache; /* This may be NULL. What stays in it is out of date. */
  sq_tile_cache next;        /* This will take its place. */
  /* These are the present level's part of `next`. Each is NULL until its node is made. */
  sq_tile_result **results;
  int step; /* Lossy storage keeps one code in this many. The number is odd. */
} building;

static squall_status prepare(worker *w, squall_job *job) {
  if (w->codec)
    return SQUALL_OK;
  w->blocks[0] = sq_allocate_large(LARGEST_BLOCK * sizeof(uint16_t));
  w->blocks[1] = sq_allocate_large(LARGEST_BLOCK / 2 * sizeof(uint16_t));
  w->blocks[2] = sq_allocate_large(SQ_BRICK_VOXELS * sizeof(uint16_t));
  w->brick = sq_allocate_large(SQ_BRICK_VOXELS * sizeof(uint16_t));
  w->codec = sq_codec_create();
  return w->blocks[0] && w->blocks[1] && w->blocks[2] && w->brick && w->codec ? SQUALL_OK
                                                                              : SQ_NO_MEMORY(job);
}

/* Moves a value to the middle of its run of `step` codes, and leaves a state as it is. */
SQ_INLINE uint16_t coarsen(int code, int step, int first_value, int highest) {
  int bin = (int)(((float)(code - first_value) + 0.5F) / (float)step);
  return (uint16_t)(code < first_value ? code
                                       : SQ_MIN(first_value + bin * step + step / 2, highest));
}

SQ_VECTORISED static void coarsen_brick(uint16_t *codes, int step, int first_value, int highest) {
  for (int i = 0; i < SQ_BRICK_VOXELS; i++)
    codes[i] = coarsen(codes[i], step, first_value, highest);
}

static void grow_box(const double own[6], double box[6]) {
  for (int low = 0; low < 6; low += 2) {
    box[low] = fmin(box[low], own[low]);
    box[low + 1] = fmax(box[low + 1], own[low + 1]);
  }
}

/* Makes the node at `address` from the block that it lies in, and packs and stores its brick unless
 * that is constant. */
static squall_status make_node(const building *b, worker *w, const sq_block *block,
                               sq_address address, bool leaf, squall_job *job) {
  const sq_grid *grid = &b->head->grid;
  const sq_encoding *encoding = &b->head->encoding;
  sq_block brick = sq_block_under(grid, address, address.level, w->brick);
  /* The finest level needs no node where there are no values, since the level above tells clear
   * from unknown well enough. */
  bool needs_values = address.level == 0 && sq_tile_level(grid) > 0;
  if (needs_values && brick.first[2] - block->first[2] >= block->ceiling)
    return SQUALL_OK;
  sq_code_range range = sq_block_range(block, &brick, encoding->first_blended);
  bool has_values = range.highest >= encoding->first_value;
  if (needs_values && !has_values)
    return SQUALL_OK;
  if (range.lowest != range.highest || b->step > 1)
    sq_block_copy(block, &brick);
  if (b->step > 1 && has_values) {
    coarsen_brick(w->brick, b->step, encoding->first_value, (1 << encoding->bits) - 1);
    range = sq_block_range(&brick, &brick, encoding->first_blended);
  }
  double box[6];
  sq_node_box(grid, address, box);
  if (has_values && leaf)
    grow_box(box, w->box);
  if (!SQ_RESERVE(w->list.nodes, w->list.capacity, w->list.count + 1))
    return SQ_NO_MEMORY(job);
  bool constant = range.lowest == range.highest;
  w->list.nodes[w->list.count++] =
      (sq_node){sq_key(address), range.lowest_blended, range.highest, constant ? range.lowest : 0,
                (uint16_t)((constant ? 0 : SQ_HAS_BRICK) | (leaf ? SQ_LEAF : 0))};
  if (constant)
    return SQUALL_OK;
  size_t size;
  const void *packed = sq_brick_pack(w->codec, w->brick, encoding->bits, sq_key(address), &size);
  if (!packed)
    return SQ_NO_MEMORY(job);
  w->brick_count++;
  w->brick_bytes += (int64_t)size;
  if (b->store)
    return sq_store_put_brick(b->store, b->head->id, sq_key(address), packed, size, job);
  const uint64_t label[2] = {sq_key(address), size};
  if (!SQ_RESERVE(w->carried, w->carried_capacity, w->carried_bytes + sizeof label + size))
    return SQ_NO_MEMORY(job);
  memcpy(sq_put(w->carried + w->carried_bytes, label, sizeof label), packed, size);
  w->carried_bytes += sizeof label + size;
  return SQUALL_OK;
}

/* Makes all the nodes of the block's level that lie under `address`. */
static squall_status make_nodes_under(const building *b, worker *w, const sq_block *block,
                                      sq_address address, bool leaf, squall_job *job) {
  if (address.level == block->level)
    return make_node(b, w, block, address, leaf, job);
  sq_address child;
  for (int octant = 0; octant < 8; octant++)
    if (sq_child(&b->head->grid, address, octant, &child))
      SQ_TRY(make_nodes_under(b, w, block, child, leaf, job));
  return SQUALL_OK;
}

static sq_block empty_coarse_core(const sq_grid *grid, sq_address address) {
  sq_block block = {0};
  for (int axis = 0; axis < 3; axis++) {
    int splits = sq_splits(grid, address.level + 1, axis);
    block.first[axis] = address.at[axis] * SQ_CORE >> splits;
    block.size[axis] = SQ_CORE >> splits;
  }
  return block;
}

/* Filters the core of a node's brick to the level above. */
static squall_status make_coarse_core(const building *b, worker *w, const sq_block *brick,
                                      sq_address address, coarse_core *out, squall_job *job) {
  const sq_grid *grid = &b->head->grid;
  out->block = empty_coarse_core(grid, address);
  if (address.level == sq_root_level(grid) ||
      (b->head->encoding.first_value > 0 && sq_block_range(brick, brick, 0).highest == 0))
    return SQUALL_OK;
  sq_block fine = {.codes = w->blocks[0]}, coarse = {.codes = w->brick};
  for (int axis = 0; axis < 3; axis++) {
    int splits = sq_splits(grid, address.level + 1, axis);
    fine.first[axis] = address.at[axis] * SQ_CORE;
    coarse.first[axis] = out->block.first[axis];
    /* sq_block_reduce makes runs of 32 along z. */
    coarse.size[axis] = axis == 2 ? SQ_BRICK : SQ_CORE >> splits;
    fine.size[axis] = coarse.size[axis] << splits;
  }
  memset(fine.codes, 0, (size_t)SQ_CORE * SQ_CORE * fine.size[2] * sizeof *fine.codes);
  sq_block_copy(brick, &fine);
  sq_block_reduce(&fine, &b->head->encoding, &coarse);
  const int *size = out->block.size;
  out->block.codes = malloc((size_t)size[0] * size[1] * size[2] * sizeof *fine.codes);
  if (!out->block.codes)
    return SQ_NO_MEMORY(job);
  sq_block_copy(&coarse, &out->block);
  return SQUALL_OK;
}

/* Fills a tile at its leaf level, and then filters it and makes the nodes of each level in turn. */
static squall_status make_tile(const building *b, size_t item, int thread, squall_job *job) {
  const sq_grid *grid = &b->head->grid;
  worker *w = &b->workers[thread];
  SQ_TRY(prepare(w, job));
  sq_tile tile = b->filler->tiles[item];
  sq_block block = {0};
  for (int level = tile.leaf_level; level <= tile.address.level; level++) {
    sq_block fine = block;
    block = sq_block_under(grid, tile.address, level,
                           w->blocks[level == tile.address.level ? 2 : level]);
    if (level == tile.leaf_level) {
      SQ_TRY(b->filler->fill(b->filler->context, item, thread, &block, job));
      sq_block_pad(&block);
    } else {
      sq_block_reduce(&fine, &b->head->encoding, &block);
    }
    SQ_TRY(make_nodes_under(b, w, &block, tile.address, level == tile.leaf_level, job));
  }
  return make_coarse_core(b, w, &block, tile.address, &b->made[item], job);
}

static int compare_coarse_cores(const void *a, const void *b) {
  return SQ_ORDER(((const coarse_core *)a)->key, ((const coarse_core *)b)->key);
}

/* A node above the tiles is made from the 4 by 4 by 4 nodes round its children. */
enum { MOST_NEIGHBOURS = 64 };

/* Lists those of them that exist, and returns how many. */
static int find_neighbours(const building *b, sq_address address,
                           coarse_core *neighbours[MOST_NEIGHBOURS]) {
  int count = 0;
  for (int neighbour = 0; neighbour < MOST_NEIGHBOURS; neighbour++) {
    sq_address child = {.level = address.level - 1};
    bool inside = true;
    for (int axis = 0; axis < 3; axis++) {
      int first = address.at[axis] << sq_splits(&b->head->grid, address.level, axis);
      child.at[axis] = first - 1 + (neighbour >> 2 * axis & 3);
      inside &= child.at[axis] >= 0;
    }
    neighbours[count] = inside ? bsearch(&(coarse_core){.key = sq_key(child)}, b->below,
                                         b->below_count, sizeof *b->below, compare_coarse_cores)
                               : NULL;
    count += neighbours[count] != NULL;
  }
  return count;
}

/* Makes a node above the tiles. Its brick is put together from the coarse cores of its children,
 * and its apron from those of their neighbours. */
static squall_status make_upper(const building *b, size_t item, int thread, squall_job *job) {
  worker *w = &b->workers[thread];
  SQ_TRY(prepare(w, job));
  sq_address address = sq_address_of(b->made[item].key);
  sq_block brick = sq_block_under(&b->head->grid, address, address.level, w->blocks[2]);
  memset(brick.codes, 0, SQ_BRICK_VOXELS * sizeof *brick.codes);
  coarse_core *neighbours[MOST_NEIGHBOURS];
  for (int i = find_neighbours(b, address, neighbours); i-- > 0;)
    if (neighbours[i]->block.codes)
      sq_block_copy(&neighbours[i]->block, &brick);
  sq_block_pad(&brick);
  SQ_TRY(make_node(b, w, &brick, address, false, job));
  return make_coarse_core(b, w, &brick, address, &b->made[item], job);
}

/* Takes the nodes of a result from the tile cache, in the place of making them. */
static squall_status reuse(const building *b, size_t item, worker *w, squall_job *job) {
  const sq_tile_result *result = b->made[item].packed = b->results[item];
  if (!SQ_RESERVE(w->list.nodes, w->list.capacity, w->list.count + result->node_count))
    return SQ_NO_MEMORY(job);
  memcpy(w->list.nodes + w->list.count, sq_tile_result_nodes(result),
         result->node_count * sizeof(sq_node));
  w->list.count += result->node_count;
  w->brick_count += result->brick_count;
  w->brick_bytes += result->brick_bytes;
  grow_box(result->box, w->box);
  return sq_tile_result_store(result, b->store, b->head->id, job);
}

static const double no_box[6] = {INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY};

/* Makes or reuses one tile, or one node above the tiles. With a tile cache, what a new one added to
 * its worker becomes its result. */
static squall_status node_task(void *context, size_t item, int thread, squall_job *job) {
  const building *b = context;
  worker *w = &b->workers[thread];
  if (b->results && b->results[item])
    return reuse(b, item, w, job);
  const worker before = *w;
  memcpy(w->box, no_box, sizeof w->box);
  w->carried_bytes = 0;
  SQ_TRY((b->below ? make_upper : make_tile)(b, item, thread, job));
  sq_tile_result facts = {.key = b->made[item].key,
                          .input_hash = b->made[item].input_hash,
                          .node_count = w->list.count - before.list.count,
                          .carried_bytes = w->carried_bytes,
                          .brick_count = w->brick_count - before.brick_count,
                          .brick_bytes = w->brick_bytes - before.brick_bytes};
  memcpy(facts.box, w->box, sizeof facts.box);
  grow_box(before.box, w->box);
  if (!b->results)
    return SQUALL_OK;
  b->results[item] = sq_tile_result_create(facts, w->list.nodes + before.list.count, w->carried,
                                           &b->made[item].block);
  return b->results[item] ? SQUALL_OK : SQ_NO_MEMORY(job);
}

static squall_status unpack_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const building *b = context;
  coarse_core *core = &b->below[item];
  if (!core->packed || !core->wanted)
    return SQUALL_OK;
  core->block = empty_coarse_core(&b->head->grid, sq_address_of(core->key));
  return sq_tile_result_core(core->packed, &core->block) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

/* Claims the results that still hold for the present level, and unpacks what the others need. */
static squall_status consult_cache(building *b, size_t count, squall_job *job) {
  b->results = sq_tile_cache_extend(&b->next, count);
  if (!b->results)
    return SQ_NO_MEMORY(job);
  size_t cursor = 0;
  for (size_t i = 0; i < count; i++) {
    coarse_core *own = &b->made[i], *neighbours[MOST_NEIGHBOURS];
    const int found = b->below ? find_neighbours(b, sq_address_of(own->key), neighbours) : 0;
    for (int k = 0; k < found; k++)
      own->input_hash =
          SQ_HASH(SQ_HASH(own->input_hash, neighbours[k]->key), neighbours[k]->input_hash);
    b->results[i] = sq_tile_cache_take(b->tile_cache, &cursor, own->key, own->input_hash);
    for (int k = 0; !b->results[i] && k < found; k++)
      neighbours[k]->wanted = true;
  }
  return b->below ? sq_parallel(job, NULL, b->below_count, unpack_task, b) : SQUALL_OK;
}

static void free_coarse_cores(coarse_core *coarse_cores, size_t count) {
  for (size_t i = 0; coarse_cores && i < count; i++)
    free(coarse_cores[i].block.codes);
  free(coarse_cores);
}

/* Sets the keys of `made` to the parents of `below`, and returns how many there are. */
static size_t list_parents(building *b) {
  qsort(b->below, b->below_count, sizeof *b->below, compare_coarse_cores);
  int octant;
  for (size_t i = 0; i < b->below_count; i++)
    b->made[i].key = sq_key(sq_parent(&b->head->grid, sq_address_of(b->below[i].key), &octant));
  qsort(b->made, b->below_count, sizeof *b->made, compare_coarse_cores);
  size_t count = 1;
  for (size_t i = 1; i < b->below_count; i++)
    if (b->made[i].key != b->made[count - 1].key)
      b->made[count++] = b->made[i];
  return count;
}

/* Makes the level above `below`, or the tiles if there is none yet. `count` is the size of that
 * one at first, and of the new one afterwards. */
static squall_status build_level(building *b, size_t *count, squall_job *job) {
  const sq_filler *filler = b->filler;
  b->made = calloc(*count, sizeof *b->made);
  if (!b->made)
    return SQ_NO_MEMORY(job);
  if (b->below)
    *count = list_parents(b);
  for (size_t i = 0; !b->below && i < *count; i++)
    b->made[i] =
        (coarse_core){sq_key(filler->tiles[i].address), .input_hash = filler->tiles[i].input_hash};
  if (b->tile_cache)
    SQ_TRY(consult_cache(b, *count, job));
  if (!b->below && filler->begin)
    filler->begin(filler->context, b->results);
  return sq_parallel(job, b->below ? NULL : filler->stage, *count, node_task, b);
}

/* Makes the tiles, and then each level up to the root. Without a store it stops after the tiles. */
static squall_status build_levels(building *b, squall_job *job) {
  const sq_grid *grid = &b->head->grid;
  size_t count = b->filler->tile_count;
  squall_status status = SQUALL_OK;
  for (int level = sq_tile_level(grid);
       status == SQUALL_OK && level <= (b->store ? sq_root_level : sq_tile_level)(grid); level++) {
    status = build_level(b, &count, job);
    free_coarse_cores(b->below, b->below_count);
    b->below = b->made;
    b->below_count = count;
  }
  free_coarse_cores(b->below, b->below_count);
  return status;
}

static void describe(const worker *all, sq_head *head) {
  const sq_grid *grid = &head->grid;
  const sq_encoding *encoding = &head->encoding;
  squall_tree_info *info = &head->info;
  head->node_count = (int)all->list.count;
  info->min = info->max = NAN;
  const sq_node *root = &all->list.nodes[all->list.count - 1];
  if (root->max < encoding->first_value || all->box[0] > all->box[1])
    return;
  info->min = encoding->offset + encoding->scale * SQ_MAX(root->min, encoding->first_value);
  info->max = encoding->offset + encoding->scale * root->max;
  for (int side = 0; side < 6; side++) {
    int axis = side / 2;
    double at = SQ_CLAMP(all->box[side], grid->inset, grid->size[axis] - grid->inset);
    info->value_bounds[side ^ (grid->voxel[axis] < 0)] =
        grid->origin[axis] + at * grid->voxel[axis];
  }
}

/* Moves what the other workers made to the first. */
static squall_status collect_workers(worker *workers, int count, squall_job *job) {
  worker *all = workers;
  for (const worker *w = workers + 1; w < workers + count; w++) {
    if (!SQ_RESERVE(all->list.nodes, all->list.capacity, all->list.count + w->list.count))
      return SQ_NO_MEMORY(job);
    if (w->list.count > 0)
      memcpy(all->list.nodes + all->list.count, w->list.nodes,
             w->list.count * sizeof *w->list.nodes);
    all->list.count += w->list.count;
    all->brick_count += w->brick_count;
    all->brick_bytes += w->brick_bytes;
    grow_box(w->box, all->box);
  }
  if (all->list.count > SQ_MAX_NODES)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "the tree has more than %d nodes, which is the limit",
                   SQ_MAX_NODES);
  return SQUALL_OK;
}

static squall_status build(building *b, int threads, sq_head *head, const sq_source *sources,
                           squall_job *job) {
  worker *all = b->workers;
  for (int i = 0; i < threads; i++)
    memcpy(b->workers[i].box, no_box, sizeof no_box);
  SQ_TRY(build_levels(b, job));
  if (b->tile_cache)
    SQ_TRY(sq_tile_cache_unstore(b->tile_cache, &b->next, b->store, job));
  if (!b->store)
    return SQUALL_OK;
  SQ_TRY(collect_workers(b->workers, threads, job));
  head->info.brick_count = all->brick_count;
  head->info.brick_bytes = all->brick_bytes;
  if (b->filler->amend)
    SQ_TRY(b->filler->amend(b->filler->context, &all->list, job));
  SQ_TRY(sq_finish_nodes(&head->grid, &head->encoding, all->list.nodes, &all->list.count, job));
  const double given[2] = {head->info.min, head->info.max};
  describe(all, head);
  if (b->filler->amend && !isnan(head->info.min)) {
    head->info.min = given[0];
    head->info.max = given[1];
  }
  return sq_store_finish_tree(b->store, head, all->list.nodes, sources, job);
}

static squall_status begin(sq_store *store, sq_head *head, const sq_tile_cache *tile_cache,
                           squall_job *job) {
  if (!tile_cache || !tile_cache->tree)
    return store ? sq_store_begin_tree(store, head, job) : SQUALL_OK;
  head->id = tile_cache->tree;
  return sq_store_reopen_tree(store, head, job);
}

squall_status sq_update_tree(sq_store *store, sq_head *head, const sq_source *sources,
                             const sq_filler *filler, sq_tile_cache *tile_cache, squall_job *job) {
  int threads = sq_thread_count(job);
  int slack = (int)fmin(head->info.max_error / head->encoding.scale + 1e-9, 32767);
  head->info.max_error = slack * head->encoding.scale;
  building b = {store,
                head,
                filler,
                calloc((size_t)threads, sizeof(worker)),
                .tile_cache = tile_cache,
                .step = 2 * slack + 1};
  squall_status status = b.workers ? begin(store, head, tile_cache, job) : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK)
    status = build(&b, threads, head, sources, job);
  if (status != SQUALL_OK && store)
    sq_store_abandon_tree(store);
  if (tile_cache) {
    sq_tile_cache_reset(tile_cache);
    *tile_cache =
        (sq_tile_cache){b.next.results, b.next.count, b.next.capacity, head->id, head->recipe};
  }
  if (tile_cache && status != SQUALL_OK)
    sq_tile_cache_reset(tile_cache);
  for (int i = 0; b.workers && i < threads; i++) {
    for (int level = 0; level < 3; level++)
      free(b.workers[i].blocks[level]);
    free(b.workers[i].brick);
    free(b.workers[i].list.nodes);
    free(b.workers[i].carried);
    sq_codec_destroy(b.workers[i].codec);
  }
  free(b.workers);
  return status;
}

squall_status sq_build_tree(sq_store *store, sq_head *head, const sq_source *sources,
                            const sq_filler *filler, squall_job *job) {
  return sq_update_tree(store, head, sources, filler, NULL, job);
}
