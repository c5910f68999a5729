/* A .squall store: brick trees, one for each field and time, in one SQLite file or in memory.
 * docs/store.md defines the format. */
#ifndef SQ_STORE_H
#define SQ_STORE_H

#include "grid/node.h"
#include "grid/source.h"

/* A store has version 1 until it gets a hybrid, and 2 until it gets one with rounded points. */
enum { SQ_STORE_VERSION = 3, SQ_MAX_TREES = 1000000, SQ_MAX_SOURCES = 10000 };

/* A store is a counted reference. Any thread may read it, and one tree at a time may be written. */
typedef struct sq_store sq_store;

/* A head is all that a store says of a tree, short of its nodes and sources. */
typedef struct {
  int64_t id;
  int64_t recipe; /* This is a hash of the inputs and options that it was built from. */
  squall_tree_info info;
  sq_grid grid;
  sq_encoding encoding;
  int node_count;
  /* This is its inputs' first warning, with a count of the rest. It may be empty. */
  char warning[512];
  bool damaged; /* The head failed a check. This is not stored. */
} sq_head;

/* Sorts by site, keeps the earliest of each, and returns how many that is. */
int sq_unique_sources(sq_source *sources, size_t count);

/* Whether the file starts as an SQLite database does. */
bool sq_is_database(const char *path);

squall_status sq_store_open(const char *path, sq_store **store, squall_job *job);

/* Opens a store to add to, or starts one, in memory if `path` is NULL. A new one appears at `path`
 * with its first commit. Refuses to write over a file that is no store. Waits for its turn. */
squall_status sq_store_edit(const char *path, sq_store **store, squall_job *job);

/* Starts a store that takes the place of any file at `path` with its first commit. */
squall_status sq_store_replace(const char *path, sq_store **store, squall_job *job);

/* Writers take turns. A writer must have its turn from before it lists the trees that it relies on
 * until it has committed. Taking a turn waits for the writer that has it, and fails if the store
 * was deleted or replaced. A turn with changes that are not committed ends only with the store. */
squall_status sq_store_take_turn(sq_store *store, squall_job *job);
void sq_store_end_turn(sq_store *store);

/* Whether the store's name no longer leads to the file that this writer has open. */
bool sq_store_is_replaced(sq_store *store);
/* Whether another writer has committed since the last call. */
bool sq_store_has_other_writer(sq_store *store);

/* sq_store_hold takes a snapshot of a store that has a writer's log, which lasts until the next
 * call of either function. It returns whether the store has changed, or another file has taken its
 * name, since the first call. */
bool sq_store_hold(sq_store *store);
void sq_store_let_go(sq_store *store);
int sq_store_version(const sq_store *store);

/* Finds the bytes in use, including what is not yet committed. */
squall_status sq_store_size(sq_store *store, int64_t *bytes, squall_job *job);

/* Raises the version, as part of the tree that is being written. */
squall_status sq_store_allow_points(sq_store *store, bool rounded, squall_job *job);

/* Makes all trees that were added since the last commit permanent, at once. */
squall_status sq_store_commit(sq_store *store, squall_job *job);

/* Commits a store from sq_store_replace in the place of `old`, and takes over its turn. */
squall_status sq_store_commit_over(sq_store *store, sq_store *old, squall_job *job);

sq_store *sq_store_retain(sq_store *store);

/* The last release discards what was not committed. */
void sq_store_release(sq_store *store);

/* Returns the name to use in messages. */
const char *sq_store_name(const sq_store *store);

/* Lists the trees in order of time and then field. The caller frees `heads`. */
squall_status sq_store_list(sq_store *store, sq_head **heads, size_t *count, squall_job *job);
/* Does the same, but lists a head that fails its check too, and marks it as damaged. */
squall_status sq_store_list_all(sq_store *store, sq_head **heads, size_t *count, squall_job *job);

/* These give SQUALL_BAD_INPUT for damage: to SQLite's own structures, to the list of trees so that
 * rows are left without one, and to the number and size of one tree's rows. */
squall_status sq_store_check_pages(sq_store *store, squall_job *job);
squall_status sq_store_check_strays(sq_store *store, squall_job *job);
squall_status sq_store_check_totals(sq_store *store, const sq_head *head, squall_job *job);
squall_status sq_store_drop_strays(sq_store *store, squall_job *job);
/* Returns false if a writer has replaced or removed the tree since it was listed. */
bool sq_store_still_has(sq_store *store, const sq_head *head);

/* These fill arrays of the sizes that `head` gives. */
squall_status sq_store_get_nodes(sq_store *store, const sq_head *head, sq_node *nodes,
                                 squall_job *job);
squall_status sq_store_get_sources(sq_store *store, const sq_head *head, sq_source *sources,
                                   squall_job *job);
/* Adds the beam spans to the sources that were just read. It costs as much as reading the nodes. */
squall_status sq_store_get_spans(sq_store *store, const sq_head *head, sq_source *sources,
                                 squall_job *job);

/* `size` starts as the room in `packed`, and ends as 0 if there is no such brick, or if the tree
 * has been changed since `head` was listed. */
squall_status sq_store_get_brick(sq_store *store, const sq_head *head, uint64_t key,
                                 uint8_t *packed, size_t *size, squall_job *job);

/* Sets `head->id`. Bricks follow, from any thread, and then a finish or an abandon. */
squall_status sq_store_begin_tree(sq_store *store, sq_head *head, squall_job *job);
/* Begins a change of the tree `head->id` in place. Its bricks are kept. */
squall_status sq_store_reopen_tree(sq_store *store, const sq_head *head, squall_job *job);
squall_status sq_store_drop_brick(sq_store *store, int64_t tree, uint64_t key, squall_job *job);
/* Writes a brick in the place of any with that key, unless the two are the same. */
squall_status sq_store_put_brick(sq_store *store, int64_t tree, uint64_t key, const void *packed,
                                 size_t size, squall_job *job);
squall_status sq_store_finish_tree(sq_store *store, const sq_head *head, const sq_node *nodes,
                                   const sq_source *sources, squall_job *job);
void sq_store_abandon_tree(sq_store *store);
squall_status sq_store_drop_tree(sq_store *store, const sq_head *head, squall_job *job);
/* Leaves a writer idle but open. It discards what was not committed, empties the log as far as the
 * readers allow, and ends the turn. */
void sq_store_rest(sq_store *store);

#endif
