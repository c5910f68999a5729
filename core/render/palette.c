/* The default scales. The command and the plugin both take them from here. */
#include "squall/palette.h"

#include "base/base.h"
#include "render/defaults.h"

#include <math.h>
#include <string.h>

typedef struct {
  double value;
  uint32_t rgb;
} stop;

typedef struct {
  int count;
  stop stops[SQUALL_PALETTE_MAX_POINTS];
} ramp;

#define RAMP(...)                                                                                  \
  {                                                                                                \
    sizeof((stop[]){__VA_ARGS__}) / sizeof(stop), {                                                \
      __VA_ARGS__                                                                                  \
    }                                                                                              \
  }

#define TRUE_VELOCITY                                                                              \
  RAMP({-60, 0x5A8CFF}, {-40, 0x7CFFE0}, {-22, 0x02FC02}, {-6, 0x00A000}, {-0.1, 0x2E7A40},        \
       {0.1, 0x8C2E38}, {6, 0xB40000}, {22, 0xFE0000}, {40, 0xFFC080}, {60, 0xFFFF60})

/* These follow the manner of the National Weather Service's displays. */
static const ramp familiar[SQUALL_FIELD_COUNT] = {
    RAMP({0, 0x9CC8D8}, {5, 0x04E9E7}, {10, 0x019FF4}, {15, 0x2A50F4}, {20, 0x02FD02},
         {25, 0x01C501}, {30, 0x008E00}, {35, 0xFDF802}, {40, 0xE5BC00}, {45, 0xFD9500},
         {50, 0xFD0000}, {55, 0xD40000}, {60, 0xBC0000}, {65, 0xF800FD}, {70, 0x9854C6},
         {80, 0xFDFDFD}),
    RAMP({-40, 0x7CFFE0}, {-22, 0x02FC02}, {-6, 0x00A000}, {-0.1, 0x2E7A40}, {0.1, 0x8C2E38},
         {6, 0xB40000}, {22, 0xFE0000}, {40, 0xFFC080}),
    RAMP({0, 0x606060}, {2, 0x9C9C9C}, {4, 0x00BB00}, {7, 0xFF0000}, {10, 0xD07000},
         {15, 0xFFFF00}),
    RAMP({-4, 0x202020}, {0, 0xC8C8C8}, {0.25, 0x8C78B4}, {0.5, 0x1010A0}, {1, 0x30A0D0},
         {1.5, 0x40FFD0}, {2, 0x58DC58}, {2.5, 0xFFFF60}, {3, 0xFF9040}, {4, 0xDA0000},
         {5, 0xAE0000}, {6, 0xF880BE}, {8, 0xFFFFFF}),
    RAMP({0, 0x5050C8}, {60, 0x30B0E0}, {120, 0x30C840}, {180, 0xF0F030}, {240, 0xF08020},
         {300, 0xD02070}, {360, 0x5050C8}),
    RAMP({0.2, 0x95949C}, {0.45, 0x16148C}, {0.65, 0x0902D9}, {0.75, 0x8987D6}, {0.8, 0x5CFF59},
         {0.85, 0x8BCF02}, {0.9, 0xFFFB00}, {0.93, 0xFFC400}, {0.95, 0xFF8903}, {0.97, 0xE30000},
         {0.99, 0xA10000}, {1, 0x970556}, {1.05, 0xFAACD1}),
    RAMP({0, 0x4060A0}, {20, 0x40C060}, {40, 0xF0E030}, {55, 0xF07020}, {70, 0xD01010}),
    TRUE_VELOCITY,
    TRUE_VELOCITY,
    RAMP({-0.02, 0x80E0FF}, {-0.008, 0x2060E0}, {0, 0x909090}, {0.004, 0xC8C060}, {0.008, 0xFFD000},
         {0.013, 0xFF3000}, {0.02, 0xFF80FF})};

/* These are for the products after the composite, which has the colours of reflectivity. MESH turns
 * yellow at an inch, where hail is severe, and red at two. */
static const ramp products[SQ_PRODUCT_COUNT - 1] = {
    RAMP({0, 0x8C96B4}, {2, 0x3C64F0}, {4, 0x04C8E7}, {6, 0x00A03C}, {8, 0x50F028}, {10, 0xFDF802},
         {12, 0xFD9500}, {14, 0xFD0000}, {16, 0xF800FD}, {20, 0xFDFDFD}),
    RAMP({0.5, 0x7896C8}, {5, 0x019FF4}, {10, 0x00B43C}, {20, 0x78F028}, {30, 0xFDF802},
         {40, 0xFD9500}, {50, 0xFD0000}, {65, 0xF800FD}, {80, 0xFDFDFD}),
    RAMP({2, 0x7896C8}, {10, 0x04C8E7}, {19, 0x01C501}, {25, 0xFDF802}, {38, 0xFD9500},
         {50, 0xFD0000}, {75, 0xF800FD}, {100, 0xFDFDFD}),
    RAMP({0.004, 0x82828C}, {0.006, 0xB4B450}, {0.009, 0xFDF802}, {0.012, 0xFD9500},
         {0.015, 0xFD0000}, {0.02, 0xF800FD}, {0.025, 0xFDFDFD})};

/* These keep to the axis from blue to yellow, and lightness orders the values. */
static const ramp sequential =
    RAMP({0, 0x20204E}, {0.2, 0x2F4B9C}, {0.4, 0x3C8ABE}, {0.55, 0xC9A04A}, {0.7, 0xF7DA4A},
         {0.85, 0xFFF6B0}, {1, 0xFFFFFF});
static const ramp diverging = RAMP({0, 0x0B2C7A}, {0.25, 0x3C8ADC}, {0.49875, 0xA8D4F8},
                                   {0.50125, 0xFCE0A0}, {0.75, 0xE8961E}, {1, 0x6E3000});

typedef struct {
  int count;
  squall_opacity_point points[8];
} profile;

/* Weak echo is a haze, and cores are solid. */
static const profile opacities[SQUALL_FIELD_COUNT] = {
    {8, {{0, 0}, {8, 0}, {18, 0.06}, {30, 0.13}, {40, 0.3}, {48, 0.7}, {56, 0.97}, {80, 0.99}}},
    {5, {{-40, 0.95}, {-15, 0.4}, {0, 0.02}, {15, 0.4}, {40, 0.95}}},
    {4, {{0, 0.005}, {3, 0.03}, {7, 0.4}, {15, 0.9}}},
    {5, {{-4, 0.15}, {0, 0.02}, {1, 0.06}, {3, 0.35}, {8, 0.5}}},
    {2, {{0, 0.15}, {360, 0.15}}},
    {5, {{0.2, 0.3}, {0.8, 0.3}, {0.95, 0.2}, {0.99, 0.04}, {1.05, 0.04}}},
    {2, {{0, 0.1}, {70, 0.9}}},
    {7, {{-60, 0.99}, {-40, 0.9}, {-15, 0.25}, {0, 0.02}, {15, 0.25}, {40, 0.9}, {60, 0.99}}},
    {7, {{-60, 0.99}, {-40, 0.9}, {-15, 0.25}, {0, 0.02}, {15, 0.25}, {40, 0.9}, {60, 0.99}}},
    {6, {{-0.02, 0.9}, {-0.005, 0.02}, {0, 0.004}, {0.004, 0.02}, {0.009, 0.8}, {0.02, 0.99}}}};

static void set_colors(squall_palette *palette, const ramp *colours, double low, double span) {
  for (const stop *s = colours->stops; s < colours->stops + colours->count; s++)
    palette->colors[palette->color_count++] =
        (squall_color_point){low + span * s->value, (s->rgb >> 16) / 255.0,
                             (s->rgb >> 8 & 255) / 255.0, (s->rgb & 255) / 255.0};
}

static squall_palette make_palette(const ramp *colours, const profile *opacity,
                                   squall_palette_kind kind) {
  squall_palette palette = {.opacity_count = opacity->count};
  for (int i = 0; i < opacity->count; i++)
    palette.opacities[i] = opacity->points[i];
  double low = 0, span = 1;
  if (kind == SQUALL_PALETTE_COLOR_BLIND) {
    low = colours->stops[0].value;
    span = colours->stops[colours->count - 1].value - low;
    colours = low == -span / 2 ? &diverging : &sequential;
  }
  set_colors(&palette, colours, low, span);
  return palette;
}

squall_palette squall_palette_for(squall_field field, squall_palette_kind kind) {
  if (sq_is_named(field)) {
    const sq_named_field *f = sq_named_field_of(field);
    squall_palette palette = {.opacity_count = 2, .opacities = {{f->low, 0.02}, {f->high, 0.9}}};
    set_colors(&palette, &sequential, f->low, f->high - f->low);
    return palette;
  }
  return make_palette(&familiar[field], &opacities[field], kind);
}

squall_palette sq_palette_of(sq_quantity quantity, squall_palette_kind kind) {
  if (!sq_is_product(quantity))
    return squall_palette_for((squall_field)quantity, kind);
  const ramp *colours = quantity == SQ_COMPOSITE_REFLECTIVITY ? &familiar[SQUALL_REFLECTIVITY]
                                                              : &products[quantity - SQ_ECHO_TOP];
  const profile opaque = {
      2, {{colours->stops[0].value, 1}, {colours->stops[colours->count - 1].value, 1}}};
  return make_palette(colours, &opaque, kind);
}

/* These are the veil, the shell at 37 dBZ and the core at 50 dBZ, for a storm. */
static const squall_opacity_point storm[] = {{12, 0},      {18, 0.016},  {26, 0.035},
                                             {36.5, 0.05}, {37.5, 0.27}, {40, 0.1},
                                             {49.5, 0.12}, {50.5, 0.93}, {58, 0.99}};

/* Insects, birds and dust lie in a thin layer at the ground, which shows only as a dense veil. */
static const squall_opacity_point clear_air[] = {{-28, 0},   {-20, 0.16}, {-5, 0.36},
                                                 {4.5, 0.4}, {5.5, 0.75}, {20, 0.95}};

/* A weather map's composite starts at 5 dBZ. */
static const squall_opacity_point composite[] = {{4.5, 0}, {5, 1}};

/* Lists the points of the Lit look's opacity for reflectivity, and returns how many there are. */
static int list_opacities(squall_blend blend, double peak_dbz, squall_opacity_point *points) {
  /* Weaker echo moves the layers down in steps of 5 dB, until its peak reaches the core. Under 40
   * dBZ it is snow or drizzle, whose peak is mostly clutter, so the layers go one step farther. */
  const double peak = fmin(peak_dbz, 50);
  const double shift = SQ_CLAMP(5 * floor((peak - 47) / 5) - (peak < 40 ? 5 : 0), -35, 0);
  if (blend == SQUALL_MAXIMUM_INTENSITY) {
    for (size_t i = 0; i < SQ_COUNT(composite); i++)
      points[i] =
          (squall_opacity_point){composite[i].value + fmin(shift + 15, 0), composite[i].opacity};
    return SQ_COUNT(composite);
  }
  if (peak < SQ_CLEAR_AIR_PEAK_DBZ) {
    memcpy(points, clear_air, sizeof clear_air);
    return SQ_COUNT(clear_air);
  }
  /* Weak echo is shallow, so its veil must be denser to show as well. */
  enum { VEIL_POINTS = 4 };
  for (size_t i = 0; i < SQ_COUNT(storm); i++)
    points[i] = (squall_opacity_point){
        storm[i].value + shift, storm[i].opacity * (i < VEIL_POINTS ? fmin(1 - shift / 10, 3) : 1)};
  return SQ_COUNT(storm);
}

squall_palette squall_palette_lit(squall_field field, squall_palette_kind kind, squall_blend blend,
                                  double peak_dbz) {
  squall_palette palette = squall_palette_for(field, kind);
  if (field != SQUALL_REFLECTIVITY || blend == SQUALL_ISOSURFACES)
    return palette;
  squall_opacity_point *points = palette.opacities;
  const int count = list_opacities(blend, peak_dbz, points + 1);
  squall_color_point *colors = palette.colors;
  /* The usual colours start at 0 dBZ. Under that they turn to a pale violet. */
  if (points[1].value <= colors[0].value) {
    memmove(colors + 1, colors, (size_t)palette.color_count++ * sizeof *colors);
    colors[0] = (squall_color_point){-30, 0.78, 0.62, 0.86};
  }
  points[0] = (squall_opacity_point){colors[0].value, 0};
  points[count + 1] =
      (squall_opacity_point){colors[palette.color_count - 1].value, points[count].opacity};
  palette.opacity_count = count + 2;
  return palette;
}

squall_palette squall_palette_over(double min, double max) {
  squall_palette palette = {0};
  const double span = max > min ? max - min : 1, low = max > min ? min : max == min ? min - 0.5 : 0;
  static const ramp tissue =
      RAMP({0, 0x3C64B4}, {0.25, 0x64A0D2}, {0.45, 0xD2AA78}, {0.7, 0xF7E6B4}, {1, 0xFFFFFF});
  set_colors(&palette, &tissue, low, span);
  const squall_opacity_point points[] = {{0, 0}, {0.1, 0}, {0.4, 0.1}, {0.7, 0.7}, {1, 0.95}};
  for (palette.opacity_count = 0; palette.opacity_count < (int)SQ_COUNT(points);
       palette.opacity_count++) {
    const squall_opacity_point *p = &points[palette.opacity_count];
    palette.opacities[palette.opacity_count] =
        (squall_opacity_point){low + span * p->value, p->opacity};
  }
  return palette;
}

static float between(double x, double x0, double x1, double y0, double y1) {
  return (float)(y0 + (y1 - y0) * SQ_CLAMP((x - x0) / (x1 - x0), 0, 1));
}

squall_transfer squall_palette_transfer(const squall_palette *palette,
                                        float rgba[4 * SQUALL_PALETTE_SAMPLES]) {
  const squall_color_point *c = palette->colors, *last_c = c + palette->color_count - 1;
  const squall_opacity_point *o = palette->opacities, *last_o = o + palette->opacity_count - 1;
  squall_transfer transfer = {c->value, last_c->value, SQUALL_PALETTE_SAMPLES, rgba,
                              SQUALL_PALETTE_UNIT_DISTANCE_KM};
  for (int i = 0; i < SQUALL_PALETTE_SAMPLES; i++, rgba += 4) {
    double x = transfer.min + (transfer.max - transfer.min) * i / (SQUALL_PALETTE_SAMPLES - 1);
    while (c + 1 < last_c && c[1].value < x)
      c++;
    while (o + 1 < last_o && o[1].value < x)
      o++;
    rgba[0] = between(x, c[0].value, c[1].value, c[0].red, c[1].red);
    rgba[1] = between(x, c[0].value, c[1].value, c[0].green, c[1].green);
    rgba[2] = between(x, c[0].value, c[1].value, c[0].blue, c[1].blue);
    rgba[3] = between(x, o[0].value, o[1].value, o[0].opacity, o[1].opacity);
  }
  return transfer;
}
