/* What the fuzz targets share. Each runs under libFuzzer, and under mutate.c in the tests. */
#ifndef SQ_FUZZ_H
#define SQ_FUZZ_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define MUST(condition)                                                                            \
  ((condition) ? (void)0                                                                           \
               : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), abort()))

static inline const char *scratch_path(void) {
  static char path[4096];
  const char *folder = getenv("TMPDIR");
  snprintf(path, sizeof path, "%s/squall-fuzz-%d", folder ? folder : "/tmp", (int)getpid());
  return path;
}

/* The caller removes it. */
static inline const char *scratch_file(const uint8_t *data, size_t size) {
  FILE *file = fopen(scratch_path(), "wb");
  MUST(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
  return scratch_path();
}

#endif
