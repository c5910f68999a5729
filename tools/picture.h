/* Writes a renderer's pixels as a PNG file. */
#ifndef SQ_PICTURE_H
#define SQ_PICTURE_H

#include "squall/job.h"

#define BACKGROUNDS "dark|black|white|none"

/* `background` counts in BACKGROUNDS. Spoils the pixels. */
squall_status write_png(const char *path, const int size[2], int background, uint8_t *pixels,
                        squall_job *job);

/* False if writing there would destroy a file that is no PNG picture. */
bool is_free_for_png(const char *path);

static inline bool is_light(int background) {
  enum { DARK, BLACK, WHITE };
  return background == WHITE;
}

#endif
