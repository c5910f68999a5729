/* The splatter, against integrals in closed form and against the points themselves. */
#include "radars.h"

#include "splat/grow.h"
#include "splat/walk.h"

static picture splat_with(const shot *s, const squall_cloud *cloud, squall_splat_options options,
                          int threads, squall_splat_report *report) {
  picture p = {0};
  squall_job job = {.threads = threads};
  squall_splatter *splatter = squall_splatter_create();
  assert_ok(job, squall_splat(splatter, cloud, &s->view, &s->transfer, &options, p.at[0][0], &job));
  if (report)
    *report = squall_splatter_report(splatter);
  squall_splatter_destroy(splatter);
  return p;
}

static picture splat(const shot *s, const squall_cloud *cloud, double pixels) {
  squall_splat_options options = squall_splat_defaults();
  options.pixels = pixels;
  return splat_with(s, cloud, options, 0, NULL);
}

static squall_cloud *cloud_of(size_t count, const double *places, const double *values,
                              size_t pool) {
  squall_cloud *cloud;
  squall_job job = {0};
  assert_ok(job, squall_cloud_from_points(&(squall_points){count, places, values, NULL, NULL}, pool,
                                          &cloud, &job));
  return cloud;
}

/* Points that fill the cube from -1 to 1. */
static squall_cloud *lattice_of(formula f, int side, size_t pool) {
  size_t count = (size_t)side * side * side;
  double *places = allocate(sizeof(double) * 3 * count), *values = allocate(sizeof(double) * count);
  for (size_t i = 0; i < count; i++) {
    double *p = places + 3 * i;
    for (size_t axis = 0, rest = i; axis < 3; axis++, rest /= (size_t)side)
      p[axis] = (2 * (double)(rest % (size_t)side) + 1) / side - 1;
    values[i] = f(p[0], p[1], p[2]);
  }
  squall_cloud *cloud = cloud_of(count, places, values, pool);
  free(places);
  free(values);
  return cloud;
}

static void ray_of(const squall_view *view, int column, int row, double from[3], double along[3]) {
  const double *m = view->view, *p = view->projection;
  const double x = (2 * (column + 0.5) / SIDE - 1) / p[0], y = (2 * (row + 0.5) / SIDE - 1) / p[5];
  const double flat = p[15], length = flat ? 1 : sqrt(x * x + y * y + 1);
  for (int k = 0; k < 3; k++) {
    from[k] = m[k] * (flat * x - m[3]) + m[4 + k] * (flat * y - m[7]) - m[8 + k] * m[11];
    along[k] = ((1 - flat) * (m[k] * x + m[4 + k] * y) - m[8 + k]) / length;
  }
}

/* A gate 100 east of its antenna is a box along the axes, which the camera sees from anywhere. */
TEST(a_footprint_is_the_integral_of_its_gaussian) {
  const double sides[3] = {0.6, 1.2, 2}, volume = sides[0] * sides[1] * sides[2], density = 2;
  squall_job job = {0};
  squall_cloud *cloud;
  assert_ok(job, sq_cloud_create(0, &cloud, &job));
  cloud->gate_shapes = allocate(sizeof(sq_gate_shape));
  *cloud->gate_shapes = (sq_gate_shape){{-100, 0, 0}, {0, 0, 1}, 0.6F, 0.012F, 0.02F};
  sq_grower grower = {.cloud = cloud};
  sq_subtree subtree;
  assert_ok(job,
            sq_grow(&grower, &(sq_leaf){{0, 0, 0}, 1, 0, (float)volume}, NULL, 1, &subtree, &job));
  assert_ok(job, sq_finish_cloud(&grower, 1, &subtree, NULL, 1, &job));
  for (int trial = 0; trial < 24; trial++) {
    double turn = random_between(0, 2 * M_PI), rise = random_between(-1.4, 1.4);
    squall_camera camera = {
        {200 * cos(turn) * cos(rise), 200 * sin(turn) * cos(rise), 200 * sin(rise)},
        {random_between(-1, 1), random_between(-1, 1), random_between(-1, 1)},
        {random_between(-3, 3), random_between(-3, 3), 0},
        1.7,
        trial % 3 ? 0 : 3};
    shot s;
    set_up(&s, NULL, density, camera);
    picture p = splat(&s, cloud, trial % 2 ? 2 : 0); /* as a branch, and as a leaf */
    for (int i = 0; i < SIDE * SIDE; i++) {
      double from[3], along[3], a = 0, b = 0, c = 0;
      ray_of(&s.view, i % SIDE, i / SIDE, from, along);
      for (int k = 0; k < 3; k++) {
        double variance = sides[k] * sides[k] / 4;
        a += along[k] * along[k] / variance;
        b += along[k] * from[k] / variance;
        c += from[k] * from[k] / variance;
      }
      double peak = density * 8 / (2 * M_PI) / sqrt(a),
             clear = exp(-peak * exp((b * b / a - c) / 2));
      assert_near(alpha_of(&p, i), 255 * (1 - clear), 1 + 255 * clear * 0.035 * peak);
    }
  }
  squall_cloud_destroy(cloud);
}

static double stripes(double x, double y, double z) {
  (void)y, (void)z;
  return 0.5 + 0.4 * sin(45 * x);
}

static double mean_alpha(const picture *p, int first, int end) {
  double sum = 0;
  for (int row = first; row < end; row++)
    for (int column = first; column < end; column++)
      sum += p->at[row][column][3];
  return sum / 255 / (end - first) / (end - first);
}

TEST(opacity_is_the_same_at_every_level_and_ends_at_the_scene) {
  squall_cloud *cloud = lattice_of(stripes, 32, SIZE_MAX);
  assert_near(squall_cloud_describe(cloud).spacing, 1.0 / 16, 1e-4);
  shot s;
  set_up(&s, NULL, 0.8, (squall_camera){.position = {6, 0, 0}, .parallel_scale = 1.5});
  for (int pixels = 0; pixels <= 16; pixels += 4) {
    picture p = splat(&s, cloud, pixels);
    assert_near(mean_alpha(&p, 36, 60), 1 - exp(-0.8 * 0.5 * 2), 0.015);
  }
  static float depths[SIDE * SIDE];
  const double *m = s.view.projection;
  for (int i = 0; i < SIDE * SIDE; i++)
    depths[i] = (float)((m[10] * -5.7 + m[11] + 1) / 2); /* a wall at x = 0.3 */
  s.view.depth = depths;
  picture p = splat(&s, cloud, 0);
  assert_near(mean_alpha(&p, 36, 60), 1 - exp(-0.8 * 0.5 * 0.7), 0.03);
  squall_cloud_destroy(cloud);
}

static double halves(double x, double y, double z) {
  (void)y, (void)z;
  return x > 0 ? 1 : 0.5;
}

TEST(the_front_hides_the_back) {
  squall_cloud *cloud = lattice_of(halves, 16, SIZE_MAX);
  for (int side = -1; side <= 1; side += 2) {
    shot s;
    set_up(&s, NULL, 12, (squall_camera){.position = {6.0 * side, 0, 0}});
    picture p = splat(&s, cloud, 2);
    assert_near(p.at[48][48][2], side > 0 ? 255 : 128, 3);
  }
  squall_cloud_destroy(cloud);
}

enum { POINTS = 6000 };

typedef struct {
  const squall_cloud *cloud;
  const sq_shades *shades;
  const shot *shot;
  squall_splat_options options;
  const sq_leaf *leaves[POINTS];
  int count;
} audit;

static bool list_leaves(void *context, const sq_leaf *leaves, int count) {
  audit *a = context;
  for (int i = 0; i < count; i++) {
    require(a->count < POINTS, "the cut has more leaves than the cloud");
    a->leaves[a->count++] = leaves + i;
  }
  return true;
}

static void list_under(audit *a, const sq_branch *branch) {
  squall_job job = {0};
  assert_ok(job, sq_walk(a->cloud, &(sq_criteria){.shades = a->shades}, branch,
                         &(sq_taker){NULL, list_leaves, a}, &job));
}

static void in_eye(const audit *a, const float at[3], double eye[3]) {
  const double *m = a->shot->view.view;
  for (size_t i = 0; i < 3; i++) {
    eye[i] = m[4 * i + 3];
    for (size_t k = 0; k < 3; k++)
      eye[i] += m[4 * i + k] * (a->cloud->grid.origin[k] + a->cloud->grid.voxel[k] * at[k]);
  }
}

/* Works out from its leaves what the branch should hold, and whether it may be drawn. */
static bool check_branch(void *context, const sq_branch *branch) {
  audit *a = context;
  const squall_splat_options *o = &a->options;
  const int first = a->count;
  list_under(a, branch);
  assert_int_equal(a->count - first, branch->count);
  double volume = 0, sums[4] = {0}, squares[4] = {0}, side = 0, eye[3];
  const double scale = a->cloud->encoding.scale, unit = a->cloud->grid.voxel[0];
  bool in_focus = false;
  for (int i = first; i < a->count; i++) {
    const sq_leaf *leaf = a->leaves[i];
    double value = a->cloud->encoding.offset + scale * leaf->code, from_lens = 0;
    volume += leaf->volume;
    for (int k = 0; k < 4; k++) {
      double x = k < 3 ? leaf->at[k] : value, own = k < 3 ? sq_side_of_shape(leaf->shape) : 0;
      sums[k] += leaf->volume * x;
      squares[k] += leaf->volume * (x * x + own * own / 12);
    }
    for (int k = 0; k < 3; k++) {
      side = fmax(side, fabs((double)leaf->at[k] - a->leaves[first]->at[k]));
      from_lens = hypot(from_lens, a->cloud->grid.origin[k] + unit * leaf->at[k] - o->lens[k]);
    }
    in_focus |= from_lens < o->lens[3] || (value > o->focus_range[0] && value < o->focus_range[1]);
  }
  const sq_axes axes = sq_branch_axes(branch);
  for (int k = 0; k < 3; k++) {
    double deviation = sqrt(squares[k] / volume - pow(sums[k] / volume, 2));
    assert_near(branch->at[k], sums[k] / volume, 1e-3);
    assert_near(hypotf(hypotf(axes.of[0][k], axes.of[1][k]), axes.of[2][k]), deviation,
                0.01 * deviation + 1e-3);
  }
  double error = sqrt(fmax(squares[3] / volume - pow(sums[3] / volume, 2), 0));
  assert_near(a->cloud->encoding.offset + scale * branch->mean, sums[3] / volume, scale);
  assert_near(scale * branch->deviation, error, 1.1 * scale);
  in_eye(a, branch->at, eye);
  double pixel = -eye[2] * 2 / SIDE / a->shot->view.projection[5];
  assert_true(o->metric == SQUALL_BY_VALUE || side * unit <= o->pixels * pixel * 1.0001);
  assert_true(o->metric == SQUALL_BY_SIZE || error <= o->error + scale);
  assert_true(!in_focus || error <= o->focus_error + scale);
  return true;
}

static int by_address(const void *a, const void *b) {
  return SQ_ORDER(*(const uintptr_t *)a, *(const uintptr_t *)b);
}

TEST(a_cut_holds_each_point_in_view_once_and_meets_its_metric) {
  static double places[POINTS][3], values[POINTS];
  static audit all, cut;
  static sq_shades shades;
  int branches = 0, culled = 0;
  for (int trial = 0; trial < 30; trial++) {
    const double extent[3] = {1, trial % 3 > 1 ? 0.05 : 1, trial % 3 > 0 ? 0.05 : 1};
    for (int i = 0; i < POINTS; i++) {
      for (int k = 0; k < 3; k++) /* a dense knot, and copies */
        places[i][k] =
            i % 50 == 49 ? places[i - 1][k] : random_between(-1, 1) * (i % 5 ? extent[k] : 1e-4);
      values[i] = 0.5 + 0.4 * sin(2 * places[i][0] + places[i][1]) + (i % 700 ? 0 : 0.1);
    }
    squall_cloud *cloud = cloud_of(POINTS, places[0], values, SIZE_MAX);
    shot s;
    set_up(&s, NULL, 1,
           (squall_camera){{random_between(-4, 4), random_between(-4, 4), random_between(-4, 4)},
                           .focal_point = {random_between(-1, 1), random_between(-1, 1), 0}});
    sq_shades_update(&shades, cloud, &s.transfer);
    squall_splat_options options = {.metric = (squall_metric)(trial / 3 % 3),
                                    .pixels = random_between(2, 40),
                                    .error = random_between(0.01, 0.1),
                                    .focus_error = 0.005,
                                    .focus_range = {0.6, trial % 2 ? 0.7 : 0},
                                    .lens = {0.3, 0, 0, trial % 4 < 2 ? 0.3 : 0},
                                    .budget = 1000000};
    all = cut = (audit){cloud, &shades, &s, options, .count = 0};
    list_under(&all, &cloud->root);
    assert_int_equal(all.count, POINTS);
    sq_eye eye;
    sq_cast_params frame;
    squall_job job = {0};
    assert_true(sq_eye_from_view(&s.view, &cloud->grid, &eye, &frame));
    sq_criteria criteria = sq_criteria_for(cloud, &eye, &frame, &options, 1);
    criteria.shades = &shades;
    assert_ok(job, sq_walk(cloud, &criteria, &cloud->root,
                           &(sq_taker){check_branch, list_leaves, &cut}, &job));
    qsort((void *)cut.leaves, (size_t)cut.count, sizeof(void *), by_address);
    for (int i = 1; i < cut.count; i++)
      assert_true(cut.leaves[i] != cut.leaves[i - 1]);
    for (int i = 0; i < POINTS; i++) {
      double at[3];
      in_eye(&all, all.leaves[i]->at, at);
      bool seen = fmax(fabs(at[0]), fabs(at[1])) * s.view.projection[5] < -at[2];
      assert_true(!seen || bsearch((void *)&all.leaves[i], (void *)cut.leaves, (size_t)cut.count,
                                   sizeof(void *), by_address));
    }
    squall_splat_report report;
    splat_with(&s, cloud, options, 0, &report);
    branches += report.splats < cut.count * 3 / 4;
    culled += cut.count < POINTS;
    squall_cloud_destroy(cloud);
  }
  assert_true(branches > 15 && culled > 10);
}

/* The red cube of one point's size lies anywhere in faint green echo. */
static double core[3];
static double haze_and_core(double x, double y, double z) {
  const double off = fmax(fmax(fabs(x - core[0]), fabs(y - core[1])), fabs(z - core[2]));
  return off <= 1.0 / 40 ? 1 : 0.2 + 0.1 * sin(9 * x + 5 * y + 7 * z);
}

static int redness(const picture *p) {
  int most = 0;
  for (int i = 0; i < SIDE * SIDE; i++)
    most = SQ_MAX(most, p->at[i / SIDE][i % SIDE][0]);
  return most;
}

TEST(faint_echo_takes_fewer_splats_and_a_small_core_in_it_stays_sharp) {
  static const float rgba[][4] = {{0, 1, 0, 0.1F}, {0, 1, 0, 0.3F}, {1, 0, 0, 1}};
  for (int trial = 0; trial < 8; trial++) {
    for (int axis = 0; axis < 3; axis++)
      core[axis] = random_between(-0.8, 0.8);
    squall_cloud *cloud = lattice_of(haze_and_core, 40, SIZE_MAX);
    shot s;
    set_up(&s, NULL, 1,
           (squall_camera){.position = {random_between(-4, 4), -6, random_between(-4, 4)}});
    s.transfer = (squall_transfer){0, 1, SQ_COUNT(rgba), rgba[0], 0.5};
    squall_splat_options options = squall_splat_defaults();
    options.pixels = 1;
    squall_splat_report few, all;
    const picture quick = splat_with(&s, cloud, options, 0, &few);
    options.faint_depth = 0;
    const picture exact = splat_with(&s, cloud, options, 0, &all);
    assert_true(few.splats < all.splats / 4 && redness(&exact) > 10);
    assert_near(redness(&quick), redness(&exact), redness(&exact) / 4.0);
    assert_near(mean_alpha(&quick, 0, SIDE), mean_alpha(&exact, 0, SIDE), 0.01);
    squall_cloud_destroy(cloud);
  }
}

TEST(neither_paging_nor_threads_change_the_picture) {
  const size_t pool = 20 * (size_t)SQ_PAGE_BYTES;
  squall_cloud *whole = lattice_of(lumps, 56, SIZE_MAX), *paged = lattice_of(lumps, 56, pool);
  shot s;
  set_up(&s, NULL, 6, (squall_camera){.position = {2.5, -3.5, 1.7}});
  for (int pixels = 0; pixels < 8; pixels += 4) {
    squall_splat_options options = squall_splat_defaults();
    options.pixels = pixels;
    picture a = splat_with(&s, whole, options, 1, NULL),
            b = splat_with(&s, paged, options, 2, NULL);
    assert_int_equal(largest_difference(&a, &b), 0);
  }
  assert_true(sq_pages_count(paged->pages) > 100);
  assert_in_range(sq_pages_held(paged->pages), 20,
                  SQ_MAX(20, SQ_STREAMS * sq_thread_count(&(squall_job){0})));
  squall_cloud_destroy(whole);
  squall_cloud_destroy(paged);
}

TEST(a_budget_holds_from_outside_and_from_inside) {
  squall_cloud *cloud = lattice_of(stripes, 40, SIZE_MAX);
  for (int trial = 0; trial < 12; trial++) {
    shot s;
    set_up(&s, NULL, 0.8, (squall_camera){.position = {trial % 2 ? 6 : 0.3, 0.2, 0.1}});
    squall_splat_options options = {(squall_metric)(trial / 2 % 3),
                                    .budget = trial < 6 ? 100 : 2000};
    squall_splat_report report;
    picture p = splat_with(&s, cloud, options, 0, &report);
    assert_in_range(report.splats, 1, options.budget);
    assert_true(report.coarsening > 1);
    if (trial % 2)
      assert_near(mean_alpha(&p, 44, 52), 1 - exp(-0.8), 0.08);
  }
  squall_cloud_destroy(cloud);
}

TEST(odd_points_draw_what_they_should) {
  static double places[5000][3], values[5000];
  shot s;
  set_up(&s, NULL, 1, (squall_camera){.position = {6, 0, 0}});
  for (int i = 0; i < 5000; i++)
    values[i] = 1;
  squall_cloud *one = cloud_of(1, places[0], values, 0),
               *many = cloud_of(5000, places[0], values, 0);
  picture a = splat(&s, one, 0), b = splat(&s, many, 2);
  assert_in_range(largest_difference(&a, &b), 0, 2);
  values[0] = NAN;
  places[1][2] = INFINITY;
  for (size_t count = 0; count <= 3; count++) {
    squall_cloud *cloud = cloud_of(count, places[0], values, 0);
    assert_int_equal(squall_cloud_describe(cloud).point_count, count == 3);
    picture p = splat(&s, cloud, 0);
    assert_memory_equal(&p, count == 3 ? &a : &(picture){0}, sizeof p);
    squall_cloud_destroy(cloud);
  }
  squall_cloud_destroy(one);
  squall_cloud_destroy(many);
}

/* The sum of optical depth, and its centre and spread along the rows and the columns. */
static void measure(const picture *p, double moments[5]) {
  memset(moments, 0, 5 * sizeof *moments);
  for (int row = 0; row < SIDE; row++)
    for (int column = 0; column < SIDE; column++) {
      const double terms[5] = {1, column, row, column * column, row * row};
      for (int k = 0; k < 5; k++)
        moments[k] -= terms[k] * log(1 - p->at[row][column][3] / 255.5);
    }
  for (int k = 1; k < 3; k++) {
    moments[k] /= moments[0];
    moments[k + 2] = sqrt(moments[k + 2] / moments[0] - moments[k] * moments[k]);
  }
}

TEST(gates_agree_with_the_ray_caster_for_one_radar_or_three) {
  radars r;
  simulate(&r, 3, 0, 70, false);
  double alone = 0;
  for (int count = 1; count <= 3; count += 2) {
    squall_job job = {0};
    squall_dataset *dataset;
    squall_tree *trees[SQUALL_FIELD_COUNT];
    squall_cloud *cloud;
    assert_ok(job,
              squall_dataset_open(r.paths, count, &(squall_dataset_options){0}, &dataset, &job));
    assert_ok(job, squall_dataset_trees(dataset, 0, 1U << SQUALL_REFLECTIVITY, trees, &job));
    assert_ok(job, squall_dataset_cloud(dataset, 0, SQUALL_REFLECTIVITY,
                                        &(squall_cloud_options){.exaggeration = 1}, &cloud, &job));
    double site[2], cast[5], splatted[5];
    const squall_map map = squall_dataset_describe(dataset).map;
    squall_map_project(&map, 35.333361, -97.277761, site);
    squall_dataset_close(dataset);
    for (int above = 0; above < 2; above++) {
      const double x = site[0] + 22, y = site[1] - 14;
      shot s;
      set_up(&s, trees[SQUALL_REFLECTIVITY], 0.2,
             (squall_camera){
                 {x + 3, y - (above ? 5 : 40), above ? 45 : 5}, {x, y, 4}, .parallel_scale = 9});
      s.transfer.min = 25;
      s.transfer.max = 55;
      picture a = draw(&s), b = splat(&s, cloud, 2);
      measure(&a, cast);
      measure(&b, splatted);
      assert_near(splatted[0] / cast[0], 1, 0.1);
      for (int k = 1; k < 5; k++) /* a pixel is 190 m */
        assert_near(splatted[k], cast[k], 1.5);
    }
    alone = count == 1 ? splatted[0] : alone;
    assert_near(splatted[0] / alone, 1, 0.1);
    squall_tree_release(trees[SQUALL_REFLECTIVITY]);
    squall_cloud_destroy(cloud);
  }
  remove_files(&r);
}

RUN_TESTS(CASE(a_footprint_is_the_integral_of_its_gaussian),
          CASE(opacity_is_the_same_at_every_level_and_ends_at_the_scene),
          CASE(the_front_hides_the_back),
          CASE(a_cut_holds_each_point_in_view_once_and_meets_its_metric),
          CASE(faint_echo_takes_fewer_splats_and_a_small_core_in_it_stays_sharp),
          CASE(neither_paging_nor_threads_change_the_picture),
          CASE(a_budget_holds_from_outside_and_from_inside), CASE(odd_points_draw_what_they_should),
          CASE(gates_agree_with_the_ray_caster_for_one_radar_or_three))
