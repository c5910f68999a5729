/* Every readout goes back to the data, and never to the colour of a pixel. */
#include "figure/readout.h"

#include "figure/chart.h"
#include "figure/lens.h"
#include "figure/words.h"
#include "geo/globe.h"
#include "product/sight.h"

#include "base/base.h"

#include <stdio.h>
#include <string.h>

sq_readout sq_no_readout(void) {
  return (sq_readout){SQ_NO_QUANTITY,     {SQUALL_UNKNOWN, NAN, false, false},
                      {NAN, NAN},         NAN,
                      .azimuth_deg = NAN, .range_km = NAN};
}

static sq_readout readout_at(const squall_map *map, const double xy_km[2]) {
  sq_readout readout = sq_no_readout();
  const sq_place place = sq_map_place(map, xy_km);
  readout.place[0] = place.latitude_deg;
  readout.place[1] = remainder(place.longitude_deg, 360);
  return readout;
}

static bool find_ground(const sq_sheet *sheet, const squall_frame *frame, double ground_m,
                        const double pixel[2], double xyz[3]) {
  const sq_lens lens = sq_lens_of(sheet, frame->globe, ground_m / 1000 * frame->exaggeration);
  if (!sq_lens_sees_ground(&lens) || !sq_ground_under(&lens, pixel, xyz))
    return false;
  sq_frame_to_map(frame, xyz, xyz);
  return fabs(xyz[2] - ground_m / 1000) < 1;
}

sq_readout sq_read_ground(const sq_sheet *sheet, const squall_frame *frame, double ground_m,
                          const double pixel[2]) {
  double xyz[3];
  return find_ground(sheet, frame, ground_m, pixel, xyz) ? readout_at(&frame->map, xyz)
                                                         : sq_no_readout();
}

sq_readout sq_read_plan_view(const sq_sheet *sheet, const sq_plan_layer *layer,
                             const double pixel[2]) {
  const sq_plan_content *content = layer->content;
  double xyz[3], offset_m[2];
  if (!find_ground(sheet, &layer->frame, layer->ground_m, pixel, xyz))
    return sq_no_readout();
  sq_readout readout = readout_at(&layer->frame.map, xyz);
  int radar;
  readout.quantity = content->request.quantity;
  readout.reading = sq_plan_view_at(layer, xyz, &radar);
  if (content->raster && !sq_is_product(readout.quantity))
    readout.height_km = content->request.product.height_km;
  if (radar < 0)
    return readout;
  readout.site = content->radars[radar].site;
  sq_offset_to((sq_place){readout.site.latitude_deg, readout.site.longitude_deg},
               (sq_place){readout.place[0], readout.place[1]}, offset_m);
  const sq_beam_point beam =
      sq_beam_over_ground(content->radars[radar].elevation_deg, hypot(offset_m[0], offset_m[1]));
  readout.azimuth_deg = fmod(atan2(offset_m[0], offset_m[1]) / SQ_RADIAN + 360, 360);
  readout.range_km = beam.range_m / 1000;
  readout.height_km = (readout.site.height_m + beam.height_m) / 1000;
  return readout;
}

sq_readout sq_read_chart(const sq_sheet *sheet, const sq_section *section, const double pixel[2]) {
  sq_readout readout = sq_no_readout();
  double at_km[2];
  if (!sq_chart_point(sheet, section, pixel, at_km))
    return readout;
  readout.quantity = section->field;
  readout.reading = sq_section_at(section, at_km[0], at_km[1]);
  sq_section_place(section, at_km[0], readout.place);
  readout.height_km = at_km[1];
  return readout;
}

static sq_sight sight_through(const sq_sheet *sheet, const squall_frame *frame,
                              const double pixel[2]) {
  const squall_view *view = &sheet->view;
  const sq_lens lens = sq_lens_of(sheet, frame->globe, 0);
  sq_sight sight = {*frame, .far = INFINITY, .surface = NAN};
  sq_ray_through(&lens, pixel, sight.start, sight.way);
  const double x = pixel[0] - sheet->offset[0], y = sheet->whole[1] - sheet->offset[1] - pixel[1];
  const float depth = view->depth && x >= 0 && x < view->width && y >= 0 && y < view->height
                          ? view->depth[(size_t)y * (size_t)view->width + (size_t)x]
                          : 1;
  if (depth < 1) {
    const double *p = view->projection, z = 2.0 * depth - 1;
    sight.surface =
        (z * p[15] - p[11]) / (z * p[14] - p[10]) / sq_dot_double(sight.way, lens.forward);
  }
  for (int i = 0; i < view->clip_count; i++) {
    const double rate = sq_dot_double(view->clips[i], sight.way),
                 t = -(sq_dot_double(view->clips[i], sight.start) + view->clips[i][3]) / rate;
    sight.near = rate >= 0 ? fmax(sight.near, t) : sight.near;
    sight.far = rate < 0 ? fmin(sight.far, t) : sight.far;
  }
  return sight;
}

squall_status sq_read_volume(const sq_sheet *sheet, const sq_subject *subject,
                             const double pixel[2], sq_readout *readout, squall_job *job) {
  const sq_sight sight = sight_through(sheet, &subject->frame, pixel);
  double xyz[3];
  SQ_TRY(sq_find_seen_point(subject->tree, &sight, subject->opacity, subject->options, xyz, job));
  const squall_tree *shown =
      subject->options->color_tree ? subject->options->color_tree : subject->tree;
  sq_quantity quantity;
  if (isnan(xyz[0]) || !sq_quantity_find(squall_tree_describe(shown).field, &quantity))
    return SQUALL_OK;
  squall_sample sample;
  SQ_TRY(squall_tree_sample(shown, 1, xyz, &sample, job));
  *readout = readout_at(&subject->frame.map, xyz);
  readout->quantity = quantity;
  readout->reading = (sq_reading){sample.state, (float)sample.value, false, false};
  readout->height_km = xyz[2];
  return SQUALL_OK;
}

sq_readout_words sq_readout_in_words(const sq_readout *r, bool knots) {
  sq_readout_words words = {""};
  if (isnan(r->place[0]))
    return words;
  if (r->quantity != SQ_NO_QUANTITY) {
    const sq_quantity_info info = sq_quantity_describe(r->quantity);
    knots &= sq_is_speed(r->quantity);
    if (r->reading.state == SQUALL_ECHO)
      SQ_APPEND(words.text, "%s %.*f%s%s", info.name, info.digits,
                r->reading.value * (knots ? SQ_KNOTS_PER_M_S : 1), *info.unit ? " " : "",
                knots ? "kt" : info.unit);
    else
      SQ_APPEND(words.text, "%s: %s", info.name,
                r->reading.folded                  ? "range folded"
                : r->reading.state == SQUALL_CLEAR ? "clear"
                                                   : "unknown");
    SQ_APPEND(words.text, "%s  |  ",
              r->reading.top_unseen ? " or more, since the top is unseen" : "");
  }
  SQ_APPEND(words.text, "%s", sq_place_in_words(r->place).text);
  const bool on_tilt = !isnan(r->range_km);
  if (on_tilt)
    SQ_APPEND(words.text, "  |  %s azimuth %.1f°, range %.1f km", r->site.id, r->azimuth_deg,
              r->range_km);
  if (!isnan(r->height_km))
    SQ_APPEND(words.text, "  |  %s%.2f km above sea level", on_tilt ? "beam " : "", r->height_km);
  if (on_tilt)
    SQ_APPEND(words.text, ", %.2f km above the radar", r->height_km - r->site.height_m / 1000);
  return words;
}
