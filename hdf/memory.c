/* Each use has one block, which only grows. */
#include "memory.h"

#include "base/system.h"

#include <stdlib.h>

enum { MOST_KEPT = 16 << 20 };

static struct {
  void *block;
  size_t size;
} held[USES];

void *memory_for(memory_use use, size_t bytes) {
  if (!held[use].block || bytes > held[use].size) {
    free(held[use].block);
    held[use].size = bytes;
    held[use].block = malloc(bytes + 1);
    if (held[use].block)
      sq_prefer_huge_pages(held[use].block, bytes);
  }
  return held[use].block;
}

void trim_memory(void) {
  for (int use = 0; use < USES; use++)
    if (held[use].size > MOST_KEPT) {
      free(held[use].block);
      held[use].block = NULL;
    }
}
