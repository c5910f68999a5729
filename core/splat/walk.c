/* Goes down from a branch until each one meets the criteria, is out of view, or is transparent. */
#include "splat/walk.h"

/* The filter against aliasing widens a splat by this many pixels at most. */
#define MARGIN_PIXELS 2.5

/* With twice this, the cells of faint echo show as lines at the default size. */
#define MOST_LEEWAY 4

/* `in_eye` gives the function in terms of eye space. */
static void set_plane(sq_plane plane, const sq_eye *eye, const double in_eye[4], bool distance) {
  double terms[4] = {0, 0, 0, in_eye[3]};
  for (int axis = 0; axis < 3; axis++) {
    for (int k = 0; k < 3; k++)
      terms[axis] += in_eye[k] * eye->to_eye[k][axis];
    terms[3] -= terms[axis] * eye->position[axis];
  }
  double length = distance ? hypot(hypot(terms[0], terms[1]), terms[2]) : 1;
  for (int k = 0; k < 4; k++)
    plane[k] = (float)fmin(fmax(terms[k] / length, -1e30), 1e30);
}

static float in_codes(double value, const squall_cloud *cloud) {
  return (float)fmin(fmax(value / cloud->encoding.scale, -1e30), 1e30);
}

sq_criteria sq_criteria_for(const squall_cloud *cloud, const sq_eye *eye,
                            const sq_cast_params *params, const squall_splat_options *options,
                            double coarsening) {
  const double *range = options->focus_range, offset = cloud->encoding.offset;
  sq_criteria c = {
      .pixels = options->metric == SQUALL_BY_VALUE
                    ? 1e30F
                    : (float)fmin(options->pixels * coarsening, 1e30),
      .error = options->metric == SQUALL_BY_SIZE ? INFINITY
                                                 : in_codes(options->error * coarsening, cloud),
      .focus_error = in_codes(options->focus_error * coarsening, cloud),
      .focus_range = {range[0] < range[1] ? in_codes(range[0] - offset, cloud) : INFINITY,
                      in_codes(range[1] - offset, cloud)},
      .floor_pixels = (float)(coarsening - 1)};
  for (int k = 0; options->lens[3] > 0 && k < 4; k++)
    c.lens[k] = (float)fmin(
        fmax((options->lens[k] - (k < 3 ? cloud->grid.origin[k] : 0)) / cloud->grid.voxel[0],
             -1e18),
        1e18);
  const double *forward = eye->forward;
  for (int k = 0; k < 3; k++)
    c.forward[k] = (float)(forward[k] / hypot(hypot(forward[0], forward[1]), forward[2]));
  const int size[2] = {params->width, params->height};
  for (int side = 0; side < 4; side++) {
    const int k = side / 2;
    const double pixel = side % 2 ? size[k] - 1 + MARGIN_PIXELS : -MARGIN_PIXELS;
    const double sign =
        (side % 2 ? -1 : 1) * copysign(1, params->origin[k][1] + params->slope[k][1]);
    double in_eye[4] = {0, 0, sign * (params->slope[k][0] + params->slope[k][1] * pixel),
                        -sign * (params->origin[k][0] + params->origin[k][1] * pixel)};
    in_eye[k] = sign;
    set_plane(c.planes[c.plane_count++], eye, in_eye, true);
  }
  set_plane(c.planes[c.plane_count++], eye, (double[]){0, 0, -1, -params->near}, true);
  for (const float(*p)[4] = params->clips; p < params->clips + params->clip_count; p++)
    set_plane(c.planes[c.plane_count++], eye, (double[]){(*p)[0], (*p)[1], (*p)[2], (*p)[3]}, true);
  double stretch = 0;
  for (int k = 0; k < 3; k++)
    stretch = fmax(stretch, hypot(hypot(eye->to_eye[0][k], eye->to_eye[1][k]), eye->to_eye[2][k]));
  set_plane(c.pixel, eye, (double[]){0, 0, -eye->pixel[1] / stretch, eye->pixel[0] / stretch},
            false);
  set_plane(c.room, eye,
            (double[]){0, 0, eye->parallel ? 0 : -0.25 / stretch, eye->parallel ? 1e30 : 0}, false);
  return c;
}

/* Returns the factor by which a branch may exceed the threshold of size, for being faint. It is
 * judged as if all of it were as dense as its densest leaf, so that no small core is smeared. Nor
 * does anything near the cloud's densest count as faint, however thin it is. */
SQ_INLINE float leeway(const sq_criteria *c, const sq_branch *b) {
  const float extinction = c->shades->densest[sq_shade_bin(c->shades, b->max)];
  if (extinction > c->shades->densest[SQ_SHADES - 1] / 2)
    return 1;
  /* The adjugate of the Cholesky factor takes the view's direction to a vector whose length is the
   * product of the footprint's two deviations. */
  const float *f = c->forward, unit = SQ_WIDENING * b->radius * SQ_SPREAD_UNIT;
  float l[6];
  for (int k = 0; k < 6; k++)
    l[k] = b->spread[k];
  const float across[3] = {l[2] * l[5] * f[0], l[5] * (l[0] * f[1] - l[1] * f[0]),
                           l[0] * (l[2] * f[2] - l[4] * f[1]) + (l[1] * l[4] - l[2] * l[3]) * f[0]};
  const float area = 2 * SQ_PI * sqrtf(sq_dot(across, across)) * unit * unit;
  return c->faint_length * area / (b->volume * extinction);
}

SQ_INLINE bool suffices(const sq_criteria *c, const sq_branch *b, bool at_clip) {
  if (b->count <= c->grain)
    return true;
  const float pixel = sq_plane_at(c->pixel, b->at);
  if (b->size > sq_plane_at(c->room, b->at))
    return false;
  if (b->size < c->floor_pixels * pixel)
    return true;
  /* A splat is drawn whole, so one at a clip may reach past it by as much as its size. */
  const float allowed = (at_clip ? SQ_MIN(c->pixels, 1.0F) : c->pixels) * pixel;
  const bool small = b->size < allowed || (!at_clip && b->size < MOST_LEEWAY * allowed &&
                                           b->size < leeway(c, b) * allowed);
  if (!small || (float)b->error > c->error)
    return false;
  if ((float)b->error <= c->focus_error)
    return true;
  const float d[3] = {b->at[0] - c->lens[0], b->at[1] - c->lens[1], b->at[2] - c->lens[2]};
  /* The root of 3 gives the diagonal of its box. */
  const float reach = c->lens[3] + 1.7320508F * b->size;
  return !(c->lens[3] > 0 && sq_dot(d, d) <= reach * reach) &&
         !((float)b->max >= c->focus_range[0] && (float)b->min <= c->focus_range[1]);
}

typedef struct {
  const sq_criteria *criteria;
  const sq_taker *taker;
  sq_pages *pages;
  uint8_t *const *whole;
  sq_pin pins[SQ_STREAMS];
  squall_job *job;
} walker;

/* `planes` has a bit for each that the branch may cross. */
SQ_VECTORISED static squall_status visit(walker *w, const sq_branch *b, unsigned planes) {
  const sq_criteria *c = w->criteria;
  if (!sq_branch_shows(c->shades, b))
    return SQUALL_OK;
  for (unsigned rest = planes; rest; rest &= rest - 1) {
    float inside = sq_plane_at(c->planes[SQ_LOWEST_BIT(rest)], b->at);
    if (inside < -b->radius)
      return SQUALL_OK;
    planes &= ~((unsigned)(inside > b->radius) << SQ_LOWEST_BIT(rest));
  }
  if (suffices(c, b, planes >> SQ_VIEW_PLANES))
    return w->taker->branch(w->taker->context, b) ? SQUALL_OK : SQUALL_CANCELLED;
  sq_branch copy[8]; /* Visiting the children may move the pin, so they are copied. */
  const sq_branch *children = copy;
  if (w->whole) {
    children = (const sq_branch *)(w->whole[b->page] + b->offset);
  } else {
    sq_pin *pin = &w->pins[sq_stream_of(b->count)];
    SQ_TRY(sq_pages_get(w->pages, b->page, pin, w->job));
    memcpy(copy, pin->bytes + b->offset,
           b->branch_count * sizeof(sq_branch) + b->leaf_count * sizeof(sq_leaf));
  }
  for (int i = 0; i < b->branch_count; i++)
    SQ_TRY(visit(w, &children[i], planes));
  const sq_leaf *leaves = (const sq_leaf *)(children + b->branch_count);
  return b->leaf_count == 0 || w->taker->leaves(w->taker->context, leaves, b->leaf_count)
             ? SQUALL_OK
             : SQUALL_CANCELLED;
}

_Static_assert(SQ_LOOSE_LEAVES * sizeof(sq_leaf) <= sizeof(sq_branch),
               "children fit in 8 branches");

squall_status sq_walk(const squall_cloud *cloud, const sq_criteria *criteria, const sq_branch *from,
                      const sq_taker *taker, squall_job *job) {
  if (from->count == 0)
    return SQUALL_OK;
  walker w = {criteria, taker, cloud->pages, sq_pages_whole(cloud->pages), .job = job};
  squall_status status = visit(&w, from, (1U << criteria->plane_count) - 1);
  for (int stream = 0; stream < SQ_STREAMS; stream++)
    sq_pages_release(cloud->pages, &w.pins[stream]);
  return status;
}
