/* Trees built from images: what the leaves keep, and what the nodes above them say. */
#include "volumes.h"

#include "tree/tree.h"

static const squall_lattice uneven = {{131, 67, 95}, {-3, 10, 0}, {1, 1, 2.5}};

static double plane(double x, double y, double z) {
  return 0.37 * x - 0.21 * y + 0.05 * z;
}

static double whole_numbers(double x, double y, double z) {
  return x > 60 && x < 75 ? NAN : (double)((int)(x * x + 7 * y + z) % 250);
}

static squall_sample sample_at(const squall_tree *tree, double x, double y, double z) {
  squall_job job = {0};
  squall_sample sample;
  assert_ok(job, squall_tree_sample(tree, 1, (double[]){x, y, z}, &sample, &job));
  return sample;
}

TEST(a_plane_is_interpolated_across_bricks) {
  squall_tree *tree = tree_of(plane, uneven);
  assert_int_equal(tree->head.encoding.bits, 16);
  for (int i = 0; i < 500; i++) {
    double x = random_between(-3, 127), y = random_between(10, 76), z = random_between(0, 235);
    assert_near(sample_at(tree, x, y, z).value, plane(x, y, z), 1e-3);
  }
  assert_int_equal(sample_at(tree, -4, 20, 20).state, SQUALL_UNKNOWN);
  assert_int_equal(sample_at(tree, NAN, 20, 20).state, SQUALL_UNKNOWN);
  squall_tree_release(tree);
}

TEST(small_whole_numbers_and_holes_come_back_exactly) {
  squall_tree *tree = tree_of(whole_numbers, uneven);
  assert_int_equal(tree->head.encoding.bits, 8);
  float *values = allocate(sizeof(float) * 131 * 67 * 95);
  squall_job job = {0};
  assert_ok(job, squall_tree_resample(tree, &uneven, values, &job));
  for (int z = 0, i = 0; z < 95; z++)
    for (int y = 0; y < 67; y++)
      for (int x = 0; x < 131; x++, i++) {
        double expected = whole_numbers(x - 3, y + 10, 2.5 * z);
        assert_true(isnan(expected) ? isnan(values[i]) : values[i] == expected);
      }
  free(values);
  squall_tree_release(tree);
}

static double plane_with_a_hole(double x, double y, double z) {
  return x > 140 && y > 30 ? NAN : 1000 + plane(x, y, z);
}

/* The mean of a plane over a voxel is its value at the centre. A hole must not pull it down. */
TEST(every_node_has_a_filtered_brick_and_a_true_range) {
  squall_tree *tree = tree_of(plane_with_a_hole, (squall_lattice){{512, 64, 48}, {0}, {1, 1, 1}});
  const sq_grid *grid = &tree->head.grid;
  const sq_encoding *e = &tree->head.encoding;
  assert_int_equal(sq_root_level(grid), 5);
  sq_brick_reader reader = {0};
  squall_job job = {0};
  for (int32_t n = 0; n < tree->head.node_count; n++) {
    const sq_node *node = &tree->nodes[n];
    sq_address a = sq_address_of(node->key);
    assert_ok(job, sq_read_brick(&reader, tree, n, &job));
    for (int i = 0; i < SQ_BRICK_VOXELS; i += 7) {
      const int index[3] = {i / 32 % 32, i / 1024, i % 32};
      double at[3], reach = 0;
      bool outside = false;
      for (int axis = 0; axis < 3; axis++) {
        int voxel = a.at[axis] * 30 + index[axis] - 1;
        outside |= voxel < 0 || voxel >= sq_voxels_along(grid, a.level, axis);
        at[axis] = ldexp(voxel + 0.5, sq_shift(grid, a.level, axis)) - 0.5;
        reach = fmax(reach, ldexp(0.5, sq_shift(grid, a.level, axis)));
      }
      if (outside)
        continue;
      int code = reader.codes[i];
      bool whole = at[0] + reach < 140 || at[1] + reach < 30;
      assert_true(code == SQ_CODE_UNKNOWN ? !whole : code >= node->min && code <= node->max);
      if (code != SQ_CODE_UNKNOWN)
        assert_near(e->offset + e->scale * code, 1000 + plane(at[0], at[1], at[2]),
                    whole ? 0.01 : reach);
    }
    int32_t parent = tree->links[n].parent;
    assert_true(parent == SQ_NO_NODE ||
                (tree->nodes[parent].min <= node->min && tree->nodes[parent].max >= node->max));
  }
  sq_brick_reader_free(&reader);
  squall_tree_release(tree);
}

static double seven(double x, double y, double z) {
  return 7 + 0 * (x + y + z);
}

static double nothing(double x, double y, double z) {
  return NAN + x + y + z;
}

TEST(constant_and_empty_volumes_have_one_node_and_no_brick) {
  for (int empty = 0; empty < 2; empty++) {
    squall_tree *tree = tree_of(empty ? nothing : seven, uneven);
    assert_int_equal(tree->head.node_count, 1);
    assert_int_equal(squall_tree_describe(tree).brick_count, 0);
    squall_sample sample = sample_at(tree, 50, 50, 50);
    assert_true(empty ? sample.state == SQUALL_UNKNOWN : sample.value == 7);
    squall_tree_release(tree);
  }
}

TEST(every_scalar_type_and_component_is_read) {
  const struct {
    const void *data;
    squall_scalar_type type;
    double last;
  } images[] = {{(int8_t[]){0, 1, 3, -128}, SQUALL_INT8, -128},
                {(uint8_t[]){0, 0, 3, 255}, SQUALL_UINT8, 255},
                {(int16_t[]){0, 32767, 3, -32768}, SQUALL_INT16, -32768},
                {(uint16_t[]){0, 0, 3, 65535}, SQUALL_UINT16, 65535},
                {(int32_t[]){0, 1, 3, -70000}, SQUALL_INT32, -70000},
                {(uint32_t[]){0, 1, 3, 4000000000U}, SQUALL_UINT32, 4e9},
                {(int64_t[]){0, 1, 3, -5000000000}, SQUALL_INT64, -5e9},
                {(uint64_t[]){0, 1, 3, 5000000000}, SQUALL_UINT64, 5e9},
                {(float[]){0, INFINITY, 3, 1e30F}, SQUALL_FLOAT32, 1e30F},
                {(double[]){0, -1e100, 3, 4}, SQUALL_FLOAT64, 4}};
  squall_job job = {0};
  for (size_t i = 0; i < SQ_COUNT(images); i++)
    for (int component = -1; component < 2; component += 2) {
      squall_image image = {
          images[i].data, images[i].type, 2, component, {{2, 1, 1}, {0}, {1, 1, 1}}, false};
      squall_tree *tree;
      assert_ok(job, squall_tree_from_image(&image, &tree, &job));
      squall_tree_info info = squall_tree_describe(tree);
      assert_near(sample_at(tree, 1, 0, 0).value,
                  component < 0 ? hypot(3, images[i].last) : images[i].last,
                  (info.max - info.min) * 1e-5 + 1e-6 * fabs(images[i].last));
      squall_tree_release(tree);
    }
}

TEST(impossible_images_and_lattices_are_refused) {
  squall_job job = {0};
  squall_tree *tree;
  const squall_lattice wrong[] = {{{0, 1, 1}, {0}, {1, 1, 1}},
                                  {{1 << 21, 1, 1}, {0}, {1, 1, 1}},
                                  {{1, 1, 1}, {0}, {1, 0, 1}},
                                  {{1, 1, 1}, {NAN}, {1, 1, 1}}};
  for (size_t i = 0; i < SQ_COUNT(wrong); i++)
    assert_int_equal(squall_tree_from_image(
                         &(squall_image){"", SQUALL_UINT8, 1, 0, wrong[i], false}, &tree, &job),
                     SQUALL_BAD_ARGUMENT);
  const double box[4] = {-460, 460, -460, 460};
  squall_lattice lattice;
  assert_int_equal(squall_lattice_over(box, 0.01, 1, &lattice, &job), SQUALL_BAD_ARGUMENT);
  assert_int_equal(squall_lattice_over(box, -1, 1, &lattice, &job), SQUALL_BAD_ARGUMENT);
  assert_ok(job, squall_lattice_over(box, 0, 1, &lattice, &job));
  assert_true(lattice.size[0] == 921 && lattice.size[2] == 21 && lattice.origin[0] == -460);
}

RUN_TESTS(CASE(a_plane_is_interpolated_across_bricks),
          CASE(small_whole_numbers_and_holes_come_back_exactly),
          CASE(every_node_has_a_filtered_brick_and_a_true_range),
          CASE(constant_and_empty_volumes_have_one_node_and_no_brick),
          CASE(every_scalar_type_and_component_is_read),
          CASE(impossible_images_and_lattices_are_refused))
