/* What each tile of a tree came to, so that it need not be built again: by the next update of a
 * live store, or by the rank that puts a tree together from those of others. */
#ifndef SQ_LEDGER_H
#define SQ_LEDGER_H

#include "store/store.h"
#include "tree/block.h"

/* One allocation without pointers, so it can be sent. After it come the nodes, the bricks if it
 * carries them (each after its key and size, in 8 bytes each), and its packed share. */
typedef struct {
  uint64_t size; /* in all; a multiple of 8 */
  uint64_t key;
  uint64_t stamp; /* of what the tile was made from */
  uint64_t node_count, carried_bytes, share_bytes;
  int64_t brick_count, brick_bytes;
  double box[6];
} sq_harvest;

/* Starts zeroed. */
typedef struct {
  sq_harvest **harvests; /* in order of key */
  size_t count, capacity;
  int64_t tree, recipe; /* that has the bricks in the store, or 0 if they are carried */
} sq_ledger;

/* Room for one more harvest, or NULL. The caller fills it, and sorts after the last. */
sq_harvest *sq_ledger_add(sq_ledger *ledger, size_t size);
void sq_ledger_sort(sq_ledger *ledger);
/* Leaves it empty. */
void sq_ledger_clear(sq_ledger *ledger);

/* `share` has no codes if it is all unknown. Returns NULL if out of memory. */
sq_harvest *sq_harvest_create(sq_harvest facts, const sq_node *nodes, const uint8_t *carried,
                              const sq_block *share);
static inline const sq_node *sq_harvest_nodes(const sq_harvest *harvest) {
  return (const sq_node *)(harvest + 1);
}
/* Allocates the codes of `share`, whose size is set. */
bool sq_harvest_share(const sq_harvest *harvest, sq_block *share);
/* Writes the bricks that it carries, or takes those out that `next` has no brick in the place of.
 */
squall_status sq_harvest_deliver(const sq_harvest *harvest, sq_store *store, int64_t tree,
                                 squall_job *job);
squall_status sq_harvest_withdraw(const sq_harvest *harvest, const sq_harvest *next,
                                  sq_store *store, int64_t tree, squall_job *job);

#endif
