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
    MUST(!(fabs(row->point[0]) > 90 || fabs(row->point[1]) > 180 || isinf(row->point[2])));
    MUST(row->length > 0 && row->missing >= 0);
  }
  for (const char *at = table.header.text; sound && csv_find_column(&table, "value", &at);)
    MUST(at <= table.header.text + table.header.length);
  csv_free(&table);

  char text[64] = "";
  memcpy(text, data, size < sizeof text ? size : sizeof text - 1);
  int64_t time_ms, again;
  const bool typed = squall_time_read(text, &time_ms, &(squall_job){0}) == SQUALL_OK;
  MUST(typed || !squall_time_parse(text, &again));
  if (typed)
    MUST(squall_time_parse(squall_time_format(time_ms).text, &again) && again == time_ms);
  return 0;
}
