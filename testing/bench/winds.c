/* winds W E S N OUT INPUT...: times the retrieval in a box of the Map frame, from opening the
 * files, and prints JSON. OUT gets the three arrays of the wind, and then the states. */
#include "tool.h"

#include "base/threads.h"
#include "dataset/winds.h"

#include <math.h>

int main(int argc, char **argv) {
  require(argc > 6);
  sq_wind_options options = {.spacing_km = 1};
  for (int side = 0; side < 4; side++)
    options.box_km[side] = strtod(argv[1 + side], NULL);
  double best = INFINITY;
  sq_wind wind = {0};
  for (int run = 0; run < 3; run++) {
    sq_wind_free(&wind);
    squall_dataset *dataset;
    const double start = sq_seconds();
    require(squall_dataset_open((const char *const *)argv + 6, argc - 6,
                                &(squall_dataset_options){0}, &dataset, &job) == SQUALL_OK);
    require(sq_dataset_wind(dataset, 0, &options, &wind, &job) == SQUALL_OK);
    best = fmin(best, sq_seconds() - start);
    squall_dataset_close(dataset);
  }
  FILE *out = fopen(argv[5], "wb");
  const size_t nodes = sq_wind_node_count(&wind.grid);
  require(out && fwrite(wind.m_s[0], 3 * sizeof(float), nodes, out) == nodes &&
          fwrite(wind.states, 1, nodes, out) == nodes && fclose(out) == 0);
  const sq_wind_grid *g = &wind.grid;
  printf("{\"seconds\": %g, \"peak_mb\": %g, \"size\": [%d, %d, %d], \"first_km\": [%g, %g, %g], "
         "\"centre\": [%.6f, %.6f]}\n",
         best, status_mb("VmHWM:"), g->size[0], g->size[1], g->size[2], g->first_km[0],
         g->first_km[1], g->first_km[2], g->map.latitude_deg, g->map.longitude_deg);
  sq_wind_free(&wind);
  return 0;
}
