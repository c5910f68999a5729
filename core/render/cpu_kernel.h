/* The kernel over a tile, on the processor. A file includes a set of primitives, names the kernel
 * in SQ_KERNEL, and includes this. */
#include "render/cpu_filter.h"

#include "kernel/chord.h"
#include "kernel/march.h"

SQ_SPECIALISED void march_as(form f, sq_mode mode, const sq_frame *frame, sq_rays *rays,
                             const sq_span *span) {
  for (uint32_t rest = span->blocks & rays->live; rest; rest &= rest - 1) {
    int block = __builtin_ctz(rest);
    bool live = false;
    for (int first = block * SQ_BLOCK_RAYS; first < (block + 1) * SQ_BLOCK_RAYS; first += LANES) {
      cross_span(f, mode, frame, rays, first, span);
      live |= some(AT(rays->clear) > OPAQUE);
    }
    rays->live &= ~((uint32_t)!live << block);
  }
}

#define VARIANT(name, wide, holes, mode)                                                           \
  static void name(const sq_frame *frame, sq_rays *rays, const sq_span *span) {                    \
    march_as((form){wide, holes, 0, (mode) >= SQ_MODE_PAINTED && frame->painted}, mode, frame,     \
             rays, span);                                                                          \
  }
#define VARIANTS(name, mode)                                                                       \
  VARIANT(name##_8, false, false, mode)                                                            \
  VARIANT(name##_8_holes, false, true, mode)                                                       \
  VARIANT(name##_16, true, false, mode)                                                            \
  VARIANT(name##_16_holes, true, true, mode)
#define LIST(name) name##_8, name##_8_holes, name##_16, name##_16_holes

VARIANTS(composite, SQ_MODE_COMPOSITE)
VARIANTS(shaded, SQ_MODE_SHADED)
VARIANTS(maximum, SQ_MODE_MAXIMUM)
VARIANTS(painted, SQ_MODE_PAINTED)
VARIANTS(surfaces, SQ_MODE_SURFACES)

static void march(const sq_frame *frame, sq_rays *rays, const sq_span *span) {
  static void (*const variants[])(const sq_frame *, sq_rays *, const sq_span *) = {
      LIST(composite), LIST(shaded), LIST(maximum), LIST(painted), LIST(surfaces)};
  variants[4 * frame->mode + 2 * frame->wide + span->holes](frame, rays, span);
}

static bool matters(const sq_rays *rays, const sq_span *span, float highest) {
  real entry, exit;
  for (int first = 0; first < SQ_TILE_RAYS; first += LANES)
    if ((span->blocks & rays->live) >> first / SQ_BLOCK_RAYS & 1 &&
        some(intersect(rays, first, span, highest, &entry, &exit)))
      return true;
  return false;
}

#define EACH_RAY SQ_INDEPENDENT for (int i = 0; i < SQ_TILE_RAYS; i++)
#define SIGHTLINE sq_sightline_of(frame, column + sq_ray_column(i), row + sq_ray_row(i))

static void start(const sq_frame *restrict frame, int column, int row, sq_rays *restrict rays) {
  EACH_RAY sq_start_ray(frame, column + sq_ray_column(i), row + sq_ray_row(i), rays, i);
  rays->live = 0xFFFF;
  for (int i = 0; frame->depth && i < SQ_TILE_RAYS; i++)
    rays->end[i] = sq_scene_depth(frame, SQ_MIN(column + sq_ray_column(i), frame->width - 1),
                                  SQ_MIN(row + sq_ray_row(i), frame->height - 1));
  for (int k = 0; k < frame->clip_count; k++) {
    EACH_RAY sq_clip_ray(frame->clips[k], SIGHTLINE, rays, i);
  }
  if (frame->globe.slab_count > 0) {
    EACH_RAY sq_confine_ray(&frame->globe, SIGHTLINE, rays, i);
  }
}

static void bend(const sq_frame *restrict frame, int column, int row, int slab,
                 sq_rays *restrict rays) {
  const float first = frame->globe.slabs[slab], last = frame->globe.slabs[slab + 1];
  EACH_RAY sq_bend_ray(&frame->globe, SIGHTLINE, first, last, rays, i);
}

const sq_kernel SQ_KERNEL = {start, bend, matters, march};
