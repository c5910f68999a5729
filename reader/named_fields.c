/* What a user does with a catalog's variables: choosing them for fields, and showing them as they
 * are. */
#include "reader/catalog.h"

#include <stdio.h>
#include <stdlib.h>

const char *squall_catalog_variable(const squall_catalog *catalog, int index) {
  return index >= 0 && (size_t)index < catalog->variables.count
             ? catalog->variables.items[index].name
             : NULL;
}

static squall_status require_variable(const squall_catalog *catalog, const char *name,
                                      squall_job *job) {
  if (sq_find_variable(catalog->variables, name))
    return SQUALL_OK;
  sq_set_message(job, "%s%s: there is no variable \"%.100s\"", squall_catalog_scan(catalog, 0).name,
                 catalog->entry_count > 1 ? " and the other inputs" : "", name);
  for (size_t i = 0; i < catalog->variables.count; i++)
    SQ_APPEND(job->message, "%s%s", i == 0 ? ". The variables are " : ", ",
              catalog->variables.items[i].name);
  return SQUALL_BAD_INPUT;
}

squall_status squall_catalog_choose(squall_catalog *catalog, const char *choices, squall_job *job) {
  sq_choices parsed;
  SQ_TRY(sq_parse_choices(choices, &parsed, job));
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++)
    if (parsed.of[field][0])
      SQ_TRY(require_variable(catalog, parsed.of[field], job));
  catalog->choices = parsed;
  return SQUALL_OK;
}

static void widen(sq_named_field *range, const sq_gates *gates) {
  unsigned low = UINT16_MAX, high = 0;
  for (unsigned gate = 0; gate < gates->stored; gate++) {
    const unsigned code = sq_gate_code(gates, gate);
    const bool echo = sq_gate_is_echo(gates->coding, (int)code);
    low = SQ_MIN(low, echo ? code : UINT16_MAX);
    high = SQ_MAX(high, echo ? code : 0);
  }
  if (low > high)
    return;
  const double zero = gates->coding.zero, step = 1.0 / gates->coding.per_unit;
  range->low = fmin(range->low, (low - zero) * step);
  range->high = fmax(range->high, (high - zero) * step);
  range->step = fmin(range->step, step);
}

typedef struct {
  const squall_catalog *catalog;
  sq_choices
      as_reflectivity;    /* The variable has no field yet, and so is read in this one's place. */
  sq_named_field *ranges; /* Each thread has one. */
} measuring;

/* A scan that cannot be read is reported when it is shown. */
static squall_status measure_task(void *context, size_t item, int thread, squall_job *job) {
  const measuring *m = context;
  sq_scan scan = m->catalog->scans[item];
  scan.choices = &m->as_reflectivity;
  const sq_variable *found = sq_variable_for(&scan, SQUALL_REFLECTIVITY);
  if (!found || strcmp(found->name, scan.choices->of[SQUALL_REFLECTIVITY]) != 0)
    return SQUALL_OK;
  squall_volume *volume = calloc(1, sizeof *volume);
  const squall_status status =
      volume ? scan.entries->format->read(&m->catalog->inputs, &scan, 1U << SQUALL_REFLECTIVITY,
                                          volume, job)
             : SQ_NO_MEMORY(job);
  for (size_t i = 0; status == SQUALL_OK && i < volume->radial_count; i++)
    widen(&m->ranges[thread], &volume->radials[i].gates[SQUALL_REFLECTIVITY]);
  squall_volume_destroy(volume);
  return status == SQUALL_BAD_INPUT ? SQUALL_OK : status;
}

squall_status squall_catalog_field(const squall_catalog *catalog, const char *variable,
                                   squall_field *field, squall_job *job) {
  if (squall_field_find(variable, field))
    return SQUALL_OK;
  SQ_TRY(require_variable(catalog, variable, job));
  const int threads = sq_thread_count(job);
  sq_named_field all = {.low = INFINITY, .high = -INFINITY, .step = INFINITY};
  measuring m = {catalog, .ranges = malloc((size_t)threads * sizeof all)};
  if (!m.ranges)
    return SQ_NO_MEMORY(job);
  for (int i = 0; i < threads; i++)
    m.ranges[i] = all;
  snprintf(m.as_reflectivity.of[SQUALL_REFLECTIVITY], SQ_NAME_SIZE, "%s", variable);
  const squall_status status =
      sq_parallel(job, "Finding the range", catalog->scan_count, measure_task, &m);
  for (const sq_named_field *r = m.ranges; r < m.ranges + threads; r++)
    all = (sq_named_field){
        .low = fmin(all.low, r->low), fmax(all.high, r->high), fmin(all.step, r->step)};
  free(m.ranges);
  SQ_TRY(status);
  if (all.low > all.high)
    all = (sq_named_field){.low = 0, 1, 1};
  snprintf(all.name, sizeof all.name, "%s", variable);
  snprintf(all.unit, sizeof all.unit, "%s", sq_find_variable(catalog->variables, variable)->unit);
  return sq_name_field(&all, field, job);
}
