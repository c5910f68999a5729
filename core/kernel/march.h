/* The ray caster's one kernel, which samples and composites LANES rays at a time, on the CPU or on
 * a device. The including file supplies the lanes and a brick filter first.
 *
 * A ray integrates each box exactly from its entry to its exit. In between, its samples lie on one
 * lattice that starts at the eye, so no seam shows where boxes meet.
 *
 * Functions take the rays of a screen tile, and the index `first` of those to work on. AT(array) is
 * those rays' part of one of the arrays. */
#ifndef SQ_MARCH_H
#define SQ_MARCH_H

#include "kernel/sample.h"

/* A ray stops once its transmittance is under this, which is less than one step of an 8-bit
 * colour. */
#define OPAQUE (1.0F / 400)
#define AT(array) (*(real *)((array) + first))

/* The rays in the coordinates of one brick, where they are at start + slope * t. */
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

SQ_INLINE filtered sample_path(brick_format f, const path *p, real t) {
  return filter_brick(f, p->brick, p->start[0] + p->slope[0] * t, p->start[1] + p->slope[1] * t,
                      p->start[2] + p->slope[2] * t);
}

/* A sample with less cover than this is wholly inside a hole. */
#define LEAST_COVER 1e-3F

/* Returns the mean code of the voxels that are no holes. */
SQ_INLINE real code_of(brick_format f, filtered r) {
  return f.holes ? r.sum / v_max(r.cover, v_set(LEAST_COVER)) : r.sum;
}

/* The way of LANES rays through one box. Here t counts from each ray's entry, and `next` is the t
 * of its next sample. */
typedef struct {
  path fine, coarse;
  real fade, fade_rate;
  real exit, step, next;
} crossing;

/* Filters the box's brick at `t`, and blends in the level above as far as the fade asks. */
SQ_INLINE filtered sample_crossing(brick_format f, const crossing *p, real t) {
  filtered r = sample_path(f, &p->fine, t);
  if (f.two_field || !p->coarse.brick.voxels)
    return r;
  filtered above = sample_path(f, &p->coarse, t);
  real fraction = v_min(v_max(p->fade + p->fade_rate * t, v_set(0)), v_set(1));
  r.sum = v_mix(r.sum, above.sum, fraction);
  r.cover = v_mix(r.cover, above.cover, fraction);
  return r;
}

/* Starts the rays' crossing of a box. The first sample after the entry falls on a whole number of
 * steps from the eye. */
SQ_INLINE crossing enter(const sq_cast_params *params, const sq_rays *rays, int first,
                         const sq_box *box, real entry, real exit) {
  crossing p;
  p.fine = path_through(&box->fine, rays, first, entry);
  p.coarse = path_through(&box->coarse, rays, first, entry);
  p.fade = box->fade[0] + box->fade[1] * entry;
  p.fade_rate = v_set(box->fade[1]);
  const real *s = p.fine.slope;
  p.step = (params->step * SQ_SUBVOXELS) / v_sqrt(s[0] * s[0] + s[1] * s[1] + s[2] * s[2]);
  real steps = entry / p.step;
  p.next = (1.0F - (steps - v_floor(steps))) * p.step;
  /* No brick is 64 voxels across. This ends the march even where rounding fails, at absurd
   * distances. */
  p.exit = v_min(v_max(exit - entry, v_set(0)), p.step * (64 / params->step));
  return p;
}

/* Returns e^-x to within 0.001, as 1 over the square of a polynomial that is fitted to e^(x/2). */
SQ_INLINE real decay(real x) {
  x = v_min(x, v_set(100));
  real root = 1.0F + x * (0.5F + x * (0.125F + x * (0.019375F + x * 0.0039375F)));
  return 1.0F / (root * root);
}

/* Lights the sample at `t` from the eye. Returns the factor of its colour, and sets the white of
 * its highlight.
 *
 * The normal is the gradient of the code, by central differences, and both of its sides are lit.
 * The light is 0.3 ambient and 0.7 diffuse, and the highlight has an exponent of 2^5. Where the
 * gradient is under about 0.3 bins to a voxel there is no surface to speak of, so the lighting
 * fades out. */
SQ_INLINE real light(brick_format f, const sq_cast_params *params, const sq_box *box,
                     const crossing *p, real t, const real *length, real *white) {
  /* This is just under half a voxel, so that the samples stay within the apron despite rounding. */
  enum { REACH = SQ_SUBVOXELS / 2 - 68 };
  const real *start = p->fine.start, *slope = p->fine.slope;
  SQ_RELOAD_ON_DEVICE;
  real along = v_set(0), steepness = along, in_eye[3] = {along, along, along};
  SQ_UNROLLED_ON_HOST
  for (int axis = 0; axis < 3; axis++) {
    const float x = axis == 0 ? REACH : 0, y = axis == 1 ? REACH : 0, z = axis == 2 ? REACH : 0;
    const real at[3] = {start[0] + slope[0] * t, start[1] + slope[1] * t, start[2] + slope[2] * t};
    filtered ahead = filter_brick(f, p->fine.brick, at[0] + x, at[1] + y, at[2] + z);
    filtered behind = filter_brick(f, p->fine.brick, at[0] - x, at[1] - y, at[2] - z);
    real gradient = (code_of(f, ahead) - code_of(f, behind)) * params->bin_gain;
    if (f.holes)
      gradient = v_keep(v_min(ahead.cover, behind.cover) > 0.05F, gradient);
    along += gradient * (axis == 0 ? slope[0] : axis == 1 ? slope[1] : slope[2]);
    const real per_finest = gradient * (box->fine.gain[axis] * (1.0F / SQ_SUBVOXELS));
    steepness += per_finest * per_finest;
    gradient *= box->fine.gain[axis] * (axis < 2 ? box->stretch : 1);
    for (int k = 0; k < 3; k++)
      in_eye[k] += gradient * params->to_grid[axis][k];
  }
  SQ_RELOAD_ON_DEVICE;
  real square = in_eye[0] * in_eye[0] + in_eye[1] * in_eye[1] + in_eye[2] * in_eye[2];
  real facing = v_abs(along) * params->per_unit / (v_sqrt(square + 1e-30F) * *length);
  facing = v_min(facing, v_set(1));
  real surface = steepness / (steepness + 0.1F), gloss = facing;
  for (int k = 0; k < 5; k++)
    gloss *= gloss;
  *white = gloss * surface * params->specular;
  return v_mix(v_set(1), 0.3F + 0.7F * facing, surface) * (1.0F - *white);
}

/* Returns the place of a sample among the bins of the table. It can lie outside them. */
SQ_INLINE real place_of(brick_format f, const sq_cast_params *params, filtered r) {
  return code_of(f, r) * params->bin_gain + params->bin_bias;
}

SQ_INLINE real clamp_to_table(real place) {
  return v_min(v_max(place, v_set(0)), v_set(SQ_TRANSFER_BINS - 0.01F));
}

SQ_INLINE real v_distance(real a, real b) {
  return v_max(a - b, b - a);
}

/* Returns the colour of the second field at `t`, packed like an entry of the table. Bin 0 is the
 * grey of a hole. */
SQ_INLINE word second_colour(brick_format f, const sq_cast_params *params, const crossing *p,
                             real t) {
  const brick_format with_holes = {f.wide, true, f.texture, true};
  const filtered r = sample_path(with_holes, &p->coarse, t);
  offsets at;
  v_set_offsets(&at,
                v_to_word(v_keep(r.cover > 0.25F, clamp_to_table(code_of(with_holes, r) + 0.5F))));
  return v_gather(params->table + (size_t)SQ_TRANSFER_BINS * SQ_TRANSFER_BINS, &at,
                  sizeof *params->table);
}

/* Returns the red, green or blue of an entry, from 0 to 1. */
SQ_INLINE real channel(word entry, int k) {
  return v_to_real(entry >> (11 + 7 * k) & 127U) * (1.0F / 127);
}

/* Composites the rays through a box from front to back, until all have left it or are opaque.
 *
 * The stretch between two samples is a segment. Its two ends pick an entry of the pre-integrated
 * table, so a thin shell of the transfer function is never stepped over. The work goes in batches
 * of two loops. The first filters up to BATCH samples, whose loads do not depend on each other and
 * so overlap. The second looks up the entries and updates the transmittance, which is a serial
 * chain.
 *
 * Plain compositing sums each colour where it lies in the entry, and scales the sums once at the
 * end. */
SQ_INLINE void composite(brick_format f, sq_mode mode, const sq_cast_params *params, sq_rays *rays,
                         int first, const sq_box *box, crossing *p) {
  const bool shaded = mode == SQ_MODE_SHADED || (mode == SQ_MODE_TWO_FIELD && params->shade);
  real red = v_set(0), green = v_set(0), blue = v_set(0), transmittance = AT(rays->transmittance),
       t = v_set(0);
  filtered front = sample_crossing(f, p, t);
  real front_place = place_of(f, params, front);
  do {
    offsets entries[BATCH];
    real lengths[BATCH], middles[BATCH];
    int count = 0;
    do {
      real next = v_min(p->next, p->exit), length = (next - t) * AT(rays->length);
      filtered back = sample_crossing(f, p, next);
      real back_place = place_of(f, params, back), from = front_place, to = back_place;
      /* An end in a hole takes the other end's value, and the cover shortens the segment. */
      if (f.holes) {
        from = v_select(front.cover > LEAST_COVER, from, to);
        to = v_select(back.cover > LEAST_COVER, to, from);
        length *= v_max(front.cover + back.cover - 2 * LEAST_COVER, v_set(0)) *
                  (0.5F / (1 - LEAST_COVER));
      }
      real first_bin = clamp_to_table(from), last_bin = clamp_to_table(to);
      if (f.wide) /* The part of the segment that lies beyond the table is transparent. */
        length *= (v_distance(first_bin, last_bin) + 1e-3F) / (v_distance(from, to) + 1e-3F);
      if (mode != SQ_MODE_COMPOSITE)
        middles[count] = (t + next) * 0.5F;
      lengths[count] = length;
      v_set_offsets(&entries[count++],
                    v_to_word(first_bin) * SQ_TRANSFER_BINS + v_to_word(last_bin));
      front = back;
      front_place = back_place;
      t = next;
      p->next += p->step;
    } while (count < BATCH && v_any(t < p->exit));
    for (int i = 0; i < count; i++) {
      word entry = v_gather(params->table, &entries[i], sizeof *params->table);
      real depth = v_as_real(entry << SQ_EXTINCTION_SHIFT & 0x7FFU << SQ_EXTINCTION_SHIFT) *
                   SQ_EXTINCTION_GAIN * lengths[i];
      real behind = transmittance * decay(depth), weight = transmittance - behind;
      if (f.two_field && v_any(weight > 0.0F))
        entry = second_colour(f, params, p, middles[i]);
      if (shaded && v_any(weight > 0.0F)) {
        real white, lit = light(f, params, box, p, middles[i], &AT(rays->length), &white);
        /* Adding to the ray at once leaves a device three more registers. */
        for (int k = 0; k < 3; k++)
          AT(rays->rgb[k]) += weight * (white + lit * channel(entry, k));
      } else if (mode != SQ_MODE_COMPOSITE) {
        for (int k = 0; k < 3; k++)
          AT(rays->rgb[k]) += weight * channel(entry, k);
      } else {
        red += weight * v_to_real(entry & 127U << 11);
        green += weight * v_to_real(entry & 127U << 18);
        blue += weight * v_to_real(entry >> 25);
      }
      transmittance = behind;
    }
  } while (v_any((t < p->exit) & (transmittance > OPAQUE)));
  AT(rays->rgb[0]) += red * (1.0F / (127 << 11));
  AT(rays->rgb[1]) += green * (1.0F / (127 << 18));
  AT(rays->rgb[2]) += blue * (1.0F / 127);
  AT(rays->transmittance) = transmittance;
}

/* Raises each ray's maximum to the highest code along its crossing. A sample counts only if at
 * least half of it is no hole. */
SQ_INLINE void find_maximum(brick_format f, sq_rays *rays, int first, crossing *p, mask hit) {
  real maximum = v_set(-1), t = v_set(0);
  for (bool more = true; more; p->next += p->step) {
    filtered r = sample_crossing(f, p, t);
    maximum = v_max(v_select(r.cover >= 0.5F, code_of(f, r), v_set(-1)), maximum);
    more = v_any(t < p->exit);
    t = v_min(p->next, p->exit);
  }
  AT(rays->maximum) = v_max(v_select(hit, maximum, v_set(-1)), AT(rays->maximum));
}

/* Lights and composites an isosurface at `t`, for the rays of `met`. It is surface `index` in the
 * order of crossing, which is upwards for the rays of `rising` and downwards for the others. */
SQ_INLINE void add_surface(brick_format f, const sq_cast_params *params, sq_rays *rays, int first,
                           const sq_box *box, const crossing *p, real t, mask met, mask rising,
                           int index) {
  real white, lit = light(f, params, box, p, t, &AT(rays->length), &white);
  SQ_RELOAD_ON_DEVICE;
  const float *up = params->surfaces[index],
              *down = params->surfaces[params->surface_count - 1 - index];
  const real weight =
      v_keep(met, AT(rays->transmittance) * v_select(rising, v_set(up[3]), v_set(down[3])));
  const word entry = f.two_field ? second_colour(f, params, p, t) : v_to_word(v_set(0));
  for (int k = 0; k < 3; k++) {
    const real own =
        f.two_field ? channel(entry, k) : v_select(rising, v_set(up[k]), v_set(down[k]));
    AT(rays->rgb[k]) += v_keep(met, weight * (own * lit + white));
  }
  AT(rays->transmittance) -= weight;
}

/* Composites the isosurfaces that lie between each two samples, at the linearly interpolated
 * crossing. A code of -1 stands for a hole, where a surface has its edge. A ray carries its last
 * code from one box into the next, so that it cannot slip through a surface where the levels of the
 * two differ. */
SQ_INLINE void find_surfaces(brick_format f, const sq_cast_params *params, sq_rays *rays, int first,
                             const sq_box *box, crossing *p, mask hit, real entry, real exit) {
  const mask follows = entry - AT(rays->begin) < 0.05F * p->step;
  AT(rays->begin) = v_select(hit, exit, AT(rays->begin));
  real front = v_select(follows, -2.0F - AT(rays->maximum), v_set(-1)), t = v_set(0), next = t;
  for (bool more = true; more; p->next += p->step) {
    const filtered r = sample_crossing(f, p, next);
    const real back = v_select(hit & (r.cover >= 0.5F), code_of(f, r), v_set(-1));
    AT(rays->maximum) = v_select(hit, -2.0F - back, AT(rays->maximum));
    const mask rising = back > front, known = v_min(front, back) > -0.5F;
    SQ_ROLLED
    for (int i = 0; i < params->surface_count; i++) {
      const real level = v_select(rising, v_set(params->surfaces[i][4]),
                                  v_set(params->surfaces[params->surface_count - 1 - i][4]));
      const mask met = known & (v_min(front, back) < level) & (v_max(front, back) >= level);
      if (v_any(met))
        add_surface(f, params, rays, first, box, p,
                    v_select(met, v_mix(t, next, (level - front) / (back - front)), t), met, rising,
                    i);
    }
    front = back;
    t = next;
    more = v_any((t < p->exit) & (AT(rays->transmittance) > OPAQUE));
    next = v_min(p->next, p->exit);
  }
}

/* Crosses a box of one code, in closed form. */
SQ_INLINE void cross_constant(const sq_cast_params *params, sq_rays *rays, int first,
                              const sq_box *box, real length, mask hit) {
  if (params->mode == SQ_MODE_MAXIMUM) {
    AT(rays->maximum) = v_max(v_select(hit, v_set(box->code), v_set(-1)), AT(rays->maximum));
    return;
  }
  real behind = AT(rays->transmittance) * decay(box->extinction * length * AT(rays->length));
  for (int k = 0; k < 3; k++)
    AT(rays->rgb[k]) += (AT(rays->transmittance) - behind) * box->rgb[k];
  AT(rays->transmittance) = behind;
}

/* Finds where the rays enter and leave a box, and returns those that the box can change: they hit
 * it, are not yet opaque, and have a maximum under `highest`. The others get an empty interval at t
 * = 0. */
SQ_INLINE mask intersect(const sq_rays *rays, int first, const sq_box *box, float highest,
                         real *entry, real *exit) {
  real in = AT(rays->begin), out = AT(rays->end);
  for (int axis = 0; axis < 3; axis++) {
    real a = (box->low[axis] - AT(rays->origin[axis])) * AT(rays->inverse[axis]);
    real b = (box->high[axis] - AT(rays->origin[axis])) * AT(rays->inverse[axis]);
    in = v_max(v_min(a, b), in);
    out = v_min(v_max(a, b), out);
  }
  mask hit = (in < out) & (AT(rays->transmittance) > OPAQUE) & (AT(rays->maximum) < highest);
  *entry = v_keep(hit, in);
  *exit = v_keep(hit, out);
  return hit;
}

/* Takes the rays through a box, in the way of the mode. */
SQ_INLINE void cross_box(brick_format f, sq_mode mode, const sq_cast_params *params, sq_rays *rays,
                         int first, const sq_box *box) {
  real entry, exit;
  mask hit = intersect(rays, first, box, box->code, &entry, &exit);
  if (v_any(hit) && !box->fine.brick.voxels) {
    cross_constant(params, rays, first, box, exit - entry, hit);
  } else if (v_any(hit)) {
    crossing p = enter(params, rays, first, box, entry, exit);
    if (mode == SQ_MODE_MAXIMUM)
      find_maximum(f, rays, first, &p, hit);
    else if (mode == SQ_MODE_SURFACES)
      find_surfaces(f, params, rays, first, box, &p, hit, entry, exit);
    else
      composite(f, mode, params, rays, first, box, &p);
  }
}

#endif
