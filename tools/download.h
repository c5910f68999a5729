/* Brings one volume of the archive into a folder, unless it is of no use. */
#ifndef SQ_TOOLS_DOWNLOAD_H
#define SQ_TOOLS_DOWNLOAD_H

#include "bucket.h"

typedef enum {
  FETCHED,
  PRESENT, /* it was there already */
  STUB,    /* the archive's file is Level II, but holds no radials */
  GARBAGE, /* every try gave bytes that are no Level II */
  FAILED
} download_result;

/* A file that is there with the right size is kept if it holds radials, or if it is `known` to from
 * an earlier call. After the last three results, `cause` says what happened. */
download_result download(http_client *client, const char *bucket_url, const object *item,
                         const char *folder, bool known, char *cause, size_t room);

#endif
