/* Reads the pages of ListObjectsV2, and trusts nothing in them. */
#include "bucket.h"

#include "squall/time.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

/* A site makes some 400 volumes a day, of up to 25 MB. */
enum {
  MOST_PAGES = 100,
  MOST_PAGE_BYTES = 16 << 20,
  MOST_VOLUME_BYTES = 512 << 20,
  MOST_OBJECTS = 5000000
};

typedef struct {
  char prefix[40];
  object_list *list;
  char text[2048], key[2048], token[2048];
  size_t length;
  double size;
  int depth;
  bool is_listing, truncated, full;
} page;

bool add_object(object_list *list, const object *item) {
  if (list->count == list->capacity) {
    object *larger = list->count < MOST_OBJECTS
                         ? realloc(list->objects, 2 * (list->count + 8) * sizeof *larger)
                         : NULL;
    if (!larger)
      return false;
    list->objects = larger;
    list->capacity = 2 * (list->count + 8);
  }
  list->objects[list->count++] = *item;
  return true;
}

static void consider(page *p) {
  static const char plain[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.";
  object item = {.size = 0};
  const char *name = p->key + PREFIX_LENGTH;
  char text[sizeof p->key + 100];
  if (strncmp(p->key, p->prefix, PREFIX_LENGTH) != 0 || strlen(p->key) >= sizeof item.key ||
      name[strspn(name, plain)] || strstr(name, "..") ||
      !(p->size >= 0 && p->size <= MOST_VOLUME_BYTES)) {
    snprintf(text, sizeof text, "%.200s: the listing gives an unsafe key or size. It is left out.",
             p->key);
    lock_console();
    warning(NULL, text);
    unlock_console();
    return;
  }
  if (strlen(name) < 19 || strncmp(name, p->prefix + 11, 4) != 0 || name[12] != '_' ||
      strstr(name, "_MDM") || p->size == 0)
    return;
  snprintf(text, sizeof text, "%.4s-%.2s-%.2sT%.2s:%.2s:%.2s", name + 4, name + 8, name + 10,
           name + 13, name + 15, name + 17);
  memcpy(item.key, p->key, strlen(p->key));
  item.size = (size_t)p->size;
  p->full |= squall_time_parse(text, &item.time_ms) && !add_object(p->list, &item);
}

static void on_start(void *user, const char *name, const char **attributes) {
  (void)attributes;
  page *p = user;
  p->is_listing |= p->depth++ == 0 && strcmp(name, "ListBucketResult") == 0;
  p->length = 0;
  if (strcmp(name, "Contents") == 0) {
    p->key[0] = 0;
    p->size = -1;
  }
}

static void on_text(void *user, const char *text, int length) {
  page *p = user;
  for (int i = 0; i < length && p->length + 1 < sizeof p->text; i++)
    p->text[p->length++] = text[i];
}

static void on_end(void *user, const char *name) {
  page *p = user;
  p->depth--;
  p->text[p->length] = 0;
  if (strcmp(name, "Key") == 0)
    memcpy(p->key, p->text, sizeof p->key);
  else if (strcmp(name, "Size") == 0)
    p->size = strtod(p->text, NULL);
  else if (strcmp(name, "Contents") == 0)
    consider(p);
  else if (strcmp(name, "IsTruncated") == 0)
    p->truncated = strcmp(p->text, "true") == 0;
  else if (strcmp(name, "NextContinuationToken") == 0)
    memcpy(p->token, p->text, sizeof p->token);
}

/* A listing that breaks off is asked for again, and what it gave so far is forgotten. */
static http_outcome read_page(http_client *client, void *user) {
  page *p = user;
  const size_t count = p->list->count;
  XML_Parser parser = XML_ParserCreate(NULL);
  bool sound = false;
  p->is_listing = p->truncated = false;
  p->token[0] = 0;
  p->depth = 0;
  if (parser) {
    XML_SetUserData(parser, p);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    sound = XML_Parse(parser, client->body, (int)client->size, true) == XML_STATUS_OK;
    XML_ParserFree(parser);
  }
  const bool cut = parser && !sound && (p->is_listing || p->depth == 0);
  const char *fault = !parser ? "out of memory"
                      : cut   ? "the listing is cut short"
                      : !sound || !p->is_listing || (p->truncated && !p->token[0])
                          ? "the answer is no S3 listing"
                      : p->full ? "there are too many volumes"
                                : NULL;
  if (!fault)
    return HTTP_DONE;
  p->list->count = count;
  snprintf(client->cause, sizeof client->cause, "%s", fault);
  return cut ? HTTP_AGAIN : HTTP_HOPELESS;
}

bool list_day(http_client *client, const char *bucket_url, const char *site, int64_t day_ms,
              object_list *list) {
  const squall_time_text day = squall_time_format(day_ms);
  page p = {.list = list};
  snprintf(p.prefix, sizeof p.prefix, "%.4s/%.2s/%.2s/%.4s/", day.text, day.text + 5, day.text + 8,
           site);
  for (int number = 0; number < MOST_PAGES; number++) {
    char *token = curl_easy_escape(NULL, p.token, 0), *url = NULL;
    const bool made = token && asprintf(&url, "%s/?list-type=2&prefix=%s%s%s", bucket_url, p.prefix,
                                        *token ? "&continuation-token=" : "", token) > 0;
    const bool got = made && http_get(client, url, 1, MOST_PAGE_BYTES, read_page, &p);
    curl_free(token);
    free(made ? url : NULL);
    if (!made)
      snprintf(client->cause, sizeof client->cause, "out of memory");
    if (!got || !p.truncated)
      return got;
  }
  snprintf(client->cause, sizeof client->cause, "the listing does not end");
  return false;
}
