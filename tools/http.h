/* One GET at a time on each thread, with time-outs and retries. */
#ifndef SQ_TOOLS_HTTP_H
#define SQ_TOOLS_HTTP_H

#include "command.h"

#include <curl/curl.h>

/* Starts zeroed, but for the first four. */
typedef struct {
  double timeout_s; /* of a connection, or of a stall */
  int retries;
  void (*count)(void *user, size_t bytes); /* If this is set, it hears of each piece of a body. */
  void *user;
  CURL *handle;
  char *body; /* of the last answer */
  size_t size, capacity, limit;
  char cause[CURL_ERROR_SIZE + 50];
} http_client;

typedef enum { HTTP_DONE, HTTP_AGAIN, HTTP_HOPELESS } http_outcome;

/* Looks at the client's body, and sets the client's cause if it does not accept it. */
typedef http_outcome (*http_judge)(http_client *client, void *user);

/* Takes a body of `least` to `most` bytes that the judge accepts. Returns false, with a cause, if
 * every try fails. */
bool http_get(http_client *client, const char *url, size_t least, size_t most, http_judge judge,
              void *user);
void http_close(http_client *client);

#endif
