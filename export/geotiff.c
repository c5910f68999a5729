/* A GeoTIFF has a band of floats for each product, in tiles. Unknown columns are NaN, which is its
 * value for no data. Clear ones are SQUALL_CLEAR_DBZ in the composite, and 0 in the others. */
#include "export/format.h"

#include "geodata/geotiff.h"
#include "squall/time.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>
#include <unistd.h>

typedef struct {
  TIFF *tiff;
  char cause[200]; /* This is libtiff's first error. */
  float tile[SQ_SQUARE * SQ_SQUARE];
  char metadata[1 << 17];
} writer;

static int keep_error(TIFF *tiff, void *user, const char *module, const char *format,
                      va_list arguments) {
  (void)tiff, (void)module;
  writer *w = user;
  if (!*w->cause && (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO))
    SQ_APPEND(w->cause, "%s", strerror(errno));
  else if (!*w->cause)
    vsnprintf(w->cause, sizeof w->cause, format, arguments);
  return 1;
}

static squall_status outcome(const sq_exporting *e, bool sound, squall_job *job) {
  const writer *w = e->state;
  return sound && !*w->cause
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: cannot write: %s", e->file.path,
                       *w->cause ? w->cause : "libtiff gives no cause");
}

/* Returns the number of bands before a product's. */
static int band_of(const sq_exporting *e, sq_quantity product) {
  return __builtin_popcount(e->options.quantities & ((1U << product) - 1));
}

static bool set_place(TIFF *tiff, const sq_graticule *g) {
  const double corner[6] = {
      0, 0, 0, g->first[0] - g->step[0] / 2, g->first[1] + (g->size[1] - 0.5) * g->step[1], 0};
  static const uint16_t keys[][4] = {{1, 1, 0, 3}, /* The version is 1.1.0. Three keys follow. */
                                     {MODEL_KEY, 0, 1, GEOGRAPHIC_MODEL},
                                     {RASTER_KEY, 0, 1, PIXEL_IS_AREA},
                                     {DATUM_KEY, 0, 1, WGS_84}};
  return TIFFSetField(tiff, TIE_POINT, 6, corner) &&
         TIFFSetField(tiff, PIXEL_SCALE, 3, (double[]){g->step[0], g->step[1], 0}) &&
         TIFFSetField(tiff, KEY_DIRECTORY, (int)(sizeof keys / sizeof(uint16_t)), keys);
}

static bool set_layout(TIFF *tiff, const sq_graticule *g, int bands) {
  static const TIFFFieldInfo own_tags[] = {
      {PIXEL_SCALE, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "ModelPixelScale"},
      {TIE_POINT, -1, -1, TIFF_DOUBLE, FIELD_CUSTOM, true, true, "ModelTiepoint"},
      {KEY_DIRECTORY, -1, -1, TIFF_SHORT, FIELD_CUSTOM, true, true, "GeoKeyDirectory"},
      {GDAL_METADATA, -1, -1, TIFF_ASCII, FIELD_CUSTOM, true, false, "GDALMetadata"},
      {GDAL_NO_DATA, -1, -1, TIFF_ASCII, FIELD_CUSTOM, true, false, "GDALNoDataValue"}};
  const int tags[][2] = {{TIFFTAG_IMAGEWIDTH, g->size[0]},
                         {TIFFTAG_IMAGELENGTH, g->size[1]},
                         {TIFFTAG_TILEWIDTH, SQ_SQUARE},
                         {TIFFTAG_TILELENGTH, SQ_SQUARE},
                         {TIFFTAG_SAMPLESPERPIXEL, bands},
                         {TIFFTAG_BITSPERSAMPLE, 32},
                         {TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP},
                         {TIFFTAG_PLANARCONFIG, PLANARCONFIG_SEPARATE},
                         {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK},
                         {TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE},
                         {TIFFTAG_ZIPQUALITY, 1}};
  bool sound = TIFFMergeFieldInfo(tiff, own_tags, SQ_COUNT(own_tags)) == 0;
  for (size_t i = 0; i < SQ_COUNT(tags); i++)
    sound = sound && TIFFSetField(tiff, (uint32_t)tags[i][0], tags[i][1]);
  const uint16_t extras[SQ_PRODUCT_COUNT] = {EXTRASAMPLE_UNSPECIFIED};
  return sound && (bands == 1 || TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, bands - 1, extras)) &&
         TIFFSetField(tiff, GDAL_NO_DATA, "nan");
}

static squall_status begin(sq_exporting *e, squall_job *job) {
  writer *w = e->state = calloc(1, sizeof *w);
  TIFFOpenOptions *options = w ? TIFFOpenOptionsAlloc() : NULL;
  if (!options)
    return SQ_NO_MEMORY(job);
  TIFFOpenOptionsSetErrorHandlerExtR(options, keep_error, w);
  const sq_graticule *g = &e->graticule;
  const int bands = band_of(e, SQ_QUANTITY_COUNT);
  /* A plain TIFF ends at 4 GiB. */
  const bool big = (double)sizeof(float) * bands * g->size[0] * g->size[1] > 0x1p31;
  w->tiff = TIFFFdOpenExt(e->file.descriptor, e->file.path, big ? "w8" : "w", options);
  TIFFOpenOptionsFree(options);
  return outcome(e, w->tiff && set_layout(w->tiff, g, bands) && set_place(w->tiff, g), job);
}

static squall_status put_product(sq_exporting *e, sq_quantity product, int time, sq_window window,
                                 const sq_packed *readings, squall_job *job) {
  (void)time;
  writer *w = e->state;
  const sq_quantity_info info = sq_quantity_describe(product);
  const float states[2] = {NAN, product == SQ_COMPOSITE_REFLECTIVITY ? SQUALL_CLEAR_DBZ : 0};
  const int width = window.size[0], height = window.size[1];
  const int top = e->graticule.size[1] - window.first[1] - height;
  bool sound = true;
  for (int y = 0; sound && y < height; y += SQ_SQUARE)
    for (int x = 0; sound && x < width; x += SQ_SQUARE) {
      for (int i = 0; i < SQ_SQUARE * SQ_SQUARE; i++) {
        const int column = x + i % SQ_SQUARE, row = height - 1 - y - i / SQ_SQUARE;
        const sq_packed packed =
            column < width && row >= 0 ? readings[row * width + column] : SQUALL_UNKNOWN;
        w->tile[i] =
            packed < SQ_FIRST_PACKED_ECHO ? states[packed] : sq_unpack(&info, packed).value;
      }
      sound = TIFFWriteTile(w->tiff, w->tile, (uint32_t)(window.first[0] + x), (uint32_t)(top + y),
                            0, (uint16_t)band_of(e, product)) >= 0;
    }
  return outcome(e, sound, job);
}

/* GDAL takes the entities out of an item's text twice, so they are put in twice. */
static void add_item(writer *w, const char *name, int band, const char *role, const char *text) {
  SQ_APPEND(w->metadata, "<Item name=\"%s\"", name);
  if (band >= 0)
    SQ_APPEND(w->metadata, " sample=\"%d\"", band);
  if (role)
    SQ_APPEND(w->metadata, " role=\"%s\"", role);
  SQ_APPEND(w->metadata, ">");
  for (const unsigned char *c = (const unsigned char *)text; *c; c++)
    if (strchr("&<>\"", *c))
      SQ_APPEND(w->metadata, "&amp;#%d;", *c);
    else
      SQ_APPEND(w->metadata, "%c", *c < ' ' ? ' ' : *c);
  SQ_APPEND(w->metadata, "</Item>");
}

static bool set_metadata(const sq_exporting *e, writer *w) {
  sq_fact facts[SQ_FACT_COUNT];
  sq_list_provenance(e, facts);
  SQ_APPEND(w->metadata, "<GDALMetadata>");
  for (int i = 0; i < SQ_FACT_COUNT; i++)
    add_item(w, facts[i].name, -1, NULL, facts[i].text);
  add_item(w, "time", -1, NULL,
           squall_time_format(squall_dataset_time(e->dataset, e->first_written)).text);
  for (sq_quantity q = SQ_COMPOSITE_REFLECTIVITY; q < SQ_QUANTITY_COUNT; q++)
    if (e->options.quantities >> q & 1) {
      const sq_fact method = sq_describe_method(e, q);
      add_item(w, "DESCRIPTION", band_of(e, q), "description", sq_quantity_describe(q).name);
      add_item(w, "UNITTYPE", band_of(e, q), "unittype", sq_quantity_describe(q).cf_unit);
      add_item(w, method.name, band_of(e, q), NULL, method.text);
    }
  SQ_APPEND(w->metadata, "</GDALMetadata>");
  return TIFFSetField(w->tiff, GDAL_METADATA, w->metadata);
}

static squall_status end(sq_exporting *e, squall_status status, squall_job *job) {
  writer *w = e->state;
  if (status == SQUALL_OK)
    status = outcome(e, set_metadata(e, w) && TIFFFlush(w->tiff), job);
  /* This leaves the descriptor open, for the atomic file. */
  if (w && w->tiff)
    TIFFCleanup(w->tiff);
  free(w);
  return status;
}

const sq_export_format sq_geotiff_format = {{"II", "MM"}, true,        false, begin,
                                            NULL,         put_product, NULL,  end};
