/* A scan changes only the steps round it, which on a live feed are the newest two. */
#include "dataset/radar_cache.h"

#include <stdlib.h>

static sq_reading share(const sq_reading *reading) {
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++)
    if (reading->radars[field])
      reading->radars[field]->sharers++;
  return *reading;
}

void sq_recall_find(const sq_recall *recall, sq_reading *reading) {
  for (const struct sq_recalled *step = recall->steps; step < recall->steps + 2; step++)
    for (size_t i = 0; !reading->done && i < step->count; i++)
      if (step->readings[i].recipe == reading->recipe)
        *reading = share(&step->readings[i]);
}

static void forget(struct sq_recalled *step) {
  for (size_t i = 0; i < step->count; i++)
    for (int field = 0; field < SQUALL_FIELD_COUNT; field++)
      sq_radar_destroy(step->readings[i].radars[field]);
  free(step->readings);
  *step = (struct sq_recalled){0};
}

void sq_recall_keep(sq_recall *recall, int64_t time_ms, const sq_reading *readings, size_t count) {
  struct sq_recalled *steps = recall->steps;
  struct sq_recalled *step = &steps[sq_place_for(time_ms, steps[0].time_ms, steps[1].time_ms)];
  if (step->time_ms > time_ms)
    return;
  forget(step);
  *step = (struct sq_recalled){time_ms, calloc(count, sizeof *readings), 0};
  for (; step->readings && step->count < count; step->count++)
    step->readings[step->count] = share(&readings[step->count]);
}

void sq_recall_free(sq_recall *recall) {
  forget(&recall->steps[0]);
  forget(&recall->steps[1]);
}
