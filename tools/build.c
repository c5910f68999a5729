/* squall build. */
#include "team.h"

#include "squall/nrrd.h"

#include <stdio.h>

static squall_status grid(session *s, squall_fields fields, const char *output,
                          const squall_team *team) {
  squall_dataset *dataset;
  squall_save_report report = {0};
  squall_status status =
      squall_dataset_open(s->inputs, s->input_count, &s->dataset, &dataset, &s->job);
  if (status == SQUALL_OK)
    status = squall_dataset_save_together(dataset, output, fields, team, &report, &s->job);
  squall_dataset_close(dataset);
  clear_progress();
  if (status == SQUALL_OK && team->rank == 0)
    printf("%s: %d added, %d replaced, %d up to date\n", output, report.added, report.replaced,
           report.up_to_date);
  const char *device = status == SQUALL_OK ? device_phrase(report.backend) : NULL;
  if (status == SQUALL_OK && report.added + report.replaced > 0)
    printf("Gridded %s%s%s\n", device ? device : "on the CPU",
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
  bool hybrid = false, alone = false;
  const option options[] = {
      {"output", "OUT.squall", "the store to make or add to", parse_text, (void *)&output},
      {"field", "NAME", "may be repeated (Reflectivity)", add_field, &fields},
      interval_option(&s),
      {"hybrid", NULL, "keep a small volume and points, in place of every brick", parse_switch,
       &hybrid},
      {"no-mpi", NULL, "under mpiexec, build a store of this rank's own", parse_switch, &alone}};
  start_session(&s, &build_command, MAKES_HYBRIDS, options, COUNT(options), argc, argv);
  if (!output)
    return usage_error(&build_command, "build needs -o OUT.squall");
  fields = fields ? fields : 1U << SQUALL_REFLECTIVITY;
  s.hybrid_given |= hybrid;
  squall_team team = {.size = 1};
  if (!alone && !join_team(&team))
    return usage_error(&build_command,
                       "this squall was built without MPI. Run one, or give --no-mpi.");
  const bool converts = s.hybrid_given || squall_is_nrrd(s.inputs[0]);
  if (converts && team.size > 1)
    return leave_team(
        &team,
        usage_error(&build_command, "ranks share only the gridding of radar, not hybrids or NRRD"));
  if (team.rank > 0) {
    s.job.progress = NULL;
  } else {
    warn_if_bound(s.job.threads);
    stop_on_signals();
  }
  return leave_team(
      &team, finish(&s, converts ? convert(&s, fields, output) : grid(&s, fields, output, &team)));
}

const subcommand build_command = {
    "build", "INPUT... -o OUT.squall [--field NAME]... [--time T] [--interval MINUTES]",
    "Grids radar files into a store, with a tree for each field and time. An existing store is\n"
    "added to, and trees that are up to date and sound are skipped. INPUT may also be NRRD "
    "volumes,\n"
    "which become time steps a second apart. Under mpiexec, the ranks share the work.",
    run};
