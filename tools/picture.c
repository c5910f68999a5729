/* Through libpng. */
#include "picture.h"

#include "base/atomic_file.h"
#include "command.h"
#include "squall/output.h"

#include <png.h>
#include <stdio.h>
#include <stdlib.h>

/* From premultiplied RGBA, in place, to RGB over the background or to plain RGBA. */
static void flatten(uint8_t *pixels, size_t count, const uint8_t *background) {
  for (size_t i = 0; i < count; i++) {
    const uint8_t *in = pixels + 4 * i;
    uint8_t *out = pixels + (background ? 3 : 4) * i;
    int alpha = in[3];
    for (int k = 0; k < 3; k++) {
      int level = background ? in[k] + (background[k] * (255 - alpha) + 127) / 255
                  : alpha    ? (255 * in[k] + alpha / 2) / alpha
                             : 0;
      out[k] = (uint8_t)(level < 255 ? level : 255);
    }
  }
}

squall_status write_png(const char *path, const int size[2], int background, uint8_t *pixels,
                        squall_job *job) {
  static const uint8_t colours[][3] = {{16, 20, 28}, {0, 0, 0}, {255, 255, 255}};
  bool opaque = background < COUNT(colours);
  flatten(pixels, (size_t)size[0] * (size_t)size[1], opaque ? colours[background] : NULL);
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = (png_uint_32)size[0],
                     .height = (png_uint_32)size[1],
                     .format = opaque ? PNG_FORMAT_RGB : PNG_FORMAT_RGBA};
  png_alloc_size_t bytes = PNG_IMAGE_PNG_SIZE_MAX(image);
  void *file = malloc(bytes);
  squall_status status = SQUALL_NO_MEMORY;
  if (file && png_image_write_to_memory(&image, file, &bytes, 0, pixels,
                                        -(png_int_32)PNG_IMAGE_ROW_STRIDE(image), NULL)) {
    stop_on_signals(); /* the write is brief, and a signal must not leave its draft behind */
    status = squall_write_file(path, file, bytes, job);
  }
  free(file);
  return status;
}

bool is_free_for_png(const char *path) {
  return sq_may_overwrite(path, "\x89PNG\r\n\x1a\n");
}
