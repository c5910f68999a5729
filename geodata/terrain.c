/* Heights from a GeoTIFF in longitude and latitude, in strips or in tiles. */
#include "geodata/geodata.h"

#include "base/base.h"
#include "geodata/geotiff.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tiffio.h>

/* ParaView makes a quadrilateral of each pixel, and could not draw more. */
#define MOST_PIXELS 250e6

typedef struct {
  const char *path;
  TIFF *tiff;
  char cause[200]; /* This is libtiff's first error. */
} raster;

static int keep_error(TIFF *tiff, void *user, const char *module, const char *format,
                      va_list arguments) {
  (void)tiff, (void)module;
  raster *r = user;
  if (r && !*r->cause)
    vsnprintf(r->cause, sizeof r->cause, format, arguments);
  return 1;
}

static bool open_raster(raster *r) {
  TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
  if (!options)
    return false;
  TIFFOpenOptionsSetErrorHandlerExtR(options, keep_error, r);
  /* libtiff warns of each tag of GeoTIFF's, which it does not know. */
  TIFFOpenOptionsSetWarningHandlerExtR(options, keep_error, NULL);
  r->tiff = TIFFOpenExt(r->path, "rm", options);
  TIFFOpenOptionsFree(options);
  return r->tiff;
}

static squall_status unreadable(const raster *r, squall_job *job) {
  return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: cannot read: %s", r->path,
                 *r->cause ? r->cause : "libtiff gives no cause");
}

/* Returns a tag's values, or NULL. How libtiff gives them depends on whether another library in the
 * process has declared the tag. */
static const void *values_of(TIFF *tiff, uint32_t tag, TIFFDataType type, uint32_t *count) {
  const TIFFField *field = TIFFFindField(tiff, tag, type);
  const void *values = NULL;
  uint16_t short_count = 0;
  *count = 0;
  if (!field)
    return NULL;
  if (!TIFFFieldPassCount(field)) {
    if (type == TIFF_ASCII && TIFFGetField(tiff, tag, &values))
      *count = (uint32_t)strlen(values);
  } else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2) {
    TIFFGetField(tiff, tag, count, &values);
  } else if (TIFFGetField(tiff, tag, &short_count, &values)) {
    *count = short_count;
  }
  return values;
}

/* Returns the value of a GeoKey, or 0. */
static int key_of(TIFF *tiff, int key) {
  uint32_t count;
  const uint16_t *words = values_of(tiff, KEY_DIRECTORY, TIFF_SHORT, &count);
  for (uint32_t i = 4; i + 4 <= count; i += 4)
    if (words[i] == key && words[i + 1] == 0)
      return words[i + 3];
  return 0;
}

bool sq_is_geotiff(const char *path) {
  raster r = {.path = path};
  if (!open_raster(&r))
    return false;
  const bool placed = key_of(r.tiff, MODEL_KEY);
  TIFFClose(r.tiff);
  return placed;
}

static squall_status describe(const raster *r, sq_terrain *terrain, squall_job *job) {
  uint32_t size[2] = {0}, scales, ties;
  const double *scale = values_of(r->tiff, PIXEL_SCALE, TIFF_DOUBLE, &scales);
  const double *tie = values_of(r->tiff, TIE_POINT, TIFF_DOUBLE, &ties);
  if (key_of(r->tiff, MODEL_KEY) != GEOGRAPHIC_MODEL || scales < 2 || ties != 6 ||
      !(scale[0] > 0 && scale[1] > 0) || !isfinite(tie[0] + tie[1] + tie[3] + tie[4]))
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: it is no grid of longitude and latitude with north up. gdalwarp -t_srs "
                   "EPSG:4326 makes one",
                   r->path);
  TIFFGetField(r->tiff, TIFFTAG_IMAGEWIDTH, &size[0]);
  TIFFGetField(r->tiff, TIFFTAG_IMAGELENGTH, &size[1]);
  if (!size[0] || !size[1] || (double)size[0] * size[1] > MOST_PIXELS)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: it has %u by %u pixels, and the limit is %.0f million", r->path, size[0],
                   size[1], MOST_PIXELS / 1e6);
  const double centre = key_of(r->tiff, RASTER_KEY) == PIXEL_IS_POINT ? 0 : 0.5;
  *terrain = (sq_terrain){
      {(int)size[0], (int)size[1]},
      {tie[3] + (centre - tie[0]) * scale[0], tie[4] - (size[1] - 1 + centre - tie[1]) * scale[1]},
      {scale[0], scale[1]}};
  return SQUALL_OK;
}

/* Returns false if the samples are of a kind that no terrain has. */
static bool sample_at(const void *block, size_t i, int format, int bits, float *sample) {
  const bool is_signed = format == SAMPLEFORMAT_INT;
  if (format == SAMPLEFORMAT_IEEEFP && (bits == 32 || bits == 64)) {
    *sample = bits == 32 ? ((const float *)block)[i] : (float)((const double *)block)[i];
    return true;
  }
  if (!is_signed && format != SAMPLEFORMAT_UINT)
    return false;
  if (bits == 8)
    *sample = (float)(is_signed ? ((const int8_t *)block)[i] : ((const uint8_t *)block)[i]);
  else if (bits == 16)
    *sample = (float)(is_signed ? ((const int16_t *)block)[i] : ((const uint16_t *)block)[i]);
  else if (bits == 32)
    *sample = is_signed ? (float)((const int32_t *)block)[i] : (float)((const uint32_t *)block)[i];
  else
    return false;
  return true;
}

/* A block is a tile or a strip. */
typedef struct {
  uint32_t size[2];
  uint16_t stride, format, bits;
  tmsize_t bytes;
} block_layout;

static block_layout layout_of(TIFF *tiff, const sq_terrain *terrain) {
  block_layout l = {{(uint32_t)terrain->size[0], 0}, 1, 0, 0, 0};
  uint16_t planes = 0;
  TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &planes);
  if (planes == PLANARCONFIG_CONTIG)
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &l.stride);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &l.format);
  TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &l.bits);
  if (TIFFIsTiled(tiff)) {
    TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &l.size[0]);
    TIFFGetField(tiff, TIFFTAG_TILELENGTH, &l.size[1]);
    l.bytes = TIFFTileSize(tiff);
  } else {
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &l.size[1]);
    l.size[1] = SQ_MIN(l.size[1], (uint32_t)terrain->size[1]);
    l.bytes = TIFFStripSize(tiff);
  }
  return l;
}

static squall_status read_block(const raster *r, const block_layout *l, const uint32_t first[2],
                                void *block, const sq_terrain *terrain, float *heights,
                                squall_job *job) {
  const size_t width = (size_t)terrain->size[0], height = (size_t)terrain->size[1];
  const size_t columns = SQ_MIN(l->size[0], width - first[0]);
  const size_t rows = SQ_MIN(l->size[1], height - first[1]);
  const tmsize_t bytes =
      TIFFIsTiled(r->tiff) ? TIFFReadTile(r->tiff, block, first[0], first[1], 0, 0)
                           : TIFFReadEncodedStrip(r->tiff, first[1] / l->size[1], block, l->bytes);
  if (bytes < 0 || (size_t)bytes < rows * l->size[0] * l->stride * l->bits / 8)
    return unreadable(r, job);
  for (size_t y = 0; y < rows; y++)
    for (size_t x = 0; x < columns; x++)
      if (!sample_at(block, (y * l->size[0] + x) * l->stride, l->format, l->bits,
                     &heights[(height - 1 - first[1] - y) * width + first[0] + x]))
        return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: its samples are of an unknown kind", r->path);
  return SQUALL_OK;
}

static void fill_voids(const raster *r, float *heights, size_t count, squall_job *job) {
  uint32_t length;
  const char *given = values_of(r->tiff, GDAL_NO_DATA, TIFF_ASCII, &length);
  char text[64];
  snprintf(text, sizeof text, "%.*s", length ? (int)SQ_MIN(length, sizeof text) : 3,
           length ? given : "nan");
  const float no_data = strtof(text, NULL);
  size_t voids = 0;
  for (size_t i = 0; i < count; i++)
    if (heights[i] == no_data || !isfinite(heights[i]))
      heights[i] = 0, voids++;
  if (voids)
    sq_warn(job, "%s: %zu pixels have no data, and are put at sea level.", r->path, voids);
}

static squall_status read_heights(const raster *r, const sq_terrain *terrain, float *heights,
                                  squall_job *job) {
  const block_layout l = layout_of(r->tiff, terrain);
  if (l.bytes <= 0 || !l.size[0] || !l.size[1] || (double)l.bytes > MOST_PIXELS * sizeof(double))
    return unreadable(r, job);
  void *block = malloc((size_t)l.bytes);
  squall_status status = block ? SQUALL_OK : SQ_NO_MEMORY(job);
  for (uint32_t y = 0; status == SQUALL_OK && y < (uint32_t)terrain->size[1]; y += l.size[1])
    for (uint32_t x = 0; status == SQUALL_OK && x < (uint32_t)terrain->size[0]; x += l.size[0])
      status = read_block(r, &l, (uint32_t[]){x, y}, block, terrain, heights, job);
  free(block);
  if (status == SQUALL_OK)
    fill_voids(r, heights, (size_t)terrain->size[0] * (size_t)terrain->size[1], job);
  return status;
}

squall_status sq_read_terrain(const char *path, sq_terrain *terrain, float *heights,
                              squall_job *job) {
  raster r = {.path = path};
  if (!open_raster(&r))
    return unreadable(&r, job);
  sq_terrain found;
  squall_status status = describe(&r, &found, job);
  if (status == SQUALL_OK && !heights)
    *terrain = found;
  else if (status == SQUALL_OK && memcmp(found.size, terrain->size, sizeof found.size) != 0)
    status = SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: it changed while it was open", path);
  else if (status == SQUALL_OK)
    status = read_heights(&r, terrain, heights, job);
  TIFFClose(r.tiff);
  return status;
}
