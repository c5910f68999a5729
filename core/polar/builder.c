/* The public builder, and the steps that it shares with the formats which have whole sweeps. */
#include "polar/builder.h"

#include "geo/geodesy.h"
#include "squall/builder.h"

#include <stdlib.h>

squall_status sq_check_rays(const sq_ray *rays, size_t count, squall_job *job) {
  for (const sq_ray *r = rays; r < rays + count; r++) {
    if (!(fabsf(r->azimuth_deg) <= 720 && r->elevation_deg >= -90 && r->elevation_deg <= 270))
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "a ray has the azimuth %g and the elevation %g",
                     r->azimuth_deg, r->elevation_deg);
    if (r->time_ms < 0 || r->time_ms >= (int64_t)1 << 43)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "a ray's time is before 1970, or absurdly late");
  }
  return SQUALL_OK;
}

squall_status sq_add_sweep(squall_volume *volume, const sq_ray *rays, size_t count,
                           bool range_height, sq_run_of_radials *added, squall_job *job) {
  const size_t first = volume->radial_count;
  const int cut = first > 0 ? volume->radials[first - 1].cut + 1 : 1;
  if (count > SQ_MOST_RADIALS - first || cut > SQ_MOST_SWEEPS)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "the volume has more than %d rays or %d sweeps, which are the limits",
                   SQ_MOST_RADIALS, SQ_MOST_SWEEPS);
  SQ_TRY(sq_check_rays(rays, count, job));
  sq_radial *radials = realloc(volume->radials, (first + count) * sizeof *radials);
  if (!radials)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < count; i++) {
    /* Past the zenith, the beam points the other way. */
    const bool over = rays[i].elevation_deg > 90;
    radials[first + i] =
        (sq_radial){rays[i].time_ms,
                    fmodf(rays[i].azimuth_deg + (over ? 900.0F : 720), 360),
                    over ? 180 - rays[i].elevation_deg : rays[i].elevation_deg,
                    rays[i].nyquist_m_s > 0 && rays[i].nyquist_m_s < 1000 ? rays[i].nyquist_m_s : 0,
                    cut,
                    .range_height = range_height};
  }
  volume->radials = radials;
  volume->radial_count += count;
  *added = (sq_run_of_radials){first, count};
  return SQUALL_OK;
}

squall_status sq_add_moment(squall_volume *volume, sq_run_of_radials sweep, squall_field field,
                            sq_gates gates, squall_job *job) {
  void **buffers = realloc((void *)volume->buffers, (volume->buffer_count + 1) * sizeof *buffers);
  if (!buffers) {
    free(gates.codes);
    return SQ_NO_MEMORY(job);
  }
  volume->buffers = buffers;
  buffers[volume->buffer_count++] = gates.codes;
  if (!(gates.spacing_m >= 1 && gates.spacing_m <= 1e4F && fabsf(gates.first_gate_m) <= 1e6F))
    return SQ_FAIL(
        job, SQUALL_BAD_INPUT,
        "its gates start at %g m and are %g m apart. They must be from 1 m to 10 km apart",
        gates.first_gate_m, gates.spacing_m);
  const uint16_t *lengths = gates.codes;
  gates.codes = (uint16_t *)gates.codes + sweep.count;
  for (size_t i = 0; i < sweep.count; i++) {
    sq_radial *radial = &volume->radials[sweep.first + i];
    gates.stored = lengths[i];
    radial->gates[field] = gates;
    radial->scanned |= 1U << field;
    gates.codes = (char *)gates.codes + (size_t)gates.stored * gates.bytes;
  }
  return SQUALL_OK;
}

SQ_VECTORISED sq_gate_coding sq_quantise(const float *values, size_t count, uint16_t *codes) {
  enum { UNKNOWN, CLEAR, FIRST_ECHO, MOST_STEPS = UINT16_MAX - FIRST_ECHO - 2 };
  const float largest = 1e30F;
  float low = largest, high = -largest;
#pragma omp simd reduction(min : low) reduction(max : high)
  for (size_t i = 0; i < count; i++) {
    const bool echo = fabsf(values[i]) < largest;
    low = SQ_MIN(low, echo ? values[i] : largest);
    high = SQ_MAX(high, echo ? values[i] : -largest);
  }
  if (low > high)
    low = high = 0;
  /* A float must hold the code of zero exactly. */
  const float span = fmaxf(fmaxf(high - low, fmaxf(-low, high) / 128), 1e-20F);
  const float per_unit = exp2f(floorf(log2f(MOST_STEPS / span))),
              zero = FIRST_ECHO - floorf(low * per_unit);
#pragma omp simd
  for (size_t i = 0; i < count; i++) {
    const float other = values[i] == -INFINITY ? CLEAR : UNKNOWN;
    codes[i] =
        (uint16_t)(int)(fabsf(values[i]) < largest ? values[i] * per_unit + zero + 0.5F : other);
  }
  return (sq_gate_coding){zero, per_unit, CLEAR, 1, UNKNOWN};
}

static squall_status add_moment(squall_volume *volume, sq_run_of_radials sweep,
                                const squall_moment *m, squall_job *job) {
  if ((unsigned)m->field >= SQUALL_DEALIASED_VELOCITY || !m->values || m->layout.gate_count < 1 ||
      m->layout.gate_count > SQ_MOST_GATES)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "a moment needs a measured field, and values for 1 to %d gates", SQ_MOST_GATES);
  const size_t count = sweep.count * (size_t)m->layout.gate_count;
  uint16_t *codes = malloc((sweep.count + count) * sizeof *codes);
  if (!codes)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < sweep.count; i++)
    codes[i] = (uint16_t)m->layout.gate_count;
  const sq_gates gates = {codes,
                          sq_quantise(m->values, count, codes + sweep.count),
                          (float)m->layout.first_gate_m,
                          (float)m->layout.gate_spacing_m,
                          (uint16_t)m->layout.gate_count,
                          .bytes = sizeof *codes};
  return sq_add_moment(volume, sweep, m->field, gates, job);
}

static squall_status add_sweep(squall_volume *volume, const squall_sweep *s, squall_job *job) {
  if (s->radial_count < 1 || s->radial_count > SQ_MOST_RADIALS || !s->azimuths_deg ||
      !s->elevations_deg || !s->times_ms || s->moment_count < 1 || !s->moments)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "a sweep needs a moment, and angles and times for 1 to %d radials",
                   SQ_MOST_RADIALS);
  sq_ray *rays = malloc((size_t)s->radial_count * sizeof *rays);
  if (!rays)
    return SQ_NO_MEMORY(job);
  for (int i = 0; i < s->radial_count; i++)
    rays[i] =
        (sq_ray){s->times_ms[i], s->azimuths_deg[i], s->elevations_deg[i], (float)s->nyquist_m_s};
  sq_run_of_radials added;
  squall_status status =
      sq_add_sweep(volume, rays, (size_t)s->radial_count, s->range_height, &added, job);
  free(rays);
  for (int i = 0; status == SQUALL_OK && i < s->moment_count; i++)
    status = add_moment(volume, added, &s->moments[i], job);
  return status;
}

static squall_status fill(squall_volume *volume, const squall_volume_info *info,
                          const squall_sweep *sweeps, int count, squall_job *job) {
  const squall_site *site = &info->site;
  if (!memchr(site->id, 0, sizeof site->id) || !site->id[0] ||
      !(fabs(site->latitude_deg) <= SQ_MAX_LATITUDE_DEG && fabs(site->longitude_deg) <= 180 &&
        fabs(site->height_m) < 9000))
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "a site needs an id, and a place within %g degrees of the equator",
                   SQ_MAX_LATITUDE_DEG);
  if (count < 1 || !(info->beam_width_deg >= 0 && info->beam_width_deg <= 10))
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "a volume needs a sweep, and a beam of up to 10 degrees");
  volume->info =
      (squall_volume_info){*site, .vcp = info->vcp, .simulated = info->simulated,
                           .unfolds_velocity = info->unfolds_velocity,
                           .beam_width_deg = info->beam_width_deg > 0 ? info->beam_width_deg : 1};
  volume->name = strdup(site->id);
  if (!volume->name)
    return SQ_NO_MEMORY(job);
  for (int i = 0; i < count; i++)
    SQ_TRY(add_sweep(volume, &sweeps[i], job));
  return sq_volume_index(volume, job);
}

squall_status squall_volume_build(const squall_volume_info *info, const squall_sweep *sweeps,
                                  int sweep_count, squall_volume **volume, squall_job *job) {
  *volume = calloc(1, sizeof **volume);
  const squall_status status =
      *volume ? fill(*volume, info, sweeps, sweep_count, job) : SQ_NO_MEMORY(job);
  if (status != SQUALL_OK) {
    squall_volume_destroy(*volume);
    *volume = NULL;
  }
  return status == SQUALL_BAD_INPUT ? SQUALL_BAD_ARGUMENT : status;
}
