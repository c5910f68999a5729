/* A program that was written against release 1.0, and calls each of its functions. Never edit it.
 * It works in the current folder, which must be empty. Expected values come from the simulator's
 * formulas: one cell of 55 dBZ, 12 km east and 20 km north of KTLX. */
#include <squall/basemap.h>
#include <squall/catalog.h>
#include <squall/dataset.h>
#include <squall/merge.h>
#include <squall/nrrd.h>
#include <squall/output.h>
#include <squall/palette.h>
#include <squall/range.h>
#include <squall/simulate.h>
#include <squall/sites.h>
#include <squall/time.h>
#include <squall/watch.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define CHECK(condition) check(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == SQUALL_OK)
#define NEAR(value, expected, tolerance) CHECK(fabs((double)(value) - (expected)) <= (tolerance))

enum { SIDE = 64, REF = 1 << SQUALL_REFLECTIVITY, VEL = 1 << SQUALL_VELOCITY };

static int reports;

static bool count_progress(void *user, const char *stage, double fraction) {
  *(int *)user += stage && fraction >= 0;
  return true;
}

static void ignore_warning(void *user, const char *message) {
  (void)user, (void)message;
}

static squall_job job = {2, count_progress, ignore_warning, &reports, ""};
static const char *const scan_path = "feed/scan";
static int64_t scene_ms;
static float rgba[4 * SQUALL_PALETTE_SAMPLES];
static uint8_t pixels[4 * SIDE * SIDE];

static void check(bool holds, const char *text, int line) {
  if (!holds) {
    fprintf(stderr, "line %d: %s\n%s\n", line, text, job.message);
    exit(1);
  }
}

static void use_names(void) {
  static const char *const moments[] = {"REF", "VEL", "SW",   "ZDR", "PHI",
                                        "RHO", "CFP", "DVEL", "SRV", "SHEAR"};
  for (int i = 0; i < SQUALL_FIELD_COUNT; i++) {
    squall_field found;
    CHECK(squall_field_find(squall_field_name((squall_field)i), &found) && (int)found == i);
    CHECK(i >= 10 || strcmp(squall_field_moment(found), moments[i]) == 0);
  }
  CHECK(strcmp(squall_field_unit(SQUALL_AZIMUTHAL_SHEAR), "1/s") == 0);
  CHECK(SQUALL_ALL_FIELDS & 1 << SQUALL_CLUTTER_POWER_REMOVED &&
        SQUALL_DERIVED_FIELDS & 1 << SQUALL_STORM_RELATIVE_VELOCITY);
  CHECK(squall_version()[0] >= '1');
  CHECK(squall_time_parse("2024-05-06T22:00Z", &scene_ms) && scene_ms == 1715032800000);
  CHECK(strcmp(squall_time_format(scene_ms).text, "2024-05-06T22:00:00.000Z") == 0);
  int count;
  CHECK(strcmp(squall_sites(&count)->id, "KABR") == 0 && count >= 210);
  const squall_site *site = squall_site_find("ktlx");
  NEAR(squall_site_distance_km(site, site->latitude_deg + 1, site->longitude_deg), 111.2, 0.1);
  double range[2];
  CHECK(squall_range_of((const float[]){3, NAN, -2}, 3, 1, 0, range) && range[0] == -2);
}

static void use_frames(void) {
  const squall_frame frame = {{35, -97}, 4, false};
  double xy[2], xyz[3], box[6], point[3] = {-97, 35, 1000}, wind[3] = {10, 0, 1};
  squall_map_project(&frame.map, 35, -96, xy);
  NEAR(xy[0], 91.29, 0.01);
  squall_frame_place(&frame, 35, -97, 2000, xyz);
  NEAR(xyz[2], 8, 1e-9);
  squall_frame_bounds(&frame, (const double[]){-1, 1, -1, 1, 0, 5}, box);
  NEAR(box[5], 20, 1e-9);
  OK(squall_georeference(&frame, 1, point, wind, &job));
  NEAR(point[2] + wind[2], 8, 1e-6);

  const squall_basemap_options options = {
      frame, {-200, 200, -200, 200},   0,   (1U << SQUALL_LAYER_COUNT) - 1,
      1,     squall_site_find("KTLX"), NULL};
  squall_basemap map;
  OK(squall_basemap_draw(&options, &map, &job));
  bool rings = false;
  for (const squall_stroke *s = map.strokes; s < map.strokes + map.stroke_count; s++)
    rings |= s->layer == SQUALL_RANGE_RINGS && s->first + s->count <= map.point_count &&
             map.points[s->first][2] == 0;
  CHECK(rings && map.label_count > 0 && map.labels->text[0] && isfinite(map.labels->priority));
  squall_basemap_free(&map);
  uint8_t rgb[3];
  squall_layer_color(SQUALL_COASTS, rgb);
  CHECK(rgb[0] + rgb[1] + rgb[2] > 0);
}

static void use_simulator(void) {
  const squall_weather weather = {"KTLX", scene_ms, {0, 0}, 1, (const double[]){12, 20}, false};
  const squall_scan_plan plan = {"KTLX", scene_ms, 21, false, 6, 40, SQUALL_RECORDS};
  NEAR(squall_scan_duration_ms(&plan), 186000, 10000);
  CHECK(mkdir("feed", 0777) == 0);
  OK(squall_simulate(&weather, &plan, scan_path, &job));
  CHECK(squall_can_open(scan_path) && !squall_is_store(scan_path) && !squall_is_nrrd(scan_path));
}

static void free_cone(squall_cone *cone) {
  CHECK(cone->size[1] == 721 && cone->values[SQUALL_REFLECTIVITY] && !cone->values[1]);
  free(cone->points);
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++)
    free(cone->values[field]);
}

static void use_volumes(void) {
  squall_catalog *catalog;
  squall_volume *volume;
  CHECK(squall_catalog_open((const char *const[]){"none"}, 1, NULL, &catalog, &job) ==
            SQUALL_BAD_INPUT &&
        strstr(job.message, "none"));
  OK(squall_catalog_open(&scan_path, 1, "KTLX", &catalog, &job));
  const squall_scan_info scan = squall_catalog_scan(catalog, 0);
  CHECK(squall_catalog_count(catalog) == 1 && strcmp(scan.name, scan_path) == 0 &&
        scan.time_ms == scene_ms && scan.fields & VEL && strcmp(scan.site.id, "KTLX") == 0);
  OK(squall_catalog_read(catalog, 0, SQUALL_ALL_FIELDS, &volume, &job));
  const squall_volume_info info = squall_volume_describe(volume);
  CHECK(info.vcp == 21 && info.sweep_count == 6 && info.simulated && info.time_ms == scene_ms &&
        info.fields == SQUALL_ALL_FIELDS);
  NEAR(info.site.height_m, 389.5, 1);
  const squall_sweep_info sweep = squall_sweep_describe(volume, 1);
  CHECK(sweep.cut == 2 && sweep.radial_count == 720 && sweep.kind == SQUALL_SWEEP_DOPPLER &&
        !sweep.repeat && sweep.fields & VEL && sweep.time_ms > scene_ms &&
        sweep.nyquist_m_s == 32 && sweep.elevation_deg == 0.5);
  CHECK(strcmp(squall_sweep_kind_name(&sweep), "Doppler") == 0);
  CHECK(squall_sweep_is_lowest(volume, 1, VEL) && !squall_sweep_is_lowest(volume, 1, REF));
  const squall_gate_layout layout = squall_sweep_layout(volume, 0, SQUALL_REFLECTIVITY);
  NEAR(layout.first_gate_m + layout.gate_count * layout.gate_spacing_m, 40000, 500);
  const squall_gate_summary gates = squall_sweep_summarise(volume, 0, SQUALL_REFLECTIVITY);
  CHECK(gates.valid > 1000 && gates.mean < gates.max && gates.max == 55);
  const squall_frame frame = {{info.site.latitude_deg, info.site.longitude_deg}, 4, true};
  squall_cone cone;
  OK(squall_sweep_cone(volume, 0, REF, &frame.map, 4, &cone, &job));
  free_cone(&cone);
  OK(squall_sweep_cone_in(volume, 0, REF, &frame, &cone, &job));
  free_cone(&cone);
  squall_volume_destroy(volume);

  const squall_analysis analysis = {true, {10, 5}};
  OK(squall_catalog_analyse(catalog, 0, SQUALL_MESOCYCLONE_FIELDS, &analysis, &volume, &job));
  squall_mesocyclone *list = NULL, one = {info.site, scene_ms, 0, 1, {{35, -97, 900, 4000, 20, 0}}};
  int count = 0;
  OK(squall_find_mesocyclones(volume, &list, &count, &job));
  CHECK(count == 0 && one.ring_count <= SQUALL_MOST_RINGS);
  free(list);
  double outline[4][3];
  squall_ring_outline(&one.rings[one.strongest], &frame, 4, *outline);
  NEAR(outline[0][1] - outline[2][1], one.rings->diameter_m / 1000, 0.1);
  squall_volume_destroy(volume);
  squall_catalog_close(catalog);
}

static squall_transfer look_at(const double box[6], squall_view *view) {
  const squall_palette palette = squall_palette_for(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS);
  CHECK(palette.colors[palette.color_count - 1].value ==
        palette.opacities[palette.opacity_count - 1].value);
  const squall_camera camera = squall_camera_fit(box, 35, 1);
  CHECK(camera.position[1] < camera.focal_point[1] && camera.parallel_scale == 0);
  CHECK(squall_view_from_camera(&camera, SIDE, SIDE, 1, view));
  return squall_palette_transfer(&palette, rgba);
}

static void check_and_clear_picture(void) {
  int drawn = 0;
  for (int i = 3; i < 4 * SIDE * SIDE; i += 4)
    drawn += pixels[i] > 20;
  CHECK(drawn > 20);
  memset(pixels, 0, sizeof pixels);
}

static void use_renderer(squall_tree *tree, squall_tree *velocity) {
  squall_view view;
  double box[6];
  const squall_transfer transfer = look_at((const double[]){2, 22, 10, 30, 0, 4}, &view);
  CHECK(transfer.unit_distance == SQUALL_PALETTE_UNIT_DISTANCE_KM && transfer.rgba == rgba);
  squall_visible_bounds(tree, &transfer, box);
  squall_view_clip_to_box(&view, box);
  CHECK(view.clip_count == 6 && view.width == SIDE && !view.depth && view.globe == 0);
  squall_renderer *renderer = squall_renderer_create();
  for (squall_blend blend = SQUALL_COMPOSITE; blend <= SQUALL_ISOSURFACES; blend++) {
    squall_render_options options = squall_render_defaults();
    options.blend = blend;
    options.shade = !options.hurry;
    options.specular = options.quality / 2;
    options.backend = SQUALL_BACKEND_CPU;
    options.pool_bytes = options.device_pool_bytes = 64 << 20;
    options.surfaces[options.surface_count++] = 45;
    options.color_tree = blend == SQUALL_COMPOSITE ? velocity : NULL;
    options.colors = &transfer;
    OK(squall_render(renderer, tree, &view, &transfer, &options, pixels, &job));
    check_and_clear_picture();
  }
  const squall_render_report report = squall_renderer_report(renderer);
  CHECK(report.finished && report.bricks_held >= report.bricks_loaded && report.backend[0] &&
        report.backend_note && report.pixels[1] > report.pixels[0]);
  squall_renderer_destroy(renderer);
}

static void use_splatter(squall_cloud *cloud, int64_t least_points) {
  const squall_cloud_info info = squall_cloud_describe(cloud);
  CHECK(info.point_count >= least_points && info.node_count > 0 && info.bytes > 0 &&
        info.max == 55 && info.min <= info.max && info.simulated == (info.spacing == 0));
  squall_view view;
  double box[6];
  const squall_transfer transfer = look_at(info.bounds, &view);
  squall_cloud_visible_bounds(cloud, &transfer, box);
  CHECK(box[1] > box[0]);
  squall_splat_options options = squall_splat_defaults();
  CHECK(options.pixels == 2 && options.error == 3 && !options.hurry && options.lens[3] == 0);
  options.metric = SQUALL_BY_SIZE_AND_VALUE;
  options.focus_range[1] = options.focus_error = 1;
  options.budget = SQUALL_MOST_SPLATS;
  squall_splatter *splatter = squall_splatter_create();
  OK(squall_splat(splatter, cloud, &view, &transfer, &options, pixels, &job));
  check_and_clear_picture();
  const squall_splat_report report = squall_splatter_report(splatter);
  CHECK(report.splats > 0 && report.coarsening == 1 && report.pixels[3] > report.pixels[2]);
  squall_splatter_destroy(splatter);
  squall_cloud_destroy(cloud);
}

static void use_tree(squall_tree *tree) {
  const squall_tree_info info = squall_tree_describe(tree);
  CHECK(strcmp(info.field, "Reflectivity") == 0 && info.time_ms == scene_ms && info.simulated &&
        info.source_count == 1 && info.max == 55 && info.min < 0 && info.max_error == 0 &&
        info.brick_bytes > info.brick_count && info.value_bounds[1] > 12);
  CHECK(squall_tree_sources(tree)->vcp == 21 && squall_tree_sources(tree)->time_ms == scene_ms);
  squall_sample samples[3];
  OK(squall_tree_sample(tree, 3, (const double[]){12, 20, 1, -20, -20, 1.2, 0, 300, 1}, samples,
                        &job));
  CHECK(samples[0].state == SQUALL_ECHO && samples[1].state == SQUALL_CLEAR &&
        samples[2].state == SQUALL_UNKNOWN);
  NEAR(samples[0].value, 55, 1);

  const squall_frame frame = {info.map, 4, true};
  squall_lattice flat, round;
  float *values;
  double range[2];
  OK(squall_lattice_over((const double[]){0, 24, 8, 32}, 1, 1, &flat, &job));
  OK(squall_lattice_allocate(&flat, &values, &job));
  OK(squall_tree_resample(tree, &flat, values, &job));
  CHECK(squall_range_of(values, (size_t)flat.size[0] * flat.size[1] * flat.size[2], 1, 0, range));
  CHECK(range[0] == SQUALL_UNKNOWN_DBZ && range[0] < SQUALL_CLEAR_DBZ && range[1] > 50);
  free(values);
  OK(squall_lattice_on_globe(&frame, &flat, false, &round, &job));
  OK(squall_lattice_allocate(&round, &values, &job));
  OK(squall_tree_resample_on_globe(tree, &frame, &flat, &round, values, &job));
  free(values);

  const squall_hybrid_options goal = {SQUALL_GOAL_ERROR, 2, SQUALL_FILTER_BOUNDED, 2};
  const squall_detail detail = {0.5, SQUALL_VOLUME_AND_POINTS, SQUALL_GAUSSIAN};
  squall_tree *hybrid, *half;
  OK(squall_tree_hybrid(tree, &goal, &hybrid, &job));
  OK(squall_tree_with_detail(hybrid, &detail, &half, &job));
  CHECK(squall_tree_describe(hybrid).max_error <= 2 &&
        squall_tree_point_count(half) < squall_tree_point_count(hybrid));
  squall_tree_release(squall_tree_retain(half));
  squall_tree_release(half);
  squall_tree_release(hybrid);
}

static void use_dataset(const squall_dataset_options *options) {
  squall_dataset *dataset;
  OK(squall_dataset_open(&scan_path, 1, options, &dataset, &job));
  const squall_dataset_info info = squall_dataset_describe(dataset);
  CHECK(info.store_version == 0 && info.step_count == 1 && info.site_count == 1 &&
        info.map.latitude_deg == info.sites->latitude_deg && info.coverage_km[1] > 400);
  CHECK(squall_dataset_time(dataset, squall_dataset_nearest(dataset, 0)) == scene_ms);
  squall_tree *trees[SQUALL_FIELD_COUNT];
  squall_dataset_prepare(dataset, 0, REF | VEL);
  OK(squall_dataset_trees(dataset, 0, REF | VEL, trees, &job));
  CHECK(!trees[SQUALL_FIELD_COUNT - 1]);
  use_tree(trees[SQUALL_REFLECTIVITY]);
  use_renderer(trees[SQUALL_REFLECTIVITY], trees[SQUALL_VELOCITY]);

  const squall_cloud_options gates = {1, false, 64 << 20, NULL, SQUALL_REFLECTIVITY};
  squall_cloud *cloud;
  OK(squall_dataset_cloud(dataset, 0, SQUALL_REFLECTIVITY, &gates, &cloud, &job));
  use_splatter(cloud, 1000);
  squall_volume *volume;
  OK(squall_dataset_volume(dataset, 0, 0, REF, &volume, &job));
  CHECK(squall_volume_describe(volume).fields == REF);
  squall_volume_destroy(volume);
  squall_mesocyclone *list;
  int count;
  OK(squall_dataset_mesocyclones(dataset, 0, &list, &count, &job));
  CHECK(count == 0);
  free(list);

  squall_save_report saved;
  const squall_team alone = {0, 1, NULL, NULL, NULL, NULL};
  OK(squall_dataset_save(dataset, "a.squall", REF, &saved, &job));
  CHECK(saved.added == 1 && saved.replaced == 0 && !saved.on_gpu && !saved.backend_note[0]);
  OK(squall_dataset_save_together(dataset, "a.squall", REF, &alone, &saved, &job));
  CHECK(saved.up_to_date == 1);
  squall_store *store;
  squall_entry entry = {.hybrid = NULL};
  OK(squall_store_open("b.squall", SQUALL_STORE_ADD, &store, &job));
  OK(squall_store_add_dataset(store, dataset, VEL, &entry, &job));
  OK(squall_store_commit(store, &job));
  OK(squall_store_add_tree(store, trees[SQUALL_REFLECTIVITY], &entry, &job)); /* not committed */
  squall_store_close(store);
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++)
    squall_tree_release(trees[field]);
  squall_dataset_close(dataset);
}

static void use_live_store(const squall_dataset_options *options) {
  squall_merge_report merged;
  const char *const paths[] = {"a.squall", "b.squall", "both.squall"};
  OK(squall_merge_stores(paths, 2, paths[2], &merged, &job));
  CHECK(merged.copied == 2 && merged.combined == 0 && merged.up_to_date == 0);
  squall_watch *watch;
  squall_watch_report report;
  squall_dataset *dataset;
  squall_tree_info info;
  OK(squall_watch_open("feed", paths[2], 1U << SQUALL_SPECTRUM_WIDTH, options, 60, &watch, &job));
  OK(squall_dataset_open(paths + 2, 1, options, &dataset, &job));
  CHECK(!squall_dataset_has_changed(dataset) && squall_dataset_stored(dataset, 0, 1, &info) &&
        !squall_dataset_stored(dataset, 0, SQUALL_SPECTRUM_WIDTH, &info));
  OK(squall_watch_update(watch, &report, &job));
  CHECK(report.trees.added == 1 && report.removed == 0 && report.newest_ms == scene_ms);
  CHECK(squall_dataset_has_changed(dataset));
  squall_dataset_let_go(dataset);
  squall_dataset_close(dataset);
  squall_watch_close(watch);
}

static void use_other_volumes(void) {
  static const char nrrd[] = "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 2 2\nencoding: raw\n\n"
                             "\1\2\3\4\5\6\7\10";
  OK(squall_write_file("cube.nrrd", nrrd, sizeof nrrd - 1, &job));
  CHECK(squall_is_nrrd("cube.nrrd"));
  const squall_image image = {(const int16_t[]){1, 2, 3, 4, 5, 6, 7, 900},
                              SQUALL_INT16,
                              1,
                              0,
                              {{2, 2, 2}, {0}, {1, 1, 1}},
                              false};
  squall_entry entry = {"Values", 0, NULL, 0, 0, 0};
  squall_store *store;
  squall_tree *tree;
  OK(squall_store_open("cubes.squall", SQUALL_STORE_REPLACE, &store, &job));
  OK(squall_store_add_nrrd(store, "cube.nrrd", &entry, &job));
  OK(squall_store_add_image(store, &image, &entry, &job));
  CHECK(entry.time_ms == 1000 && entry.points == 0 && entry.bytes > 0 && entry.max_error == 0);
  OK(squall_store_commit(store, &job));
  squall_store_close(store);
  CHECK(squall_is_volume_store("cubes.squall"));
  OK(squall_store_open("cubes.squall", SQUALL_STORE_READ, &store, &job));
  CHECK(squall_store_version(store) == 1 && squall_store_count(store) == 2 &&
        squall_store_describe(store, 0).max == 8 && squall_store_lattice(store, 0, 8).size[2] == 2);
  OK(squall_store_tree(store, 1, &tree, &job));
  squall_store_close(store);
  CHECK(squall_tree_describe(tree).max == 900);
  squall_tree_release(tree);
  OK(squall_tree_from_image(&image, &tree, &job));
  CHECK(squall_palette_over(squall_tree_describe(tree).min, 900).colors->value == 1);
  squall_tree_release(tree);

  double positions[27][3], values[27];
  for (int i = 0; i < 27; i++) {
    const int at[3] = {i % 3, i / 3 % 3, i / 9};
    for (int axis = 0; axis < 3; axis++)
      positions[i][axis] = 5 * at[axis];
    values[i] = 55;
  }
  const squall_points points = {27, *positions, values, NULL, NULL};
  squall_cloud *cloud;
  OK(squall_cloud_from_points(&points, 64 << 20, &cloud, &job));
  use_splatter(cloud, 27);
}

int main(void) {
  const squall_dataset_options options = {.site = NULL,
                                          .at_time = false,
                                          .time_ms = 0,
                                          .interval_minutes = 0,
                                          .max_age_minutes = 20,
                                          .merge = SQUALL_MERGE_MEAN,
                                          .max_error = 0,
                                          .cache_bytes = 1 << 26,
                                          .cache_folder = "cache",
                                          .backend = SQUALL_BACKEND_CPU,
                                          .analysis = {false, {0, 0}}};
  use_names();
  use_frames();
  use_simulator();
  use_volumes();
  use_dataset(&options);
  use_live_store(&options);
  use_other_volumes();
  CHECK(reports > 0);
  return 0;
}
