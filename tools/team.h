/* The ranks of an MPI job, if the command was started as one. */
#ifndef SQ_TOOLS_TEAM_H
#define SQ_TOOLS_TEAM_H

#include "command.h"

/* Gives a team of one outside such a job. Returns false if there is a job and no MPI. */
bool join_team(squall_team *team);
/* Returns `exit_status`. Unless that is 0, it ends every rank. */
int leave_team(const squall_team *team, int exit_status);

/* Warns if a launcher has bound this process to fewer cores than it would use. `threads` is 0 for
 * all cores. */
void warn_if_bound(int threads);

#endif
