/* The head goes first, then the nodes and sources, and then each packed brick after its size. */
#include "dataset/send_tree.h"

#include "store/codec.h"

#include <stdlib.h>

typedef struct {
  sq_node *nodes;
  sq_source *sources;
  uint8_t *brick;
  size_t node_bytes, source_bytes;
} message;

static bool allocate_message(message *p, const sq_head *head) {
  p->node_bytes = (size_t)head->node_count * sizeof *p->nodes;
  p->source_bytes = (size_t)head->info.source_count * sizeof *p->sources;
  p->nodes = malloc(p->node_bytes);
  p->sources = calloc(1, p->source_bytes);
  p->brick = malloc(SQ_MAX_PACKED_BYTES);
  return p->nodes && p->sources && p->brick;
}

static void free_message(message *p) {
  free(p->nodes);
  free(p->sources);
  free(p->brick);
}

static squall_status send_parts(const squall_team *team, sq_store *store, const sq_head *head,
                                const message *p, squall_job *job) {
  SQ_TRY(sq_store_get_nodes(store, head, p->nodes, job));
  SQ_TRY(sq_store_get_sources(store, head, p->sources, job));
  SQ_TRY(sq_store_get_spans(store, head, p->sources, job));
  team->send(team->user, p->nodes, p->node_bytes);
  team->send(team->user, p->sources, p->source_bytes);
  for (const sq_node *node = p->nodes; node < p->nodes + head->node_count; node++) {
    if (!(node->flags & SQ_HAS_BRICK))
      continue;
    size_t size = SQ_MAX_PACKED_BYTES;
    SQ_TRY(sq_store_get_brick(store, head, node->key, p->brick, &size, job));
    team->send(team->user, &size, sizeof size);
    team->send(team->user, p->brick, size);
  }
  return SQUALL_OK;
}

squall_status sq_send_tree(const squall_team *team, sq_store *store, const sq_head *head,
                           squall_job *job) {
  team->send(team->user, head, sizeof *head);
  if (head->id == 0)
    return SQUALL_OK;
  message p;
  squall_status status =
      allocate_message(&p, head) ? send_parts(team, store, head, &p, job) : SQ_NO_MEMORY(job);
  free_message(&p);
  return status;
}

static squall_status receive_parts(const squall_team *team, int from, sq_store *store,
                                   sq_head *head, const message *p, squall_job *job) {
  team->receive(team->user, from, p->nodes, p->node_bytes);
  team->receive(team->user, from, p->sources, p->source_bytes);
  SQ_TRY(sq_store_begin_tree(store, head, job));
  for (const sq_node *node = p->nodes; node < p->nodes + head->node_count; node++) {
    if (!(node->flags & SQ_HAS_BRICK))
      continue;
    size_t size;
    team->receive(team->user, from, &size, sizeof size);
    team->receive(team->user, from, p->brick, size);
    SQ_TRY(sq_store_put_brick(store, head->id, node->key, p->brick, size, job));
  }
  return sq_store_finish_tree(store, head, p->nodes, p->sources, job);
}

squall_status sq_receive_tree(const squall_team *team, int from, sq_store *store, sq_head *head,
                              squall_job *job) {
  team->receive(team->user, from, head, sizeof *head);
  if (head->id == 0)
    return SQUALL_OK;
  message p;
  squall_status status = allocate_message(&p, head)
                             ? receive_parts(team, from, store, head, &p, job)
                             : SQ_NO_MEMORY(job);
  free_message(&p);
  if (status != SQUALL_OK)
    sq_store_abandon_tree(store);
  return status;
}
