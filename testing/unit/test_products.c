/* Products, sections, plan views and exports of one simulated radar, for the sanitizers too. */
#include "radars.h"

#include "export/export.h"
#include "figure/chart.h"
#include "figure/readout.h"
#include "product/points.h"
#include "product/raster.h"

static radars files;
static squall_dataset *dataset;
static squall_tree *trees[SQ_FIELD_SLOTS];
static const sq_product_options options = {SQ_ECHO_TOP_DBZ, {2, 5}, 2.2};

static void open_once(squall_job *job) {
  if (dataset)
    return;
  simulate(&files, 1, 11, 40, false);
  assert_ok(*job, squall_dataset_open(files.paths, 1,
                                      &(squall_dataset_options){.backend = SQUALL_BACKEND_CPU},
                                      &dataset, job));
  assert_ok(*job, squall_dataset_trees(dataset, 0, 1U << SQUALL_REFLECTIVITY, trees, job));
}

static sq_raster *raster_of(sq_quantity quantity, squall_job *job) {
  const squall_map map = squall_dataset_describe(dataset).map;
  sq_raster *raster;
  assert_ok(*job, sq_raster_create(quantity, &map, (double[]){-50, 50, -50, 50}, &raster, job));
  assert_ok(*job, sq_raster_add(raster, trees, &options, job));
  return raster;
}

TEST(packing_keeps_values_and_their_order) {
  for (sq_quantity q = 0; q < SQ_QUANTITY_COUNT; q++) {
    const sq_quantity_info info = sq_quantity_describe(q);
    for (int i = 0; i < 200; i++) {
      const double value = info.middle + info.step * random_between(-32000, 32000);
      const sq_packed packed = sq_pack(&info, value, i % 2);
      assert_near(sq_unpack(&info, packed).value, value, 1.01 * info.step);
      assert_int_equal(sq_unpack(&info, packed).top_unseen, i % 2);
      assert_true(sq_pack(&info, value + 3 * info.step, false) > packed);
    }
    assert_int_equal(sq_unpack(&info, sq_pack(&info, -1e9, false)).state, SQUALL_ECHO);
  }
}

/* At the centre of a column, a sample is the voxel itself. */
TEST(a_composite_and_a_slice_are_what_samples_give) {
  squall_job job = {0};
  open_once(&job);
  sq_raster *composite = raster_of(SQ_COMPOSITE_REFLECTIVITY, &job),
            *slice = raster_of(SQUALL_REFLECTIVITY, &job);
  const sq_grid *g = &trees[0]->head.grid;
  const sq_quantity_info of_composite = sq_quantity_describe(SQ_COMPOSITE_REFLECTIVITY),
                         of_slice = sq_quantity_describe(SQUALL_REFLECTIVITY);
  int echoes = 0;
  for (int i = 0; i < 300; i++) {
    double points[SQ_EARTH_LAYERS + 1][3], most = -INFINITY;
    const double near[2] = {random_between(10, 32), random_between(-24, -4)};
    for (int z = 0; z <= SQ_EARTH_LAYERS; z++) {
      for (int axis = 0; axis < 2; axis++)
        points[z][axis] =
            g->origin[axis] +
            g->voxel[axis] * (floor((near[axis] - g->origin[axis]) / g->voxel[axis]) + 0.5);
      points[z][2] = z < SQ_EARTH_LAYERS ? (z + 0.5) * g->voxel[2] : options.height_km;
    }
    squall_sample samples[SQ_EARTH_LAYERS + 1];
    assert_ok(job, squall_tree_sample(trees[0], SQ_COUNT(samples), points[0], samples, &job));
    for (int z = 0; z < SQ_EARTH_LAYERS; z++)
      most = fmax(most, samples[z].value);
    const sq_packed packed = sq_raster_at(composite, points[0][0], points[0][1], 0);
    assert_int_equal(packed >= SQ_FIRST_PACKED_ECHO, isfinite(most) != 0);
    if (!isfinite(most))
      continue;
    echoes++;
    assert_near(sq_unpack(&of_composite, packed).value, most, 0.02);
    assert_true(sq_raster_at(composite, points[0][0], points[0][1], 3) >= (packed & ~1) - 2);
    const sq_reading sliced =
        sq_unpack(&of_slice, sq_raster_at(slice, points[0][0], points[0][1], 0));
    assert_int_equal(sliced.state, samples[SQ_EARTH_LAYERS].state);
    if (sliced.state == SQUALL_ECHO)
      assert_near(sliced.value, samples[SQ_EARTH_LAYERS].value, 0.03);
  }
  assert_true(echoes > 100);
  sq_raster_destroy(composite);
  sq_raster_destroy(slice);
}

TEST(flat_pictures_of_any_size_agree_with_their_readouts) {
  squall_job job = {0};
  open_once(&job);
  const squall_dataset_info info = squall_dataset_describe(dataset);
  const squall_transfer greys = {-100, 155, 2, (const float[]){0, 0, 0, 1, 0, 0, 0, 1}, 1};
  sq_plan_view *view = sq_plan_view_create(dataset);
  sq_section *section;
  assert_ok(job, sq_section_cut(trees[0], (double[]){35.2, -97.3}, (double[]){35.2, -96.8},
                                &section, &job));
  for (int form = 0; form < 6; form++) {
    const int width = form < 4 ? 203 : 1 + 6 * (form - 4), height = form < 4 ? 117 : 3;
    sq_sheet sheet = {.whole = {width, height},
                      .rgba = allocate(4 * (size_t)width * (size_t)height)};
    const squall_camera camera = {{22, -74, form % 2 ? 8 : 90}, {22, -14, 1}, {0, 0, 1}, 30, 0};
    assert_true(squall_view_from_camera(&camera, width, height, 1, &sheet.view));
    const sq_plan_request request = {form / 2 ? SQ_VIL : SQUALL_REFLECTIVITY, .product = options};
    assert_ok(job, sq_plan_view_update(view, 0, &request, &job));
    const sq_plan_layer layer = {sq_plan_view_content(view), {info.map, 4, form % 2}, 390};
    assert_ok(job, sq_draw_plan_view(&sheet, &layer, &greys, &job));
    const sq_readout middle =
        sq_read_plan_view(&sheet, &layer, (double[]){width / 2.0, height / 2.0});
    assert_true(form % 2 || middle.reading.value > 10);
    assert_true(form % 2 || form > 3 ||
                sheet.rgba[4 * (height / 2 * width + width / 2) + 3] == 255);
    sq_draw_chart(&sheet, &(sq_chart){section, trees[0], NULL, false}, &greys);
    free(sheet.rgba);
  }
  free(section);
  sq_plan_view_destroy(view);
}

TEST(both_formats_are_written_across_windows) {
  squall_job job = {0};
  open_once(&job);
  for (int tiff = 0; tiff < 2; tiff++) {
    const char *path = tiff ? "products.tif" : "products.nc";
    const sq_export_options asked = {1U << SQ_MESH | 1U << SQ_ECHO_TOP | (uint32_t)!tiff,
                                     tiff ? 0.1 : 1,
                                     {-98.5, -95.5, 35.1, 35.3},
                                     .product = options,
                                     .history = "a test"};
    sq_export_report report;
    assert_ok(job, sq_export(dataset, &asked, path, &report, &job));
    /* Three degrees of longitude are 272.6 km there. */
    assert_int_equal(report.size[0], tiff ? 2726 : 273);
    assert_int_equal(unlink(path), 0);
  }
  squall_tree_release(trees[0]);
  squall_dataset_close(dataset);
  remove_files(&files);
}

RUN_TESTS(CASE(packing_keeps_values_and_their_order),
          CASE(a_composite_and_a_slice_are_what_samples_give),
          CASE(flat_pictures_of_any_size_agree_with_their_readouts),
          CASE(both_formats_are_written_across_windows))
