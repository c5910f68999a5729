/* The hybrid's guarantee, its goals, and its pictures. */
#include "pictures.h"

#include "squall/store.h"

static squall_tree *hybrid_of(const squall_image *image, squall_hybrid_options options, int threads,
                              squall_entry *entry) {
  squall_job job = {.threads = threads};
  squall_store *store;
  squall_tree *tree;
  *entry = (squall_entry){.field = "data", .hybrid = &options};
  assert_ok(job, squall_store_open(NULL, SQUALL_STORE_ADD, &store, &job));
  assert_ok(job, squall_store_add_image(store, image, entry, &job));
  assert_ok(job, squall_store_tree(store, 0, &tree, &job));
  squall_store_close(store);
  entry->hybrid = NULL;
  return tree;
}

static size_t count_of(const squall_lattice *l) {
  return (size_t)l->size[0] * l->size[1] * l->size[2];
}

/* Whole numbers: waves, spikes of both signs, and perhaps a hole. */
static squall_image rough(const int size[3], bool hole) {
  squall_image image = {.type = SQUALL_FLOAT32,
                        .components = 1,
                        .lattice = {{size[0], size[1], size[2]},
                                    {-3, 5, 0},
                                    {1, random_between(0.5, 2), random_between(0.3, 4)}}};
  float *values = allocate(count_of(&image.lattice) * sizeof *values), *v = values;
  for (int z = 0; z < size[2]; z++)
    for (int y = 0; y < size[1]; y++)
      for (int x = 0; x < size[0]; x++) {
        double spike = random_fraction() < 0.01 ? random_between(-900, 900) : 0;
        *v++ = hole && x + y > 20 && x + y < 27
                   ? NAN
                   : roundf((float)(500 * sin(x / 7.0 + z / 11.0) * cos(y / 5.0) + spike));
      }
  image.data = values;
  return image;
}

static float *voxels_of(const squall_tree *tree, const squall_lattice *lattice) {
  squall_job job = {0};
  float *values = allocate(count_of(lattice) * sizeof *values);
  assert_ok(job, squall_tree_resample(tree, lattice, values, &job));
  return values;
}

/* The most that the tree is below and above the image. */
static void compare(const squall_tree *tree, const squall_image *image, double errors[2]) {
  float *found = voxels_of(tree, &image->lattice);
  errors[0] = errors[1] = 0;
  for (size_t i = 0; i < count_of(&image->lattice); i++) {
    const float truth = ((const float *)image->data)[i];
    require(isnan(truth) == isnan(found[i]), "voxel %zu is %g, not %g", i, found[i], truth);
    errors[0] = fmax(errors[0], truth - found[i]);
    errors[1] = fmax(errors[1], found[i] - truth);
  }
  free(found);
}

static squall_tree *view_of(squall_tree *hybrid, squall_detail detail) {
  squall_job job = {0};
  squall_tree *view;
  assert_ok(job, squall_tree_with_detail(hybrid, &detail, &view, &job));
  return view;
}

TEST(every_voxel_is_within_the_threshold) {
  const int sizes[][3] = {{1, 1, 1},    {70, 45, 1},  {2, 3, 250},  {131, 33, 17},
                          {61, 62, 59}, {30, 30, 31}, {9, 125, 40}, {64, 31, 1}};
  for (size_t trial = 0; trial < 2 * SQ_COUNT(sizes); trial++) {
    squall_image image = rough(sizes[trial / 2], trial % 3 == 1);
    const squall_hybrid_options options = {SQUALL_GOAL_ERROR,
                                           trial % 5 ? random_between(1, 300) : 0.5,
                                           (squall_filter)(trial % 2), trial % 4 < 2 ? 4 : 2};
    squall_entry entry;
    squall_tree *tree = hybrid_of(&image, options, 0, &entry);
    double errors[2];
    compare(tree, &image, errors);
    require(fmax(errors[0], errors[1]) <= entry.max_error + 1e-3 &&
                entry.max_error <= options.amount,
            "trial %zu errs by %g and %g, for %g and %g", trial, errors[0], errors[1],
            entry.max_error, options.amount);
    assert_int_equal(entry.points, squall_tree_point_count(tree));
    squall_tree_release(tree);
    free((void *)image.data);
  }
}

/* Rounding can overshoot the lowest value, and must make no hole there. */
TEST(a_goal_of_size_rounds_the_points_within_the_error_that_it_tells) {
  int64_t bytes[2] = {
      0}; /* These are with rounded points, and with exact ones for the same error. */
  for (int trial = 0; trial < 6; trial++) {
    squall_image image = rough((int[]){80, 75, 64}, trial % 2);
    float *values = (float *)image.data;
    for (size_t i = 0; trial >= 2 && i < count_of(&image.lattice); i++)
      values[i] = values[i] < 0 ? 0 : trial < 4 ? values[i] : roundf(values[i] / 6);
    const squall_hybrid_options options = {.goal = SQUALL_GOAL_MEGABYTES,
                                           .amount = trial < 4 ? 0.27 : 0.16};
    squall_entry entry;
    squall_tree *tree = hybrid_of(&image, options, 0, &entry);
    assert_int_equal(entry.points, squall_tree_point_count(tree));
    assert_true(entry.max_error > 0);
    squall_entry exact;
    squall_tree_release(hybrid_of(
        &image, (squall_hybrid_options){.goal = SQUALL_GOAL_ERROR, .amount = entry.max_error}, 0,
        &exact));
    bytes[0] += entry.bytes, bytes[1] += exact.bytes;
    for (int halves = 2; halves > trial % 2; halves--) {
      squall_tree *view = view_of(tree, (squall_detail){.share = halves / 2.0});
      double errors[2], told = squall_tree_describe(view).max_error;
      compare(view, &image, errors);
      require(fmax(errors[0], errors[1]) <= told + 1e-3, "trial %d errs by %g and %g, for %g",
              trial, errors[0], errors[1], told);
      squall_tree_release(view);
    }
    squall_tree_release(tree);
    free(values);
  }
  assert_true(bytes[0] < bytes[1] / 2);
}

/* A crop moves the voxels against the tiles, which are the slabs of the work. */
TEST(the_result_depends_on_neither_the_slabs_nor_the_threads) {
  squall_image image = rough((int[]){20, 20, 300}, false), crop = image;
  for (int axis = 0; axis < 3; axis++)
    image.lattice.spacing[axis] = crop.lattice.spacing[axis] = 1;
  const size_t layer = 400, skipped = 44;
  crop.data = (const float *)image.data + skipped * layer;
  crop.lattice.size[2] -= (int)skipped;
  const squall_hybrid_options options = {SQUALL_GOAL_ERROR, 40, SQUALL_FILTER_CUBIC, 4};
  squall_entry entries[3];
  squall_tree *trees[3] = {hybrid_of(&image, options, 1, &entries[0]),
                           hybrid_of(&image, options, 3, &entries[1]),
                           hybrid_of(&crop, options, 1, &entries[2])};
  float *one = voxels_of(trees[0], &image.lattice), *three = voxels_of(trees[1], &image.lattice),
        *moved = voxels_of(trees[2], &crop.lattice);
  assert_int_equal(entries[0].bytes, entries[1].bytes);
  assert_memory_equal(one, three, count_of(&image.lattice) * sizeof *one);
  assert_memory_equal(one + (skipped + 16) * layer, moved + 16 * layer, 240 * layer * sizeof *one);
  for (int i = 0; i < 3; i++)
    squall_tree_release(trees[i]);
  free(one), free(three), free(moved), free((void *)image.data);
}

TEST(goals_and_the_slider_are_met_and_tell_the_true_error) {
  squall_image image = rough((int[]){90, 80, 70}, false);
  squall_entry entry;
  squall_tree_release(hybrid_of(
      &image, (squall_hybrid_options){.goal = SQUALL_GOAL_MEGABYTES, .amount = 0.3}, 0, &entry));
  assert_in_range(entry.bytes, 150000, 300000);
  squall_tree *tree = hybrid_of(
      &image, (squall_hybrid_options){.goal = SQUALL_GOAL_POINTS, .amount = 9000}, 0, &entry);
  assert_in_range(entry.points, 8000, 9000);
  double before = 0;
  for (int quarters = 4; quarters >= 0; quarters--) {
    squall_tree *view = view_of(tree, (squall_detail){.share = quarters / 4.0});
    double errors[2], told = squall_tree_describe(view).max_error;
    compare(view, &image, errors);
    const double worst = fmax(errors[0], errors[1]);
    require(worst > before && worst <= told + 1e-3 && worst > 0.9 * told, "%g, told %g", worst,
            told);
    assert_true(4 * squall_tree_point_count(view) <= quarters * entry.points);
    before = worst;
    squall_tree_release(view);
  }
  squall_tree_release(tree);
  free((void *)image.data);
}

TEST(the_bounded_filter_never_overestimates_by_more_than_the_error) {
  squall_image image = rough((int[]){50, 70, 40}, false);
  squall_entry entry;
  squall_tree *tree = hybrid_of(
      &image, (squall_hybrid_options){SQUALL_GOAL_ERROR, 30, SQUALL_FILTER_BOUNDED, 4}, 0, &entry);
  squall_tree *small = view_of(tree, (squall_detail){.parts = SQUALL_VOLUME_ALONE});
  double errors[2];
  compare(small, &image, errors);
  require(errors[1] <= 30.001 && errors[0] > 500, "%g under and %g over", errors[0], errors[1]);
  squall_tree_release(small);
  squall_tree_release(tree);
  free((void *)image.data);
}

TEST(a_threshold_of_zero_gives_the_full_picture) {
  shot s;
  squall_job job = {0};
  squall_tree *full = tree_of(rounded_lumps, cube_of(100)), *hybrid;
  assert_ok(job, squall_tree_hybrid(full, &(squall_hybrid_options){.goal = SQUALL_GOAL_ERROR},
                                    &hybrid, &job));
  set_up(&s, full, 6, (squall_camera){.position = {2, -4, 1.5}});
  s.options.quality = 2;
  s.options.specular = 0.5;
  for (int shaded = 0; shaded < 2; shaded++) {
    s.options.shade = shaded;
    s.tree = full;
    const picture truth = draw(&s);
    double found[3];
    const squall_detail details[] = {{1, SQUALL_VOLUME_AND_POINTS, SQUALL_SQUARE},
                                     {1, SQUALL_VOLUME_AND_POINTS, SQUALL_GAUSSIAN},
                                     {1, SQUALL_VOLUME_ALONE, SQUALL_SQUARE}};
    for (int i = 0; i < 3; i++) {
      s.tree = view_of(hybrid, details[i]);
      const picture p = draw(&s);
      found[i] = psnr(&truth, &p, SIDE * SIDE);
      squall_tree_release(s.tree);
    }
    require(found[0] >= 38 && found[1] >= 38 && found[2] < found[0] - 5, "%g, %g and %g dB",
            found[0], found[1], found[2]);
  }
  squall_tree_release(hybrid);
  squall_tree_release(full);
}

RUN_TESTS(CASE(every_voxel_is_within_the_threshold),
          CASE(a_goal_of_size_rounds_the_points_within_the_error_that_it_tells),
          CASE(the_result_depends_on_neither_the_slabs_nor_the_threads),
          CASE(goals_and_the_slider_are_met_and_tell_the_true_error),
          CASE(the_bounded_filter_never_overestimates_by_more_than_the_error),
          CASE(a_threshold_of_zero_gives_the_full_picture))
