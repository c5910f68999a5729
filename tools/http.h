/* One GET at a time on each thread, with time-outs and retries. */
#ifndef SQ_TOOLS_HTTP_H
#define SQ_TOOLS_HTTP_H

#include "command.h"

#include <curl/curl.h>

/* Starts zeroed, but for the first two. */
typedef struct {
  double timeout_s; /* of a connection, or of a stall */
  int retries;
  CURL *handle;
  char *body; /* of the last answer */
  size_t size, capacity, limit;
  char cause[CURL_ERROR_SIZE + 50];
} http_client;

/* Takes a body of `least` to `most` bytes. Returns false, with a cause, if every try fails. */
bool http_get(http_client *client, const char *url, size_t least, size_t most);
void http_close(http_client *client);

#endif
