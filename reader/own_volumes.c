/* A program's own volumes, as a format whose files are in memory. */
#include "reader/catalog.h"

#include "polar/range_height.h"

#include <stdlib.h>

static const squall_volume *volume_of(const sq_part *part) {
  const squall_volume *volume;
  memcpy((void *)&volume, part->own, sizeof(void *));
  return volume;
}

static bool never_join(sq_part *whole, const sq_part *next) {
  (void)whole, (void)next;
  return false;
}

/* Every radial starts on an even byte. */
static size_t room_for(const sq_gates *gates) {
  return ((size_t)gates->stored * gates->bytes + 1) / 2 * 2;
}

/* The gates are copied, because the analysis changes them. */
static squall_status copy_volume(const sq_inputs *inputs, const sq_scan *scan, squall_fields fields,
                                 squall_volume *volume, squall_job *job) {
  (void)inputs;
  const squall_volume *own = volume_of(&scan->whole);
  size_t bytes = 1;
  for (size_t i = 0; i < own->radial_count; i++)
    for (int field = 0; field < SQ_FIELD_SLOTS; field++)
      bytes += fields & 1U << field ? room_for(&own->radials[i].gates[field]) : 0;
  volume->radials = malloc((own->radial_count + 1) * sizeof *volume->radials);
  volume->buffers = (void **)malloc(sizeof *volume->buffers);
  char *to = volume->buffers ? volume->buffers[volume->buffer_count++] = malloc(bytes) : NULL;
  if (!to || !volume->radials)
    return SQ_NO_MEMORY(job);
  volume->info = own->info;
  volume->info.sweep_count = 0;
  volume->info.fields = 0;
  for (; volume->radial_count < own->radial_count; volume->radial_count++) {
    sq_radial *radial = &volume->radials[volume->radial_count];
    *radial = own->radials[volume->radial_count];
    for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
      sq_gates *gates = &radial->gates[field];
      if (!(fields & 1U << field))
        *gates = (sq_gates){0};
      if (gates->stored > 0)
        gates->codes = memcpy(to, gates->codes, (size_t)gates->stored * gates->bytes);
      to += room_for(gates);
    }
  }
  return SQUALL_OK;
}

static const sq_format own_format = {
    .name = "program's own", .join = never_join, .read = copy_volume};

static uint64_t hash_of(const squall_volume *volume) {
  uint64_t hash = SQ_HASH(SQ_HASH_START, volume->info.beam_width_deg);
  for (const sq_radial *r = volume->radials; r < volume->radials + volume->radial_count; r++) {
    const float ray[] = {r->azimuth_deg, r->elevation_deg, r->nyquist_m_s, (float)r->cut};
    hash = SQ_HASH(SQ_HASH(hash, r->time_ms), ray);
    for (const sq_gates *g = r->gates; g < r->gates + SQ_FIELD_SLOTS; g++) {
      const float layout[] = {g->coding.zero, g->coding.per_unit, g->first_gate_m, g->spacing_m,
                              g->count};
      hash = sq_hash(SQ_HASH(hash, layout), g->codes, (size_t)g->stored * g->bytes);
    }
  }
  return hash;
}

static squall_status list_volumes(squall_catalog *catalog, squall_job *job) {
  catalog->entries = calloc(catalog->volume_count, sizeof *catalog->entries);
  if (!catalog->entries)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < catalog->volume_count; i++) {
    const squall_volume *volume = catalog->volumes[i];
    sq_piece *piece;
    SQ_TRY(sq_inputs_append(&catalog->inputs, NULL, volume->name, &piece, job));
    piece->input_hash = hash_of(volume);
    sq_entry *e = &catalog->entries[catalog->entry_count++];
    *e =
        (sq_entry){&own_format, i, .site = volume->info.site, .stated_height_m = NAN,
                   .part = {volume->info.time_ms, volume->radials[volume->radial_count - 1].time_ms,
                            .fields = volume->info.fields, .simulated = volume->info.simulated,
                            .range_height = sq_is_range_height(volume)}};
    memcpy(e->part.own, (const void *)&volume, sizeof(void *));
  }
  return sq_group_entries(catalog, job);
}

squall_status sq_catalog_of_volumes(squall_volume *const *volumes, int count,
                                    squall_catalog **catalog, squall_job *job) {
  *catalog = NULL;
  if (count < 1)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "no volume was given");
  squall_catalog *made = calloc(1, sizeof *made);
  squall_volume **own = (squall_volume **)malloc((size_t)count * sizeof(void *));
  if (!made || !own) {
    for (int i = 0; i < count; i++)
      squall_volume_destroy(volumes[i]);
    free(made);
    free((void *)own);
    return SQ_NO_MEMORY(job);
  }
  made->volumes =
      (squall_volume **)memcpy((void *)own, (const void *)volumes, (size_t)count * sizeof(void *));
  made->volume_count = (size_t)count;
  const squall_status status = list_volumes(made, job);
  if (status == SQUALL_OK)
    *catalog = made;
  else
    squall_catalog_close(made);
  return status;
}
