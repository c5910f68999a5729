/* The steps that every mode of the ray caster takes through a box: its samples, and the entries of
 * the transfer function that they pick.
 *
 * Functions take a set of rays, and the index `first` of those to work on. AT(array) is
 * those rays' part of one of the arrays. */
#ifndef SQ_CROSSING_H
#define SQ_CROSSING_H

#include "kernel/sample.h"
#include "kernel/voxel.h"

/* A ray stops once its transmittance is under this, which is less than one step of an 8-bit
 * colour. */
#define OPAQUE (1.0F / 400)
#define AT(array) (*(real *)((array) + first))

/* The rays in the coordinates of one brick, where they are at start + slope * t. */
typedef struct {
  real start[3], slope[3];
  sq_brick brick;
} path;

SQ_INLINE path path_through(SQ_GLOBAL const sq_sampler *sampler, const sq_rays *rays, int first,
                            real t) {
  path p;
  p.brick = sampler->brick;
  for (int axis = 0; axis < 3; axis++) {
    real at = v_fma(AT(rays->direction[axis]), t, AT(rays->origin[axis]));
    p.start[axis] = v_fma(at, v_set(sampler->gain[axis]), v_set(sampler->bias[axis]));
    p.slope[axis] = AT(rays->direction[axis]) * sampler->gain[axis];
  }
  return p;
}

SQ_INLINE real path_at(const path *p, int axis, real t) {
  return v_fma(p->slope[axis], t, p->start[axis]);
}

SQ_INLINE filtered sample_path(brick_format f, atlas_texture atlas, const path *p, real t) {
  return filter_brick(f, atlas, p->brick, path_at(p, 0, t), path_at(p, 1, t), path_at(p, 2, t));
}

/* Reads the voxel that the rays are in at `t`. */
SQ_INLINE filtered sample_nearest(brick_format f, atlas_texture atlas, const path *p, real t) {
  real at[3];
  for (int axis = 0; axis < 3; axis++)
    at[axis] = v_floor(path_at(p, axis, t) * (1.0F / SQ_SUBVOXELS) + 0.5F) * (float)SQ_SUBVOXELS;
  /* The filter reads the next voxel too, so it cannot stand on the very last. */
  const real last = v_set((SQ_BRICK - 1) * SQ_SUBVOXELS - 1);
  return filter_brick(f, atlas, p->brick, v_min(at[0], last), v_min(at[1], last),
                      v_min(at[2], last));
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
SQ_INLINE filtered sample_crossing(brick_format f, atlas_texture atlas, const crossing *p, real t) {
  filtered r = sample_path(f, atlas, &p->fine, t);
  if (f.two_field || !p->coarse.brick.voxels)
    return r;
  filtered above = sample_path(f, atlas, &p->coarse, t);
  real fraction = v_min(v_max(v_fma(p->fade_rate, t, p->fade), v_set(0)), v_set(1));
  r.sum = v_mix(r.sum, above.sum, fraction);
  r.cover = v_mix(r.cover, above.cover, fraction);
  return r;
}

/* Starts the rays' crossing of a box, or of a `faint` part of it. The first sample after the entry
 * falls on a whole number of steps from the eye. */
SQ_INLINE crossing enter(SQ_CONSTANT sq_cast_params *params, const sq_rays *rays, int first,
                         SQ_GLOBAL const sq_box *box, bool faint, real entry, real exit) {
  crossing p;
  p.fine = path_through(&box->fine, rays, first, entry);
  p.coarse = path_through(&box->coarse, rays, first, entry);
  p.fade = params->fades[box->level][0] + params->fades[box->level][1] * entry;
  p.fade_rate = v_set(params->fades[box->level][1]);
  real square = v_set(0);
  for (int axis = 0; axis < 3; axis++) {
    const real slope = p.fine.slope[axis] * (faint ? 1 / box->strides[axis] : 1);
    square = v_fma(slope, slope, square);
  }
  p.step = (params->step * SQ_SUBVOXELS) / v_sqrt(square);
  real steps = entry / p.step;
  p.next = (1.0F - (steps - v_floor(steps))) * p.step;
  /* No brick is 64 voxels across. This ends the march even where rounding fails, at absurd
   * distances. */
  p.exit = v_min(v_max(exit - entry, v_set(0)), p.step * (64 / params->step));
  return p;
}

/* Ends the crossing at `t` for the rays that have become opaque, and returns whether any goes on.
 * So a ray's colour does not depend on which rays share its lanes, nor on how many do. */
SQ_INLINE bool any_goes_on(crossing *p, real t, real transmittance) {
  const mask shows = transmittance > OPAQUE;
  if (LANES > 1)
    p->exit = v_select(shows, p->exit, t);
  return v_any((t < p->exit) & shows);
}

/* The planes through the centres of a brick's voxels, as the rays meet them: the t of the next one
 * across each axis, and the t from one to the next. The filtered value has corners only at these,
 * and so its sharp peaks. */
typedef struct {
  real next[3], apart[3];
} voxel_planes;

SQ_INLINE voxel_planes planes_of(SQ_CONSTANT sq_cast_params *params, SQ_GLOBAL const sq_box *box,
                                 bool faint, const path *p) {
  voxel_planes v;
  for (int axis = 0; axis < 3; axis++) {
    const float side =
        params->plane_spacing * SQ_SUBVOXELS * (faint ? box->strides[axis] : box->dense_stride);
    const real place = p->start[axis] * (1 / side), past = place - v_floor(place);
    v.apart[axis] = side / v_max(v_abs(p->slope[axis]), v_set(1e-20F));
    v.next[axis] = v_select(p->slope[axis] > 0.0F, 1.0F - past, past) * v.apart[axis];
  }
  return v;
}

/* Returns the t of the nearest plane, and passes it. Planes that lie less than `close` behind it
 * are passed too. */
SQ_INLINE real pass_plane(voxel_planes *v, real close) {
  const real t = v_min(v_min(v->next[0], v->next[1]), v->next[2]);
  for (int axis = 0; axis < 3; axis++)
    v->next[axis] += v_keep(v->next[axis] <= t + close, v->apart[axis]);
  return t;
}

/* Notes, for the rays that went through a box, their highest code and the t at which they stopped.
 */
SQ_INLINE void note_peak(sq_rays *rays, int first, mask crossed, real peak, real t) {
#ifdef SQ_ON_DEVICE
  (void)rays, (void)first, (void)crossed, (void)peak, (void)t;
#else
  AT(rays->peak) = v_max(v_keep(crossed, peak), AT(rays->peak));
  AT(rays->reach) = v_max(v_keep(crossed, t), AT(rays->reach));
#endif
}

/* Returns e^-x to within 0.001, as 1 over the square of a polynomial that is fitted to e^(x/2). */
SQ_INLINE real decay(real x) {
  x = v_min(x, v_set(100));
  const real high = v_fma(x, v_fma(x, v_set(0.0039375F), v_set(0.019375F)), v_set(0.125F));
  const real root = v_fma(x, v_fma(x, high, v_set(0.5F)), v_set(1));
  return 1.0F / (root * root);
}

/* Returns the place of a sample among the bins of the table. It can lie outside them. */
SQ_INLINE real place_of(brick_format f, SQ_CONSTANT sq_cast_params *params, filtered r) {
  return v_fma(code_of(f, r), v_set(params->bin_gain), v_set(params->bin_bias));
}

SQ_INLINE real clamp_to_table(real place) {
  return v_min(v_max(place, v_set(0)), v_set(SQ_TRANSFER_BINS - 0.01F));
}

SQ_INLINE real v_distance(real a, real b) {
  return v_max(a - b, b - a);
}

/* The stretch of the rays between two samples. */
typedef struct {
  real from, to; /* These are the bins of its ends. An end in a hole takes the other's. */
  word entry;    /* This indexes the pre-integrated table. */
  real in_table; /* This fraction of it lies within the table. The rest is transparent. */
} segment;

SQ_INLINE segment segment_between(brick_format f, filtered front, filtered back, real from,
                                  real to) {
  if (f.holes) {
    from = v_select(front.cover > LEAST_COVER, from, to);
    to = v_select(back.cover > LEAST_COVER, to, from);
  }
  const real first = clamp_to_table(from), last = clamp_to_table(to);
  const segment s = {from, to, v_to_word(first) * SQ_TRANSFER_BINS + v_to_word(last),
                     f.wide ? (v_distance(first, last) + 1e-3F) / (v_distance(from, to) + 1e-3F)
                            : v_set(1)};
  return s;
}

/* Returns the fraction of a segment that is in no hole. */
SQ_INLINE real mean_cover(filtered front, filtered back) {
  return v_max(front.cover + back.cover - 2 * LEAST_COVER, v_set(0)) * (0.5F / (1 - LEAST_COVER));
}

SQ_INLINE real extinction_of(word entry) {
  return v_as_real(entry << SQ_EXTINCTION_SHIFT & 0x7FFU << SQ_EXTINCTION_SHIFT) *
         SQ_EXTINCTION_GAIN;
}

/* Returns the colour of the second field at `t`, packed like an entry of the table. Bin 0 is the
 * grey of a hole. */
SQ_INLINE word second_colour(brick_format f, atlas_texture atlas, const crossing *p, real t) {
  const brick_format with_holes = {f.wide, true, true, f.table};
  const filtered r = sample_path(with_holes, atlas, &p->coarse, t);
  offsets at;
  v_set_offsets(&at,
                v_to_word(v_keep(r.cover > 0.25F, clamp_to_table(code_of(with_holes, r) + 0.5F))));
  return v_gather(f.table + (size_t)SQ_TRANSFER_BINS * SQ_TRANSFER_BINS, &at, sizeof *f.table);
}

/* Returns the red, green or blue of an entry, from 0 to 1. */
SQ_INLINE real channel(word entry, int k) {
  return v_to_real(entry >> (11 + 7 * k) & 127U) * (1.0F / 127);
}

#endif
