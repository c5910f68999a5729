/* What a format of file does for an export. */
#ifndef SQ_EXPORT_FORMAT_H
#define SQ_EXPORT_FORMAT_H

#include "base/atomic_file.h"
#include "export/graticule.h"
#include "wind/wind.h"

#include <math.h>

/* A file is compressed in squares with this many points along each side. A window is whole squares,
 * except at the edge of the graticule. */
enum { SQ_SQUARE = 256 };

/* A field's values have these in the place of the two states. */
#define SQ_UNKNOWN_VALUE NAN
#define SQ_CLEAR_VALUE (-INFINITY)

typedef struct {
  squall_dataset *dataset;
  squall_dataset_info info;
  sq_export_options options;
  sq_graticule graticule;
  int first_written; /* The file's first time is this step's. */
  bool simulated;    /* This is known only at the end. */
  sq_atomic_file file;
  void *state; /* Only the format's own file reads this. */
} sq_exporting;

typedef struct {
  const char *signatures[2]; /* A file of this kind starts with one of these. */
  bool from_north;           /* The first row of squares is the northernmost. */
  bool sparse;               /* What is never written reads as unknown. */
  squall_status (*begin)(sq_exporting *e, squall_job *job);
  /* The longitudes run fastest, then the latitudes from the south, then the heights. */
  squall_status (*put_field)(sq_exporting *e, squall_field field, int time, sq_window window,
                             const float *values, squall_job *job);
  squall_status (*put_product)(sq_exporting *e, sq_quantity product, int time, sq_window window,
                               const sq_packed *readings, squall_job *job);
  squall_status (*put_wind)(sq_exporting *e, int time, sq_window window, const sq_wind *wind,
                            squall_job *job);
  /* This is called after a failure too, with that status, and returns the final one. */
  squall_status (*end)(sq_exporting *e, squall_status status, squall_job *job);
} sq_export_format;

extern const sq_export_format sq_netcdf_format, sq_geotiff_format;

/* One fact on where a file came from. */
typedef struct {
  const char *name;
  char text[4000];
} sq_fact;

enum { SQ_FACT_COUNT = 6 };
void sq_list_provenance(const sq_exporting *e, sq_fact facts[SQ_FACT_COUNT]);

/* Says how a quantity was made. */
sq_fact sq_describe_method(const sq_exporting *e, sq_quantity quantity);

#endif
