/* Reads the nodes and the bricks of a tree from its store. */
#include "tree/stored.h"

#include "squall/time.h"

#include <stdlib.h>

squall_status sq_load_nodes(squall_tree *tree, sq_store *store, squall_job *job) {
  const sq_head *head = &tree->head;
  size_t count = (size_t)head->node_count;
  tree->store = sq_store_retain(store);
  tree->nodes = malloc(count * sizeof *tree->nodes);
  tree->sources = calloc((size_t)head->info.source_count + 1, sizeof *tree->sources);
  tree->public_sources = calloc((size_t)head->info.source_count + 1, sizeof *tree->public_sources);
  if (!tree->nodes || !tree->sources || !tree->public_sources)
    return SQ_NO_MEMORY(job);
  SQ_TRY(sq_store_get_nodes(store, head, tree->nodes, job));
  SQ_TRY(sq_store_get_sources(store, head, tree->sources, job));
  SQ_TRY(sq_store_get_spans(store, head, tree->sources, job));
  for (int i = 0; i < head->info.source_count; i++)
    tree->public_sources[i] =
        (squall_source){tree->sources[i].site, tree->sources[i].time_ms, tree->sources[i].vcp};
  tree->links = malloc(count * sizeof *tree->links);
  if (!tree->links)
    return SQ_NO_MEMORY(job);
  if (!sq_link_nodes(&head->grid, tree->nodes, count, tree->links))
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the store is damaged: its nodes form no tree",
                   sq_store_name(store));
  return SQUALL_OK;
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

static squall_status read_brick(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                                squall_job *job) {
  const sq_node n = tree->nodes[node];
  if (n.flags & SQ_HAS_BRICK)
    return sq_unpack_stored(reader->codec, tree, node, reader->codes, job);
  for (int i = 0; i < SQ_BRICK_VOXELS; i++)
    reader->codes[i] = n.constant;
  return SQUALL_OK;
}

static void free_stored(squall_tree *tree) {
  sq_store_release(tree->store);
  free(tree->nodes);
  free(tree->links);
  free(tree->sources);
  free(tree->public_sources);
}

const sq_tree_kind sq_stored_kind = {read_brick, free_stored};
