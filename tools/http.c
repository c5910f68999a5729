/* No redirect is followed, so nothing is asked of any server but the one that was named. */
#include "http.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t take(char *data, size_t one, size_t size, void *user) {
  http_client *c = user;
  size *= one;
  if (size > c->limit - c->size)
    return 0;
  if (c->size + size > c->capacity) {
    char *larger = realloc(c->body, 2 * (c->size + size));
    if (!larger)
      return 0;
    c->body = larger;
    c->capacity = 2 * (c->size + size);
  }
  memcpy(c->body + c->size, data, size);
  c->size += size;
  if (c->count)
    c->count(c->user, size);
  return size;
}

static int is_unwanted(void *user, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d) {
  (void)user, (void)a, (void)b, (void)c, (void)d;
  return is_stopped();
}

static bool prepare(http_client *c) {
  CURL *handle = c->handle = curl_easy_init();
  const long seconds = (long)ceil(fmin(c->timeout_s, 3600));
  return handle && !curl_easy_setopt(handle, CURLOPT_PROTOCOLS_STR, "http,https") &&
         !curl_easy_setopt(handle, CURLOPT_SSL_VERIFYPEER, 1L) &&
         !curl_easy_setopt(handle, CURLOPT_SSL_VERIFYHOST, 2L) &&
         !curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L) &&
         !curl_easy_setopt(handle, CURLOPT_FAILONERROR, 1L) &&
         !curl_easy_setopt(handle, CURLOPT_USERAGENT, "squall") &&
         !curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT, seconds) &&
         !curl_easy_setopt(handle, CURLOPT_LOW_SPEED_LIMIT, 200L) &&
         !curl_easy_setopt(handle, CURLOPT_LOW_SPEED_TIME, seconds) &&
         !curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, take) &&
         !curl_easy_setopt(handle, CURLOPT_WRITEDATA, c) &&
         !curl_easy_setopt(handle, CURLOPT_XFERINFOFUNCTION, is_unwanted) &&
         !curl_easy_setopt(handle, CURLOPT_NOPROGRESS, 0L) &&
         !curl_easy_setopt(handle, CURLOPT_ERRORBUFFER, c->cause);
}

/* Each TLS library has its own words for this, and some give only a code. */
static void blame_certificate(http_client *c) {
  char detail[sizeof c->cause];
  memcpy(detail, c->cause, sizeof detail);
  snprintf(c->cause, sizeof c->cause, "the server's certificate cannot be verified: %.200s",
           detail);
}

static http_outcome try_once(http_client *c, size_t least, http_judge judge, void *user) {
  long status = 0;
  c->size = 0;
  c->cause[0] = 0;
  const CURLcode code = curl_easy_perform(c->handle);
  curl_easy_getinfo(c->handle, CURLINFO_RESPONSE_CODE, &status);
  if (status >= 300) {
    snprintf(c->cause, sizeof c->cause, "the server answers with status %ld", status);
    return status >= 500 || status == 429 || status == 408 ? HTTP_AGAIN : HTTP_HOPELESS;
  }
  if (code == CURLE_WRITE_ERROR || (code == CURLE_OK && c->size < least))
    snprintf(c->cause, sizeof c->cause, "the answer is too %s", code ? "long" : "short");
  else if (code != CURLE_OK && !c->cause[0])
    snprintf(c->cause, sizeof c->cause, "%s", curl_easy_strerror(code));
  if (code == CURLE_PEER_FAILED_VERIFICATION)
    blame_certificate(c);
  if (code == CURLE_OK)
    return c->size < least ? HTTP_AGAIN : judge(c, user);
  return code == CURLE_WRITE_ERROR || code == CURLE_PEER_FAILED_VERIFICATION ||
                 code == CURLE_URL_MALFORMAT || code == CURLE_UNSUPPORTED_PROTOCOL
             ? HTTP_HOPELESS
             : HTTP_AGAIN;
}

bool http_get(http_client *c, const char *url, size_t least, size_t most, http_judge judge,
              void *user) {
  c->limit = most;
  if ((!c->handle && !prepare(c)) || curl_easy_setopt(c->handle, CURLOPT_URL, url) != CURLE_OK) {
    snprintf(c->cause, sizeof c->cause, "libcurl cannot be set up");
    return false;
  }
  http_outcome last = try_once(c, least, judge, user);
  for (int retry = 0;
       last == HTTP_AGAIN && retry < c->retries && pause_for(fmin(ldexp(0.25, retry), 30)); retry++)
    last = try_once(c, least, judge, user);
  return last == HTTP_DONE;
}

void http_close(http_client *c) {
  curl_easy_cleanup(c->handle);
  free(c->body);
}
