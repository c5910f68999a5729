/* The ray caster's one kernel: sampling and compositing for LANES rays at a time, on the processor
 * or a device. A file includes a set of primitives and a filter, and then this.
 *
 * A ray integrates each box exactly from its entry to its exit. In between, its samples lie on one
 * lattice that starts at the eye, so no seam shows where boxes meet. */
#ifndef SQ_MARCH_H
#define SQ_MARCH_H

#include "kernel/sample.h"

/* A ray stops once less than this gets through. */
#define OPAQUE (1.0F / 400)
#define AT(array) (*(real *)((array) + first))

typedef struct {
  real start[3], slope[3];
  sq_brick brick;
} path;

SQ_INLINE path path_through(const sq_sampler *sampler, const sq_rays *rays, int first, real t) {
  path p;
  p.brick = sampler->brick;
  for (int axis = 0; axis < 3; axis++) {
    real at = AT(rays->origin[axis]) + AT(rays->direction[axis]) * t;
    p.start[axis] = at * sampler->gain[axis] + sampler->bias[axis];
    p.slope[axis] = AT(rays->direction[axis]) * sampler->gain[axis];
  }
  return p;
}

SQ_INLINE reading read_path(form f, const path *p, real t) {
  return read_at(f, p->brick, p->start[0] + p->slope[0] * t, p->start[1] + p->slope[1] * t,
                 p->start[2] + p->slope[2] * t);
}

#define LEAST_COVER 1e-3F

SQ_INLINE real code_of(form f, reading r) {
  return f.holes ? r.sum / greater(r.cover, uniform(LEAST_COVER)) : r.sum;
}

/* A packet of rays inside a box. Here t counts from the entry. */
typedef struct {
  path fine, coarse;
  real fade, fade_rate;
  real exit, step, next;
} passage;

SQ_INLINE reading read_passage(form f, const passage *p, real t) {
  reading r = read_path(f, &p->fine, t);
  if (f.painted || !p->coarse.brick.voxels)
    return r;
  reading above = read_path(f, &p->coarse, t);
  real share = lesser(greater(p->fade + p->fade_rate * t, uniform(0)), uniform(1));
  r.sum = mix(r.sum, above.sum, share);
  r.cover = mix(r.cover, above.cover, share);
  return r;
}

SQ_INLINE passage enter(const sq_frame *frame, const sq_rays *rays, int first, const sq_span *span,
                        real entry, real exit) {
  passage p;
  p.fine = path_through(&span->fine, rays, first, entry);
  p.coarse = path_through(&span->coarse, rays, first, entry);
  p.fade = span->fade[0] + span->fade[1] * entry;
  p.fade_rate = uniform(span->fade[1]);
  const real *s = p.fine.slope;
  p.step = (frame->step * 65536) / root(s[0] * s[0] + s[1] * s[1] + s[2] * s[2]);
  real steps = entry / p.step;
  p.next = (1.0F - (steps - round_down(steps))) * p.step;
  /* Against rounding at absurd distances: no brick is 64 voxels across. */
  p.exit = lesser(greater(exit - entry, uniform(0)), p.step * (64 / frame->step));
  return p;
}

/* e^-x, to within 0.001. */
SQ_INLINE real decay(real x) {
  x = lesser(x, uniform(100));
  real half = 1.0F + x * (0.5F + x * (0.125F + x * (0.019375F + x * 0.0039375F)));
  return 1.0F / (half * half);
}

/* A headlight, on both sides of the gradient. Where that is all but flat, there is no surface.
 * Returns the share of the colour that is lit, and sets the white of the highlight. */
SQ_INLINE real light(form f, const sq_frame *frame, const sq_span *span, const passage *p, real t,
                     const real *length, real *white) {
  const real *start = p->fine.start, *slope = p->fine.slope;
  SQ_RELOAD_ON_DEVICE;
  real along = uniform(0), steepness = along, in_eye[3] = {along, along, along};
  SQ_UNROLLED_ON_HOST
  for (int axis = 0; axis < 3; axis++) {
    const float x = axis == 0 ? 32700 : 0, y = axis == 1 ? 32700 : 0, z = axis == 2 ? 32700 : 0;
    const real at[3] = {start[0] + slope[0] * t, start[1] + slope[1] * t, start[2] + slope[2] * t};
    reading ahead = read_at(f, p->fine.brick, at[0] + x, at[1] + y, at[2] + z);
    reading behind = read_at(f, p->fine.brick, at[0] - x, at[1] - y, at[2] - z);
    real gradient = (code_of(f, ahead) - code_of(f, behind)) * frame->knot_gain;
    if (f.holes)
      gradient = only(lesser(ahead.cover, behind.cover) > 0.05F, gradient);
    along += gradient * (axis == 0 ? slope[0] : axis == 1 ? slope[1] : slope[2]);
    const real per_finest = gradient * (span->fine.gain[axis] * (1.0F / 65536));
    steepness += per_finest * per_finest;
    gradient *= span->fine.gain[axis] * (axis < 2 ? span->stretch : 1);
    for (int k = 0; k < 3; k++)
      in_eye[k] += gradient * frame->to_grid[axis][k];
  }
  SQ_RELOAD_ON_DEVICE;
  real square = in_eye[0] * in_eye[0] + in_eye[1] * in_eye[1] + in_eye[2] * in_eye[2];
  real facing = magnitude(along) * frame->per_unit / (root(square + 1e-30F) * *length);
  facing = lesser(facing, uniform(1));
  real surface = steepness / (steepness + 0.1F), gloss = facing;
  for (int k = 0; k < 5; k++)
    gloss *= gloss;
  *white = gloss * surface * frame->specular;
  return mix(uniform(1), 0.3F + 0.7F * facing, surface) * (1.0F - *white);
}

/* The place of a reading among the knots, which can be outside them. */
SQ_INLINE real place_of(form f, const sq_frame *frame, reading r) {
  return code_of(f, r) * frame->knot_gain + frame->knot_bias;
}

SQ_INLINE real among_knots(real place) {
  return lesser(greater(place, uniform(0)), uniform(SQ_KNOTS - 0.01F));
}

SQ_INLINE real distance(real a, real b) {
  return greater(a - b, b - a);
}

/* The second field's colour, packed like an entry of the table. */
SQ_INLINE word paint(form f, const sq_frame *frame, const passage *p, real t) {
  const form with_holes = {f.wide, true, f.texture, true};
  const reading r = read_path(with_holes, &p->coarse, t);
  offsets at;
  set_offsets(&at, to_word(only(r.cover > 0.25F, among_knots(code_of(with_holes, r) + 0.5F))));
  return gather(frame->table + (size_t)SQ_KNOTS * SQ_KNOTS, &at, sizeof *frame->table);
}

SQ_INLINE real channel(word entry, int k) {
  return to_real(entry >> (11 + 7 * k) & 127U) * (1.0F / 127);
}

SQ_INLINE void composite(form f, sq_mode mode, const sq_frame *frame, sq_rays *rays, int first,
                         const sq_span *span, passage *p) {
  const bool shaded = mode == SQ_MODE_SHADED || (mode == SQ_MODE_PAINTED && frame->shade);
  real red = uniform(0), green = uniform(0), blue = uniform(0), clear = AT(rays->clear),
       t = uniform(0);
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
        length *= greater(front.cover + back.cover - 2 * LEAST_COVER, uniform(0)) *
                  (0.5F / (1 - LEAST_COVER));
      }
      real first_knot = among_knots(from), last_knot = among_knots(to);
      if (f.wide) /* the part of the segment that lies beyond the knots is transparent */
        length *= (distance(first_knot, last_knot) + 1e-3F) / (distance(from, to) + 1e-3F);
      if (mode != SQ_MODE_COMPOSITE)
        middles[count] = (t + next) * 0.5F;
      lengths[count] = length;
      set_offsets(&entries[count++], to_word(first_knot) * SQ_KNOTS + to_word(last_knot));
      front = back;
      front_place = back_place;
      t = next;
      p->next += p->step;
    } while (count < BATCH && some(t < p->exit));
    for (int i = 0; i < count; i++) {
      word entry = gather(frame->table, &entries[i], sizeof *frame->table);
      real depth = as_real(entry << 17 & 0x7FFU << 17) * SQ_EXTINCTION_GAIN * lengths[i];
      real behind = clear * decay(depth), weight = clear - behind;
      if (f.painted && some(weight > 0.0F))
        entry = paint(f, frame, p, middles[i]);
      if (shaded && some(weight > 0.0F)) {
        real white, lit = light(f, frame, span, p, middles[i], &AT(rays->length), &white);
        for (int k = 0; k < 3; k++) /* at once, which leaves a device three more registers */
          AT(rays->rgb[k]) += weight * (white + lit * channel(entry, k));
      } else if (mode != SQ_MODE_COMPOSITE) {
        for (int k = 0; k < 3; k++)
          AT(rays->rgb[k]) += weight * channel(entry, k);
      } else {
        red += weight * to_real(entry & 127U << 11);
        green += weight * to_real(entry & 127U << 18);
        blue += weight * to_real(entry >> 25);
      }
      clear = behind;
    }
  } while (some((t < p->exit) & (clear > OPAQUE)));
  AT(rays->rgb[0]) += red * (1.0F / (127 << 11));
  AT(rays->rgb[1]) += green * (1.0F / (127 << 18));
  AT(rays->rgb[2]) += blue * (1.0F / 127);
  AT(rays->clear) = clear;
}

SQ_INLINE void find_maximum(form f, sq_rays *rays, int first, passage *p, mask hit) {
  real maximum = uniform(-1), t = uniform(0);
  for (bool more = true; more; p->next += p->step) {
    reading r = read_passage(f, p, t);
    maximum = greater(choose(r.cover >= 0.5F, code_of(f, r), uniform(-1)), maximum);
    more = some(t < p->exit);
    t = lesser(p->next, p->exit);
  }
  AT(rays->maximum) = greater(choose(hit, maximum, uniform(-1)), AT(rays->maximum));
}

/* Adds the surface with which each ray of `met` meets at `t`. */
SQ_INLINE void add_surface(form f, const sq_frame *frame, sq_rays *rays, int first,
                           const sq_span *span, const passage *p, real t, mask met, mask rising,
                           int index) {
  real white, lit = light(f, frame, span, p, t, &AT(rays->length), &white);
  SQ_RELOAD_ON_DEVICE;
  const float *up = frame->surfaces[index],
              *down = frame->surfaces[frame->surface_count - 1 - index];
  const real weight = only(met, AT(rays->clear) * choose(rising, uniform(up[3]), uniform(down[3])));
  const word entry = f.painted ? paint(f, frame, p, t) : to_word(uniform(0));
  for (int k = 0; k < 3; k++) {
    const real own =
        f.painted ? channel(entry, k) : choose(rising, uniform(up[k]), uniform(down[k]));
    AT(rays->rgb[k]) += only(met, weight * (own * lit + white));
  }
  AT(rays->clear) -= weight;
}

/* A negative code stands for a hole, where a surface has its edge. A ray carries its code from one
 * box into the next, so that it cannot slip through a surface where their levels differ. */
SQ_INLINE void find_surfaces(form f, const sq_frame *frame, sq_rays *rays, int first,
                             const sq_span *span, passage *p, mask hit, real entry, real exit) {
  const mask follows = entry - AT(rays->begin) < 0.05F * p->step;
  AT(rays->begin) = choose(hit, exit, AT(rays->begin));
  real front = choose(follows, -2.0F - AT(rays->maximum), uniform(-1)), t = uniform(0), next = t;
  for (bool more = true; more; p->next += p->step) {
    const reading r = read_passage(f, p, next);
    const real back = choose(hit & (r.cover >= 0.5F), code_of(f, r), uniform(-1));
    AT(rays->maximum) = choose(hit, -2.0F - back, AT(rays->maximum));
    const mask rising = back > front, known = lesser(front, back) > -0.5F;
    SQ_ROLLED
    for (int i = 0; i < frame->surface_count; i++) {
      const real level = choose(rising, uniform(frame->surfaces[i][4]),
                                uniform(frame->surfaces[frame->surface_count - 1 - i][4]));
      const mask met = known & (lesser(front, back) < level) & (greater(front, back) >= level);
      if (some(met))
        add_surface(f, frame, rays, first, span, p,
                    choose(met, mix(t, next, (level - front) / (back - front)), t), met, rising, i);
    }
    front = back;
    t = next;
    more = some((t < p->exit) & (AT(rays->clear) > OPAQUE));
    next = lesser(p->next, p->exit);
  }
}

/* In closed form. */
SQ_INLINE void cross_constant(const sq_frame *frame, sq_rays *rays, int first, const sq_span *span,
                              real length, mask hit) {
  if (frame->mode == SQ_MODE_MAXIMUM) {
    AT(rays->maximum) = greater(choose(hit, uniform(span->code), uniform(-1)), AT(rays->maximum));
    return;
  }
  real behind = AT(rays->clear) * decay(span->extinction * length * AT(rays->length));
  for (int k = 0; k < 3; k++)
    AT(rays->rgb[k]) += (AT(rays->clear) - behind) * span->rgb[k];
  AT(rays->clear) = behind;
}

/* Rays that miss get an empty interval, at a finite t. */
SQ_INLINE mask intersect(const sq_rays *rays, int first, const sq_span *span, float highest,
                         real *entry, real *exit) {
  real in = AT(rays->begin), out = AT(rays->end);
  for (int axis = 0; axis < 3; axis++) {
    real a = (span->low[axis] - AT(rays->origin[axis])) * AT(rays->inverse[axis]);
    real b = (span->high[axis] - AT(rays->origin[axis])) * AT(rays->inverse[axis]);
    in = greater(lesser(a, b), in);
    out = lesser(greater(a, b), out);
  }
  mask hit = (in < out) & (AT(rays->clear) > OPAQUE) & (AT(rays->maximum) < highest);
  *entry = only(hit, in);
  *exit = only(hit, out);
  return hit;
}

/* Takes the rays from `first` on through the box. */
SQ_INLINE void cross_span(form f, sq_mode mode, const sq_frame *frame, sq_rays *rays, int first,
                          const sq_span *span) {
  real entry, exit;
  mask hit = intersect(rays, first, span, span->code, &entry, &exit);
  if (some(hit) && !span->fine.brick.voxels) {
    cross_constant(frame, rays, first, span, exit - entry, hit);
  } else if (some(hit)) {
    passage p = enter(frame, rays, first, span, entry, exit);
    if (mode == SQ_MODE_MAXIMUM)
      find_maximum(f, rays, first, &p, hit);
    else if (mode == SQ_MODE_SURFACES)
      find_surfaces(f, frame, rays, first, span, &p, hit, entry, exit);
    else
      composite(f, mode, frame, rays, first, span, &p);
  }
}

#endif
