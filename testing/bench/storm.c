/* bench_storm FILE OUT: times the dealiasing of a volume that is already read, and writes its
 * velocities as floats, GATES to a radial. Prints one line of JSON. */
#include "tool.h"

#include "base/threads.h"
#include "squall/catalog.h"
#include "storm/analysis.h"

enum { GATES = 1840 };

static void write_gates(const squall_volume *volume, const char *path) {
  FILE *out = fopen(path, "wb");
  require(out);
  for (const sq_radial *r = volume->radials; r < volume->radials + volume->radial_count; r++) {
    const sq_gates *gates = &r->gates[SQUALL_DEALIASED_VELOCITY];
    float row[GATES];
    for (unsigned i = 0; i < GATES; i++)
      row[i] = i < gates->count ? sq_gate_value(gates->coding, (int)sq_gate_code(gates, i)) : NAN;
    require(fwrite(row, sizeof row, 1, out) == 1);
  }
  require(fclose(out) == 0);
}

int main(int argc, char **argv) {
  squall_catalog *catalog;
  require(argc == 3 && squall_catalog_open((const char *const *)argv + 1, 1, "KTLX", &catalog,
                                           &job) == SQUALL_OK);
  double best = INFINITY;
  for (int round = 0; round < 3; round++) {
    squall_volume *volume;
    require(squall_catalog_read(catalog, 0, 1U << SQUALL_VELOCITY, &volume, &job) == SQUALL_OK);
    const double start = sq_seconds();
    require(sq_analyse(volume, 1U << SQUALL_DEALIASED_VELOCITY, &(squall_analysis){0}, &job) ==
            SQUALL_OK);
    best = fmin(best, sq_seconds() - start);
    if (round == 0)
      write_gates(volume, argv[2]);
    squall_volume_destroy(volume);
  }
  squall_catalog_close(catalog);
  printf("{\"seconds\": %g}\n", best);
  return 0;
}
