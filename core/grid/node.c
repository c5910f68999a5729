/* Links and prunes the nodes of a tree. */
#include "grid/node.h"

#include <stdlib.h>
#include <string.h>

static int compare_keys(const void *a, const void *b) {
  return SQ_ORDER(((const sq_node *)a)->key, ((const sq_node *)b)->key);
}

bool sq_link_nodes(const sq_grid *grid, const sq_node *nodes, size_t count, sq_links *links) {
  int root_level = sq_root_level(grid);
  memset(links, 0xFF, count * sizeof *links);
  if (count == 0 || nodes[count - 1].key != sq_key((sq_address){.level = root_level}))
    return false;
  for (size_t i = 0; i + 1 < count; i++) {
    sq_address address = sq_address_of(nodes[i].key), again;
    if (nodes[i].key >= nodes[i + 1].key || address.level >= root_level)
      return false;
    int octant;
    sq_address above = sq_parent(grid, address, &octant);
    const sq_node *parent = bsearch(&(sq_node){.key = sq_key(above)}, nodes + i, count - i,
                                    sizeof *nodes, compare_keys);
    if (!parent || !sq_child(grid, above, octant, &again))
      return false;
    links[i].parent = (int32_t)(parent - nodes);
    links[links[i].parent].children[octant] = (int32_t)i;
  }
  return true;
}

static bool is_constant_leaf(const sq_node *node) {
  return node->flags == SQ_LEAF;
}

/* Returns whether the node is one constant down to the finest level. */
static bool is_uniform(const sq_grid *grid, const sq_encoding *encoding, const sq_node *nodes,
                       const sq_node *node, const sq_links *links) {
  bool uniform = !(node->flags & SQ_HAS_BRICK);
  for (int octant = 0; uniform && octant < 8; octant++) {
    sq_address unused;
    int32_t child = links->children[octant];
    if (child != SQ_NO_NODE)
      uniform = is_constant_leaf(&nodes[child]) && nodes[child].constant == node->constant;
    else if (sq_child(grid, sq_address_of(node->key), octant, &unused))
      uniform = node->constant < encoding->first_value;
  }
  return uniform;
}

squall_status sq_finish_nodes(const sq_grid *grid, const sq_encoding *encoding, sq_node *nodes,
                              size_t *count, squall_job *job) {
  qsort(nodes, *count, sizeof *nodes, compare_keys);
  sq_links *links = malloc(*count * sizeof *links);
  if (!links)
    return SQ_NO_MEMORY(job);
  sq_link_nodes(grid, nodes, *count, links);
  for (size_t i = 0; i < *count; i++) {
    if (is_uniform(grid, encoding, nodes, &nodes[i], &links[i]))
      nodes[i].flags |= SQ_LEAF;
    if (links[i].parent == SQ_NO_NODE)
      continue;
    sq_node *parent = &nodes[links[i].parent];
    parent->flags &= (uint16_t)~SQ_LEAF;
    parent->min = SQ_MIN(parent->min, nodes[i].min);
    parent->max = SQ_MAX(parent->max, nodes[i].max);
  }
  size_t kept = 0;
  for (size_t i = 0; i < *count; i++) { /* A parent comes later, so it has not been moved yet. */
    bool implied =
        links[i].parent != SQ_NO_NODE && is_constant_leaf(&nodes[i]) &&
        (nodes[i].constant < encoding->first_value || is_constant_leaf(&nodes[links[i].parent]));
    if (!implied)
      nodes[kept++] = nodes[i];
  }
  *count = kept;
  free(links);
  return SQUALL_OK;
}
