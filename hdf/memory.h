/* Memory that is used again and again, since fresh pages cost more than unpacking into them. */
#ifndef SQ_MEMORY_H
#define SQ_MEMORY_H

#include <stddef.h>

typedef enum {
  FOR_FILE,
  FOR_VARIABLE,
  FOR_ROWS,
  FOR_NUMBERS,
  FOR_VALUES,
  FOR_CODES,
  USES
} memory_use;

/* It lasts until the next call for the same use. Returns NULL if out of memory. */
void *memory_for(memory_use use, size_t bytes);

/* Gives back what is too large to keep while idle. */
void trim_memory(void);

#endif
