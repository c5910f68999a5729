/* The inside of a squall_store, which is the public handle on a store and the list of its trees. */
#ifndef SQ_HANDLE_H
#define SQ_HANDLE_H

#include "squall/store.h"
#include "store/store.h"

struct squall_store {
  sq_store *store;
  sq_head *heads;
  size_t count;
  bool adds;     /* It was opened with SQUALL_STORE_ADD. */
  bool has_turn; /* It has added a tree since its last commit, so other writers wait. */
};

/* Reads `heads` and `count` again. */
squall_status sq_list_trees(squall_store *store, squall_job *job);

#endif
