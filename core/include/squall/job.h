/* How every long or fallible call reports: a status, a message and two callbacks. */
#ifndef SQUALL_JOB_H
#define SQUALL_JOB_H

#include "squall/version.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define SQUALL_API extern "C" __attribute__((visibility("default")))
#else
#define SQUALL_API __attribute__((visibility("default")))
#endif

typedef enum {
  SQUALL_OK,
  SQUALL_BAD_INPUT,    /* a file is missing, damaged, of another kind or past a limit */
  SQUALL_BAD_ARGUMENT, /* the caller asked for something that cannot be */
  SQUALL_WRITE_FAILED,
  SQUALL_NO_MEMORY,
  SQUALL_CANCELLED,
  SQUALL_NO_SITE,  /* nothing says where the radar stands, and the caller gave no site */
  SQUALL_NO_DEVICE /* A device was asked for, and cannot be had */
} squall_status;

enum { SQUALL_MAX_THREADS = 1024 };

/* A message to `warn` that starts with this is a note: nothing is lost, and nothing is to be done.
 */
#define SQUALL_NOTE "note: "

/* A zeroed job is valid: all cores, no callbacks. The callbacks run on the calling thread only.
 * After a failure `message` names the thing and the cause, and no output argument needs freeing. */
typedef struct {
  int threads; /* 0 for all cores */
  /* `fraction` runs from 0 to 1 within each stage. Returning false cancels the call. */
  bool (*progress)(void *user, const char *stage, double fraction);
  void (*warn)(void *user, const char *message);
  void *user;
  char message[1024];
} squall_job;

/* The release of the library that is running, such as "2.0.0". */
SQUALL_API const char *squall_version(void);

#endif
