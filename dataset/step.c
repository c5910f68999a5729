/* Grids the radars of one time step, or makes a cloud of their gates. */
#include "dataset/radars.h"

#include "dataset/volumes.h"
#include "mosaic/mosaic.h"
#include "splat/gates.h"

sq_mosaic sq_mosaic_of(const squall_dataset *dataset, int step, squall_field field,
                       const squall_map *map) {
  return (sq_mosaic){field,
                     dataset->times[step],
                     *map,
                     dataset->options.merge,
                     dataset->options.max_error,
                     sq_recipe(dataset, step, field, map),
                     "",
                     dataset->gridder,
                     dataset->region,
                     NULL,
                     false};
}

squall_status sq_choose_gridder(squall_dataset *dataset, squall_job *job) {
  if (dataset->chose_gridder)
    return SQUALL_OK;
  SQ_TRY(
      sq_gridder_create(dataset->options.backend, dataset->options.device, &dataset->gridder, job));
  dataset->chose_gridder = true;
  return SQUALL_OK;
}

squall_status sq_build_step(squall_dataset *dataset, int step, squall_fields fields,
                            const squall_map *map, sq_store *const *stores, sq_head *heads,
                            sq_tile_cache *tile_caches, bool keep, squall_job *job) {
  memset(heads, 0, SQ_FIELD_SLOTS * sizeof *heads);
  SQ_TRY(sq_choose_gridder(dataset, job));
  sq_step_radars s;
  squall_status status = sq_read_step_radars(dataset, step, fields, keep, &s, job);
  for (squall_field field = 0; status == SQUALL_OK && field < SQ_FIELD_SLOTS; field++) {
    if (s.counts[field] == 0)
      continue;
    sq_mosaic mosaic = sq_mosaic_of(dataset, step, field, map);
    mosaic.warning = s.warning;
    mosaic.tile_cache = tile_caches ? &tile_caches[field] : NULL;
    status = sq_build_mosaic(stores[field], &mosaic, (const sq_radar *const *)s.radars[field],
                             s.counts[field], &heads[field], job);
  }
  sq_step_radars_free(&s);
  const char *fault = sq_gridder_describe(dataset->gridder).fault;
  if (fault)
    sq_note(&dataset->notes, "the GPU has failed, so the CPU grids from now on: %s", fault);
  return status;
}

/* Moves the radars that have both fields to the front of both lists, and returns how many. */
static size_t pair_up(sq_step_radars *s, squall_field field, squall_field other) {
  size_t count = 0;
  for (size_t i = 0; i < s->counts[field]; i++)
    for (size_t k = count; k < s->counts[other]; k++) {
      sq_radar *a = s->radars[field][i], *b = s->radars[other][k];
      if (strcmp(a->tilt_set.source.site.id, b->tilt_set.source.site.id) != 0)
        continue;
      s->radars[field][i] = s->radars[field][count];
      s->radars[other][k] = s->radars[other][count];
      s->radars[field][count] = a;
      s->radars[other][count++] = b;
      break;
    }
  return count;
}

static sq_gathering gathering_for(const squall_dataset *dataset, squall_field field,
                                  const squall_cloud_options *options) {
  return (sq_gathering){{dataset->info.map, options->exaggeration, options->globe},
                        sq_merge_for(field, dataset->options.merge) == SQUALL_MERGE_NEAREST,
                        options->pool_bytes,
                        NULL,
                        options->opacity};
}

/* A lone range-height scan gives all of its rays. Among other radars it is dealt out into tilts. */
static squall_status range_height_cloud(squall_dataset *dataset, int step,
                                        const squall_field fields[2],
                                        const squall_cloud_options *options, squall_cloud **cloud,
                                        squall_job *job) {
  const squall_fields both = 1U << fields[0] | 1U << fields[1];
  const sq_gathering how = gathering_for(dataset, fields[0], options);
  squall_volume *volume;
  squall_status status = squall_dataset_volume(dataset, step, 0, both, &volume, job);
  if (volume && volume->info.fields == both)
    status = sq_gather_range_heights(&how, volume, fields, cloud, job);
  squall_volume_destroy(volume);
  return status;
}

squall_status squall_dataset_cloud(squall_dataset *dataset, int step, squall_field field,
                                   const squall_cloud_options *options, squall_cloud **cloud,
                                   squall_job *job) {
  *cloud = NULL;
  const squall_field other = options->opacity ? options->opacity_field : field;
  if (step < 0 || step >= dataset->info.step_count || (unsigned)field >= SQ_FIELD_SLOTS ||
      (unsigned)other >= SQ_FIELD_SLOTS)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such time step or field");
  if (!(options->exaggeration >= 1e-3 && options->exaggeration <= 1e4))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the exaggeration must be from 0.001 to 10000");
  if (dataset->store)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: a store holds no gates. Splats need the radar files.",
                   sq_store_name(dataset->store));
  if (sq_is_lone_range_height(dataset, step))
    return range_height_cloud(dataset, step, (squall_field[]){field, other}, options, cloud, job);
  sq_step_radars s;
  squall_status status =
      sq_read_step_radars(dataset, step, 1U << field | 1U << other, false, &s, job);
  sq_gathering how = gathering_for(dataset, field, options);
  how.weighing = options->opacity ? (const sq_radar *const *)s.radars[other] : NULL;
  const size_t count = status == SQUALL_OK ? pair_up(&s, field, other) : 0;
  if (count > 0)
    status = sq_gather_gates(&how, (const sq_radar *const *)s.radars[field], count, cloud, job);
  sq_step_radars_free(&s);
  sq_notes_give(&dataset->notes, job);
  return status;
}
