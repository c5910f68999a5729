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
SQ_INLINE real light_at(brick_format f, const sq_rays *rays, int first, const sq_box *box, real t) {
  const brick_format whole = {f.wide, false, f.texture, false};
  const path p = path_through(&box->light, rays, first, t);
  const real light =
      filter_brick(whole, p.brick, p.start[0], p.start[1], p.start[2]).sum * (1.0F / SQ_FULL_LIGHT);
  return v_mix(v_set(1), light, v_saturate((t - AT(rays->face)) * AT(rays->length) - 1.0F));
}

/* Returns a colour of weight `weight` in a light. Light above 1 cannot brighten a pure colour, so
 * it adds white, as a sheen. */
SQ_INLINE real lighted(real colour, real weight, real light) {
  return colour * v_min(light, v_set(1)) + (weight - colour) * v_max(light - 1.0F, v_set(0));
}

/* Returns how far inside the air that some radar saw the rays are at `t`, in units of the fade.
 * `aloft` tells the rays that are nearer to the nearest radar's highest beam than to its lowest. */
SQ_INLINE real inside_beams(const sq_rays *rays, int first, const sq_box *box, real t,
                            mask *aloft) {
  real at[3], best = v_set(-1e9F);
  for (int axis = 0; axis < 3; axis++)
    at[axis] = AT(rays->origin[axis]) + AT(rays->direction[axis]) * t;
  SQ_ROLLED
  for (int i = box->limit_count - 1; i >= 0; i--) {
    const sq_beam_limit *l = &box->limits[i];
    const real x = at[0] - l->at[0], y = at[1] - l->at[1], square = x * x + y * y;
    const real r = v_sqrt(square), z = at[2] - square * l->curve;
    const real above = z - (l->low[0] + r * l->low[1]), below = l->high[0] + r * l->high[1] - z;
    best = v_max(best, v_min(above, below));
    *aloft = below < above;
  }
  return best * (1 / SQ_FADE_LAYERS);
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

/* Adds the shells that a segment crosses, or grazes. `seen` scales their depth, and `t` is the
 * segment's middle. */
SQ_INLINE void add_shells(brick_format f, const sq_cast_params *params, const sq_rays *rays,
                          int first, const sq_box *box, const crossing *p, real from, real to,
                          real seen, real entry, real t, gathered *g) {
  SQ_ROLLED
  for (int i = 0; i < params->shell_count; i++) {
    const sq_shell *shell = &params->shells[i];
    const real change = v_saturate((to - shell->start) * shell->per_bin) -
                        v_saturate((from - shell->start) * shell->per_bin);
    const real depth = seen * v_max(change * shell->rising, -change * shell->falling);
    if (!v_any(depth > 0.0F))
      continue;
    real light = light_at(f, rays, first, box, entry + t);
    /* The far wall is seen from inside, where the shade of its outer side is much weaker. */
    const mask far_wall = change * (shell->rising - shell->falling) > 0.0F;
    light = v_select(far_wall, v_mix(light, v_set(1), v_set(0.4F)), light);
    const real weight = absorb(g, depth);
    const word colour = f.two_field ? second_colour(f, params, p, t) : v_to_word(v_set(0));
    for (int k = 0; k < 3; k++)
      g->rgb[k] += lighted(weight * (f.two_field ? channel(colour, k) : v_set(shell->rgb[k])),
                           weight, light);
  }
}

/* The cap is as opaque as this many unit distances of the echo under it, up to an optical depth
 * that still lets a third of the echo's colour through. */
#define CAP_DISTANCE 3.0F
#define CAP_MOST_DEPTH 1.1F
#define CAP_GREY 0.72F

/* Composites the rays through a box, in batches as march.h's composite does.
 *
 * The light is smooth, so the volume reads it once for each batch, at the mean place of the batch's
 * weight. A shell reads it where it is crossed. The distance to the edge of the beams is found at
 * the ends of a batch, and is linear between them. */
SQ_INLINE void composite_lit(brick_format f, const sq_cast_params *params, sq_rays *rays, int first,
                             const sq_box *box, crossing *p, real entry) {
  const bool limited = box->limit_count > 0;
  const float lowest_shell = params->shell_count > 0 ? params->shells[0].start : INFINITY;
  real t = v_set(0);
  gathered g = {{t, t, t}, AT(rays->transmittance)};
  filtered front = sample_crossing(f, p, t);
  real front_place = place_of(f, params, front);
  mask aloft = t < t;
  real inside = limited ? inside_beams(rays, first, box, entry, &aloft) : v_set(2);
  do {
    offsets entries[BATCH];
    real lengths[BATCH], froms[BATCH], tos[BATCH], ends[BATCH], highest = v_set(-1);
    const real start = t;
    int count = 0;
    do {
      const real next = v_min(p->next, p->exit);
      const filtered back = sample_crossing(f, p, next);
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
      front = back;
      front_place = back_place;
      t = next;
      p->next += p->step;
    } while (count < BATCH && v_any(t < p->exit));

    const real inside_at_start = inside;
    if (limited)
      inside = inside_beams(rays, first, box, entry + t, &aloft);
    const bool fades = v_any(v_min(inside, inside_at_start) < 1.5F);
    const bool caps = fades && params->caps && v_any(aloft);
    const bool shells = v_any(highest > lowest_shell);
    const real rate = (inside - inside_at_start) / (t - start + 1e-20F);
    /* The fade is made at least one step long, or samples could miss it. */
    const real sharpness = 1.0F / v_max(v_abs(rate) * p->step, v_set(1));
    real colour[3] = {v_set(0), v_set(0), v_set(0)}, total = v_set(0), moment = total, from = start;
    for (int i = 0; i < count; from = ends[i++]) {
      const real middle = (from + ends[i]) * 0.5F;
      word found = v_gather(params->table, &entries[i], sizeof *params->table);
      const real extinction = extinction_of(found);
      real seen = v_set(1);
      if (fades)
        seen = v_saturate((inside_at_start + rate * (middle - start) - 0.5F) * sharpness + 0.5F);
      if (caps) {
        const real part = v_distance(v_saturate(inside_at_start + rate * (from - start)),
                                     v_saturate(inside_at_start + rate * (ends[i] - start)));
        const real depth = v_min(extinction * CAP_DISTANCE, v_set(CAP_MOST_DEPTH));
        const real grey = absorb(&g, v_keep(aloft & (lengths[i] > 0.0F), part * depth)) * CAP_GREY;
        for (int k = 0; k < 3; k++)
          g.rgb[k] += grey;
      }
      if (shells)
        add_shells(f, params, rays, first, box, p, froms[i], tos[i],
                   v_keep(lengths[i] > 0.0F, seen), entry, middle, &g);
      const real weight = absorb(&g, extinction * lengths[i] * seen * AT(rays->length));
      if (f.two_field && v_any(weight > 0.0F))
        found = second_colour(f, params, p, middle);
      colour[0] += weight * v_to_real(found & 127U << 11);
      colour[1] += weight * v_to_real(found & 127U << 18);
      colour[2] += weight * v_to_real(found >> 25);
      total += weight;
      moment += weight * (middle - start);
    }
    if (v_any(total > 0.0F)) {
      const real light = light_at(f, rays, first, box, entry + start + moment / (total + 1e-20F));
      g.rgb[0] += lighted(colour[0] * (1.0F / (127 << 11)), total, light);
      g.rgb[1] += lighted(colour[1] * (1.0F / (127 << 18)), total, light);
      g.rgb[2] += lighted(colour[2] * (1.0F / 127), total, light);
    }
  } while (v_any((t < p->exit) & (g.transmittance > OPAQUE)));
  for (int k = 0; k < 3; k++)
    AT(rays->rgb[k]) += g.rgb[k];
  AT(rays->transmittance) = g.transmittance;
}

#endif
