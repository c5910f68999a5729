/* A buffer pool. A clock hand passes the pages in memory, and takes one that has not been used
 * since its last turn. */
#include "splat/pages.h"

#include "base/atomic_file.h"
#include "base/system.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  uint16_t pins;
  bool used, saved;
} state;

struct sq_pages {
  pthread_mutex_t lock;
  uint8_t **bytes; /* Each page has its address, or NULL if it is only on disk. */
  state *states;
  size_t count, bytes_capacity, states_capacity;
  uint32_t *held; /* These pages are in memory. */
  size_t held_count, held_capacity, budget, hand;
  int file;
};

sq_pages *sq_pages_create(size_t budget_bytes) {
  sq_pages *pages = calloc(1, sizeof *pages);
  if (pages) {
    sq_brief_lock_init(&pages->lock);
    pages->budget = budget_bytes / SQ_PAGE_BYTES;
    pages->file = -1;
  }
  return pages;
}

void sq_pages_destroy(sq_pages *pages) {
  if (!pages)
    return;
  for (size_t i = 0; i < pages->count; i++)
    free(pages->bytes[i]);
  if (pages->file >= 0)
    close(pages->file);
  pthread_mutex_destroy(&pages->lock);
  free((void *)pages->bytes);
  free(pages->states);
  free(pages->held);
  free(pages);
}

static squall_status save(sq_pages *p, uint32_t number, squall_job *job) {
  if (p->file < 0)
    p->file = sq_nameless_file();
  if (p->file < 0 || lseek(p->file, (off_t)number * SQ_PAGE_BYTES, SEEK_SET) < 0 ||
      !sq_write_all(p->file, p->bytes[number], SQ_PAGE_BYTES))
    return SQ_FAIL(job, SQUALL_WRITE_FAILED,
                   "%s: cannot write the points that exceed the memory budget: %s",
                   sq_temporary_folder(), strerror(errno));
  p->states[number].saved = true;
  return SQUALL_OK;
}

static squall_status make_room(sq_pages *p, uint32_t number, squall_job *job) {
  for (size_t step = 0; p->held_count >= p->budget && step < 2 * p->held_count; step++) {
    p->hand = (p->hand + 1) % p->held_count;
    uint32_t old = p->held[p->hand];
    state *s = &p->states[old];
    if (s->pins > 0 || s->used) {
      s->used = false;
      continue;
    }
    if (!s->saved)
      SQ_TRY(save(p, old, job));
    p->bytes[number] = p->bytes[old];
    p->bytes[old] = NULL;
    p->held[p->hand] = number;
    return SQUALL_OK;
  }
  if (SQ_RESERVE(p->held, p->held_capacity, p->held_count + 1))
    p->bytes[number] = malloc(SQ_PAGE_BYTES);
  if (!p->bytes[number])
    return SQ_NO_MEMORY(job);
  p->held[p->held_count++] = number;
  return SQUALL_OK;
}

static void unpin(sq_pages *p, sq_pin *pin) {
  if (pin->bytes)
    p->states[pin->number].pins--;
  pin->bytes = NULL;
}

static squall_status add(sq_pages *p, sq_pin *pin, squall_job *job) {
  if (!sq_reserve((void *)&p->bytes, &p->bytes_capacity, p->count + 1, sizeof(uint8_t *)) ||
      !SQ_RESERVE(p->states, p->states_capacity, p->count + 1))
    return SQ_NO_MEMORY(job);
  uint32_t number = (uint32_t)p->count;
  p->bytes[number] = NULL;
  SQ_TRY(make_room(p, number, job));
  p->states[p->count++] = (state){.pins = 1};
  *pin = (sq_pin){p->bytes[number], number};
  return SQUALL_OK;
}

squall_status sq_pages_add(sq_pages *pages, sq_pin *pin, squall_job *job) {
  pthread_mutex_lock(&pages->lock);
  unpin(pages, pin);
  squall_status status = add(pages, pin, job);
  pthread_mutex_unlock(&pages->lock);
  if (pin->bytes)
    memset(pin->bytes, 0, SQ_PAGE_BYTES);
  return status;
}

static squall_status get(sq_pages *p, uint32_t number, sq_pin *pin, squall_job *job) {
  if (!p->bytes[number]) {
    SQ_TRY(make_room(p, number, job));
    errno = EIO;
    if (pread(p->file, p->bytes[number], SQ_PAGE_BYTES, (off_t)number * SQ_PAGE_BYTES) !=
        SQ_PAGE_BYTES) {
      sq_set_message(job, "%s: cannot read points back: %s", sq_temporary_folder(),
                     strerror(errno));
      free(p->bytes[number]);
      p->bytes[number] = NULL;
      size_t place = p->held[p->hand] == number ? p->hand : p->held_count - 1;
      p->held[place] = p->held[--p->held_count];
      return SQUALL_BAD_INPUT;
    }
  }
  p->states[number].pins++;
  p->states[number].used = true;
  *pin = (sq_pin){p->bytes[number], number};
  return SQUALL_OK;
}

squall_status sq_pages_get(sq_pages *pages, uint32_t number, sq_pin *pin, squall_job *job) {
  if (pin->bytes && pin->number == number)
    return SQUALL_OK;
  pthread_mutex_lock(&pages->lock);
  unpin(pages, pin);
  squall_status status = get(pages, number, pin, job);
  pthread_mutex_unlock(&pages->lock);
  return status;
}

void sq_pages_release(sq_pages *pages, sq_pin *pin) {
  if (!pin->bytes)
    return;
  pthread_mutex_lock(&pages->lock);
  unpin(pages, pin);
  pthread_mutex_unlock(&pages->lock);
}

uint8_t *const *sq_pages_whole(const sq_pages *pages) {
  return pages->file < 0 ? pages->bytes : NULL;
}

size_t sq_pages_count(const sq_pages *pages) {
  return pages->count;
}

size_t sq_pages_held(const sq_pages *pages) {
  return pages->held_count;
}
