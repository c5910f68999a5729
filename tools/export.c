/* squall export. */
#include "command.h"

#include "base/base.h"
#include "export/export.h"
#include "squall/time.h"

#include <stdio.h>
#include <string.h>

static const char *add_product(const char *text, void *target) {
  sq_quantity product = 0;
  const char *expected = parse_product(text, &product);
  *(uint32_t *)target |= 1U << product;
  return expected;
}

static squall_status write_export(session *s, sq_export_options *options, const char *path) {
  squall_dataset *dataset;
  SQ_TRY(squall_dataset_open(s->inputs, s->input_count, &s->dataset, &dataset, &s->job));
  const int steps = squall_dataset_describe(dataset).step_count;
  const bool one_time = sq_names_geotiff(path) && !options->swath;
  options->last_step = one_time ? 0 : steps - 1;
  stop_on_signals();
  sq_export_report report;
  const squall_status status = sq_export(dataset, options, path, &report, &s->job);
  if (status == SQUALL_OK && one_time && steps > 1)
    warn("a GeoTIFF holds one time, which is %s, the first of %d. Choose with --time or --swath.",
         squall_time_format(squall_dataset_time(dataset, 0)).text, steps);
  squall_dataset_close(dataset);
  SQ_TRY(status);
  clear_progress();
  printf("%s: %d longitudes, %d latitudes, ", path, report.size[0], report.size[1]);
  if (report.size[2] > 0)
    printf("%d heights, ", report.size[2]);
  printf("%d %s\n", report.times, report.times == 1 ? "time" : "times");
  return SQUALL_OK;
}

static int run(int argc, char **argv) {
  char history[2000] = "squall";
  for (int i = 0; i < argc; i++)
    SQ_APPEND(history, " %s",
              strlen(history) + strlen(argv[i]) < sizeof history - 2 ? argv[i] : "");
  sq_export_options export = {.history = history};
  const char *path = NULL;
  session s = {0};
  option options[] = {
      [PRODUCT_OPTIONS] = {"output", "OUT.nc|OUT.tif", "the NetCDF or GeoTIFF file to write",
                           parse_text, (void *)&path},
      {"field", "NAME", "a field to write; may be repeated (Reflectivity)", add_field,
       &export.quantities},
      {"product", "NAME",
       "CompositeReflectivity, EchoTop, VIL, MESH or RotationTrack; may be repeated", add_product,
       &export.quantities},
      {"winds", NULL, "the 3D wind too, where two radars see the same air", parse_switch,
       &export.winds},
      {"spacing", "KM", "between the points (1, or 0.25 for products alone)", parse_positive,
       &export.spacing_km},
      {"region", "W,E,S,N", "in degrees (all that the radars cover)", parse_region,
       export.region_deg},
      swath_option(&export.swath),
      interval_option(&s)};
  list_product_options(&export.product, options);
  start_session(&s, &export_command, GRIDS_INPUT, options, COUNT(options), argc, argv);
  if (!path)
    return usage_error(&export_command, "export needs -o OUT.nc or -o OUT.tif");
  if (!export.quantities)
    export.quantities = 1U << (sq_names_geotiff(path) || export.swath ? SQ_COMPOSITE_REFLECTIVITY
                                                                      : SQUALL_REFLECTIVITY);
  if (export.swath && !(export.quantities >> SQ_COMPOSITE_REFLECTIVITY))
    return usage_error(&export_command, "--swath needs --product");
  export.swath |= export.quantities == 1U << SQ_ROTATION_TRACK;
  return finish(&s, write_export(&s, &export, path));
}

const subcommand export_command = {
    "export",
    "INPUT... -o OUT.nc|OUT.tif [--field NAME]... [--product NAME]... [--winds] "
    "[--spacing KM] [--region W,E,S,N]",
    "Writes fields and column products on a grid of latitude and longitude, as CF NetCDF, or "
    "products as GeoTIFF.",
    run};
