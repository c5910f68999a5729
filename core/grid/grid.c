/* Grids, the family relations of nodes, and the encodings of the radar fields. */
#include "grid/grid.h"

#include "polar/field.h"

#include "geo/geodesy.h"

sq_grid sq_earth_grid(const squall_map *map) {
  double km[2], centre[2];
  sq_map_scale(map, km);
  sq_mercator(sq_on_grid(map, (sq_place){map->latitude_deg, map->longitude_deg}), centre);
  return (sq_grid){.size = {SQ_EARTH_SIDE, SQ_EARTH_SIDE, SQ_EARTH_LAYERS},
                   .halvings = {0xFFF, 0xFFF, 3},
                   .origin = {-centre[0] * km[0], -centre[1] * km[1], 0},
                   .voxel = {km[0] / SQ_EARTH_SIDE, km[1] / SQ_EARTH_SIDE, SQ_LAYER_M / 1000}};
}

sq_grid sq_image_grid(const squall_lattice *lattice, bool cell_data) {
  sq_grid grid = {.inset = cell_data ? 0 : 0.5};
  for (int axis = 0; axis < 3; axis++) {
    grid.size[axis] = lattice->size[axis];
    grid.voxel[axis] = lattice->spacing[axis];
    grid.origin[axis] = lattice->origin[axis] - lattice->spacing[axis] / 2;
  }
  for (int level = 0;; level++) {
    double lengths[3], shortest = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
      lengths[axis] = sq_bricks_along(&grid, level, axis) > 1
                          ? ldexp(fabs(grid.voxel[axis]), sq_shift(&grid, level, axis))
                          : INFINITY;
      shortest = fmin(shortest, lengths[axis]);
    }
    if (isinf(shortest))
      return grid;
    for (int axis = 0; axis < 3; axis++)
      grid.halvings[axis] |= (int64_t)(lengths[axis] < 1.5 * shortest) << level;
  }
}

int sq_root_level(const sq_grid *grid) {
  uint64_t any = (uint64_t)(grid->halvings[0] | grid->halvings[1] | grid->halvings[2]);
  return any ? 64 - __builtin_clzll(any) : 0;
}

bool sq_grid_is_valid(const sq_grid *grid) {
  int root = sq_root_level(grid);
  bool valid = root < SQ_MAX_LEVELS && grid->inset >= 0 && grid->inset <= 0.5;
  for (int axis = 0; valid && axis < 3; axis++)
    valid = grid->size[axis] >= 1 && grid->size[axis] <= SQ_MAX_SIDE &&
            sq_shift(grid, root, axis) <= 20 && sq_bricks_along(grid, root, axis) == 1 &&
            fabs(grid->origin[axis]) < 1e100 && fabs(grid->voxel[axis]) > 1e-100 &&
            fabs(grid->voxel[axis]) < 1e100;
  return valid;
}

sq_address sq_parent(const sq_grid *grid, sq_address node, int *octant) {
  sq_address parent = {.level = node.level + 1};
  *octant = 0;
  for (int axis = 0; axis < 3; axis++) {
    int splits = sq_splits(grid, parent.level, axis);
    parent.at[axis] = node.at[axis] >> splits;
    *octant |= (node.at[axis] & splits) << axis;
  }
  return parent;
}

bool sq_child(const sq_grid *grid, sq_address node, int octant, sq_address *child) {
  if (node.level <= 0)
    return false;
  child->level = node.level - 1;
  for (int axis = 0; axis < 3; axis++) {
    int splits = sq_splits(grid, node.level, axis), upper = octant >> axis & 1;
    child->at[axis] = (node.at[axis] << splits) + upper;
    if (upper > splits || child->at[axis] >= sq_bricks_along(grid, child->level, axis))
      return false;
  }
  return true;
}

void sq_node_box(const sq_grid *grid, sq_address node, double box[6]) {
  for (int axis = 0; axis < 3; axis++) {
    double side = SQ_CORE << sq_shift(grid, node.level, axis);
    box[2 * axis] = node.at[axis] * side;
    box[2 * axis + 1] = box[2 * axis] + side;
  }
}

sq_encoding sq_field_encoding(squall_field field) {
  if (sq_is_named(field)) {
    const sq_named_field *named = sq_named_field_of(field);
    return (sq_encoding){.bits = 16,
                         .first_value = SQ_FIRST_ECHO,
                         .first_blended = SQ_FIRST_ECHO,
                         .scale = named->step,
                         .offset = named->low - SQ_FIRST_ECHO * named->step};
  }
  static const struct {
    int bits;
    double per_unit, zero; /* A code is value * per_unit + zero. */
  } codings[SQUALL_FIELD_COUNT] = {{8, 2, 66},      {16, 2, 256},    {8, 2, 2}, {16, 32, 418},
                                   {16, 2.8361, 2}, {8, 300, -60.5}, {8, 1, 2}, {16, 2, 512},
                                   {16, 2, 512},    {16, 5000, 1000}};
  return (sq_encoding){.bits = codings[field].bits,
                       .first_value = SQ_FIRST_ECHO,
                       .first_blended =
                           field == SQUALL_REFLECTIVITY ? SQ_CODE_CLEAR : SQ_FIRST_ECHO,
                       .scale = 1 / codings[field].per_unit,
                       .offset = -codings[field].zero / codings[field].per_unit};
}
