/* squall build. */
#include "command.h"

#include "squall/nrrd.h"

#include <stdio.h>

static const char *add_field(const char *text, void *target) {
  squall_field field = 0;
  const char *expected = parse_field(text, &field);
  *(squall_fields *)target |= 1U << field;
  return expected;
}

static squall_status grid(session *s, squall_fields fields, const char *output) {
  squall_dataset *dataset;
  squall_save_report report = {0};
  squall_status status =
      squall_dataset_open(s->inputs, s->input_count, &s->dataset, &dataset, &s->job);
  if (status == SQUALL_OK)
    status = squall_dataset_save(dataset, output, fields, &report, &s->job);
  squall_dataset_close(dataset);
  clear_progress();
  if (status == SQUALL_OK)
    printf("%s: %d added, %d replaced, %d up to date\n", output, report.added, report.replaced,
           report.up_to_date);
  if (status == SQUALL_OK && report.added + report.replaced > 0)
    printf("Gridded on the %s%s%s\n", report.on_gpu ? "GPU" : "CPU",
           *report.backend_note ? ", since " : "", report.backend_note);
  return status;
}

static squall_status add_radars(session *s, squall_fields fields, squall_store *store,
                                squall_entry *entry) {
  squall_dataset *dataset;
  squall_status status =
      squall_dataset_open(s->inputs, s->input_count, &s->dataset, &dataset, &s->job);
  if (status == SQUALL_OK)
    status = squall_store_add_dataset(store, dataset, fields, entry, &s->job);
  squall_dataset_close(dataset);
  return status;
}

/* A NRRD volume in either form, or radar as a hybrid. All of it is committed at once. */
static squall_status convert(session *s, squall_fields fields, const char *output) {
  squall_store *store;
  squall_entry entry = {.hybrid = s->hybrid_given ? &s->hybrid : NULL};
  squall_status status = squall_store_open(output, SQUALL_STORE_ADD, &store, &s->job);
  if (status == SQUALL_OK)
    status = squall_is_nrrd(s->inputs[0]) ? add_volumes(s, store, &entry)
                                          : add_radars(s, fields, store, &entry);
  if (status == SQUALL_OK)
    status = squall_store_commit(store, &s->job);
  squall_store_close(store);
  clear_progress();
  if (status == SQUALL_OK)
    printf("%s: %s%.3f MB, %lld points, largest error %g\n", output,
           entry.hybrid ? "a hybrid of " : "", (double)entry.bytes / 1e6, (long long)entry.points,
           entry.max_error);
  return status;
}

static int run(int argc, char **argv) {
  session s = {0};
  const char *output = NULL;
  squall_fields fields = 0;
  bool hybrid = false;
  const option options[] = {
      {"output", "OUT.squall", "the store to make or add to", parse_text, (void *)&output},
      {"field", "NAME", "may be repeated (Reflectivity)", add_field, &fields},
      {"interval", "MINUTES", "between time steps (10; one radar keeps its scan times)",
       parse_positive, &s.dataset.interval_minutes},
      {"hybrid", NULL, "keep a small volume and points, in place of every brick", parse_switch,
       &hybrid}};
  start_session(&s, &build_command, MAKES_HYBRIDS, options, COUNT(options), argc, argv);
  if (!output)
    return usage_error(&build_command, "build needs -o OUT.squall");
  if (s.dataset.at_time && s.dataset.interval_minutes > 0)
    return usage_error(&build_command, "give --time or --interval, not both");
  fields = fields ? fields : 1U << SQUALL_REFLECTIVITY;
  s.hybrid_given |= hybrid;
  return finish(
      &s, (s.hybrid_given || squall_is_nrrd(s.inputs[0]) ? convert : grid)(&s, fields, output));
}

const subcommand build_command = {
    "build", "INPUT... -o OUT.squall [--field NAME]... [--time T] [--interval MINUTES]",
    "Grids radar files into a store, with a tree for each field and time. An existing store is\n"
    "added to, and trees that are up to date are skipped. INPUT may also be NRRD volumes, which\n"
    "become time steps a second apart.",
    run};
