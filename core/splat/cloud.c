/* The life of a cloud, and the part of it that shows. */
#include "splat/walk.h"

#include <stdlib.h>

squall_status sq_cloud_create(size_t pool_bytes, squall_cloud **cloud, squall_job *job) {
  squall_cloud *made = *cloud = malloc(sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  *made = (squall_cloud){.info = {.min = NAN, .max = NAN},
                         .grid = {.voxel = {1, 1, 1}},
                         .encoding = {.bits = 16, .scale = 1},
                         .pages = sq_pages_create(pool_bytes)};
  return made->pages ? SQUALL_OK : SQ_NO_MEMORY(job);
}

void squall_cloud_destroy(squall_cloud *cloud) {
  if (!cloud)
    return;
  sq_pages_destroy(cloud->pages);
  free(cloud->gate_shapes);
  free(cloud);
}

squall_cloud_info squall_cloud_describe(const squall_cloud *cloud) {
  return cloud->info;
}

enum { BINS = 1024 };

/* The volume that shows, along each axis of the cloud's bounds. */
typedef struct {
  const squall_cloud *cloud;
  const sq_shades *shades;
  double bins[3][BINS], total;
} census;

static bool count_branch(void *context, const sq_branch *branch) {
  census *c = context;
  float shade[4];
  sq_shade_branch(c->shades, branch, shade);
  const double *box = c->cloud->info.bounds, weight = (double)branch->volume * shade[3] * shade[3];
  for (size_t axis = 0; axis < 3; axis++) {
    double at = c->cloud->grid.origin[axis] + branch->at[axis] * c->cloud->grid.voxel[axis];
    double fraction = (at - box[2 * axis]) / (box[2 * axis + 1] - box[2 * axis]);
    c->bins[axis][(int)fmin(fmax(fraction * BINS, 0), BINS - 1)] += weight;
  }
  c->total += weight;
  return true;
}

static bool skip_leaves(void *context, const sq_leaf *leaves, int count) {
  (void)context, (void)leaves, (void)count;
  return true;
}

void squall_cloud_visible_bounds(const squall_cloud *cloud, const squall_transfer *transfer,
                                 double box[6]) {
  const double strays = 0.01, margin = 0.08, *all = cloud->info.bounds;
  memcpy(box, all, sizeof cloud->info.bounds);
  sq_shades *shades = calloc(1, sizeof *shades);
  census *c = calloc(1, sizeof *c);
  if (shades && c) {
    sq_shades_update(shades, cloud, transfer);
    c->cloud = cloud;
    c->shades = shades;
    sq_criteria criteria = {.shades = shades, .grain = SQ_MAX(cloud->root.count >> 16, 64U)};
    sq_walk(cloud, &criteria, &cloud->root, &(sq_taker){count_branch, skip_leaves, c},
            &(squall_job){0});
  }
  for (int side = 0; shades && c && c->total > 0 && side < 6; side++) {
    int axis = side / 2, passed = 0;
    for (double sum = 0; passed < BINS - 1; passed++) {
      sum += c->bins[axis][side % 2 ? BINS - 1 - passed : passed];
      if (sum > strays * c->total)
        break;
    }
    box[side] += (all[side ^ 1] - all[side]) * passed / BINS;
  }
  for (size_t axis = 0; axis < 3; axis++) {
    double extra = margin * (box[2 * axis + 1] - box[2 * axis]);
    box[2 * axis] -= extra;
    box[2 * axis + 1] += extra;
  }
  free(shades);
  free(c);
}
