/* What all kinds of tree have in common: the count of references, and the reader of bricks. */
#include "tree/tree.h"

#include "base/cpu.h"

#include <stdlib.h>

squall_tree *sq_tree_create(const sq_tree_kind *kind, const sq_head *head) {
  squall_tree *tree = calloc(1, sizeof *tree);
  if (tree) {
    tree->references = 1;
    tree->kind = kind;
    tree->head = *head;
  }
  return tree;
}

squall_tree *squall_tree_retain(squall_tree *tree) {
  tree->references++;
  return tree;
}

void squall_tree_release(squall_tree *tree) {
  if (!tree || --tree->references > 0)
    return;
  tree->kind->free(tree);
  free(tree);
}

void sq_release_trees(squall_tree *trees[SQ_FIELD_SLOTS]) {
  for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
    squall_tree_release(trees[field]);
    trees[field] = NULL;
  }
}

squall_tree_info squall_tree_describe(const squall_tree *tree) {
  return tree->head.info;
}

const squall_source *squall_tree_sources(const squall_tree *tree) {
  return tree->public_sources;
}

squall_status sq_read_brick(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                            squall_job *job) {
  if (!reader->codec)
    reader->codec = sq_codec_create();
  if (!reader->codes)
    reader->codes = sq_allocate_large(SQ_BRICK_VOXELS * sizeof *reader->codes);
  if (!reader->codec || !reader->codes)
    return SQ_NO_MEMORY(job);
  return tree->kind->read_brick(reader, tree, node, job);
}

void sq_brick_reader_free(sq_brick_reader *reader) {
  sq_codec_destroy(reader->codec);
  free(reader->codes);
  free(reader->scratch);
  *reader = (sq_brick_reader){0};
}
