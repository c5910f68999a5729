/* Composites a box in the Lit look.
 *
 * All light is diffuse, so it does not depend on the camera, and light/bake.c has put it in a brick
 * beforehand. That leaves three jobs here: reading the light, adding the shells, and ending the
 * echo smoothly where the radars' beams end, which the voxels can do only in steps. */
#ifndef SQ_LIT_H
#define SQ_LIT_H

#include "kernel/crossing.h"

SQ_INLINE real v_saturate(real x) {
  return v_min(v_max(x, v_set(0)), v_set(1));
}

/* Returns the factor of the colours at `t`, which counts from the eye. Just behind a cut face it is
 * 1, since the face is there to be read against the legend. The light comes back over the second
 * unit distance. */
SQ_INLINE real light_at(brick_format f, atlas_texture atlas, const sq_rays *rays, int first,
                        SQ_GLOBAL const sq_box *box, real t) {
  const brick_format whole = {f.wide, false, false, f.table};
  const path p = path_through(&box->light, rays, first, t);
  const real light = filter_brick(whole, atlas, p.brick, p.start[0], p.start[1], p.start[2]).sum *
                     (1.0F / SQ_FULL_LIGHT);
  return v_mix(v_set(1), light, v_saturate((t - AT(rays->face)) * AT(rays->length) - 1.0F));
}

/* Returns a colour of weight `weight` in a light. Light above 1 cannot brighten a pure colour, so
 * it adds white, as a sheen. */
SQ_INLINE real lighted(real colour, real weight, real light) {
  return v_fma(colour, v_min(light, v_set(1)), (weight - colour) * v_max(light - 1.0F, v_set(0)));
}

/* How far the rays are inside the air that the radars saw, in units of the fade: above the nearest
 * radar's lowest beam, below its highest, and inside the beams of any other. Each of the three is
 * nearly linear along a ray, which their combination is not. */
typedef struct {
  real above, below, others;
} clearance;

SQ_INLINE clearance clearance_at(const sq_rays *rays, int first, SQ_GLOBAL const sq_box *box,
                                 real t) {
  real at[3];
  for (int axis = 0; axis < 3; axis++)
    at[axis] = v_fma(AT(rays->direction[axis]), t, AT(rays->origin[axis]));
  clearance c = {v_set(-1e3F), v_set(-1e3F), v_set(-1e3F)};
  SQ_ROLLED
  for (int i = box->limit_count - 1; i >= 0; i--) {
    SQ_GLOBAL const sq_beam_limit *l = &box->limits[i];
    const real x = at[0] - l->at[0], y = at[1] - l->at[1], square = v_fma(x, x, y * y);
    const real r = v_sqrt(square), z = v_fma(square, v_set(-l->curve), at[2]);
    c.others = v_max(c.others, v_min(c.above, c.below));
    c.above = (z - v_fma(r, v_set(l->low[1]), v_set(l->low[0]))) * (1 / SQ_FADE_LAYERS);
    c.below = (v_fma(r, v_set(l->high[1]), v_set(l->high[0])) - z) * (1 / SQ_FADE_LAYERS);
  }
  return c;
}

SQ_INLINE clearance clearance_between(clearance a, clearance b, real fraction) {
  const clearance c = {v_mix(a.above, b.above, fraction), v_mix(a.below, b.below, fraction),
                       v_mix(a.others, b.others, fraction)};
  return c;
}

SQ_INLINE real inside_beams(clearance c) {
  return v_max(v_min(c.above, c.below), c.others);
}

/* Returns the fraction of the way through the fade, which is made `1 / sharpness` times as long. */
SQ_INLINE real fade_of(real distance, real sharpness) {
  return v_saturate(v_fma(distance - 0.5F, sharpness, v_set(0.5F)));
}

/* Returns from 0 to 1 how far the rays are under the top of what the radars saw. */
SQ_INLINE real under_top(clearance c) {
  return v_saturate(v_max(c.below, c.others));
}

/* The light that a batch of segments has gathered, and what still gets through. */
typedef struct {
  real rgb[3], transmittance;
} gathered;

/* Puts a layer of an optical depth behind what was gathered, and returns its weight. */
SQ_INLINE real absorb(gathered *g, real depth) {
  const real behind = g->transmittance * decay(depth), weight = g->transmittance - behind;
  g->transmittance = behind;
  return weight;
}

/* Returns from 0 to 1 how far a value is on the high side of a shell. Unseen air is on the low
 * side. */
SQ_INLINE real inside_shell(SQ_CONSTANT sq_shell *shell, real place, real seen) {
  return v_saturate((place - shell->start) * shell->per_bin) * seen;
}

/* Adds the shells that a segment crosses, or grazes. It runs from `start` to `end`. `seen` has the
 * fade at the beams' edge at its two ends, which closes a shell that the edge cuts open. Only
 * reflectivity is closed so, since no other field is surely low outside its shells. */
SQ_INLINE void add_shells(brick_format f, atlas_texture atlas, SQ_CONSTANT sq_cast_params *params,
                          const sq_rays *rays, int first, SQ_GLOBAL const sq_box *box,
                          const crossing *p, real from, real to, const real seen[2], real entry,
                          real start, real end, gathered *g) {
  SQ_ROLLED
  for (int i = 0; i < params->shell_count; i++) {
    SQ_CONSTANT sq_shell *shell = &params->shells[i];
    const real change = inside_shell(shell, to, seen[1]) - inside_shell(shell, from, seen[0]);
    const real depth = v_max(change * shell->rising, -change * shell->falling);
    if (!v_any(depth > 0.0F))
      continue;
    const real to_middle = shell->start + 0.5F / shell->per_bin - from;
    const real t = v_mix(start, end, v_saturate(to_middle / (to - from)));
    real light = light_at(f, atlas, rays, first, box, entry + t);
    /* The far wall is seen from inside, where the shade of its outer side is much weaker. */
    const mask far_wall = change * (shell->rising - shell->falling) > 0.0F;
    light = v_select(far_wall, v_mix(light, v_set(1), v_set(0.25F)), light);
    const real weight = absorb(g, depth);
    const word colour = f.two_field ? second_colour(f, atlas, p, t) : v_to_word(v_set(0));
    for (int k = 0; k < 3; k++)
      g->rgb[k] += lighted(weight * (f.two_field ? channel(colour, k) : v_set(shell->rgb[k])),
                           weight, light);
  }
}

/* The cap is as opaque as this many unit distances of the echo under it, up to an optical depth
 * that still lets a quarter of the echo's colour through. */
#define CAP_DISTANCE 6.0F
#define CAP_MOST_DEPTH 1.4F
#define CAP_GREY 0.72F

/* Adds the fraction `part` of the grey cap on echo of an extinction. */
SQ_INLINE void add_cap(real part, real extinction, gathered *g) {
  const real grey =
      absorb(g, part * v_min(extinction * CAP_DISTANCE, v_set(CAP_MOST_DEPTH))) * CAP_GREY;
  for (int k = 0; k < 3; k++)
    g->rgb[k] += grey;
}

enum { LIGHT_SEGMENTS = 8 };

/* One sample serves planes that a ray meets within this fraction of a step. */
#define CLOSE_PLANES 0.03F

/* The colour that some segments have absorbed, before it is lit. `moment` is the sum of each one's
 * weight times its place. */
typedef struct {
  real rgb[3], total, moment;
} unlit;

SQ_INLINE unlit nothing_unlit(void) {
  const unlit u = {{v_set(0), v_set(0), v_set(0)}, v_set(0), v_set(0)};
  return u;
}

SQ_INLINE void add_lit(brick_format f, atlas_texture atlas, const sq_rays *rays, int first,
                       SQ_GLOBAL const sq_box *box, real entry, const unlit *u, gathered *g) {
  if (!v_any(u->total > 0.0F))
    return;
  const real light = light_at(f, atlas, rays, first, box, entry + u->moment / (u->total + 1e-20F));
  g->rgb[0] += lighted(u->rgb[0] * (1.0F / (127 << 11)), u->total, light);
  g->rgb[1] += lighted(u->rgb[1] * (1.0F / (127 << 18)), u->total, light);
  g->rgb[2] += lighted(u->rgb[2] * (1.0F / 127), u->total, light);
}

/* Composites the rays through a box, in batches as march.h's composite does.
 *
 * A shell shows how high the value gets, however briefly. So the samples lie on the planes of the
 * voxels, where it has its peaks, and not at even steps. The light is smooth, so the volume reads
 * it once for LIGHT_SEGMENTS segments, at the mean place of their weight. A shell reads it where it
 * is crossed. The distance to the edge of the beams is found at the ends of a batch, and is linear
 * between them. */
SQ_INLINE void composite_lit(brick_format f, atlas_texture atlas,
                             SQ_CONSTANT sq_cast_params *params, sq_rays *rays, int first,
                             SQ_GLOBAL const sq_box *box, crossing *p, bool faint, real entry) {
  const bool limited = box->limit_count > 0;
  const float lowest_shell = params->shell_count > 0 && !faint ? params->shells[0].start : INFINITY;
  real t = v_set(0);
  gathered g = {{t, t, t}, AT(rays->transmittance)};
  filtered front = sample_crossing(f, atlas, p, t);
  real front_place = place_of(f, params, front), peak = front.sum;
  clearance ahead = {v_set(2), v_set(2), v_set(2)};
  if (limited)
    ahead = clearance_at(rays, first, box, entry);
  unlit u = nothing_unlit();
  voxel_planes planes = planes_of(params, box, faint, &p->fine);
  for (int batches = 1, more = true; more; batches++) {
    offsets entries[BATCH];
    real lengths[BATCH], froms[BATCH], tos[BATCH], ends[BATCH], highest = v_set(-1);
    const real start = t;
    int count = 0;
    do {
      const real next = v_min(pass_plane(&planes, p->step * CLOSE_PLANES), p->exit);
      const filtered back = sample_crossing(f, atlas, p, next);
      const real back_place = place_of(f, params, back);
      const segment s = segment_between(f, front, back, front_place, back_place);
      real length = (next - t) * s.in_table;
      /* Where the beams' limits end the echo, the voxels' own edge must not. A segment then counts
       * in full if either end has any value. */
      if (f.holes)
        length *= limited && params->holes_are_unknown
                      ? v_keep(v_max(front.cover, back.cover) > LEAST_COVER, v_set(1))
                      : mean_cover(front, back);
      lengths[count] = length;
      froms[count] = s.from;
      tos[count] = s.to;
      ends[count] = next;
      highest = v_max(v_max(s.from, s.to), highest);
      v_set_offsets(&entries[count++], s.entry);
      peak = v_max(back.sum, peak);
      front = back;
      front_place = back_place;
      t = next;
    } while (count < BATCH && v_any(t < p->exit));

    const clearance behind = ahead;
    if (limited)
      ahead = clearance_at(rays, first, box, entry + t);
    const real lowest = v_min(behind.above, ahead.above),
               topmost = v_min(behind.below, ahead.below);
    const mask alone = v_min(behind.others, ahead.others) < 1.5F;
    const mask fading = alone & (v_min(lowest, topmost) < 1.5F);
    const bool tops = v_any(alone & (topmost < 1.5F)), fades = v_any(fading);
    const bool shells = v_any(highest > lowest_shell);
    const real per_length = 1.0F / (t - start + 1e-20F);
    /* A fade is made at least one step long, or samples could miss it. */
    const real steepest = v_max(v_distance(behind.above, ahead.above),
                                v_keep(topmost < 1.5F, v_distance(behind.below, ahead.below)));
    const real sharpness = 1.0F / v_max(v_keep(fading, steepest * per_length * p->step), v_set(1));
    real from = start;
    for (int i = 0; i < count; from = ends[i++]) {
      const real middle = (from + ends[i]) * 0.5F;
      word found = v_gather(f.table, &entries[i], sizeof *f.table);
      const real extinction = extinction_of(found);
      real seen = v_set(1), seen_at_ends[2] = {seen, seen};
      if (fades) {
        const clearance a = clearance_between(behind, ahead, (from - start) * per_length),
                        b = clearance_between(behind, ahead, (ends[i] - start) * per_length);
        const real first_inside = inside_beams(a), last_inside = inside_beams(b);
        seen = fade_of((first_inside + last_inside) * 0.5F, sharpness);
        seen_at_ends[0] = params->holes_are_unknown ? v_saturate(first_inside) : seen;
        seen_at_ends[1] = params->holes_are_unknown ? v_saturate(last_inside) : seen;
        if (tops && params->caps)
          add_cap(v_keep(lengths[i] > 0.0F, v_distance(under_top(a), under_top(b))), extinction,
                  &g);
      }
      if (shells)
        add_shells(f, atlas, params, rays, first, box, p, froms[i], tos[i], seen_at_ends, entry,
                   from, ends[i], &g);
      const real weight = absorb(&g, extinction * lengths[i] * seen * AT(rays->length));
      if (f.two_field && v_any(weight > 0.0F))
        found = second_colour(f, atlas, p, middle);
      u.rgb[0] = v_fma(weight, v_to_real(found & 127U << 11), u.rgb[0]);
      u.rgb[1] = v_fma(weight, v_to_real(found & 127U << 18), u.rgb[1]);
      u.rgb[2] = v_fma(weight, v_to_real(found >> 25), u.rgb[2]);
      u.total += weight;
      u.moment = v_fma(weight, middle, u.moment);
    }
    more = any_goes_on(p, t, g.transmittance);
    if (!more || batches % (LIGHT_SEGMENTS / BATCH) == 0) {
      add_lit(f, atlas, rays, first, box, entry, &u, &g);
      u = nothing_unlit();
    }
  }
  for (int k = 0; k < 3; k++)
    AT(rays->rgb[k]) += g.rgb[k];
  AT(rays->transmittance) = g.transmittance;
  note_peak(rays, first, p->exit > 0.0F, peak, entry + t);
}

#endif
