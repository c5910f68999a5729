/* squall info. It gathers a JSON value, and prints either that or a table from it. */
#include "command.h"

#include "reader/catalog.h"
#include "squall/nrrd.h"
#include "squall/time.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static json_t *number(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

static json_t *time_of(int64_t time_ms) {
  return json_string(squall_time_format(time_ms).text);
}

static json_t *describe_site(const squall_site *site) {
  return json_pack("{s:o?,s:o,s:o,s:o}", "site", site->id[0] ? json_string(site->id) : NULL,
                   "latitude", number(site->latitude_deg), "longitude", number(site->longitude_deg),
                   "height_m", number(site->height_m));
}

static json_t *describe_sweep(const squall_volume *volume, int index) {
  squall_sweep_info sweep = squall_sweep_describe(volume, index);
  json_t *moments = json_object();
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    if (!(sweep.fields & 1U << field))
      continue;
    squall_gate_layout layout = squall_sweep_layout(volume, index, field);
    squall_gate_summary gates = squall_sweep_summarise(volume, index, field);
    json_object_set_new(
        moments, squall_field_moment(field),
        json_pack("{s:i,s:i,s:i,s:I,s:o,s:o}", "first_gate_m", (int)layout.first_gate_m,
                  "gate_spacing_m", (int)layout.gate_spacing_m, "gates", layout.gate_count, "valid",
                  (json_int_t)gates.valid, "mean", number(gates.mean), "max", number(gates.max)));
  }
  return json_pack("{s:i,s:o,s:f,s:i,s:s,s:f,s:o}", "cut", sweep.cut, "time",
                   time_of(sweep.time_ms), "elevation", sweep.elevation_deg, "radials",
                   sweep.radial_count, "kind", squall_sweep_kind_name(&sweep), "nyquist_m_s",
                   sweep.nyquist_m_s, "moments", moments);
}

static json_t *describe_volume(const squall_volume *volume) {
  squall_volume_info info = squall_volume_describe(volume);
  json_t *all = describe_site(&info.site), *sweeps = json_array();
  for (int i = 0; i < info.sweep_count; i++)
    json_array_append_new(sweeps, describe_sweep(volume, i));
  json_object_update_new(all, json_pack("{s:o,s:i,s:b,s:f,s:b,s:o}", "time", time_of(info.time_ms),
                                        "vcp", info.vcp, "simulated", info.simulated,
                                        "beam_width_deg", info.beam_width_deg, "unfolds_velocity",
                                        info.unfolds_velocity, "sweeps", sweeps));
  return all;
}

/* Each variable has the field that it is taken for, or null. */
static json_t *with_variables(json_t *volume, const sq_scan *scan) {
  json_t *variables = json_object();
  for (const sq_entry *e = scan->entries; e < scan->entries + scan->count; e++)
    for (size_t i = 0; i < e->variables.count; i++)
      json_object_set_new(variables, e->variables.items[i].name, json_null());
  for (squall_field field = 0; field < SQUALL_FIELD_COUNT; field++)
    if (sq_variable_for(scan, field))
      json_object_set_new(variables, sq_variable_for(scan, field)->name,
                          json_string(squall_field_name(field)));
  if (json_object_size(variables) > 0)
    json_object_set(volume, "variables", variables);
  json_decref(variables);
  return volume;
}

static const char *text_at(const json_t *object, const char *key) {
  const char *text = json_string_value(json_object_get(object, key));
  return text ? text : "unknown";
}

static double number_at(const json_t *object, const char *key) {
  const json_t *value = json_object_get(object, key);
  return json_is_number(value) ? json_number_value(value) : NAN;
}

static const char *label_of(const json_t *object) {
  return json_is_true(json_object_get(object, "simulated")) ? "  (simulated)" : "";
}

static void print_volume(const json_t *volume, bool with_sweeps) {
  const json_t *sweeps = json_object_get(volume, "sweeps");
  json_t *variables = json_object_get(volume, "variables");
  printf("%s  %s", text_at(volume, "site"), text_at(volume, "time"));
  if (!variables)
    printf("  VCP %.0f", number_at(volume, "vcp"));
  printf("  %zu sweeps", json_array_size(sweeps));
  if (!isnan(number_at(volume, "latitude")))
    printf("  at %.4f, %.4f, %.0f m", number_at(volume, "latitude"), number_at(volume, "longitude"),
           number_at(volume, "height_m"));
  puts(label_of(volume));
  if (with_sweeps)
    puts("\ncut   tilt  time      radials  kind                max dBZ  moments");
  for (size_t i = 0; with_sweeps && i < json_array_size(sweeps); i++) {
    const json_t *sweep = json_array_get(sweeps, i);
    json_t *moments = json_object_get(sweep, "moments");
    double max = number_at(json_object_get(moments, "REF"), "max");
    printf("%3.0f  %5.2f  %.8s  %7.0f  %-18s  ", number_at(sweep, "cut"),
           number_at(sweep, "elevation"), text_at(sweep, "time") + strlen("1970-01-01T"),
           number_at(sweep, "radials"), text_at(sweep, "kind"));
    printf(isnan(max) ? "        " : "%7.1f ", max);
    for (void *at = json_object_iter(moments); at; at = json_object_iter_next(moments, at))
      printf(" %s", json_object_iter_key(at));
    putchar('\n');
  }
  if (with_sweeps && variables)
    puts("\nvariable                              field");
  for (void *at = json_object_iter(with_sweeps ? variables : NULL); at;
       at = json_object_iter_next(variables, at)) {
    const char *field = json_string_value(json_object_iter_value(at));
    printf("%-36s  %s\n", json_object_iter_key(at), field ? field : "under its own name");
  }
}

static squall_status describe_scans(session *s, json_t **result) {
  squall_catalog *catalog;
  squall_status status =
      squall_catalog_open(s->inputs, s->input_count, s->dataset.site, &catalog, &s->job);
  if (status == SQUALL_OK)
    status = squall_catalog_choose(catalog, s->dataset.variables, &s->job);
  if (status != SQUALL_OK) {
    squall_catalog_close(catalog);
    return status;
  }
  int count = squall_catalog_count(catalog);
  json_t *volumes = json_array();
  for (int i = 0; i < count && (status == SQUALL_OK || status == SQUALL_BAD_INPUT); i++) {
    squall_volume *volume;
    status = squall_catalog_read(catalog, i, SQUALL_ALL_FIELDS, &volume, &s->job);
    if (status == SQUALL_OK)
      json_array_append_new(volumes, with_variables(describe_volume(volume), &catalog->scans[i]));
    squall_volume_destroy(volume);
    if (status == SQUALL_BAD_INPUT && (i + 1 < count || json_array_size(volumes) > 0)) {
      warning(NULL, s->job.message);
      status = SQUALL_OK;
    }
  }
  squall_catalog_close(catalog);
  *result = json_incref(count == 1 ? json_array_get(volumes, 0) : volumes);
  json_decref(volumes);
  return status;
}

static json_t *describe_step(const squall_dataset *dataset, int step) {
  json_t *fields = json_object();
  bool simulated = false;
  squall_tree_info tree;
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    if (!squall_dataset_stored(dataset, step, field, &tree))
      continue;
    simulated |= tree.simulated;
    json_object_set_new(fields, squall_field_name(field),
                        json_pack("{s:s,s:o,s:o,s:o,s:i,s:I,s:I}", "unit", squall_field_unit(field),
                                  "min", number(tree.min), "max", number(tree.max), "max_error",
                                  number(tree.max_error), "radars", tree.source_count, "bricks",
                                  (json_int_t)tree.brick_count, "bytes",
                                  (json_int_t)tree.brick_bytes));
  }
  return json_pack("{s:o,s:b,s:o}", "time", time_of(squall_dataset_time(dataset, step)),
                   "simulated", simulated, "fields", fields);
}

static squall_status describe_store(session *s, json_t **result) {
  squall_dataset *dataset;
  squall_status status =
      squall_dataset_open(s->inputs, s->input_count, &s->dataset, &dataset, &s->job);
  if (status != SQUALL_OK)
    return status;
  for (int i = 0; squall_dataset_variable(dataset, i); i++)
    if (squall_dataset_field(dataset, squall_dataset_variable(dataset, i), &(squall_field){0},
                             &s->job) != SQUALL_OK)
      warning(NULL, s->job.message);
  squall_dataset_info info = squall_dataset_describe(dataset);
  json_t *sites = json_array(), *steps = json_array();
  for (int i = 0; i < info.site_count; i++)
    json_array_append_new(sites, describe_site(&info.sites[i]));
  for (int i = 0; i < info.step_count; i++)
    json_array_append_new(steps, describe_step(dataset, i));
  *result = json_pack("{s:i,s:f,s:f,s:o,s:o}", "format_version", info.store_version, "latitude",
                      info.map.latitude_deg, "longitude", info.map.longitude_deg, "sites", sites,
                      "steps", steps);
  squall_dataset_close(dataset);
  return SQUALL_OK;
}

static void print_store(const json_t *store) {
  const json_t *sites = json_object_get(store, "sites"), *steps = json_object_get(store, "steps");
  printf("Squall store, format version %.0f, centred on %.4f, %.4f\nSites:",
         number_at(store, "format_version"), number_at(store, "latitude"),
         number_at(store, "longitude"));
  for (size_t i = 0; i < json_array_size(sites); i++)
    printf("%s %s", i > 0 && i % 16 == 0 ? "\n      " : "",
           text_at(json_array_get(sites, i), "site"));
  puts("\n\ntime                      field                     radars      min      max  max error"
       "       MB");
  for (size_t i = 0; i < json_array_size(steps); i++) {
    const json_t *step = json_array_get(steps, i);
    json_t *fields = json_object_get(step, "fields");
    for (void *at = json_object_iter(fields); at; at = json_object_iter_next(fields, at)) {
      const json_t *tree = json_object_iter_value(at);
      printf("%s  %-24s  %6.0f  %7.2f  %7.2f  %9.3g  %7.1f%s\n", text_at(step, "time"),
             json_object_iter_key(at), number_at(tree, "radars"), number_at(tree, "min"),
             number_at(tree, "max"), number_at(tree, "max_error"), number_at(tree, "bytes") / 1e6,
             label_of(step));
    }
  }
}

static json_t *triple(const double *numbers) {
  return json_pack("[o,o,o]", number(numbers[0]), number(numbers[1]), number(numbers[2]));
}

/* NRRD files are described by way of a store in memory. */
static int list_volumes(session *s, bool json) {
  const bool nrrd = squall_is_nrrd(s->inputs[0]);
  squall_store *store;
  squall_status status =
      squall_store_open(nrrd ? NULL : s->inputs[0], SQUALL_STORE_READ, &store, &s->job);
  if (status == SQUALL_OK && nrrd)
    status = add_volumes(s, store, &(squall_entry){0});
  clear_progress();
  if (status != SQUALL_OK)
    squall_store_close(store);
  if (status != SQUALL_OK)
    return finish(s, status);
  json_t *trees = json_array();
  for (int i = 0; i < squall_store_count(store); i++) {
    const squall_tree_info tree = squall_store_describe(store, i);
    const squall_lattice lattice = squall_store_lattice(store, i, INT64_MAX);
    const int *n = lattice.size;
    json_array_append_new(trees, json_pack("{s:s?,s:o,s:[i,i,i],s:o,s:o,s:o,s:o,s:o,s:I}", "field",
                                           tree.field, "time", time_of(tree.time_ms), "size", n[0],
                                           n[1], n[2], "origin", triple(lattice.origin), "spacing",
                                           triple(lattice.spacing), "min", number(tree.min), "max",
                                           number(tree.max), "max_error", number(tree.max_error),
                                           "bytes", (json_int_t)tree.brick_bytes));
    if (!json)
      printf("%s  %s  %d x %d x %d  from %g to %g  max error %g  %.3f MB\n",
             squall_time_format(tree.time_ms).text, tree.field, n[0], n[1], n[2], tree.min,
             tree.max, tree.max_error, (double)tree.brick_bytes / 1e6);
  }
  json_t *all =
      json_pack("{s:i,s:o}", "format_version", squall_store_version(store), "volumes", trees);
  if (nrrd)
    json_object_del(all, "format_version");
  if (json)
    print_json(all);
  json_decref(all);
  squall_store_close(store);
  return finish(s, SQUALL_OK);
}

static int run(int argc, char **argv) {
  bool json = false, verify = false;
  session s = {0};
  const option options[] = {
      {"json", NULL, "print JSON; an array, for several volumes", parse_switch, &json},
      {"verify", NULL, "first check every row of a store, and exit 1 if any is damaged",
       parse_switch, &verify},
      {"devices", NULL, "list the GPUs and other devices, in place of any input", parse_switch,
       &s.needs_no_input}};
  start_session(&s, &info_command, READS_INPUT, options, COUNT(options), argc, argv);
  if (s.needs_no_input && (verify || s.input_count > 0))
    return usage_error(&info_command, "--devices takes no input");
  if (s.needs_no_input) {
    list_devices(json);
    return finish(&s, SQUALL_OK);
  }
  if (verify && s.input_count > 1)
    return usage_error(&info_command, "--verify takes one store");
  const squall_status verified = verify ? squall_store_verify(s.inputs[0], &s.job) : SQUALL_OK;
  if (verified != SQUALL_OK)
    return finish(&s, verified);
  if (verify && !json)
    puts("Every row of the store is sound.");
  if (squall_is_nrrd(s.inputs[0]) || (s.input_count == 1 && squall_is_volume_store(s.inputs[0])))
    return list_volumes(&s, json);
  bool store = squall_is_store(s.inputs[0]);
  json_t *result = NULL;
  squall_status status = (store ? describe_store : describe_scans)(&s, &result);
  clear_progress();
  if (status == SQUALL_OK && json) {
    print_json(result);
  } else if (status == SQUALL_OK && !json_is_array(result)) {
    store ? print_store(result) : print_volume(result, true);
  } else {
    for (size_t i = 0; status == SQUALL_OK && i < json_array_size(result); i++)
      print_volume(json_array_get(result, i), false);
  }
  json_decref(result);
  return finish(&s, status);
}

const subcommand info_command = {
    "info", "[--json] [--verify] INPUT... | --devices",
    "Describes radar volumes sweep by sweep, a store, NRRD volumes, or the devices.", run};
