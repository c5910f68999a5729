/* squall watch. */
#include "squall/watch.h"

#include "base/threads.h"
#include "command.h"
#include "squall/time.h"

#include <stdio.h>

static squall_status follow(session *s, squall_watch *watch, const char *output, double poll_s,
                            bool once) {
  do {
    const double start = sq_seconds();
    squall_watch_report r;
    const squall_status status = squall_watch_update(watch, &r, &s->job);
    clear_progress();
    if (r.trees.added + r.trees.replaced + r.removed > 0)
      printf("%s: %d added, %d replaced, %d removed in %.2f s; newest %s\n", output, r.trees.added,
             r.trees.replaced, r.removed, sq_seconds() - start,
             squall_time_format(r.newest_ms).text);
    fflush(stdout);
    if (status != SQUALL_OK)
      return status;
  } while (!once && pause_for(poll_s));
  return SQUALL_OK;
}

static int run(int argc, char **argv) {
  session s = {0};
  const char *output = NULL;
  squall_fields fields = 0;
  double keep_minutes = 120, poll_s = 1;
  bool once = false;
  const option options[] = {
      {"output", "LIVE.squall", "the store to keep current", parse_text, (void *)&output},
      {"field", "NAME", "may be repeated (Reflectivity)", add_field, &fields},
      interval_option(&s),
      {"keep", "MINUTES", "of history before the newest step; older steps are deleted (120)",
       parse_not_negative, &keep_minutes},
      {"poll", "SECONDS", "between looks at the folder (1)", parse_positive, &poll_s},
      {"once", NULL, "catch up, and end", parse_switch, &once}};
  start_session(&s, &watch_command, GRIDS_INPUT, options, COUNT(options), argc, argv);
  if (!output || s.input_count != 1)
    return usage_error(&watch_command, "watch needs one folder, and -o LIVE.squall");
  stop_on_signals();
  squall_watch *watch;
  squall_status status =
      squall_watch_open(s.inputs[0], output, fields ? fields : 1U << SQUALL_REFLECTIVITY,
                        &s.dataset, keep_minutes, &watch, &s.job);
  if (status == SQUALL_OK)
    status = follow(&s, watch, output, poll_s, once);
  squall_watch_close(watch);
  return finish(&s, status == SQUALL_CANCELLED ? SQUALL_OK : status);
}

const subcommand watch_command = {
    "watch", "DIR -o LIVE.squall [--keep MINUTES]",
    "Keeps a store current with a folder of volumes or real-time chunks, until it is stopped.\n"
    "ParaView can follow the store meanwhile.",
    run};
