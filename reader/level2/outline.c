/* Plain messages are cheap to walk, so all of them are looked at. Of a section in bzip2 records
 * only the first, middle and last record are unpacked, unless those do not look like one volume. */
#include "reader/level2/outline.h"

#include "reader/level2/container.h"
#include "reader/sites/sites.h"

#include <stdlib.h>

enum { SAMPLES = 3, RECORDS_IN_A_CUT = 6 /* A record has 120 radials. */ };

typedef struct {
  sq_contents *contents;
  bool whole;
  sq_section section;
  sq_record_reader reader;
  sq_unpacked unpacked;
} outlining;

/* Some TDWRs give their position in thousandths of a degree. All of them, and a few WSR-88Ds,
 * repeat the height of the site in the place of the tower's. */
static sq_stated_site site_of(const sq_station *station) {
  enum { TALLEST_TOWER_M = 50 };
  const double unit = fabs(station->latitude_deg) > 90 ? 1000 : 1;
  const bool repeated = station->tower_m == station->site_height_m &&
                        (station->terminal || station->tower_m > TALLEST_TOWER_M);
  sq_stated_site site = {.placed = station->placed,
                         .latitude_deg = station->latitude_deg / unit,
                         .longitude_deg = station->longitude_deg / unit,
                         .height_m = station->site_height_m + (repeated ? 0 : station->tower_m)};
  memcpy(site.id, station->id, sizeof station->id);
  return site;
}

/* A volume opens with a sweep that has every moment but those of Doppler. One whose start is lost
 * may hold any. */
static squall_fields fields_from(const sq_span *span) {
  const squall_fields legacy =
      1U << SQUALL_REFLECTIVITY | 1U << SQUALL_VELOCITY | 1U << SQUALL_SPECTRUM_WIDTH;
  return span->first.cut <= 1 ? legacy | span->scanned : SQUALL_ALL_FIELDS;
}

static squall_status add_part(outlining *o, const sq_span *span, bool sampled, squall_job *job) {
  sq_contents *contents = o->contents;
  if (contents->count == SQ_MAX_RECORDS)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "it holds more than %d volumes, which is the limit",
                   SQ_MAX_RECORDS);
  if (!SQ_RESERVE(contents->parts, contents->capacity, contents->count + 1))
    return SQ_NO_MEMORY(job);
  sq_part *part = &contents->parts[contents->count++];
  *part =
      (sq_part){span->first.time_ms, span->last.time_ms,      span->first.cut,
                fields_from(span),   site_of(&span->station), .simulated = span->station.simulated};
  const sq_level2_part own = {*span, o->section.start, o->whole ? o->section.end : SIZE_MAX,
                              sampled || !o->whole};
  memcpy(part->own, &own, sizeof own);
  if (o->section.body - o->section.start == SQ_VOLUME_HEADER_BYTES)
    sq_read_site_id(o->section.data + o->section.start + SQ_HEADER_SITE_AT, part->site.header_id);
  return SQUALL_OK;
}

static squall_status add_parts(outlining *o, sq_radials *list, squall_job *job) {
  sq_spans spans;
  squall_status status = sq_find_spans(list, &spans, job);
  for (size_t i = 0; status == SQUALL_OK && i < spans.count; i++)
    status = add_part(o, &spans.spans[i], false, job);
  sq_spans_free(&spans);
  return status;
}

/* Appends the radials of a record, without their gates. */
static squall_status read_record(outlining *o, size_t index, sq_radials *list, squall_job *job) {
  sq_radials own = {0};
  squall_status status = sq_record_read(&o->reader, &o->section, index, 0, &o->unpacked, &own, job);
  o->contents->cut_short |= o->section.records[index].result == SQ_CUT_SHORT;
  o->contents->damaged |= o->section.records[index].result == SQ_DAMAGED;
  if (status == SQUALL_OK)
    status = sq_radials_append(list, &own, job);
  sq_radials_free(&own);
  return status;
}

typedef struct {
  size_t record;
  sq_span span; /* Its count is 0 unless the record holds just one span. */
} sample;

static squall_status describe_sample(sq_radials *list, sample *s, squall_job *job) {
  sq_spans spans;
  const squall_status status = sq_find_spans(list, &spans, job);
  s->span = status == SQUALL_OK && spans.count == 1 ? spans.spans[0] : (sq_span){0};
  sq_spans_free(&spans);
  return status;
}

/* This is stricter than sq_span_continues, since a false alarm costs only time. The cuts between
 * two samples must account for the records between them, and for the time at the slowest speed
 * seen. */
static bool is_one_volume(const sample samples[SAMPLES]) {
  int64_t turn_ms = 0;
  for (int i = 0; i < SAMPLES; i++)
    turn_ms = SQ_MAX(turn_ms, sq_turn_ms(&samples[i].span.first));
  bool one = samples->span.count > 0;
  for (const sample *a = samples, *b = a + 1; one && b < samples + SAMPLES; a++, b++) {
    const int64_t cuts = b->span.last.cut - a->span.first.cut + 1;
    one = b->span.count > 0 && sq_is_same_station(&a->span.station, &b->span.station) &&
          b->span.first.time_ms >= a->span.last.time_ms && sq_span_continues(&a->span, &b->span) &&
          (int64_t)(b->record - a->record) <= cuts * RECORDS_IN_A_CUT &&
          b->span.last.time_ms - a->span.first.time_ms <= cuts * (turn_ms + turn_ms / 4 + 2000);
  }
  return one;
}

/* `list` holds the radials of the first sample. Sets `span` only if the section is one volume. */
static squall_status sample_records(outlining *o, size_t first, sq_radials *list, sq_span *span,
                                    squall_job *job) {
  const size_t last = o->section.count - 1;
  sample samples[SAMPLES] = {{.record = first}, {.record = (first + last) / 2}, {.record = last}};
  SQ_TRY(describe_sample(list, &samples[0], job));
  for (int i = 1; i < SAMPLES; i++) {
    sq_radials own = {0};
    squall_status status = read_record(o, samples[i].record, &own, job);
    if (status == SQUALL_OK && own.count == 0 && i == SAMPLES - 1) /* A file is often cut short. */
      status = read_record(o, --samples[i].record, &own, job);
    if (status == SQUALL_OK)
      status = describe_sample(&own, &samples[i], job);
    sq_radials_free(&own);
    SQ_TRY(status);
  }
  if (is_one_volume(samples)) {
    *span = samples->span;
    sq_span_append(span, &samples[SAMPLES - 1].span);
  }
  return SQUALL_OK;
}

static squall_status outline_records(outlining *o, sq_radials *list, squall_job *job) {
  size_t next = 0;
  while (next < o->section.count && list->count == 0)
    SQ_TRY(read_record(o, next++, list, job));
  sq_span span = {0};
  if (o->whole && o->section.count - next > SAMPLES)
    SQ_TRY(sample_records(o, next - 1, list, &span, job));
  if (span.count > 0)
    return add_part(o, &span, true, job);
  while (o->whole && next < o->section.count)
    SQ_TRY(read_record(o, next++, list, job));
  return add_parts(o, list, job);
}

static squall_status outline_plain(outlining *o, sq_radials *list, squall_job *job) {
  SQ_TRY(sq_section_find_radials(&o->section, 0, list, job));
  o->contents->cut_short |= (o->section.end - o->section.body) % SQ_MESSAGE_BYTES != 0 ||
                            o->section.end - o->section.start < SQ_VOLUME_HEADER_BYTES;
  return add_parts(o, list, job);
}

squall_status sq_outline_level2(const sq_buffer *bytes, bool whole, sq_contents *contents,
                                squall_job *job) {
  *contents = (sq_contents){0};
  outlining o = {.contents = contents, .whole = whole};
  if (bytes->size >= SQ_VOLUME_HEADER_BYTES)
    sq_read_site_id(bytes->data + SQ_HEADER_SITE_AT, contents->header_id);
  /* A chunk has no volume header, and its first radials cannot stand for the rest. */
  if (!whole && bytes->data[0] != 'A')
    return SQUALL_OK;
  squall_status status = SQUALL_OK;
  for (size_t at = 0, sections = 0; status == SQUALL_OK && at < bytes->size; at = o.section.end) {
    sq_radials list = {0};
    o.unpacked.radials = 0;
    status = sq_section_open(bytes->data, at, bytes->size, &o.section, job);
    if (status == SQUALL_OK && ++sections > SQ_MAX_RECORDS)
      status = SQ_FAIL(job, SQUALL_BAD_INPUT,
                       "it holds more than %d volume headers, which is the limit", SQ_MAX_RECORDS);
    if (status == SQUALL_OK)
      status =
          o.section.count > 0 ? outline_records(&o, &list, job) : outline_plain(&o, &list, job);
    sq_radials_free(&list);
    free(o.section.records);
  }
  sq_record_reader_free(&o.reader);
  return status;
}
