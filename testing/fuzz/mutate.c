/* mutate_TARGET FOLDER ROUNDS: runs a fuzz target on each seed, whole, cut short and mutated. The
 * mutations are the same on every run. */
#include "fuzz.h"

#include <dirent.h>
#include <string.h>

static size_t random_below(size_t limit) {
  static uint64_t state = 20240506;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (size_t)(state >> 33) % limit;
}

/* A copy of the exact size, so that the sanitizer sees a read past the end. */
static void try_mutant(const uint8_t *seed, size_t size, size_t changes) {
  static const uint8_t edges[] = {0, 1, 31, 127, 128, 255};
  uint8_t *copy = malloc(size ? size : 1);
  MUST(copy);
  memcpy(copy, seed, size);
  for (size_t i = 0; size > 0 && i < changes; i++) {
    uint8_t *at = copy + random_below(size);
    *at =
        random_below(2) ? edges[random_below(sizeof edges)] : (uint8_t)(*at ^ 1 << random_below(8));
  }
  LLVMFuzzerTestOneInput(copy, size);
  free(copy);
}

static int is_seed(const struct dirent *entry) {
  return entry->d_name[0] != '.';
}

int main(int argc, char **argv) {
  static uint8_t seed[1 << 20];
  MUST(argc == 3);
  struct dirent **names;
  int count = scandir(argv[1], &names, is_seed, alphasort);
  MUST(count > 0);
  long rounds = strtol(argv[2], NULL, 10);
  for (int i = 0; i < count; i++) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", argv[1], names[i]->d_name);
    free(names[i]);
    FILE *file = fopen(path, "rb");
    MUST(file);
    size_t size = fread(seed, 1, sizeof seed, file);
    fclose(file);
    puts(path);
    fflush(stdout);
    try_mutant(seed, size, 0);
    for (long round = 0; round < rounds; round++) {
      try_mutant(seed, random_below(size + 1), 0);
      try_mutant(seed, size, 1 + random_below(8));
    }
  }
  free((void *)names);
  return 0;
}
