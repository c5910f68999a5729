/* The two parsers of typed text: tables of points, and times. */
#include "fuzz.h"

#include "../../tools/csv.h"
#include "squall/time.h"

#include <math.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  csv_table table;
  bool sound = csv_parse((const char *)data, size, &table);
  MUST(sound || table.error[0]);
  for (size_t i = 0; sound && i < table.count; i++) {
    const csv_row *row = &table.rows[i];
    MUST(fabs(row->point[0]) <= 90 && fabs(row->point[1]) <= 180 && isfinite(row->point[2]));
    MUST(row->length > 0 && memchr(row->text, table.separator, row->length));
  }
  csv_free(&table);

  char text[64] = "";
  memcpy(text, data, size < sizeof text ? size : sizeof text - 1);
  int64_t time_ms, again;
  if (squall_time_parse(text, &time_ms))
    MUST(squall_time_parse(squall_time_format(time_ms).text, &again) && again == time_ms);
  return 0;
}
