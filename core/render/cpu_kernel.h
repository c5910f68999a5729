/* Runs the ray caster's kernel over a batch of rays, on the CPU. The including file supplies the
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
  for (int first = 0; first < SQ_RAYS_HELD; first += LANES)
    if ((box->packets & rays->live) >> first / SQ_PACKET_RAYS & 1 &&
        v_any(intersect(rays, first, box, highest, &entry, &exit)))
      return true;
  return false;
}

#define EACH_RAY SQ_INDEPENDENT for (int i = 0; i < count; i++)
#define EYE_RAY sq_eye_ray_of(params, pixels->columns[i], pixels->rows[i])

static void start(const sq_cast_params *restrict params, const sq_ray_pixels *restrict pixels,
                  sq_rays *restrict rays) {
  const int count = pixels->count;
  EACH_RAY {
    sq_start_ray(params, pixels->columns[i], pixels->rows[i], rays, i);
    rays->peak[i] = rays->reach[i] = 0;
  }
  rays->live = (1U << count / SQ_PACKET_RAYS) - 1;
  for (int i = 0; params->depth && i < count; i++)
    rays->end[i] = sq_scene_depth(params, params->depth, pixels->columns[i], pixels->rows[i]);
  for (int k = 0; k < params->clip_count; k++) {
    EACH_RAY sq_apply_clip(params, k, EYE_RAY, rays, i);
  }
  if (params->globe.slab_count > 0) {
    EACH_RAY sq_confine_ray(&params->globe, EYE_RAY, rays, i);
  }
}

static void bend(const sq_cast_params *restrict params, const sq_ray_pixels *restrict pixels,
                 int slab, sq_rays *restrict rays) {
  const int count = pixels->count;
  const float first = params->globe.slabs[slab], last = params->globe.slabs[slab + 1];
  EACH_RAY sq_bend_ray(&params->globe, EYE_RAY, first, last, rays, i);
}

static void finish(const sq_cast_params *restrict params, const float *samples,
                   sq_rays *restrict rays, int count, uint32_t *restrict colours,
                   sq_finding *restrict findings) {
  for (int i = 0; params->mode == SQ_MODE_MAXIMUM && i < count; i++)
    sq_colour_maximum(&params->sampling, samples, rays, i);
  EACH_RAY colours[i] = sq_pixel_of(rays, i);
  for (int i = 0; findings && i < count; i++)
    findings[i] =
        (sq_finding){rays->peak[i], rays->transmittance[i] > OPAQUE ? INFINITY : rays->reach[i]};
}

const sq_kernel SQ_KERNEL = {start, bend, matters, march, finish};
