/* Places the radars round a block, and chooses the instruction set that fills it. */
#include "mosaic/cpu.h"

#include "base/cpu.h"

sq_radar_view sq_radar_view_of(const squall_map *map, const sq_radar *radar, int level,
                               const sq_block *block) {
  sq_radar_view view = {.radar = &radar->tables, .own = SQ_MAX(level, block->level)};
  const sq_place place = sq_site_on_grid(map, &radar->tilt_set.source.site);
  for (int k = 0; k < 4; k++) {
    double xy[2], offset[2];
    for (int axis = 0; axis < 2; axis++)
      xy[axis] = ldexp(block->first[axis] + (k >> axis & 1) * block->size[axis], block->level) /
                 SQ_EARTH_SIDE;
    sq_offset_to(place, sq_mercator_inverse(xy[0], xy[1]), offset);
    view.corners[k][0] = (float)offset[0];
    view.corners[k][1] = (float)offset[1];
  }
  return view;
}

squall_status sq_fill_columns(const sq_radar_view *views, size_t count, squall_merge merge,
                              const sq_block *block, int *top, squall_job *job) {
  sq_fill *fill = sq_fill_portable;
#ifdef __x86_64__
  if (sq_choose_isa() >= SQ_AVX2)
    fill = sq_fill_avx2;
#elif defined(__aarch64__)
  if (sq_choose_isa() == SQ_NEON)
    fill = sq_fill_neon;
#endif
  return fill(views, count, merge, block, top) ? SQUALL_OK : SQ_NO_MEMORY(job);
}
