/* A NRRD header, and the samples of a small volume that follow it. */
#include "fuzz.h"

#include "reader/nrrd/header.h"
#include "squall/nrrd.h"

#include <string.h>

static void read_samples(const uint8_t *data, size_t size) {
  const char *path = scratch_file(data, size);
  squall_job job = {.threads = 1};
  squall_store *store;
  MUST(squall_store_open(NULL, SQUALL_STORE_ADD, &store, &job) == SQUALL_OK);
  if (squall_store_add_nrrd(store, path, &(squall_entry){.field = "Values"}, &job) != SQUALL_OK)
    MUST(job.message[0]);
  squall_store_close(store);
  unlink(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *text = calloc(size + 1, 1);
  MUST(text);
  memcpy(text, data, size);
  sq_nrrd header;
  squall_job job = {0};
  const bool sound = sq_parse_nrrd(text, "header", &header, &job) == SQUALL_OK;
  MUST(sound ? header.length <= size && header.steps >= 1 && header.image.lattice.size[2] >= 1
             : job.message[0] != 0);
  if (sound && !header.data_file && header.steps <= 4)
    read_samples(data, size);
  free(text);
  return 0;
}
