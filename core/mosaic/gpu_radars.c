/* One radar is packed into one half of the pinned memory while the other half is sent. */
#include "mosaic/gpu_radars.h"

#include <stdlib.h>

/* Each part starts on a line of a device's cache. */
enum { ALIGNMENT = 128 };

/* A radar's tables, and all that they point to. If `host` is NULL, packing only finds the size. */
typedef struct {
  uint8_t *host;
  size_t size;
} packed_radar;

/* Appends data, and returns its offset. */
static uint64_t pack(packed_radar *p, const void *data, size_t size) {
  const size_t offset = p->size;
  p->size += (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  if (p->host && size > 0)
    memcpy(p->host + offset, data, size);
  return offset;
}

static size_t code_bytes(const sq_tilt *tilt, int bits) {
  size_t gates = 0;
  for (const sq_tilt_radial *r = tilt->radials; r < tilt->radials + tilt->radial_count; r++)
    gates = SQ_MAX(gates, (size_t)r->start + r->stored);
  return gates * (size_t)bits / 8 + SQ_SPARE_BYTES;
}

static size_t pack_radar(const sq_radar *radar, uint8_t *host) {
  const sq_tilt_set *tilt_set = &radar->tilt_set;
  packed_radar p = {host, 0};
  sq_radar_tables *tables = (sq_radar_tables *)host;
  pack(&p, &radar->tables, sizeof radar->tables);
  if (radar->tables.vprs) {
    const uint64_t vprs = pack(&p, radar->tables.vprs, SQ_VPR_ANNULI * sizeof(sq_vpr));
    if (host)
      sq_set_offset((void *)&tables->vprs, vprs);
  }
  for (int i = 0; i < tilt_set->tilt_count; i++) {
    const sq_tilt *tilt = &tilt_set->tilts[i];
    const uint64_t codes = pack(&p, tilt->codes, code_bytes(tilt, tilt_set->encoding.bits));
    const uint64_t radials =
        pack(&p, tilt->radials, (size_t)tilt->radial_count * sizeof *tilt->radials);
    const uint64_t bearings = pack(&p, tilt->bearings, sizeof tilt->bearings);
    if (!host)
      continue;
    sq_set_offset((void *)&tables->tilts[i].codes, codes);
    sq_set_offset((void *)&tables->tilts[i].radials, radials);
    sq_set_offset((void *)&tables->tilts[i].bearings, bearings);
  }
  return p.size;
}

squall_status sq_gpu_radars_send(sq_gpu_radars *r, const sq_device *device, sq_stream *stream,
                                 const sq_plan *plan, const size_t *tiles, size_t count,
                                 squall_job *job) {
  const sq_runtime *runtime = device->runtime;
  /* Each entry first holds the size of the radar before it, and then the sum of those. */
  uint64_t *offsets = r->offsets = calloc(plan->radar_count + 1, sizeof *offsets);
  if (!offsets)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < count; i++)
    for (size_t k = plan->starts[tiles[i]]; k < plan->starts[tiles[i] + 1]; k++) {
      const size_t radar = plan->contacts[k].radar;
      if (offsets[radar + 1] == 0)
        offsets[radar + 1] = pack_radar(plan->radars[radar], NULL);
    }
  size_t largest = 0;
  for (size_t i = 0; i < plan->radar_count; i++) {
    largest = SQ_MAX(largest, offsets[i + 1]);
    offsets[i + 1] += offsets[i];
  }
  SQ_TRY(runtime->allocate(device->context, SQ_IN_DEVICE, offsets[plan->radar_count], &r->buffer,
                           job));
  SQ_TRY(runtime->allocate(device->context, SQ_PINNED, SQ_MARKS * largest, &r->staging, job));
  for (size_t i = 0, sent = 0; i < plan->radar_count; i++) {
    if (offsets[i + 1] == offsets[i])
      continue;
    const int half = (int)(sent++ % SQ_MARKS);
    uint8_t *host = r->staging.host + (size_t)half * largest;
    SQ_TRY(runtime->await_mark(stream, half, job));
    SQ_TRY(runtime->copy(stream, SQ_TO_DEVICE, &r->buffer, offsets[i], host,
                         pack_radar(plan->radars[i], host), job));
    SQ_TRY(runtime->set_mark(stream, half, job));
  }
  return runtime->finish(stream, job);
}

void sq_gpu_radars_free(sq_gpu_radars *r, const sq_device *device) {
  device->runtime->release(device->context, &r->buffer);
  device->runtime->release(device->context, &r->staging);
  free(r->offsets);
}
