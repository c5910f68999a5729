/* bench_motion EARLIER LATER [SITE...]: times the motion of two scans that are already read, from
 * their gates to its field. With sites, the scans are relocated to each. Prints one line of JSON.
 */
#include "tool.h"

#include "base/threads.h"
#include "motion/motion.h"
#include "squall/catalog.h"
#include "squall/sites.h"

static squall_volume *scans[2];
static const char *const *site_ids;
static size_t count;
static sq_matches *radars;

static squall_status match_task(void *context, size_t item, int thread, squall_job *own) {
  (void)context, (void)thread;
  squall_volume copies[2] = {*scans[0], *scans[1]};
  if (site_ids)
    copies[0].info.site = copies[1].info.site = *squall_site_find(site_ids[item]);
  return sq_match_scans((const squall_volume *[]){&copies[0], &copies[1]}, copies[1].info.time_ms,
                        &radars[item], own);
}

static squall_status motion_task(void *context, size_t item, int thread, squall_job *own) {
  (void)context, (void)thread;
  sq_motion *motion = malloc(sizeof *motion);
  require(motion && radars[item].count > 0);
  const squall_status status =
      sq_motion_from_matches(&radars[item].site, radars, count, motion, own);
  free(motion);
  return status;
}

int main(int argc, char **argv) {
  squall_catalog *catalog;
  require(argc >= 3 &&
          squall_catalog_open((const char *const *)argv + 1, 2, NULL, &catalog, &job) == SQUALL_OK);
  for (int i = 0; i < 2; i++)
    require(squall_catalog_read(catalog, i, 1U << SQUALL_REFLECTIVITY, &scans[i], &job) ==
            SQUALL_OK);
  site_ids = argc > 3 ? (const char *const *)argv + 3 : NULL;
  count = (size_t)SQ_MAX(argc - 3, 1);
  radars = calloc(count, sizeof *radars);
  require(radars);
  double best = INFINITY;
  for (int round = 0; round < 3; round++) {
    const double start = sq_seconds();
    require(sq_parallel_or_each(&job, NULL, count, count, match_task, NULL) == SQUALL_OK);
    require(sq_parallel(&job, NULL, count, motion_task, NULL) == SQUALL_OK);
    best = fmin(best, sq_seconds() - start);
    for (size_t i = 0; i < count; i++)
      free(radars[i].matches);
  }
  printf("{\"seconds\": %g}\n", best);
  return 0;
}
