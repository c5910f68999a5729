/* MPI is started only under a launcher, since by itself it takes a while. */
#include "team.h"

#include "base/system.h"

#include <stdlib.h>
#include <unistd.h>

static bool has_company(void) {
  static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
  for (int i = 0; i < COUNT(sizes); i++) {
    const char *size = getenv(sizes[i]);
    if (size)
      return strtol(size, NULL, 10) > 1;
  }
  return getenv("PMIX_RANK") != NULL;
}

/* The launcher itself is not bound, so its cores are those that the job was given. */
void warn_if_bound(int threads) {
  if (!getenv("OMPI_COMM_WORLD_SIZE") && !getenv("PMI_SIZE") && !getenv("PMIX_RANK"))
    return;
  const int bound = sq_cores_of(0), all = sq_cores_of(getppid());
  if (bound < all && (threads == 0 || threads > bound))
    warn("this rank is bound to %d of the machine's %d cores, which all its threads share. Give "
         "mpiexec --bind-to none, or --threads %d if that is meant.",
         bound, all, bound);
}

#ifdef SQUALL_WITH_MPI
#include <mpi.h>

enum { MOST_BYTES = 1 << 30 }; /* MPI counts in ints */

static int part_of(size_t size, size_t done) {
  return size - done < MOST_BYTES ? (int)(size - done) : MOST_BYTES;
}

static void broadcast(void *user, void *data, size_t size) {
  (void)user;
  for (size_t done = 0; done < size; done += MOST_BYTES)
    MPI_Bcast((char *)data + done, part_of(size, done), MPI_BYTE, 0, MPI_COMM_WORLD);
}

static void send(void *user, const void *data, size_t size) {
  (void)user;
  for (size_t done = 0; done < size; done += MOST_BYTES)
    MPI_Send((const char *)data + done, part_of(size, done), MPI_BYTE, 0, 0, MPI_COMM_WORLD);
}

static void receive(void *user, int from, void *data, size_t size) {
  (void)user;
  for (size_t done = 0; done < size; done += MOST_BYTES)
    MPI_Recv((char *)data + done, part_of(size, done), MPI_BYTE, from, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
}

bool join_team(squall_team *team) {
  *team = (squall_team){.size = 1};
  if (!has_company())
    return true;
  *team = (squall_team){0, 1, broadcast, send, receive, NULL};
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &(int){0});
  MPI_Comm_rank(MPI_COMM_WORLD, &team->rank);
  MPI_Comm_size(MPI_COMM_WORLD, &team->size);
  return true;
}

int leave_team(const squall_team *team, int exit_status) {
  if (team->send && exit_status != 0) {
    failure("rank %d of %d has failed, which ends the job", team->rank, team->size);
    MPI_Abort(MPI_COMM_WORLD, exit_status);
  }
  if (team->send)
    MPI_Finalize();
  return exit_status;
}
#else
bool join_team(squall_team *team) {
  *team = (squall_team){.size = 1};
  return !has_company();
}

int leave_team(const squall_team *team, int exit_status) {
  (void)team;
  return exit_status;
}
#endif
