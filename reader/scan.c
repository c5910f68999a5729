/* Reads one scan of a catalog through its format, and analyses the volume. */
#include "reader/catalog.h"

#include "storm/analysis.h"

#include <stdlib.h>

static squall_status read_scan(const squall_catalog *catalog, const sq_scan *scan,
                               squall_fields fields, squall_volume *volume, squall_job *job) {
  volume->info.site = scan->entries->site;
  SQ_TRY(scan->entries->format->read(&catalog->inputs, scan, fields, volume, job));
  SQ_TRY(sq_volume_index(volume, job));
  /* Such a file may list its sweeps in another order than that of time. */
  if (scan->entries->format->in_container)
    volume->info.time_ms = scan->whole.first_ms;
  return SQUALL_OK;
}

squall_status squall_catalog_analyse(const squall_catalog *catalog, int scan, squall_fields fields,
                                     const squall_analysis *analysis, squall_volume **volume,
                                     squall_job *job) {
  *volume = NULL;
  SQ_TRY(sq_check_analysis(analysis, job));
  squall_volume *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  made->name = strdup(squall_catalog_scan(catalog, scan).name);
  squall_status status = made->name ? read_scan(catalog, &catalog->scans[scan],
                                                sq_analysis_needs(fields, analysis), made, job)
                                    : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK)
    status = sq_analyse(made, fields, analysis, job);
  if (status == SQUALL_OK)
    *volume = made;
  else
    squall_volume_destroy(made);
  return status;
}

squall_status squall_catalog_read(const squall_catalog *catalog, int scan, squall_fields fields,
                                  squall_volume **volume, squall_job *job) {
  return squall_catalog_analyse(catalog, scan, fields, &(squall_analysis){0}, volume, job);
}
