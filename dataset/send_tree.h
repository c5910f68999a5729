/* Sends a finished tree to rank 0, and writes it there. */
#ifndef SQ_SEND_TREE_H
#define SQ_SEND_TREE_H

#include "squall/dataset.h"
#include "store/store.h"

/* A head whose id is 0 stands for no tree, at both ends. */
squall_status sq_send_tree(const squall_team *team, sq_store *store, const sq_head *head,
                           squall_job *job);
squall_status sq_receive_tree(const squall_team *team, int from, sq_store *store, sq_head *head,
                              squall_job *job);

#endif
