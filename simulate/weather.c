/* Every feature is a formula in dBZ, and the scene is the largest of them. */
#include "simulate/weather.h"

#include "wind/air.h"

#include <math.h>

#define NOTHING (-100.0F)
#define PERIOD_KM 640.0F
#define MESOCYCLONE_X (-38.0F)
#define MESOCYCLONE_Y (-52.0F)

static float square(float x) {
  return x * x;
}

float sq_weather_melting(float z) {
  return expf(-square((z - 3.3F) / 0.35F));
}

static float layer_profile(float z) {
  return 28 + 10 * sq_weather_melting(z) - 5 * SQ_MAX(z - 3.3F, 0.0F);
}

static float plain_cell(float x, float y, float z) {
  return 55 - 30 * (x * x + y * y) / 36 - 30 * square(SQ_MAX(z - 4, 0.0F) / 6);
}

static float corner_noise(int x, int y, int z) {
  uint32_t h = (uint32_t)x * 0x9E3779B1U ^ (uint32_t)y * 0x85EBCA77U ^ (uint32_t)z * 0xC2B2AE3DU;
  h = (h ^ h >> 15) * 0x2C1B3C6DU;
  return (float)((h ^ h >> 13) & 0xFFFF) / 32767.5F - 1;
}

/* Smooth, from -1 to 1, with features a unit across. */
static float noise(float x, float y, float z) {
  const float at[3] = {x, y, z};
  float fraction[3], sum = 0;
  int cell[3];
  for (int axis = 0; axis < 3; axis++) {
    cell[axis] = (int)(at[axis] + 4096) - 4096;
    float f = at[axis] - (float)cell[axis];
    fraction[axis] = f * f * (3 - 2 * f);
  }
  for (int k = 0; k < 8; k++)
    sum += corner_noise(cell[0] + (k & 1), cell[1] + (k >> 1 & 1), cell[2] + (k >> 2)) *
           (k & 1 ? fraction[0] : 1 - fraction[0]) * (k & 2 ? fraction[1] : 1 - fraction[1]) *
           (k & 4 ? fraction[2] : 1 - fraction[2]);
  return sum;
}

/* A tower that leans downwind, to the north-east. */
static float tower(float x, float y, float z, float peak, float radius, float top) {
  float lean = 0.35F * z, rise = SQ_MAX(z / top - 0.3F, 0.0F) / 0.7F;
  return peak - 28 * (square(x - lean) + square(y - 0.4F * lean)) / square(radius) -
         (peak - 5) * rise * rise * rise;
}

/* A core with a forward flank, an anvil, and a hook round the mesocyclone. */
static float supercell(float x, float y, float z) {
  x -= MESOCYCLONE_X;
  y -= MESOCYCLONE_Y;
  if (x * x + y * y > square(120))
    return NOTHING;
  float along = 0.9F * x + 0.44F * y, across = 0.9F * y - 0.44F * x, out = sqrtf(x * x + y * y);
  float dbz = tower(x - 1, y - 8, z, 67, 10, 16);
  dbz = SQ_MAX(dbz, 48 - square((along - 20) / 4.5F) - square((across - 8) / 2.4F) - square(z / 2));
  dbz = SQ_MAX(dbz,
               29 - square((along - 32) / 11) - square((across - 5) / 5) - 2 * square(z - 10.5F));
  if (out < 12)
    dbz = SQ_MAX(dbz,
                 54 - 7 * square(out - 4.5F) - 45 * SQ_MAX(x / (out + 0.1F), 0.0F) - 0.5F * z * z);
  return dbz;
}

/* A bowed line of cells, with stratiform rain behind it. */
static float squall_line(float x, float y, float z) {
  float along = 0.87F * (x - 5) + 0.5F * (y - 62), ahead = 0.5F * (x - 5) - 0.87F * (y - 62);
  ahead += square(along) / 420;
  if (fabsf(along) > 130 || ahead > 40 || ahead < -120)
    return NOTHING;
  float dbz = layer_profile(z) - square(square((ahead + 38) / 17)) - square(square(along / 42));
  int nearest = (int)(along / 15 + 100.5F) - 100;
  for (int i = SQ_MAX(nearest - 1, -5); i <= SQ_MIN(nearest + 1, 5); i++) {
    float vigour = corner_noise(i, 7, 1), shift = 3 * corner_noise(i, 3, 5);
    dbz = SQ_MAX(dbz, tower(ahead + shift, along - 15 * (float)i + shift, z, 55 + 6 * vigour,
                            8.5F + vigour, 11.5F + 2.5F * vigour));
  }
  return dbz;
}

/* A ridge of convection along the squall line, whose top is broken into turrets, with an anvil that
 * spreads back over the stratiform rain. */
static float ridge(float x, float y, float z) {
  float along = 0.87F * (x - 5) + 0.5F * (y - 62), ahead = 0.5F * (x - 5) - 0.87F * (y - 62);
  ahead += square(along) / 420;
  const float top = 9.5F + 4 * noise(along / 6, ahead / 7, 0.5F), ends = square(square(along / 48));
  const float wall = 47 + 8 * noise(along / 9, 3.5F, 0.5F) - square((ahead + 4 + 0.5F * z) / 3.2F) -
                     40 * square(square(z / top));
  const float anvil = 27 - square((ahead + 22) / 11) - 1.4F * square(z - 8);
  return SQ_MAX(wall, anvil) - ends;
}

/* The same storms, pushed about by eddies of three sizes, with small showers round them. */
static float natural_storms(float x, float y, float z) {
  if (x * x + y * y > square(200))
    return NOTHING;
  const float east =
      x + 3.5F * noise(x / 9, y / 9, z / 4) + 1.6F * noise(x / 3.3F, y / 3.3F, z / 1.3F);
  const float north =
      y + 3.5F * noise(x / 9 + 40, y / 9, z / 4) + 1.6F * noise(x / 3.3F + 40, y / 3.3F, z / 1.3F);
  const float up = z * (1 + 0.22F * noise(x / 3.5F, y / 3.5F, 9.5F));
  const float showers = 62 * noise(x / 9, y / 9, 20.5F) * noise(x / 45, y / 45, 30.5F) + 12 -
                        0.9F * up * up - square(square((x * x + y * y) / square(105)));
  const float cell = supercell(east, north, up), line = squall_line(east, north, up * 1.1F) - 3,
              wall = ridge(east, north, up);
  const float dbz =
      SQ_MAX(SQ_MAX(cell, showers < 14 ? 4 * showers - 42 : showers), SQ_MAX(line, wall));
  return dbz < -15
             ? NOTHING
             : dbz + 4 * noise(x / 7, y / 7, z / 5) + 3.5F * noise(x / 1.7F, y / 1.7F, z / 0.9F) +
                   1.5F * noise(x / 0.7F, y / 0.7F, z / 0.5F);
}

static float wrap(float km) {
  return km - PERIOD_KM * (float)((int)(km / PERIOD_KM + 1000.5F) - 1000);
}

static bool is_default(const sq_weather *weather) {
  return weather->cell_count == 0 && !weather->layer;
}

float sq_weather_reflectivity(const sq_weather *weather, float x, float y, float z) {
  if (is_default(weather)) {
    x = wrap(x);
    y = wrap(y);
    if (weather->natural)
      return natural_storms(x, y, z);
    float cell = supercell(x, y, z), line = squall_line(x, y, z), dbz = SQ_MAX(cell, line);
    return dbz < -15 ? NOTHING
                     : dbz + 4 * noise(x / 7, y / 7, z / 5) + 3 * noise(x / 2, y / 2, z / 2.5F);
  }
  float dbz =
      weather->layer ? layer_profile(z) - square(square((x * x + y * y) / square(130))) : NOTHING;
  for (const double *cell = weather->cells_km;
       cell < weather->cells_km + 2 * (size_t)weather->cell_count; cell += 2)
    dbz = SQ_MAX(dbz, plain_cell(x - (float)cell[0], y - (float)cell[1], z));
  return dbz;
}

void sq_weather_wind(const sq_weather *weather, float x, float y, float z, float wind[2]) {
  wind[0] = 1.5F * (z - 5);
  wind[1] = 0.5F * (5 - z);
  if (!is_default(weather))
    return;
  /* A Rankine vortex of 25 m/s at 2.5 km, which dies away aloft. */
  x = wrap(x) - MESOCYCLONE_X;
  y = wrap(y) - MESOCYCLONE_Y;
  float spin = 25 * 2.5F / SQ_MAX(x * x + y * y, 2.5F * 2.5F) / (1 + square(square(z / 8)));
  wind[0] -= spin * y;
  wind[1] += spin * x;
}

/* The mass flux comes from a stream function, and so has no divergence. */
float sq_weather_add_updraft(float x, float y, float z, float wind[2]) {
  const float ground_km = 0.3F, radius = 5, depth = 13, flux = 13,
              phase = (float)M_PI * SQ_CLAMP((z - ground_km) / depth, 0.0F, 1.0F);
  x = wrap(x) - MESOCYCLONE_X - 2;
  y = wrap(y) - MESOCYCLONE_Y - 6;
  const float out = (x * x + y * y) / square(radius),
              peak = z - ground_km < depth ? flux * expf(-out) / sq_density(z) : 0;
  const float inflow = peak * (float)M_PI / depth * cosf(phase) / 2;
  wind[0] -= inflow * x;
  wind[1] -= inflow * y;
  return peak * sinf(phase) * (1 - out);
}
