/* Pages that are written once and then read. Those that exceed a budget live in a nameless file. */
#ifndef SQ_PAGES_H
#define SQ_PAGES_H

#include "base/base.h"

enum { SQ_PAGE_BYTES = 1 << 15 };

typedef struct sq_pages sq_pages;

/* A page that stays in memory. Starts zeroed. */
typedef struct {
  uint8_t *bytes;
  uint32_t number;
} sq_pin;

/* Returns NULL if out of memory. The budget is passed only while every page is pinned. */
sq_pages *sq_pages_create(size_t budget_bytes);
void sq_pages_destroy(sq_pages *pages);

/* These two move a pin, to a new page of zeros or to an old one. Any thread may call them. */
squall_status sq_pages_add(sq_pages *pages, sq_pin *pin, squall_job *job);
squall_status sq_pages_get(sq_pages *pages, uint32_t number, sq_pin *pin, squall_job *job);
void sq_pages_release(sq_pages *pages, sq_pin *pin);

/* Once all pages are written, this returns the address of each, or NULL if any has left memory. */
uint8_t *const *sq_pages_whole(const sq_pages *pages);

size_t sq_pages_count(const sq_pages *pages);
size_t sq_pages_held(const sq_pages *pages);

#endif
