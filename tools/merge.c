/* squall merge. */
#include "squall/merge.h"

#include "command.h"

#include <stdio.h>

static int run(int argc, char **argv) {
  session s = {0};
  const char *output = NULL;
  const option options[] = {
      {"output", "OUT.squall", "the store to make or add to", parse_text, (void *)&output}};
  start_session(&s, &merge_command, READS_STORES, options, COUNT(options), argc, argv);
  if (!output)
    return usage_error(&merge_command, "merge needs -o OUT.squall");
  stop_on_signals();
  squall_merge_report report;
  squall_status status = squall_merge_stores(s.inputs, s.input_count, output, &report, &s.job);
  clear_progress();
  if (status == SQUALL_OK)
    printf("%s: %d copied, %d combined, %d up to date\n", output, report.copied, report.combined,
           report.up_to_date);
  return finish(&s, status);
}

const subcommand merge_command = {
    "merge", "STORE... -o OUT.squall",
    "Joins stores that were built apart. Where several have one field and time from different\n"
    "radars, each place takes the store whose radar is nearest.",
    run};
