/* squall build. */
#include "command.h"

#include <stdio.h>

static const char *add_field(const char *text, void *target) {
  squall_field field = 0;
  const char *expected = parse_field(text, &field);
  *(squall_fields *)target |= 1U << field;
  return expected;
}

static int run(int argc, char **argv) {
  session s = {0};
  const char *output = NULL;
  squall_fields fields = 0;
  const option options[] = {
      {"output", "OUT.squall", "the store to make or add to", parse_text, (void *)&output},
      {"field", "NAME", "may be repeated (Reflectivity)", add_field, &fields},
      {"interval", "MINUTES", "between time steps (10; one radar keeps its scan times)",
       parse_positive, &s.dataset.interval_minutes}};
  start_session(&s, &build_command, GRIDS_INPUT, options, COUNT(options), argc, argv);
  if (!output)
    return usage_error(&build_command, "build needs -o OUT.squall");
  if (s.dataset.at_time && s.dataset.interval_minutes > 0)
    return usage_error(&build_command, "give --time or --interval, not both");
  squall_dataset *dataset;
  squall_save_report report = {0};
  squall_status status = squall_dataset_open(s.inputs, s.input_count, &s.dataset, &dataset, &s.job);
  if (status == SQUALL_OK)
    status = squall_dataset_save(dataset, output, fields ? fields : 1U << SQUALL_REFLECTIVITY,
                                 &report, &s.job);
  squall_dataset_close(dataset);
  clear_progress();
  if (status == SQUALL_OK)
    printf("%s: %d added, %d replaced, %d up to date\n", output, report.added, report.replaced,
           report.up_to_date);
  if (status == SQUALL_OK && report.added + report.replaced > 0)
    printf("Gridded on the %s%s%s\n", report.on_gpu ? "GPU" : "CPU",
           *report.backend_note ? ", since " : "", report.backend_note);
  return finish(&s, status);
}

const subcommand build_command = {
    "build", "INPUT... -o OUT.squall [--field NAME]... [--time T] [--interval MINUTES]",
    "Grids radar files into a store, with a tree for each field and time. An existing store is\n"
    "added to, and trees that are up to date are skipped.",
    run};
