/* Finds the peaks under a node, and the one value that sums up a tree's strength. */
#include "tree/peaks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Raises the voxels of a brick to those of the child in `octant`. */
SQ_VECTORISED static void raise_to_child(const sq_grid *grid, int level, int octant,
                                         const uint16_t *restrict child, uint16_t *restrict codes) {
  int halves[3], first[3];
  for (int axis = 0; axis < 3; axis++) {
    halves[axis] = sq_splits(grid, level, axis);
    first[axis] = 1 + (octant >> axis & 1) * SQ_CORE / 2;
  }
  for (int y = 0; y < SQ_CORE; y++)
    for (int x = 0; x < SQ_CORE; x++) {
      const uint16_t *from = child + SQ_VOXEL(x + 1, y + 1, 1);
      uint16_t *to =
          codes + SQ_VOXEL(first[0] + (x >> halves[0]), first[1] + (y >> halves[1]), first[2]);
      for (size_t z = 0; halves[2] && z < SQ_CORE / 2; z++)
        to[z] = SQ_MAX(to[z], SQ_MAX(from[2 * z], from[2 * z + 1]));
      for (size_t z = 0; !halves[2] && z < SQ_CORE; z++)
        to[z] = SQ_MAX(to[z], from[z]);
    }
}

squall_status sq_read_peaks(sq_brick_reader *reader, const squall_tree *tree, int32_t node,
                            int least, squall_job *job) {
  SQ_TRY(sq_read_brick(reader, tree, node, job));
  if (tree->nodes[node].flags & SQ_LEAF)
    return SQUALL_OK;
  const size_t bytes = SQ_BRICK_VOXELS * sizeof *reader->codes;
  uint16_t *codes = malloc(bytes);
  if (!codes)
    return SQ_NO_MEMORY(job);
  memcpy(codes, reader->codes, bytes);
  squall_status status = SQUALL_OK;
  for (int octant = 0; status == SQUALL_OK && octant < 8; octant++) {
    const int32_t child = tree->links[node].children[octant];
    if (child == SQ_NO_NODE || tree->nodes[child].max < least)
      continue;
    status = sq_read_peaks(reader, tree, child, least, job);
    if (status == SQUALL_OK)
      raise_to_child(&tree->head.grid, sq_address_of(tree->nodes[node].key).level, octant,
                     reader->codes, codes);
  }
  memcpy(reader->codes, codes, bytes);
  free(codes);
  return status;
}

/* The peak is the value of the PEAK_VOXELS-th highest voxel of PEAK_LEVEL, where a radar's voxel is
 * about a cubic kilometre. It is looked for in the PEAK_NODES nodes with the highest maxima. */
enum { PEAK_LEVEL = 2, PEAK_VOXELS = 60, PEAK_NODES = 48 };

/* Fills `best`, which starts as all SQ_NO_NODE, from the highest maximum down. */
static void find_strongest(const squall_tree *tree, int32_t best[PEAK_NODES]) {
  const int level = SQ_MIN(PEAK_LEVEL, sq_root_level(&tree->head.grid));
  for (int32_t i = 0; i < tree->head.node_count; i++) {
    int32_t own = sq_address_of(tree->nodes[i].key).level == level ? i : SQ_NO_NODE;
    for (int k = 0; own != SQ_NO_NODE && k < PEAK_NODES; k++)
      if (best[k] == SQ_NO_NODE || tree->nodes[own].max > tree->nodes[best[k]].max) {
        const int32_t lesser = best[k];
        best[k] = own;
        own = lesser;
      }
  }
}

squall_status squall_tree_peak(const squall_tree *tree, double *value, squall_job *job) {
  *value = NAN;
  int32_t best[PEAK_NODES];
  memset(best, 0xFF, sizeof best);
  find_strongest(tree, best);
  uint32_t *counts = calloc(UINT16_MAX + 1, sizeof *counts);
  if (!counts)
    return SQ_NO_MEMORY(job);
  sq_brick_reader reader = {0};
  squall_status status = SQUALL_OK;
  const sq_encoding *e = &tree->head.encoding;
  for (int k = 0; status == SQUALL_OK && k < PEAK_NODES && best[k] != SQ_NO_NODE; k++) {
    status = sq_read_brick(&reader, tree, best[k], job);
    for (int i = 0; status == SQUALL_OK && i < SQ_BRICK_VOXELS; i++)
      if (reader.codes[i] >= e->first_value)
        counts[reader.codes[i]]++;
  }
  for (int code = UINT16_MAX, above = 0; code >= e->first_value && above < PEAK_VOXELS; code--) {
    *value = counts[code] > 0 ? e->offset + e->scale * code : *value;
    above += (int)counts[code];
  }
  sq_brick_reader_free(&reader);
  free(counts);
  return status;
}
