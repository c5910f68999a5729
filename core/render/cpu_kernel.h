/* Runs the ray caster's kernel over a screen tile, on the CPU. The including file supplies the
 * lanes, and names the table of entry points in SQ_KERNEL. */
#include "render/cpu_filter.h"

#include "base/base.h"
#include "kernel/chord.h"
#include "kernel/march.h"
#include "render/cpu_dispatch.h"

/* Takes each live packet that the box may touch through it, and retires the packets that have
 * become opaque. */
SQ_SPECIALISED void march_as(brick_format f, sq_mode mode, const sq_cast_params *params,
                             sq_rays *rays, const sq_box *box) {
  for (uint32_t rest = box->packets & rays->live; rest; rest &= rest - 1) {
    int packet = __builtin_ctz(rest);
    bool live = false;
    for (int first = packet * SQ_PACKET_RAYS; first < (packet + 1) * SQ_PACKET_RAYS;
         first += LANES) {
      cross_box(f, 0, mode, params, rays, first, box);
      live |= v_any(AT(rays->transmittance) > OPAQUE);
    }
    rays->live &= ~((uint32_t)!live << packet);
  }
}

/* The kernel is compiled for each mode, width of code and presence of holes, so that its inner loop
 * tests none of them. */
#define VARIANT(name, wide, holes, mode)                                                           \
  static void name(const sq_cast_params *params, sq_rays *rays, const sq_box *box) {               \
    march_as((brick_format){wide, holes, has_two_fields(mode, params), params->table}, mode,       \
             params, rays, box);                                                                   \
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
VARIANTS(two_field, SQ_MODE_TWO_FIELD)
VARIANTS(surfaces, SQ_MODE_SURFACES)
VARIANTS(lit, SQ_MODE_LIT)
VARIANTS(lit_two_field, SQ_MODE_LIT_TWO_FIELD)

static void march(const sq_cast_params *params, sq_rays *rays, const sq_box *box) {
  static void (*const variants[])(const sq_cast_params *, sq_rays *, const sq_box *) = {
      LIST(composite), LIST(shaded), LIST(maximum),      LIST(two_field),
      LIST(surfaces),  LIST(lit),    LIST(lit_two_field)};
  variants[4 * params->mode + 2 * params->wide + box->holes](params, rays, box);
}

static bool matters(const sq_rays *rays, const sq_box *box, float highest) {
  real entry, exit;
  for (int first = 0; first < SQ_SCREEN_TILE_RAYS; first += LANES)
    if ((box->packets & rays->live) >> first / SQ_PACKET_RAYS & 1 &&
        v_any(intersect(rays, first, box, highest, &entry, &exit)))
      return true;
  return false;
}

#define EACH_RAY SQ_INDEPENDENT for (int i = 0; i < SQ_SCREEN_TILE_RAYS; i++)
#define EYE_RAY sq_eye_ray_of(params, column + sq_ray_column(i), row + sq_ray_row(i))

static void start(const sq_cast_params *restrict params, int column, int row,
                  sq_rays *restrict rays) {
  EACH_RAY sq_start_ray(params, column + sq_ray_column(i), row + sq_ray_row(i), rays, i);
  rays->live = 0xFFFF;
  for (int i = 0; params->depth && i < SQ_SCREEN_TILE_RAYS; i++)
    rays->end[i] =
        sq_scene_depth(params, params->depth, SQ_MIN(column + sq_ray_column(i), params->width - 1),
                       SQ_MIN(row + sq_ray_row(i), params->height - 1));
  for (int k = 0; k < params->clip_count; k++) {
    EACH_RAY sq_apply_clip(params, k, EYE_RAY, rays, i);
  }
  if (params->globe.slab_count > 0) {
    EACH_RAY sq_confine_ray(&params->globe, EYE_RAY, rays, i);
  }
}

static void bend(const sq_cast_params *restrict params, int column, int row, int slab,
                 sq_rays *restrict rays) {
  const float first = params->globe.slabs[slab], last = params->globe.slabs[slab + 1];
  EACH_RAY sq_bend_ray(&params->globe, EYE_RAY, first, last, rays, i);
}

const sq_kernel SQ_KERNEL = {start, bend, matters, march};
