/* A download is checked by the library's own reader before it gets its name. */
#include "download.h"

#include "base/system.h"
#include "squall/catalog.h"
#include "squall/output.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Returns FETCHED for a file that holds radials, and otherwise STUB or GARBAGE, with the cause. */
static download_result judge_file(const char *path, char *cause, size_t room) {
  squall_job job = {.threads = 1};
  squall_catalog *catalog;
  const squall_status status = squall_catalog_open(&path, 1, NULL, &catalog, &job);
  squall_catalog_close(catalog);
  if (status == SQUALL_OK)
    return FETCHED;
  const char *name = strstr(job.message, path);
  snprintf(cause, room, "%s", name ? name + strlen(path) + strlen(": ") : job.message);
  return squall_can_open(path) ? STUB : GARBAGE;
}

/* The reader takes paths, so the body goes into a file that is only in memory. Where there are no
 * such files, the body is accepted. */
static http_outcome judge_body(http_client *client, void *user) {
  download_result *result = user;
  char path[40];
  const int file = sq_memory_file(path);
  const bool ready = file >= 0 && write(file, client->body, client->size) == (ssize_t)client->size;
  *result = ready ? judge_file(path, client->cause, sizeof client->cause) : FETCHED;
  if (file >= 0)
    close(file);
  return *result == FETCHED ? HTTP_DONE : *result == STUB ? HTTP_HOPELESS : HTTP_AGAIN;
}

download_result download(http_client *client, const char *bucket_url, const object *item,
                         const char *folder, bool known, char *cause, size_t room) {
  char path[PATH_MAX], url[2000];
  struct stat old;
  snprintf(path, sizeof path, "%s/%s", folder, item->key + PREFIX_LENGTH);
  snprintf(url, sizeof url, "%s/%s", bucket_url, item->key);
  const bool exists = lstat(path, &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) /* a link is the user's own */
    return PRESENT;
  if (exists && squall_is_store(path)) {
    snprintf(cause, room, "%s: this is a store, and it will not be overwritten", path);
    return FAILED;
  }
  if (exists && (size_t)old.st_size == item->size &&
      (known || judge_file(path, cause, room) == FETCHED))
    return PRESENT;
  download_result result = FAILED;
  if (!http_get(client, url, item->size, item->size, judge_body, &result)) {
    snprintf(cause, room, "%s: %s", url, client->cause);
    return result;
  }
  squall_job job = {0};
  if (squall_write_file(path, client->body, client->size, &job) == SQUALL_OK)
    return FETCHED;
  snprintf(cause, room, "%s", job.message);
  return FAILED;
}
