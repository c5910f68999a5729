/* Tells the warnings that need no user's attention from those that do. */
#ifndef SQ_HARMLESS_H
#define SQ_HARMLESS_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Returns whether a message to a job's `warn` is a note, or tells of so little that no picture
 * would show it. */
bool sq_is_harmless(const char *message);

#ifdef __cplusplus
}
#endif

#endif
