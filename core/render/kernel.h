/* The ray caster's one kernel: sampling and compositing for LANES rays at a time. A file includes
 * a set of primitives, names the kernel in SQ_KERNEL, and includes this.
 *
 * A ray integrates each box exactly from its entry to its exit. In between, its samples lie on one
 * lattice that starts at the eye, so no seam shows where boxes meet. */
#include "render/frame.h"

/* A ray stops once less than this gets through. */
#define OPAQUE (1.0F / 400)
#define AT(array) (*(real *)((array) + first))

/* The form of the bricks. It is constant where the functions below are inlined. */
typedef struct {
  bool wide, holes;
} form;

typedef struct {
  real start[3], slope[3];
  const uint8_t *voxels;
} path;

SQ_INLINE path path_through(const sq_sampler *sampler, const sq_rays *rays, int first, real t) {
  path p = {.voxels = sampler->voxels};
  for (int axis = 0; axis < 3; axis++) {
    real at = AT(rays->origin[axis]) + AT(rays->direction[axis]) * t;
    p.start[axis] = at * sampler->gain[axis] + sampler->bias[axis];
    p.slope[axis] = AT(rays->direction[axis]) * sampler->gain[axis];
  }
  return p;
}

/* Holes count as code 0. `cover` is the share of the filter's weight that falls on other voxels. */
typedef struct {
  real sum, cover;
} reading;

SQ_INLINE real mix(real a, real b, real share) {
  return a + (b - a) * share;
}

SQ_INLINE real fraction(word place) {
  return to_real(place & 0xFFFF) * (1.0F / 65536);
}

SQ_INLINE reading read_at(form f, const uint8_t *voxels, real x, real y, real z) {
  word px = to_word(x), py = to_word(y), pz = to_word(z), zero = px & 0;
  offsets at;
  set_offsets(&at, at_most(dot_halves(px, zero + (SQ_SLOT_X << 16)) +
                               dot_halves(py, zero + (SQ_SLOT_Y << 16)) +
                               dot_halves(pz, zero + (SQ_SLOT_Z << 16)),
                           SQ_LAST_CELL));
  word wz = spread_half(pz) ^ 0x3FFF, a = gather(voxels, &at, 1);
  word b = gather(voxels + SQ_SLOT_Y, &at, 1);
  real fy = fraction(py);
  reading r = {.cover = all(1)};
  if (f.wide) {
    word c = gather(voxels + SQ_SLOT_X, &at, 1), d = gather(voxels + SQ_SLOT_X + SQ_SLOT_Y, &at, 1);
    real fx = fraction(px);
#define ALONG_Z(pair) to_real(dot_halves(pair, wz))
#define TRILINEAR(of)                                                                              \
  (mix(mix(ALONG_Z(of(a)), ALONG_Z(of(b)), fy), mix(ALONG_Z(of(c)), ALONG_Z(of(d)), fy), fx) *     \
   (1.0F / 16383))
    r.sum = TRILINEAR() + 32768.0F;
    if (f.holes)
      r.cover += TRILINEAR(halves_lowest);
  } else {
    word wx = spread_byte(px) ^ 0x00FF00FF;
#define BILINEAR(four) to_real(dot_halves(dot_bytes(wx, four), wz))
    r.sum = mix(BILINEAR(a), BILINEAR(b), fy) * (1.0F / (255 * 16383)) + 128.0F;
    if (f.holes)
      r.cover +=
          mix(BILINEAR(bytes_lowest(a)), BILINEAR(bytes_lowest(b)), fy) * (1.0F / (255 * 16383));
  }
  return r;
}

SQ_INLINE reading read_path(form f, const path *p, real t) {
  return read_at(f, p->voxels, p->start[0] + p->slope[0] * t, p->start[1] + p->slope[1] * t,
                 p->start[2] + p->slope[2] * t);
}

#define LEAST_COVER 1e-3F

SQ_INLINE real code_of(form f, reading r) {
  return f.holes ? r.sum / greater(r.cover, all(LEAST_COVER)) : r.sum;
}

/* A packet of rays inside a box. Here t counts from the entry. */
typedef struct {
  path fine, coarse;
  real fade, fade_rate;
  real exit, step, next;
} passage;

SQ_INLINE reading read_passage(form f, const passage *p, real t) {
  reading r = read_path(f, &p->fine, t);
  if (!p->coarse.voxels)
    return r;
  reading above = read_path(f, &p->coarse, t);
  real share = lesser(greater(p->fade + p->fade_rate * t, all(0)), all(1));
  return (reading){mix(r.sum, above.sum, share), mix(r.cover, above.cover, share)};
}

SQ_INLINE passage enter(const sq_frame *frame, const sq_rays *rays, int first, const sq_span *span,
                        real entry, real exit) {
  passage p;
  p.fine = path_through(&span->fine, rays, first, entry);
  p.coarse = path_through(&span->coarse, rays, first, entry);
  p.fade = span->fade[0] + span->fade[1] * entry;
  p.fade_rate = all(span->fade[1]);
  const real *s = p.fine.slope;
  p.step = (frame->step * 65536) / root(s[0] * s[0] + s[1] * s[1] + s[2] * s[2]);
  real steps = entry / p.step;
  p.next = (1.0F - (steps - round_down(steps))) * p.step;
  /* Against rounding at absurd distances: no brick is 64 voxels across. */
  p.exit = lesser(greater(exit - entry, all(0)), p.step * (64 / frame->step));
  return p;
}

/* e^-x, to within 0.001. */
SQ_INLINE real decay(real x) {
  x = lesser(x, all(100));
  real half = 1.0F + x * (0.5F + x * (0.125F + x * (0.019375F + x * 0.0039375F)));
  return 1.0F / (half * half);
}

/* A headlight, on both sides of the gradient. Where that is all but flat, there is no surface. */
SQ_INLINE real light(form f, const sq_frame *frame, const sq_span *span, const passage *p, real t,
                     real length) {
  real at[3], gradient[3], along = all(0), steepness = all(0), square = all(0);
  for (int axis = 0; axis < 3; axis++)
    at[axis] = p->fine.start[axis] + p->fine.slope[axis] * t;
  for (int axis = 0; axis < 3; axis++) {
    const float x = axis == 0 ? 32700 : 0, y = axis == 1 ? 32700 : 0, z = axis == 2 ? 32700 : 0;
    reading ahead = read_at(f, p->fine.voxels, at[0] + x, at[1] + y, at[2] + z);
    reading behind = read_at(f, p->fine.voxels, at[0] - x, at[1] - y, at[2] - z);
    gradient[axis] = (code_of(f, ahead) - code_of(f, behind)) * frame->knot_gain;
    if (f.holes)
      gradient[axis] = choose(lesser(ahead.cover, behind.cover) > 0.05F, gradient[axis], all(0));
    along += gradient[axis] * p->fine.slope[axis];
    steepness += gradient[axis] * gradient[axis];
  }
  for (int k = 0; k < 3; k++) {
    real in_eye = all(0);
    for (int axis = 0; axis < 3; axis++)
      in_eye += gradient[axis] * (span->fine.gain[axis] * frame->to_grid[axis][k]);
    square += in_eye * in_eye;
  }
  real facing = greater(along, -along) * frame->per_unit / (root(square + 1e-30F) * length);
  return mix(all(1), 0.3F + 0.7F * lesser(facing, all(1)), steepness / (steepness + 0.1F));
}

/* The place of a reading among the knots, which can be outside them. */
SQ_INLINE real place_of(form f, const sq_frame *frame, reading r) {
  return code_of(f, r) * frame->knot_gain + frame->knot_bias;
}

SQ_INLINE real among_knots(real place) {
  return lesser(greater(place, all(0)), all(SQ_KNOTS - 0.01F));
}

SQ_INLINE real distance(real a, real b) {
  return greater(a - b, b - a);
}

/* Samples are read a batch at a time and then composited, so that their loads overlap. */
enum { BATCH = 8 };

SQ_INLINE void composite(form f, bool shaded, const sq_frame *frame, sq_rays *rays, int first,
                         const sq_span *span, passage *p) {
  real red = all(0), green = all(0), blue = all(0), clear = AT(rays->clear), t = all(0);
  reading front = read_passage(f, p, t);
  real front_place = place_of(f, frame, front);
  do {
    offsets entries[BATCH];
    real lengths[BATCH], middles[BATCH];
    int count = 0;
    do {
      real next = lesser(p->next, p->exit), length = (next - t) * AT(rays->length);
      reading back = read_passage(f, p, next);
      real back_place = place_of(f, frame, back), from = front_place, to = back_place;
      if (f.holes) { /* an end inside a hole has no value of its own */
        from = choose(front.cover > LEAST_COVER, from, to);
        to = choose(back.cover > LEAST_COVER, to, from);
        length *= greater(front.cover + back.cover - 2 * LEAST_COVER, all(0)) *
                  (0.5F / (1 - LEAST_COVER));
      }
      real first_knot = among_knots(from), last_knot = among_knots(to);
      if (f.wide) /* the part of the segment that lies beyond the knots is transparent */
        length *= (distance(first_knot, last_knot) + 1e-3F) / (distance(from, to) + 1e-3F);
      if (shaded)
        middles[count] = (t + next) * 0.5F;
      lengths[count] = length;
      set_offsets(&entries[count++], to_word(first_knot) * SQ_KNOTS + to_word(last_knot));
      front = back;
      front_place = back_place;
      t = next;
      p->next += p->step;
    } while (count < BATCH && any(t < p->exit));
    for (int i = 0; i < count; i++) {
      word entry = gather(frame->table, &entries[i], sizeof *frame->table);
      real depth = as_real(entry << 17 & 0x7FFU << 17) * SQ_EXTINCTION_GAIN * lengths[i];
      real behind = clear * decay(depth), weight = clear - behind;
      if (shaded && any(weight > 0.0F))
        weight *= light(f, frame, span, p, middles[i], AT(rays->length));
      red += weight * to_real(entry & 127U << 11);
      green += weight * to_real(entry & 127U << 18);
      blue += weight * to_real(entry >> 25);
      clear = behind;
    }
  } while (any((t < p->exit) & (clear > OPAQUE)));
  AT(rays->rgb[0]) += red * (1.0F / (127 << 11));
  AT(rays->rgb[1]) += green * (1.0F / (127 << 18));
  AT(rays->rgb[2]) += blue * (1.0F / 127);
  AT(rays->clear) = clear;
}

SQ_INLINE void find_maximum(form f, sq_rays *rays, int first, passage *p, mask hit) {
  real maximum = all(-1), t = all(0);
  for (bool more = true; more; p->next += p->step) {
    reading r = read_passage(f, p, t);
    maximum = greater(choose(r.cover >= 0.5F, code_of(f, r), all(-1)), maximum);
    more = any(t < p->exit);
    t = lesser(p->next, p->exit);
  }
  AT(rays->maximum) = greater(choose(hit, maximum, all(-1)), AT(rays->maximum));
}

/* In closed form. */
SQ_INLINE void cross_constant(const sq_frame *frame, sq_rays *rays, int first, const sq_span *span,
                              real length, mask hit) {
  if (frame->mode == SQ_MODE_MAXIMUM) {
    AT(rays->maximum) = greater(choose(hit, all(span->code), all(-1)), AT(rays->maximum));
    return;
  }
  real behind = AT(rays->clear) * decay(span->extinction * length * AT(rays->length));
  for (int k = 0; k < 3; k++)
    AT(rays->rgb[k]) += (AT(rays->clear) - behind) * span->rgb[k];
  AT(rays->clear) = behind;
}

/* Rays that miss get an empty interval, at a finite t. */
SQ_INLINE mask intersect(const sq_frame *frame, const sq_rays *rays, int first, const sq_span *span,
                         float highest, real *entry, real *exit) {
  real in = all(frame->near), out = AT(rays->end);
  for (int axis = 0; axis < 3; axis++) {
    real a = (span->low[axis] - AT(rays->origin[axis])) * AT(rays->inverse[axis]);
    real b = (span->high[axis] - AT(rays->origin[axis])) * AT(rays->inverse[axis]);
    in = greater(lesser(a, b), in);
    out = lesser(greater(a, b), out);
  }
  mask hit = (in < out) & (AT(rays->clear) > OPAQUE) & (AT(rays->maximum) < highest);
  *entry = choose(hit, in, all(0));
  *exit = choose(hit, out, all(0));
  return hit;
}

SQ_INLINE void march_as(form f, sq_mode mode, const sq_frame *frame, sq_rays *rays,
                        const sq_span *span) {
  for (uint32_t rest = span->blocks & rays->live; rest; rest &= rest - 1) {
    int block = __builtin_ctz(rest);
    bool live = false;
    for (int first = block * SQ_BLOCK_RAYS; first < (block + 1) * SQ_BLOCK_RAYS; first += LANES) {
      real entry, exit;
      mask hit = intersect(frame, rays, first, span, span->code, &entry, &exit);
      if (any(hit) && !span->fine.voxels) {
        cross_constant(frame, rays, first, span, exit - entry, hit);
      } else if (any(hit)) {
        passage p = enter(frame, rays, first, span, entry, exit);
        if (mode == SQ_MODE_MAXIMUM)
          find_maximum(f, rays, first, &p, hit);
        else
          composite(f, mode == SQ_MODE_SHADED, frame, rays, first, span, &p);
      }
      live |= any(AT(rays->clear) > OPAQUE);
    }
    rays->live &= ~((uint32_t)!live << block);
  }
}

#define VARIANT(name, wide, holes, mode)                                                           \
  static void name(const sq_frame *frame, sq_rays *rays, const sq_span *span) {                    \
    march_as((form){wide, holes}, mode, frame, rays, span);                                        \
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

static void march(const sq_frame *frame, sq_rays *rays, const sq_span *span) {
  static void (*const variants[])(const sq_frame *, sq_rays *,
                                  const sq_span *) = {LIST(composite), LIST(shaded), LIST(maximum)};
  variants[4 * frame->mode + 2 * frame->wide + span->holes](frame, rays, span);
}

static bool matters(const sq_frame *frame, const sq_rays *rays, const sq_span *span,
                    float highest) {
  real entry, exit;
  for (int first = 0; first < SQ_TILE_RAYS; first += LANES)
    if ((span->blocks & rays->live) >> first / SQ_BLOCK_RAYS & 1 &&
        any(intersect(frame, rays, first, span, highest, &entry, &exit)))
      return true;
  return false;
}

static void start(const sq_frame *shared, int column, int row, sq_rays *restrict rays) {
  const sq_frame frame = *shared;
#pragma omp simd
  for (int i = 0; i < SQ_TILE_RAYS; i++) {
    float x = (float)(column + sq_ray_column(i)), y = (float)(row + sq_ray_row(i));
    float ox = frame.origin[0][0] + frame.origin[0][1] * x;
    float oy = frame.origin[1][0] + frame.origin[1][1] * y;
    float dx = frame.slope[0][0] + frame.slope[0][1] * x;
    float dy = frame.slope[1][0] + frame.slope[1][1] * y;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
      const float *m = frame.to_grid[axis];
      float direction = m[0] * dx + m[1] * dy - m[2];
      /* A ray along the face between two boxes must be in just one. */
      rays->origin[axis][i] = m[0] * ox + m[1] * oy;
      rays->direction[axis][i] = direction;
      rays->inverse[axis][i] = 1 / (fabsf(direction) > 1e-25F ? direction : 1e-25F);
      rays->rgb[axis][i] = 0;
    }
    rays->length[i] = sqrtf(dx * dx + dy * dy + 1) * frame.per_unit;
    rays->end[i] = 1e30F;
    rays->clear[i] = 1;
    rays->maximum[i] = -1;
  }
  rays->live = 0xFFFF;
  for (int i = 0; frame.depth && i < SQ_TILE_RAYS; i++) {
    int x = SQ_MIN(column + sq_ray_column(i), frame.width - 1);
    int y = SQ_MIN(row + sq_ray_row(i), frame.height - 1);
    double depth = frame.depth[(size_t)y * frame.width + x];
    const double *k = frame.depth_terms;
    if (depth < 1)
      rays->end[i] = (float)((k[0] + k[1] * depth) / (k[2] + k[3] * depth));
  }
}

const sq_kernel SQ_KERNEL = {start, matters, march};
