/* Every tile of an image is built, down to the finest level. */
#include "tree/image.h"

#include "tree/open.h"

#include <stdlib.h>

squall_status sq_plan_image(sq_voxels *voxels, bool whole_steps, sq_head *head, sq_tile **tiles,
                            size_t *tile_count, squall_job *job) {
  *tiles = NULL;
  SQ_TRY(sq_voxels_measure(voxels, whole_steps, job));
  head->encoding = voxels->encoding;
  head->grid = sq_image_grid(&voxels->image.lattice, voxels->image.cell_data);
  const sq_grid *grid = &head->grid;
  for (int side = 0; side < 6; side++) {
    int axis = side / 2;
    double at = side & 1 ? grid->size[axis] - grid->inset : grid->inset;
    head->info.value_bounds[side ^ (grid->voxel[axis] < 0)] =
        grid->origin[axis] + at * grid->voxel[axis];
  }
  int level = sq_tile_level(grid);
  size_t nx = (size_t)sq_bricks_along(grid, level, 0), ny = (size_t)sq_bricks_along(grid, level, 1);
  *tile_count = nx * ny * (size_t)sq_bricks_along(grid, level, 2);
  *tiles = malloc(*tile_count * sizeof **tiles);
  for (size_t i = 0; *tiles && i < *tile_count; i++)
    (*tiles)[i] = (sq_tile){{level, {(int)(i % nx), (int)(i / nx % ny), (int)(i / nx / ny)}}, 0, 0};
  return *tiles ? SQUALL_OK : SQ_NO_MEMORY(job);
}

static squall_status fill(void *voxels, size_t tile, int thread, sq_block *block, squall_job *job) {
  (void)tile, (void)thread;
  return sq_voxels_read(voxels, block, job);
}

squall_status sq_build_image(sq_store *store, sq_voxels *voxels, sq_head *head, squall_job *job) {
  sq_tile *tiles;
  size_t count;
  SQ_TRY(sq_plan_image(voxels, false, head, &tiles, &count, job));
  squall_status status = sq_build_tree(
      store, head, NULL, &(sq_filler){tiles, count, fill, voxels, .stage = "Bricking"}, job);
  free(tiles);
  return status;
}

squall_status squall_tree_from_image(const squall_image *image, squall_tree **tree,
                                     squall_job *job) {
  *tree = NULL;
  sq_store *store;
  sq_head head = {0};
  SQ_TRY(sq_store_edit(NULL, &store, job));
  squall_status status = sq_build_image(store, &(sq_voxels){.image = *image}, &head, job);
  if (status == SQUALL_OK)
    status = sq_tree_open(store, &head, tree, job);
  sq_store_release(store);
  return status;
}
