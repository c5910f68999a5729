/* The variables of a dataset's files, or of its store. */
#include "dataset/dataset.h"

#include <math.h>
#include <stdio.h>

static bool is_variable(const sq_head *head) {
  squall_field known;
  return head->info.source_count > 0 && !squall_field_find(head->info.field, &known);
}

const char *squall_dataset_variable(const squall_dataset *dataset, int index) {
  if (!dataset->store)
    return squall_catalog_variable(dataset->catalog, index);
  for (size_t i = 0; i < dataset->head_count; i++) {
    size_t first = 0;
    while (is_variable(&dataset->heads[i]) &&
           strcmp(dataset->heads[first].info.field, dataset->heads[i].info.field) != 0)
      first++;
    if (is_variable(&dataset->heads[i]) && first == i && index-- == 0)
      return dataset->heads[i].info.field;
  }
  return NULL;
}

static squall_status name_stored(const squall_dataset *dataset, const char *variable,
                                 squall_field *field, squall_job *job) {
  sq_named_field all = {.low = INFINITY, .high = -INFINITY, .step = INFINITY};
  for (const sq_head *h = dataset->heads; h < dataset->heads + dataset->head_count; h++)
    if (is_variable(h) && strcmp(h->info.field, variable) == 0)
      all = (sq_named_field){.low = fmin(all.low, h->info.min),
                             fmax(all.high, h->info.max),
                             fmin(all.step, h->encoding.scale)};
  if (!isfinite(all.step) || all.step <= 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: there is no variable \"%.100s\"",
                   sq_store_name(dataset->store), variable);
  if (!isfinite(all.high - all.low))
    all.low = all.high = 0;
  snprintf(all.name, sizeof all.name, "%s", variable);
  return sq_name_field(&all, field, job);
}

squall_status squall_dataset_field(squall_dataset *dataset, const char *variable,
                                   squall_field *field, squall_job *job) {
  if (squall_field_find(variable, field))
    return SQUALL_OK;
  for (*field = SQUALL_FIELD_COUNT; *field < SQ_FIELD_SLOTS; ++*field)
    if (dataset->named & 1U << *field && strcmp(squall_field_name(*field), variable) == 0)
      return SQUALL_OK;
  SQ_TRY(dataset->store ? name_stored(dataset, variable, field, job)
                        : squall_catalog_field(dataset->catalog, variable, field, job));
  dataset->named |= 1U << *field;
  dataset->info.fields |= 1U << *field;
  return SQUALL_OK;
}

void sq_offer_named_fields(squall_dataset *dataset) {
  squall_field field;
  const char *name;
  for (int i = 0; (name = squall_dataset_variable(dataset, i)); i++)
    if (sq_field_find(name, &field) && sq_is_named(field))
      dataset->info.fields |= 1U << field;
}
