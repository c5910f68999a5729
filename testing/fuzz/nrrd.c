/* A NRRD header. */
#include "fuzz.h"

#include "nrrd/header.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *text = calloc(size + 1, 1);
  MUST(text);
  memcpy(text, data, size);
  sq_nrrd header;
  squall_job job = {0};
  if (sq_parse_nrrd(text, "header", &header, &job) == SQUALL_OK)
    MUST(header.length <= size && header.steps >= 1 && header.image.lattice.size[2] >= 1);
  else
    MUST(job.message[0]);
  free(text);
  return 0;
}
