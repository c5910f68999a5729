/* A recipe is a hash of all that a tree is made from. A stored tree with the same one is up to
 * date. */
#include "dataset/dataset.h"

/* Goes up whenever gridding changes, so that caches and stores are made again. */
enum { METHOD = 5 };

uint64_t sq_hash_scans(uint64_t hash, const squall_dataset *dataset, int step, int site) {
  const sq_scan files = sq_entries_for(dataset, step, site);
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++) {
    const char *chosen = dataset->catalog->choices.of[field];
    hash = chosen[0] ? sq_hash(SQ_HASH(hash, field), chosen, strlen(chosen)) : hash;
  }
  for (const sq_entry *e = files.entries; e < files.entries + files.count; e++) {
    const double place[] = {e->site.latitude_deg, e->site.longitude_deg, e->site.height_m};
    hash = sq_hash(SQ_HASH(hash, e->part.first_ms), e->site.id, strlen(e->site.id));
    hash = SQ_HASH(hash, place);
    hash = SQ_HASH(hash, dataset->catalog->inputs.pieces[e->piece].input_hash);
  }
  return hash;
}

int64_t sq_recipe(const squall_dataset *dataset, int step, squall_field field,
                  const squall_map *map) {
  const squall_dataset_options *options = &dataset->options;
  const double numbers[] = {METHOD,
                            SQ_MIN(field, SQUALL_FIELD_COUNT),
                            (double)dataset->times[step],
                            dataset->schedule == SQ_ALIGNED ? (double)dataset->max_age_ms : 0,
                            options->merge,
                            options->max_error,
                            map->latitude_deg,
                            map->longitude_deg};
  uint64_t hash = SQ_HASH(SQ_HASH_START, numbers);
  if (sq_is_named(field))
    hash = sq_hash(hash, sq_named_field_of(field), sizeof(sq_named_field));
  if (options->analysis.remove_clutter)
    hash = SQ_HASH(hash, options->analysis.remove_clutter);
  if (sq_advects(dataset))
    hash = SQ_HASH(SQ_HASH(hash, options->advect), options->advect_m_s);
  if (field == SQUALL_STORM_RELATIVE_VELOCITY)
    hash = SQ_HASH(hash, options->analysis.storm_motion_m_s);
  for (int site = 0; site < dataset->info.site_count; site++)
    hash = sq_hash_scans(hash, dataset, step, site);
  return (int64_t)hash;
}
