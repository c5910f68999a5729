/* The volumes in an S3 bucket with keys such as 2013/05/20/KTLX/KTLX20130520_201643_V06.gz. */
#ifndef SQ_TOOLS_BUCKET_H
#define SQ_TOOLS_BUCKET_H

#include "http.h"

#define BUCKET "unidata-nexrad-level2"
enum { DAY_MS = 86400000, PREFIX_LENGTH = 16 };

/* After its prefix, a key has only letters, digits, "_" and single dots, so it is safe in a URL and
 * as a file's name. */
typedef struct {
  char key[80];
  int64_t time_ms;
  size_t size;
  bool second_choice; /* it is wanted only if the one before it is of no use */
  bool settled;       /* it is in the folder, or is known to be of no use */
} object;

typedef struct {
  object *objects;
  size_t count, capacity;
} object_list;

bool add_object(object_list *list, const object *item);
/* Adds the volumes of one site and day. Returns false, with the client's cause, if it cannot. */
bool list_day(http_client *client, const char *bucket_url, const char *site, int64_t day_ms,
              object_list *list);

#endif
