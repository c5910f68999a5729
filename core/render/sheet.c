/* Which pixels are interpolated depends on the squares, and on the rays round them. So the view is
 * widened to the squares of the whole picture that it touches, and one more on each side. */
#include "render/sheet.h"

#include "render/square.h"

#include <stdlib.h>

/* Widens a view, without its depths, and finds where the sheet starts in it. */
static squall_view widen(const squall_view *sheet, const int whole[2], const int offset[2],
                         int start[2]) {
  squall_view wide = *sheet;
  int *const sizes[2] = {&wide.width, &wide.height};
  for (size_t k = 0; k < 2; k++) {
    const int size = *sizes[k], side = SQ_LARGEST_SQUARE;
    const int first = SQ_MAX(offset[k] / side - 1, 0) * side,
              end = SQ_MIN(((offset[k] + size - 1) / side + 2) * side,
                           SQ_MAX(whole[k], offset[k] + size));
    const bool fits = end - first <= SQUALL_MAX_IMAGE_SIDE;
    start[k] = fits ? offset[k] - first : 0;
    *sizes[k] = fits ? end - first : size;
    /* Clip space runs from -1 to 1 across either view. */
    const double scale = (double)size / *sizes[k], shift = (2.0 * start[k] + size) / *sizes[k] - 1;
    for (size_t i = 0; i < 4; i++)
      wide.projection[4 * k + i] =
          sheet->projection[4 * k + i] * scale + sheet->projection[12 + i] * shift;
  }
  return wide;
}

/* Beyond the sheet, the depths of its edge go on. */
static void widen_depths(const squall_view *sheet, const squall_view *wide, const int start[2],
                         float *depths) {
  for (int row = 0; row < wide->height; row++) {
    const float *line =
        sheet->depth + (size_t)SQ_CLAMP(row - start[1], 0, sheet->height - 1) * sheet->width;
    for (int column = 0; column < wide->width; column++)
      *depths++ = line[SQ_CLAMP(column - start[0], 0, sheet->width - 1)];
  }
}

static squall_status render_widened(squall_renderer *renderer, const sq_frame_request *request,
                                    squall_view *wide, const int start[2], uint8_t *rgba,
                                    squall_job *job) {
  const squall_view *sheet = request->view;
  const size_t count = (size_t)wide->width * (size_t)wide->height;
  uint8_t *pixels = malloc(4 * count);
  float *depths = sheet->depth ? malloc(count * sizeof *depths) : NULL;
  if (depths)
    widen_depths(sheet, wide, start, depths);
  wide->depth = depths;
  const squall_status status = pixels && (depths || !sheet->depth)
                                   ? squall_render(renderer, request->tree, wide, request->transfer,
                                                   request->options, pixels, job)
                                   : SQ_NO_MEMORY(job);
  for (size_t row = 0; status == SQUALL_OK && row < (size_t)sheet->height; row++)
    memcpy(rgba + 4 * row * sheet->width, pixels + 4 * ((row + start[1]) * wide->width + start[0]),
           4 * (size_t)sheet->width);
  free(pixels);
  free(depths);
  return status;
}

squall_status sq_render_sheet(squall_renderer *renderer, const sq_frame_request *request,
                              const int whole[2], const int offset[2], uint8_t *rgba,
                              int outline[4], squall_job *job) {
  const squall_view *sheet = request->view;
  int start[2];
  squall_view wide = widen(sheet, whole, offset, start);
  if (wide.width == sheet->width && wide.height == sheet->height)
    SQ_TRY(squall_render(renderer, request->tree, sheet, request->transfer, request->options, rgba,
                         job));
  else
    SQ_TRY(render_widened(renderer, request, &wide, start, rgba, job));
  const squall_render_report report = squall_renderer_report(renderer);
  for (size_t k = 0; k < 2; k++) {
    outline[2 * k] = SQ_MAX(report.pixels[2 * k] - start[k], 0);
    outline[2 * k + 1] =
        SQ_MIN(report.pixels[2 * k + 1] - start[k], (k ? sheet->height : sheet->width) - 1);
  }
  if (outline[2] > outline[3])
    outline[1] = -1;
  return SQUALL_OK;
}
