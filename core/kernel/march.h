/* The ray caster's one kernel, which samples and composites LANES rays at a time, on the CPU or on
 * a device. The including file supplies the lanes and a brick filter first.
 *
 * A ray integrates each box exactly from its entry to its exit. In between, its samples lie on one
 * lattice that starts at the eye, so no seam shows where boxes meet. Through faint echo it takes
 * longer steps, and in the Lit look it follows the voxels' own lattice. */
#ifndef SQ_MARCH_H
#define SQ_MARCH_H

#include "kernel/lit.h"

/* Lights the sample at `t` from the eye. Returns the factor of its colour, and sets the white of
 * its highlight.
 *
 * The normal is the gradient of the code, by central differences, and both of its sides are lit.
 * The light is 0.3 ambient and 0.7 diffuse, and the highlight has an exponent of 2^5. Where the
 * gradient is under about 0.3 bins to a voxel there is no surface to speak of, so the lighting
 * fades out. */
SQ_INLINE real light(brick_format f, atlas_texture atlas, SQ_CONSTANT sq_cast_params *params,
                     SQ_GLOBAL const sq_box *box, const crossing *p, real t, const real *length,
                     real *white) {
  /* This is just under half a voxel, so that the samples stay within the apron despite rounding. */
  enum { REACH = SQ_SUBVOXELS / 2 - 68 };
  const real *slope = p->fine.slope;
  SQ_RELOAD_ON_DEVICE;
  real along = v_set(0), steepness = along, in_eye[3] = {along, along, along};
  SQ_UNROLLED_ON_HOST
  for (int axis = 0; axis < 3; axis++) {
    const float x = axis == 0 ? REACH : 0, y = axis == 1 ? REACH : 0, z = axis == 2 ? REACH : 0;
    const real at[3] = {path_at(&p->fine, 0, t), path_at(&p->fine, 1, t), path_at(&p->fine, 2, t)};
    filtered ahead = filter_brick(f, atlas, p->fine.brick, at[0] + x, at[1] + y, at[2] + z);
    filtered behind = filter_brick(f, atlas, p->fine.brick, at[0] - x, at[1] - y, at[2] - z);
    real gradient = (code_of(f, ahead) - code_of(f, behind)) * params->bin_gain;
    if (f.holes)
      gradient = v_keep(v_min(ahead.cover, behind.cover) > 0.05F, gradient);
    along += gradient * (axis == 0 ? slope[0] : axis == 1 ? slope[1] : slope[2]);
    const real per_finest = gradient * (box->fine.gain[axis] * (1.0F / SQ_SUBVOXELS));
    steepness += per_finest * per_finest;
    gradient *= box->fine.gain[axis] * (axis < 2 ? box->stretch : 1);
    for (int k = 0; k < 3; k++)
      in_eye[k] = v_fma(gradient, v_set(params->to_grid[axis][k]), in_eye[k]);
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
SQ_INLINE void composite(brick_format f, atlas_texture atlas, sq_mode mode,
                         SQ_CONSTANT sq_cast_params *params, sq_rays *rays, int first,
                         SQ_GLOBAL const sq_box *box, crossing *p, real start) {
  const bool shaded = mode == SQ_MODE_SHADED || (mode == SQ_MODE_TWO_FIELD && params->shade);
  real red = v_set(0), green = v_set(0), blue = v_set(0), transmittance = AT(rays->transmittance),
       t = v_set(0);
  filtered front = sample_crossing(f, atlas, p, t);
  real front_place = place_of(f, params, front), peak = front.sum;
  do {
    offsets entries[BATCH];
    real lengths[BATCH], middles[BATCH];
    int count = 0;
    do {
      real next = v_min(p->next, p->exit), length = (next - t) * AT(rays->length);
      filtered back = sample_crossing(f, atlas, p, next);
      const real back_place = place_of(f, params, back);
      const segment s = segment_between(f, front, back, front_place, back_place);
      if (f.holes)
        length *= mean_cover(front, back);
      if (mode != SQ_MODE_COMPOSITE)
        middles[count] = (t + next) * 0.5F;
      lengths[count] = length * s.in_table;
      v_set_offsets(&entries[count++], s.entry);
      peak = v_max(back.sum, peak);
      front = back;
      front_place = back_place;
      t = next;
      p->next += p->step;
    } while (count < BATCH && v_any(t < p->exit));
    for (int i = 0; i < count; i++) {
      word entry = v_gather(f.table, &entries[i], sizeof *f.table);
      real depth = extinction_of(entry) * lengths[i];
      real behind = transmittance * decay(depth), weight = transmittance - behind;
      if (f.two_field && v_any(weight > 0.0F))
        entry = second_colour(f, atlas, p, middles[i]);
      if (shaded && v_any(weight > 0.0F)) {
        real white, lit = light(f, atlas, params, box, p, middles[i], &AT(rays->length), &white);
        /* Adding to the ray at once leaves a device three more registers. */
        for (int k = 0; k < 3; k++)
          AT(rays->rgb[k]) += weight * (white + lit * channel(entry, k));
      } else if (mode != SQ_MODE_COMPOSITE) {
        for (int k = 0; k < 3; k++)
          AT(rays->rgb[k]) += weight * channel(entry, k);
      } else {
        red = v_fma(weight, v_to_real(entry & 127U << 11), red);
        green = v_fma(weight, v_to_real(entry & 127U << 18), green);
        blue = v_fma(weight, v_to_real(entry >> 25), blue);
      }
      transmittance = behind;
    }
  } while (any_goes_on(p, t, transmittance));
  AT(rays->rgb[0]) += red * (1.0F / (127 << 11));
  AT(rays->rgb[1]) += green * (1.0F / (127 << 18));
  AT(rays->rgb[2]) += blue * (1.0F / 127);
  AT(rays->transmittance) = transmittance;
  note_peak(rays, first, p->exit > 0.0F, peak, start + t);
}

/* Raises each ray's maximum to the highest code along its crossing. A sample counts only if at
 * least half of it is no hole. */
SQ_INLINE void find_maximum(brick_format f, atlas_texture atlas, sq_rays *rays, int first,
                            SQ_GLOBAL const sq_box *box, crossing *p, mask hit) {
  real maximum = v_set(-1), t = v_set(0);
  for (bool more = true; more; p->next += p->step) {
    filtered r =
        box->nearest ? sample_nearest(f, atlas, &p->fine, t) : sample_crossing(f, atlas, p, t);
    maximum = v_max(v_select(r.cover >= 0.5F, code_of(f, r), v_set(-1)), maximum);
    more = v_any(t < p->exit);
    t = v_min(p->next, p->exit);
  }
  AT(rays->maximum) = v_max(v_select(hit, maximum, v_set(-1)), AT(rays->maximum));
}

/* Lights and composites an isosurface at `t`, for the rays of `met`. It is surface `index` in the
 * order of crossing, which is upwards for the rays of `rising` and downwards for the others. */
SQ_INLINE void add_surface(brick_format f, atlas_texture atlas, SQ_CONSTANT sq_cast_params *params,
                           sq_rays *rays, int first, SQ_GLOBAL const sq_box *box, const crossing *p,
                           real t, mask met, mask rising, int index) {
  real white, lit = light(f, atlas, params, box, p, t, &AT(rays->length), &white);
  SQ_RELOAD_ON_DEVICE;
  SQ_CONSTANT float *up = params->surfaces[index],
                    *down = params->surfaces[params->surface_count - 1 - index];
  const real weight =
      v_keep(met, AT(rays->transmittance) * v_select(rising, v_set(up[3]), v_set(down[3])));
  const word entry = f.two_field ? second_colour(f, atlas, p, t) : v_to_word(v_set(0));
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
SQ_INLINE void find_surfaces(brick_format f, atlas_texture atlas,
                             SQ_CONSTANT sq_cast_params *params, sq_rays *rays, int first,
                             SQ_GLOBAL const sq_box *box, crossing *p, mask hit, real entry,
                             real exit) {
  const mask follows = entry - AT(rays->begin) < 0.05F * p->step;
  AT(rays->begin) = v_select(hit, exit, AT(rays->begin));
  real front = v_select(follows, -2.0F - AT(rays->maximum), v_set(-1)), t = v_set(0), next = t;
  for (bool more = true; more; p->next += p->step) {
    const filtered r = sample_crossing(f, atlas, p, next);
    const real back = v_select(hit & (r.cover >= 0.5F), code_of(f, r), v_set(-1));
    AT(rays->maximum) = v_select(hit, -2.0F - back, AT(rays->maximum));
    const mask rising = back > front;
    const mask known = (v_min(front, back) > -0.5F) & (AT(rays->transmittance) > OPAQUE);
    SQ_ROLLED
    for (int i = 0; i < params->surface_count; i++) {
      const real level = v_select(rising, v_set(params->surfaces[i][4]),
                                  v_set(params->surfaces[params->surface_count - 1 - i][4]));
      const mask met = known & (v_min(front, back) < level) & (v_max(front, back) >= level);
      if (v_any(met))
        add_surface(f, atlas, params, rays, first, box, p,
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
SQ_INLINE void cross_constant(SQ_CONSTANT sq_cast_params *params, sq_rays *rays, int first,
                              SQ_GLOBAL const sq_box *box, real length, mask hit) {
  if (params->mode == SQ_MODE_MAXIMUM) {
    AT(rays->maximum) = v_max(v_select(hit, v_set(box->code), v_set(-1)), AT(rays->maximum));
    return;
  }
  real behind = AT(rays->transmittance) * decay(box->extinction * length * AT(rays->length));
  for (int k = 0; k < 3; k++)
    AT(rays->rgb[k]) += (AT(rays->transmittance) - behind) * box->rgb[k];
  AT(rays->transmittance) = behind;
}

/* Narrows an interval of t to where the rays are between two corners. */
SQ_INLINE void narrow(const sq_rays *rays, int first, SQ_GLOBAL const float *low,
                      SQ_GLOBAL const float *high, real *in, real *out) {
  for (int axis = 0; axis < 3; axis++) {
    real a = (low[axis] - AT(rays->origin[axis])) * AT(rays->inverse[axis]);
    real b = (high[axis] - AT(rays->origin[axis])) * AT(rays->inverse[axis]);
    *in = v_max(v_min(a, b), *in);
    *out = v_min(v_max(a, b), *out);
  }
}

/* Finds where the rays enter and leave a box, and returns those that the box can change: they hit
 * it, are not yet opaque, and have a maximum under `highest`. The others get an empty interval at t
 * = 0. */
SQ_INLINE mask intersect(const sq_rays *rays, int first, SQ_GLOBAL const sq_box *box, float highest,
                         real *entry, real *exit) {
  real in = AT(rays->begin), out = AT(rays->end);
  narrow(rays, first, box->low, box->high, &in, &out);
  mask hit = (in < out) & (AT(rays->transmittance) > OPAQUE) & (AT(rays->maximum) < highest);
  *entry = v_keep(hit, in);
  *exit = v_keep(hit, out);
  return hit;
}

/* The result is a constant in all modes but that of isosurfaces. */
SQ_INLINE bool has_two_fields(sq_mode mode, SQ_CONSTANT sq_cast_params *params) {
  return mode == SQ_MODE_SURFACES ? params->two_field
                                  : mode == SQ_MODE_TWO_FIELD || mode == SQ_MODE_LIT_TWO_FIELD;
}

/* A box is composited in three legs: before its dense part, in that, and behind it. */
enum { BEFORE, WITHIN, BEHIND };

/* A device's Classic kernel has no registers to spare for that, so it takes every box as dense. */
#ifdef SQ_ON_DEVICE
enum { CLASSIC_HAS_LEGS = 0 };
#else
enum { CLASSIC_HAS_LEGS = 1 };
#endif

/* Finds the ends of a leg, and returns the rays that it can change. */
SQ_INLINE mask find_leg(const sq_rays *rays, int first, SQ_GLOBAL const sq_box *box, int leg,
                        real *entry, real *exit) {
  intersect(rays, first, box, box->code, entry, exit);
  real in = *entry, out = *exit;
  narrow(rays, first, box->dense_low, box->dense_high, &in, &out);
  const mask dense = in < out;
  in = v_select(dense, in, *exit);
  out = v_select(dense, out, *exit);
  *entry = leg == BEFORE ? *entry : leg == WITHIN ? in : out;
  *exit = leg == BEFORE ? in : leg == WITHIN ? out : *exit;
  return *entry < *exit;
}

/* Takes the rays through a box, in the way of the mode. */
SQ_INLINE void cross_box(brick_format f, atlas_texture atlas, sq_mode mode,
                         SQ_CONSTANT sq_cast_params *params, sq_rays *rays, int first,
                         SQ_GLOBAL const sq_box *box) {
  real entry, exit;
  const mask hit = intersect(rays, first, box, box->code, &entry, &exit);
  if (!v_any(hit))
    return;
  if (!box->fine.brick.voxels) {
    cross_constant(params, rays, first, box, exit - entry, hit);
    note_peak(rays, first, hit, v_set(box->code), exit);
  } else if (mode == SQ_MODE_MAXIMUM || mode == SQ_MODE_SURFACES) {
    crossing p = enter(params, rays, first, box, false, entry, exit);
    if (mode == SQ_MODE_MAXIMUM)
      find_maximum(f, atlas, rays, first, box, &p, hit);
    else
      find_surfaces(f, atlas, params, rays, first, box, &p, hit, entry, exit);
  } else {
    const bool has_legs = mode == SQ_MODE_LIT || (mode == SQ_MODE_COMPOSITE && CLASSIC_HAS_LEGS);
    const int first_leg = has_legs ? BEFORE : WITHIN, last_leg = has_legs ? BEHIND : WITHIN;
    SQ_ROLLED
    for (int leg = first_leg; leg <= last_leg; leg++) {
      if (has_legs && !v_any(find_leg(rays, first, box, leg, &entry, &exit)))
        continue;
      crossing p = enter(params, rays, first, box, leg != WITHIN, entry, exit);
      if (mode >= SQ_MODE_LIT)
        composite_lit(f, atlas, params, rays, first, box, &p, leg != WITHIN, entry);
      else
        composite(f, atlas, mode, params, rays, first, box, &p, entry);
    }
  }
}

#endif
