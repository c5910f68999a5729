/* The tables of a store, and how trees go in and out of them. */
#include "store/tables.h"

#include "geo/geodesy.h"
#include "store/log.h"
#include "store/rows.h"
#include "store/spans.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

#define HEAD(name, type, member) SQ_COLUMN(name, type, sq_head, member)
#define HEAD_XYZ(name, type, member)                                                               \
  HEAD(name "_x", type, member[0]), HEAD(name "_y", type, member[1]),                              \
      HEAD(name "_z", type, member[2])
static const sq_column_spec head_columns[] = {HEAD("field", SQ_TEXT, info.field),
                                              HEAD("time_ms", SQ_INT64, info.time_ms),
                                              HEAD("recipe", SQ_INT64, recipe),
                                              HEAD("simulated", SQ_BOOL, info.simulated),
                                              HEAD("latitude", SQ_REAL, info.map.latitude_deg),
                                              HEAD("longitude", SQ_REAL, info.map.longitude_deg),
                                              HEAD("west", SQ_REAL, info.value_bounds[0]),
                                              HEAD("east", SQ_REAL, info.value_bounds[1]),
                                              HEAD("south", SQ_REAL, info.value_bounds[2]),
                                              HEAD("north", SQ_REAL, info.value_bounds[3]),
                                              HEAD("bottom", SQ_REAL, info.value_bounds[4]),
                                              HEAD("top", SQ_REAL, info.value_bounds[5]),
                                              HEAD("min_value", SQ_REAL, info.min),
                                              HEAD("max_value", SQ_REAL, info.max),
                                              HEAD("max_error", SQ_REAL, info.max_error),
                                              HEAD("brick_count", SQ_INT64, info.brick_count),
                                              HEAD("brick_bytes", SQ_INT64, info.brick_bytes),
                                              HEAD_XYZ("size", SQ_INT, grid.size),
                                              HEAD_XYZ("halvings", SQ_INT64, grid.halvings),
                                              HEAD_XYZ("origin", SQ_REAL, grid.origin),
                                              HEAD_XYZ("voxel", SQ_REAL, grid.voxel),
                                              HEAD("inset", SQ_REAL, grid.inset),
                                              HEAD("bits", SQ_INT, encoding.bits),
                                              HEAD("first_value", SQ_INT, encoding.first_value),
                                              HEAD("first_blended", SQ_INT, encoding.first_blended),
                                              HEAD("code_scale", SQ_REAL, encoding.scale),
                                              HEAD("code_offset", SQ_REAL, encoding.offset),
                                              HEAD("node_count", SQ_INT, node_count),
                                              HEAD("source_count", SQ_INT, info.source_count),
                                              HEAD("warning", SQ_TEXT, warning)};
static const sq_table head_table = {"trees", head_columns, SQ_COUNT(head_columns),
                                    "PRIMARY KEY(tree), UNIQUE(time_ms, field)"};

#define SOURCE(name, type, member) SQ_COLUMN(name, type, sq_source, member)
static const sq_column_spec source_columns[] = {SOURCE("site", SQ_TEXT, site.id),
                                                SOURCE("latitude", SQ_REAL, site.latitude_deg),
                                                SOURCE("longitude", SQ_REAL, site.longitude_deg),
                                                SOURCE("height_m", SQ_REAL, site.height_m),
                                                SOURCE("time_ms", SQ_INT64, time_ms),
                                                SOURCE("vcp", SQ_INT, vcp)};
static const sq_table source_table = {"sources", source_columns, SQ_COUNT(source_columns),
                                      "PRIMARY KEY(tree, site)"};

squall_status sq_store_create_tables(sq_store *store, squall_job *job) {
  SQ_TRY(sq_table_create(store, &head_table, job));
  SQ_TRY(sq_table_create(store, &source_table, job));
  /* Ids are never used again, so a reader of a replaced tree cannot get the new one's bricks. */
  return sq_store_run(store,
                      "CREATE TABLE nodes(tree INTEGER PRIMARY KEY AUTOINCREMENT, data BLOB);"
                      "CREATE TABLE bricks(tree INTEGER NOT NULL, node INTEGER NOT NULL,"
                      " data BLOB, PRIMARY KEY(tree, node))",
                      job);
}

static bool is_place(double latitude_deg, double longitude_deg) {
  return fabs(latitude_deg) <= SQ_MAX_LATITUDE_DEG && fabs(longitude_deg) <= 180;
}

static bool is_time(int64_t time_ms) {
  return time_ms >= 0 && time_ms < (int64_t)1 << 46;
}

static bool is_sound(const sq_head *head) {
  const sq_encoding *e = &head->encoding;
  bool sound = sq_grid_is_valid(&head->grid) && (e->bits == 8 || e->bits == 16) &&
               (e->first_value == 0 || e->first_value == SQ_FIRST_ECHO) &&
               e->first_blended <= e->first_value && e->first_blended >= e->first_value / 2 &&
               e->scale > 0 && e->scale < INFINITY && isfinite(e->offset) &&
               head->node_count >= 1 && head->node_count <= SQ_MAX_NODES &&
               head->info.source_count >= 0 && head->info.source_count <= SQ_MAX_SOURCES &&
               is_time(head->info.time_ms) &&
               is_place(head->info.map.latitude_deg, head->info.map.longitude_deg);
  for (int side = 0; side < 6; side++)
    sound &= isfinite(head->info.value_bounds[side]);
  return sound;
}

static squall_status list(sq_store *store, bool tolerant, sq_head **heads, size_t *count,
                          squall_job *job) {
  sqlite3_stmt *rows;
  SQ_TRY(sq_table_select(store, &head_table, "ORDER BY time_ms, field", &rows, job));
  squall_status status = SQUALL_OK;
  size_t capacity = 0;
  for (int step; status == SQUALL_OK && (step = sqlite3_step(rows)) != SQLITE_DONE;) {
    sq_head head = {.id = sqlite3_column_int64(rows, 0)};
    head.damaged = step != SQLITE_ROW || !sq_table_read(&head_table, rows, &head) ||
                   !is_sound(&head) ||
                   (*count > 0 && head.info.time_ms < (*heads)[*count - 1].info.time_ms);
    if (step != SQLITE_ROW)
      status = sq_store_fail(store, job);
    else if (*count == SQ_MAX_TREES)
      status = SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: it holds more than %d trees, which is the limit",
                       store->name, SQ_MAX_TREES);
    else if (head.damaged && !tolerant)
      status = sq_store_damaged(store, "the description of a tree fails its check", job);
    else if (SQ_RESERVE(*heads, capacity, *count + 1))
      (*heads)[(*count)++] = head;
    else
      status = SQ_NO_MEMORY(job);
  }
  sqlite3_finalize(rows);
  if (status != SQUALL_OK) {
    free(*heads);
    *heads = NULL;
    *count = 0;
  }
  return status;
}

squall_status sq_store_list(sq_store *store, sq_head **heads, size_t *count, squall_job *job) {
  *heads = NULL;
  *count = 0;
  RETURN_LOCKED(store, list(store, false, heads, count, job));
}

squall_status sq_store_list_all(sq_store *store, sq_head **heads, size_t *count, squall_job *job) {
  *heads = NULL;
  *count = 0;
  RETURN_LOCKED(store, list(store, true, heads, count, job));
}

/* A tree that is changed in place keeps its id, and gets another recipe. */
#define UNCHANGED " AND NOT EXISTS (SELECT 1 FROM trees WHERE tree = ?1 AND recipe != ?2)"

static squall_status get_nodes(sq_store *store, const sq_head *head, sq_node *nodes,
                               squall_job *job) {
  sqlite3_stmt *row;
  SQ_TRY(sq_store_prepare(store, "SELECT data FROM nodes WHERE tree = ?1" UNCHANGED, &row, job));
  sqlite3_bind_int64(row, 1, head->id);
  sqlite3_bind_int64(row, 2, head->recipe);
  int step = sqlite3_step(row);
  squall_status status = SQUALL_OK;
  size_t size = (size_t)head->node_count * sizeof *nodes;
  const void *packed = sqlite3_column_blob(row, 0);
  if (step != SQLITE_ROW && step != SQLITE_DONE)
    status = sq_store_fail(store, job);
  else if (!packed)
    status = sq_store_damaged(store, "a tree has no nodes, or has been replaced", job);
  else if (ZSTD_decompress(nodes, size, packed, (size_t)sqlite3_column_bytes(row, 0)) != size)
    status = sq_store_damaged(store, "the nodes of a tree fail their check", job);
  sqlite3_finalize(row);
  return status;
}

squall_status sq_store_get_nodes(sq_store *store, const sq_head *head, sq_node *nodes,
                                 squall_job *job) {
  RETURN_LOCKED(store, get_nodes(store, head, nodes, job));
}

static int by_site(const void *left, const void *right) {
  const sq_source *a = left, *b = right;
  const int order = strcmp(a->site.id, b->site.id);
  return order ? order : SQ_ORDER(a->time_ms, b->time_ms);
}

int sq_unique_sources(sq_source *sources, size_t count) {
  int kept = 0;
  qsort(sources, count, sizeof *sources, by_site);
  for (size_t i = 0; i < count; i++)
    if (kept == 0 || strcmp(sources[i].site.id, sources[kept - 1].site.id) != 0)
      sources[kept++] = sources[i];
  return kept;
}

/* A tree whose row of nodes is gone keeps spans of zero. Reading its nodes reports that. */
static squall_status get_spans(sq_store *store, const sq_head *head, sq_source *sources,
                               squall_job *job) {
  sqlite3_stmt *row;
  SQ_TRY(sq_store_prepare(store, "SELECT data FROM nodes WHERE tree = ?", &row, job));
  sqlite3_bind_int64(row, 1, head->id);
  const uint8_t *data = sqlite3_step(row) == SQLITE_ROW ? sqlite3_column_blob(row, 0) : NULL;
  const bool sound = !data || sq_spans_unpack(data, (size_t)sqlite3_column_bytes(row, 0), sources,
                                              head->info.source_count);
  sqlite3_finalize(row);
  return sound ? SQUALL_OK : sq_store_damaged(store, "the nodes of a tree fail their check", job);
}

static squall_status get_sources(sq_store *store, const sq_head *head, sq_source *sources,
                                 squall_job *job) {
  sqlite3_stmt *rows;
  SQ_TRY(sq_table_select(store, &source_table, "WHERE tree = ? ORDER BY site", &rows, job));
  sqlite3_bind_int64(rows, 1, head->id);
  squall_status status = SQUALL_OK;
  for (sq_source *s = sources; status == SQUALL_OK && s < sources + head->info.source_count; s++) {
    int step = sqlite3_step(rows);
    memset(s, 0, sizeof *s);
    if (step != SQLITE_ROW && step != SQLITE_DONE)
      status = sq_store_fail(store, job);
    else if (step == SQLITE_DONE || !sq_table_read(&source_table, rows, s) ||
             !is_place(s->site.latitude_deg, s->site.longitude_deg) || !is_time(s->time_ms))
      status = sq_store_damaged(store, "the list of a tree's radars fails its check", job);
  }
  sqlite3_finalize(rows);
  return status;
}

squall_status sq_store_get_sources(sq_store *store, const sq_head *head, sq_source *sources,
                                   squall_job *job) {
  RETURN_LOCKED(store, get_sources(store, head, sources, job));
}

squall_status sq_store_get_spans(sq_store *store, const sq_head *head, sq_source *sources,
                                 squall_job *job) {
  RETURN_LOCKED(store, get_spans(store, head, sources, job));
}

static squall_status get_brick(sq_store *store, const sq_head *head, uint64_t key, uint8_t *packed,
                               size_t *size, squall_job *job) {
  if (!store->get_brick)
    SQ_TRY(sq_store_prepare(store,
                            "SELECT data FROM bricks WHERE tree = ?1 AND node = ?3" UNCHANGED,
                            &store->get_brick, job));
  sq_writer_lock_renew(&store->turn);
  sqlite3_stmt *row = store->get_brick;
  sqlite3_bind_int64(row, 1, head->id);
  sqlite3_bind_int64(row, 2, head->recipe);
  sqlite3_bind_int64(row, 3, (int64_t)key);
  int step = sqlite3_step(row);
  squall_status status =
      step == SQLITE_ROW || step == SQLITE_DONE ? SQUALL_OK : sq_store_fail(store, job);
  const void *blob = sqlite3_column_blob(row, 0);
  *size = blob ? SQ_MIN((size_t)sqlite3_column_bytes(row, 0), *size) : 0;
  if (blob)
    memcpy(packed, blob, *size);
  sqlite3_reset(row);
  return status;
}

squall_status sq_store_get_brick(sq_store *store, const sq_head *head, uint64_t key,
                                 uint8_t *packed, size_t *size, squall_job *job) {
  /* Another reader holds the lock for some microseconds, which is less than it takes to sleep and
   * be woken. */
  enum { TRIES = 4000 };
  int tries = 0;
  while (tries < TRIES && pthread_mutex_trylock(&store->lock) != 0)
    tries++;
  if (tries == TRIES)
    pthread_mutex_lock(&store->lock);
  const squall_status status = get_brick(store, head, key, packed, size, job);
  pthread_mutex_unlock(&store->lock);
  return status;
}

static squall_status drop_tree(sq_store *store, const sq_head *head, squall_job *job) {
  static const char *const tables[] = {"bricks", "nodes", "sources", "trees"};
  SQ_TRY(sq_store_begin(store, job));
  for (size_t i = 0; i < SQ_COUNT(tables); i++)
    SQ_TRY(sq_store_run_with(
        store, job,
        "DELETE FROM %s WHERE tree = (SELECT tree FROM trees WHERE time_ms = %lld "
        "AND field = %Q)",
        tables[i], (long long)head->info.time_ms, head->info.field));
  return SQUALL_OK;
}

squall_status sq_store_drop_tree(sq_store *store, const sq_head *head, squall_job *job) {
  RETURN_LOCKED(store, drop_tree(store, head, job));
}

static squall_status begin_tree(sq_store *store, sq_head *head, squall_job *job) {
  SQ_TRY(sq_store_begin(store, job));
  SQ_TRY(sq_store_run(store, "SAVEPOINT tree", job));
  SQ_TRY(drop_tree(store, head, job));
  SQ_TRY(sq_store_run(store, "INSERT INTO nodes(data) VALUES(NULL)", job));
  head->id = sqlite3_last_insert_rowid(store->db);
  return SQUALL_OK;
}

squall_status sq_store_begin_tree(sq_store *store, sq_head *head, squall_job *job) {
  RETURN_LOCKED(store, begin_tree(store, head, job));
}

static squall_status reopen_tree(sq_store *store, const sq_head *head, squall_job *job) {
  SQ_TRY(sq_store_begin(store, job));
  SQ_TRY(sq_store_run(store, "SAVEPOINT tree", job));
  const long long id = head->id;
  return sq_store_run_with(
      store, job, "DELETE FROM sources WHERE tree = %lld; DELETE FROM trees WHERE tree = %lld", id,
      id);
}

squall_status sq_store_reopen_tree(sq_store *store, const sq_head *head, squall_job *job) {
  RETURN_LOCKED(store, reopen_tree(store, head, job));
}

static squall_status drop_brick(sq_store *store, int64_t tree, uint64_t key, squall_job *job) {
  if (!store->drop_brick)
    SQ_TRY(sq_store_prepare(store, "DELETE FROM bricks WHERE tree = ? AND node = ?",
                            &store->drop_brick, job));
  sqlite3_bind_int64(store->drop_brick, 1, tree);
  sqlite3_bind_int64(store->drop_brick, 2, (int64_t)key);
  squall_status status =
      sqlite3_step(store->drop_brick) == SQLITE_DONE ? SQUALL_OK : sq_store_fail(store, job);
  sqlite3_reset(store->drop_brick);
  return status;
}

squall_status sq_store_drop_brick(sq_store *store, int64_t tree, uint64_t key, squall_job *job) {
  RETURN_LOCKED(store, drop_brick(store, tree, key, job));
}

static squall_status put_brick(sq_store *store, int64_t tree, uint64_t key, const void *packed,
                               size_t size, squall_job *job) {
  /* A failed write can end the transaction. Other threads must not then write outside of one. */
  if (sqlite3_get_autocommit(store->db))
    return SQUALL_OK;
  if (!store->put_brick)
    SQ_TRY(sq_store_prepare(store,
                            "INSERT INTO bricks VALUES(?, ?, ?) ON CONFLICT(tree, node) DO UPDATE "
                            "SET data = excluded.data WHERE data IS NOT excluded.data",
                            &store->put_brick, job));
  sqlite3_bind_int64(store->put_brick, 1, tree);
  sqlite3_bind_int64(store->put_brick, 2, (int64_t)key);
  sqlite3_bind_blob(store->put_brick, 3, packed, (int)size, SQLITE_STATIC);
  squall_status status =
      sqlite3_step(store->put_brick) == SQLITE_DONE ? SQUALL_OK : sq_store_fail(store, job);
  sqlite3_reset(store->put_brick);
  sq_atomic_file_has_grown(&store->atomic_file, size);
  sq_writer_lock_renew(&store->turn);
  return status;
}

squall_status sq_store_put_brick(sq_store *store, int64_t tree, uint64_t key, const void *packed,
                                 size_t size, squall_job *job) {
  RETURN_LOCKED(store, put_brick(store, tree, key, packed, size, job));
}

static squall_status put_nodes(sq_store *store, const sq_head *head, const sq_node *nodes,
                               const sq_source *sources, squall_job *job) {
  size_t size = (size_t)head->node_count * sizeof *nodes, room = ZSTD_compressBound(size);
  const size_t spans = sq_spans_size(head->info.source_count);
  uint8_t *packed = malloc(room + spans);
  ZSTD_CCtx *packer = ZSTD_createCCtx();
  bool ready = packed && packer;
  if (ready) {
    ZSTD_CCtx_setParameter(packer, ZSTD_c_checksumFlag, 1);
    size = ZSTD_compress2(packer, packed, room, nodes, size);
  }
  ZSTD_freeCCtx(packer);
  sqlite3_stmt *update = NULL;
  squall_status status =
      ready && !ZSTD_isError(size)
          ? sq_store_prepare(store, "UPDATE nodes SET data = ? WHERE tree = ?", &update, job)
          : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK) {
    sq_spans_pack(sources, head->info.source_count, packed + size);
    sqlite3_bind_blob64(update, 1, packed, size + spans, SQLITE_STATIC);
    sqlite3_bind_int64(update, 2, head->id);
    status = sqlite3_step(update) == SQLITE_DONE ? SQUALL_OK : sq_store_fail(store, job);
  }
  sqlite3_finalize(update);
  free(packed);
  return status;
}

static squall_status finish_tree(sq_store *store, const sq_head *head, const sq_node *nodes,
                                 const sq_source *sources, squall_job *job) {
  SQ_TRY(put_nodes(store, head, nodes, sources, job));
  SQ_TRY(sq_table_insert(store, &head_table, head->id, head, job));
  for (int i = 0; i < head->info.source_count; i++)
    SQ_TRY(sq_table_insert(store, &source_table, head->id, &sources[i], job));
  return sq_store_run(store, "RELEASE tree", job);
}

squall_status sq_store_finish_tree(sq_store *store, const sq_head *head, const sq_node *nodes,
                                   const sq_source *sources, squall_job *job) {
  RETURN_LOCKED(store, finish_tree(store, head, nodes, sources, job));
}

void sq_store_abandon_tree(sq_store *store) {
  pthread_mutex_lock(&store->lock);
  sqlite3_exec(store->db, "ROLLBACK TO tree; RELEASE tree", NULL, NULL, NULL);
  pthread_mutex_unlock(&store->lock);
}
