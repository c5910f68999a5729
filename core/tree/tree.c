/* Opens a tree of a store, and reads its bricks. */
#include "tree/tree.h"

#include "base/cpu.h"
#include "squall/time.h"
#include "store/points.h"
#include "tree/detail.h"
#include "tree/two_field.h"
#include "tree/verify.h"

#include <stdlib.h>

static void destroy(squall_tree *tree) {
  if (!tree->whole) {
    sq_store_release(tree->store);
    sq_free_points(tree);
    free(tree->links);
    free(tree->sources);
  }
  squall_tree_release(tree->whole);
  squall_tree_release(tree->parts[0]);
  squall_tree_release(tree->parts[1]);
  free(tree->from);
  free(tree->nodes);
  free(tree);
}

static squall_status load(squall_tree *tree, squall_job *job) {
  const sq_head *head = &tree->head;
  size_t count = (size_t)head->node_count;
  tree->nodes = malloc(count * sizeof *tree->nodes);
  tree->sources = malloc(((size_t)head->info.source_count + 1) * sizeof *tree->sources);
  if (!tree->nodes || !tree->sources)
    return SQ_NO_MEMORY(job);
  SQ_TRY(sq_store_get_nodes(tree->store, head, tree->nodes, job));
  SQ_TRY(sq_store_get_sources(tree->store, head, tree->sources, job));
  tree->links = malloc(count * sizeof *tree->links);
  if (!tree->links)
    return SQ_NO_MEMORY(job);
  if (!sq_link_nodes(&head->grid, tree->nodes, count, tree->links))
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the store is damaged: its nodes form no tree",
                   sq_store_name(tree->store));
  return sq_load_points(tree, job);
}

squall_status sq_tree_open(sq_store *store, const sq_head *head, squall_tree **tree,
                           squall_job *job) {
  *tree = NULL;
  squall_tree *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  made->references = 1;
  made->store = sq_store_retain(store);
  made->head = *head;
  squall_status status = load(made, job);
  if (status == SQUALL_OK)
    *tree = made;
  else
    destroy(made);
  return status;
}

static squall_status copy(sq_store *store, const sq_head *head, const squall_tree *tree,
                          uint8_t *packed, squall_job *job) {
  if (tree->points)
    SQ_TRY(sq_store_allow_points(store, job));
  for (const sq_node *node = tree->nodes; node < tree->nodes + head->node_count; node++) {
    size_t size = SQ_MAX_POINT_BYTES;
    SQ_TRY(sq_store_get_brick(tree->store, &tree->head, node->key, packed, &size, job));
    if (size > 0)
      SQ_TRY(sq_store_put_brick(store, head->id, node->key, packed, size, job));
    else if ((node->flags & (SQ_HAS_BRICK | SQ_MADE)) == SQ_HAS_BRICK)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the store is damaged: a brick is missing",
                     sq_store_name(tree->store));
  }
  return sq_store_finish_tree(store, head, tree->nodes, tree->sources, job);
}

squall_status sq_copy_tree(sq_store *store, sq_head *head, const squall_tree *tree,
                           squall_job *job) {
  SQ_TRY(sq_verify_tree(tree, job));
  SQ_TRY(sq_store_begin_tree(store, head, job));
  uint8_t *packed = malloc(SQ_MAX_POINT_BYTES);
  squall_status status = packed ? copy(store, head, tree, packed, job) : SQ_NO_MEMORY(job);
  free(packed);
  if (status != SQUALL_OK)
    sq_store_abandon_tree(store);
  return status;
}

squall_tree *squall_tree_retain(squall_tree *tree) {
  tree->references++;
  return tree;
}

void squall_tree_release(squall_tree *tree) {
  if (tree && --tree->references == 0)
    destroy(tree);
}

squall_tree_info squall_tree_describe(const squall_tree *tree) {
  return tree->head.info;
}

const squall_source *squall_tree_sources(const squall_tree *tree) {
  return tree->sources;
}

squall_status sq_unpack_stored(sq_codec *codec, const squall_tree *tree, int32_t node,
                               uint16_t *codes, squall_job *job) {
  const uint64_t key = tree->nodes[node].key;
  size_t size = SQ_MAX_PACKED_BYTES;
  SQ_TRY(sq_store_get_brick(tree->store, &tree->head, key, sq_codec_buffer(codec), &size, job));
  if (size > 0 && sq_brick_unpack(codec, size, tree->head.encoding.bits, key, codes))
    return SQUALL_OK;
  return SQ_FAIL(job, SQUALL_BAD_INPUT,
                 size > 0 ? "%s: the store is damaged: a brick of %s at %s fails its check"
                          : "%s: the store is damaged: a brick is missing from %s at %s, or that "
                            "has been rebuilt since the opening",
                 sq_store_name(tree->store), tree->head.info.field,
                 squall_time_format(tree->head.info.time_ms).text);
}

static squall_status read_stored(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                                 squall_job *job) {
  const sq_node n = tree->nodes[node];
  if (n.flags & SQ_HAS_BRICK)
    return sq_unpack_stored(reader->codec, tree, node, reader->codes, job);
  for (int i = 0; i < SQ_BRICK_VOXELS; i++)
    reader->codes[i] = n.constant;
  return SQUALL_OK;
}

squall_status sq_read_brick(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                            squall_job *job) {
  if (!reader->codec)
    reader->codec = sq_codec_create();
  if (!reader->codes)
    reader->codes = sq_allocate_large(SQ_BRICK_VOXELS * sizeof *reader->codes);
  if (!reader->codec || !reader->codes)
    return SQ_NO_MEMORY(job);
  if (tree->from)
    return sq_read_two_field(reader, tree, node, job);
  int32_t stored = node;
  while (tree->nodes[stored].flags & SQ_MADE)
    stored = tree->links[stored].parent;
  SQ_TRY(read_stored(reader, tree->whole ? tree->whole : tree, stored, job));
  return stored != node || (tree->points && tree->detail.points_alone)
             ? sq_add_detail(reader, tree, stored, node, job)
             : SQUALL_OK;
}

void sq_brick_reader_free(sq_brick_reader *reader) {
  sq_codec_destroy(reader->codec);
  free(reader->codes);
  free(reader->splats);
  *reader = (sq_brick_reader){0};
}
