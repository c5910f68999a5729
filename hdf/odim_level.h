/* ODIM's groups what, where and how, which stand at the root, in a dataset and in its data. */
#ifndef SQ_ODIM_LEVEL_H
#define SQ_ODIM_LEVEL_H

#include "hdf5_file.h"

typedef enum { WHAT, WHERE, HOW, TOPICS } topic;

/* An attribute that a level lacks is taken from the one above it. */
typedef struct level {
  const struct level *above;
  hid_t group, topics[TOPICS];
} level;

/* `group` is negative if there is no such level. It is to be closed in any case. */
level open_level(const level *above, hid_t parent, const char *name);
void close_level(const level *l);

/* Each returns NaN, an empty text or false if no level has the attribute. */
double number_at(const level *l, topic t, const char *name);
typedef struct {
  char text[200];
} words;
words text_at(const level *l, topic t, const char *name);
bool numbers_at(const level *l, topic t, const char *name, double *numbers, size_t count);

/* Returns the time of two attributes such as startdate and starttime in ms, or NaN. */
double time_at(const level *l, const char *prefix);

/* Sets the rays of a dataset, in the order of its rows. It returns the row that was scanned first.
 */
size_t find_rays(const level *dataset, bool range_height, sq_ray *rays, size_t count,
                 double *scratch);

#endif
