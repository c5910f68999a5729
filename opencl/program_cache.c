/* A file is a header and the driver's binary. A driver may crash on a damaged binary, so the header
 * has a hash of it. */
#include "program_cache.h"

#include "base/atomic_file.h"
#include "base/folders.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { LARGEST_BINARY = 256 << 20 };

typedef struct {
  uint64_t recipe, size, hash;
} header;

static bool find_path(sq_program_key key, bool make_folder, char path[PATH_MAX]) {
  enum { ROOM_FOR_NAME = 64 };
  if (!sq_cache_folder(path) || strlen(path) + ROOM_FOR_NAME > PATH_MAX)
    return false;
  sq_append(path, PATH_MAX, "/opencl");
  if (make_folder)
    sq_make_folders(path);
  sq_append(path, PATH_MAX, "/%016" PRIx64 ".program", key.name);
  return true;
}

uint8_t *sq_recall_program(sq_program_key key, size_t *size) {
  char path[PATH_MAX];
  FILE *file = find_path(key, false, path) ? fopen(path, "rbe") : NULL;
  if (!file)
    return NULL;
  header h = {0};
  const bool fits = fread(&h, sizeof h, 1, file) == 1 && h.recipe == key.recipe && h.size > 0 &&
                    h.size <= LARGEST_BINARY;
  uint8_t *binary = fits ? malloc(h.size) : NULL;
  if (binary &&
      (fread(binary, h.size, 1, file) != 1 || sq_hash(SQ_HASH_START, binary, h.size) != h.hash)) {
    free(binary);
    binary = NULL;
  }
  fclose(file);
  *size = h.size;
  return binary;
}

void sq_keep_program(sq_program_key key, const uint8_t *binary, size_t size) {
  const header h = {key.recipe, size, sq_hash(SQ_HASH_START, binary, size)};
  char path[PATH_MAX];
  squall_job job = {0};
  sq_atomic_file file = {0};
  if (find_path(key, true, path) && sq_atomic_file_begin(path, &file, &job) == SQUALL_OK &&
      sq_write_all(file.descriptor, &h, sizeof h) && sq_write_all(file.descriptor, binary, size))
    (void)sq_atomic_file_publish(&file, &job);
  sq_atomic_file_end(&file);
}
