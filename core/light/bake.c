/* Makes a light brick from a brick of values and the shadows.
 *
 * The light is found at the corners of the voxels. The eight voxels round a corner give a gradient
 * that is smoothed over two voxels each way, and a brick with its apron has all eight for every
 * corner of its core. So no neighbour is read, and neighbours agree on the corners that they share.
 */
#include "kernel/cast.h"
#include "light/light.h"

#include <math.h>
#include <string.h>

/* These are factors of the colours as a screen shows them. A surface that faces the sun gets a
 * little over 1, and the deepest shadow keeps enough of its colour to be read against the legend.
 */
#define AMBIENT 0.5F
#define SKY_LIGHT 0.3F
#define SUN_LIGHT 0.66F

/* Light goes this far round a surface, as a cosine, which softens the edge of its shade. */
#define WRAP 0.15F

/* A mist has no side that is turned from the sun, and takes this much of its light. */
#define MIST 0.95F

/* A gradient of this fraction of the tree's range of codes over a unit distance counts as half a
 * surface. For a storm it is about 2 dB in 5 km. */
#define FAINT_GRADIENT 0.02F

/* One layer of a brick, with x fastest. A hole has the value 0 and the weight 0. */
typedef struct {
  float value[SQ_BRICK + 1][SQ_BRICK + 1], weight[SQ_BRICK + 1][SQ_BRICK + 1],
      outwards[SQ_BRICK + 1][SQ_BRICK + 1];
} layer;

static void take_layer(const uint16_t *codes, int z, const float *outwards, int first_blended,
                       int lift, layer *out) {
  for (int y = 0; y < SQ_BRICK; y++)
    for (int x = 0; x < SQ_BRICK; x++) {
      const int code = codes[SQ_VOXEL(x, y, z)];
      out->value[y][x] = code >= first_blended ? (float)code : 0;
      out->weight[y][x] = (float)(code >= first_blended);
      out->outwards[y][x] = outwards[SQ_MAX(code - lift, 0)];
    }
}

typedef struct {
  float per_voxel[3], sun[3], faint;
  float lights[SQ_LIGHTS][SQ_BRICK][SQ_BRICK];
} shading;

/* Adds the difference between two voxels to a slope, unless either is a hole. */
#define PAIR(axis, a, ay, ax, b, by, bx)                                                           \
  do {                                                                                             \
    const float both = (a)->weight[ay][ax] * (b)->weight[by][bx];                                  \
    slope[axis] += ((b)->value[by][bx] - (a)->value[ay][ax]) * both;                               \
    pairs[axis] += both;                                                                           \
  } while (0)

/* Lights the corners between two layers. */
SQ_VECTORISED static void shade_plane(const shading *restrict s, const layer *restrict below,
                                      const layer *restrict above,
                                      uint8_t out[restrict SQ_BRICK][SQ_BRICK]) {
  for (int y = 0; y < SQ_BRICK - 1; y++)
    for (int x = 0; x < SQ_BRICK; x++) {
      float slope[3] = {0}, pairs[3] = {0}, outwards = 0, known = 1e-6F;
      SQ_UNROLLED
      for (int k = 0; k < 4; k++) {
        const layer *own = k & 2 ? above : below;
        const int i = k & 1, j = k >> 1;
        PAIR(0, own, y + i, x, own, y + i, x + 1);
        PAIR(1, own, y, x + i, own, y + 1, x + i);
        PAIR(2, below, y + j, x + i, above, y + j, x + i);
        outwards += below->outwards[y + j][x + i] + above->outwards[y + j][x + i];
        known += below->weight[y + j][x + i] + above->weight[y + j][x + i];
      }
      outwards /= known;
      float square = 1e-20F, towards_sun = 0;
      SQ_UNROLLED
      for (int axis = 0; axis < 3; axis++) {
        slope[axis] *= s->per_voxel[axis] / SQ_MAX(pairs[axis], 1.0F);
        square += slope[axis] * slope[axis];
        towards_sun += slope[axis] * s->sun[axis];
      }
      const float per_length = (outwards < 0 ? 1.0F : -1.0F) / sqrtf(square);
      const float surface = fabsf(outwards) * square / (square + s->faint * s->faint);
      const float facing = SQ_MAX((towards_sun * per_length + WRAP) * (1 / (1 + WRAP)), 0.0F);
      const float upwards = 0.6F + 0.4F * slope[2] * per_length;
      const float light =
          AMBIENT + SKY_LIGHT * s->lights[SQ_SKY][y][x] * (MIST + (upwards - MIST) * surface) +
          SUN_LIGHT * s->lights[SQ_SUN][y][x] * (MIST + (facing - MIST) * surface);
      out[y][x] = (uint8_t)(int)(light * SQ_FULL_LIGHT + 0.5F);
    }
}

/* Returns how many layers of a brick lie under its highest value, counting that one. */
SQ_VECTORISED static int layers_with_values(const uint16_t *codes, int first_value) {
  uint16_t highest[SQ_BRICK] = {0};
  for (size_t column = 0; column < (size_t)SQ_BRICK * SQ_BRICK; column++)
    for (size_t z = 0; z < SQ_BRICK; z++)
      highest[z] = SQ_MAX(highest[z], codes[column * SQ_BRICK + z]);
  int count = SQ_BRICK;
  while (count > 0 && highest[count - 1] < first_value)
    count--;
  return count;
}

squall_status sq_bake_light(const sq_light *light, const squall_tree *drawn, int32_t node,
                            sq_brick_reader *reader, squall_job *job) {
  const sq_grid *grid = &drawn->head.grid;
  const sq_encoding *e = &drawn->head.encoding;
  const sq_address address = sq_address_of(drawn->nodes[node].key);
  const sq_node *root = &drawn->nodes[sq_tree_root(drawn)];
  /* The shadows read bricks too, so this one moves out of the reader. */
  uint16_t codes[SQ_BRICK_VOXELS];
  SQ_TRY(sq_read_brick(reader, drawn, node, job));
  memcpy(codes, reader->codes, sizeof codes);
  shading s = {.faint = FAINT_GRADIENT * (float)(root->max - root->min) + 1e-3F};
  int step[3];
  double corner[3];
  for (int axis = 0; axis < 3; axis++) {
    step[axis] = 1 << sq_shift(grid, address.level, axis);
    corner[axis] = (double)address.at[axis] * SQ_CORE * step[axis];
    s.per_voxel[axis] = (float)(1 / (step[axis] * light->setting.voxel[axis]));
    s.sun[axis] = (float)light->setting.sun[axis];
  }
  sq_shadow_probe probes[SQ_LIGHTS];
  for (int k = 0; k < SQ_LIGHTS; k++)
    probes[k] = sq_shadow_probe_of(light->shadows, (sq_light_source)k,
                                   SQ_MAX(address.level, sq_shadow_level(grid)), reader, job);
  /* A two-field tree may have moved its codes up. */
  const int lift = e->first_value - light->tree->head.encoding.first_value;
  /* A finer level can have values a little above this one's. Higher up, the top plane is repeated.
   */
  const int count = SQ_MIN(layers_with_values(codes, light->least_shown + lift) + 1, SQ_BRICK - 1);
  uint8_t planes[SQ_BRICK][SQ_BRICK][SQ_BRICK];
  layer layers[2] = {0};
  take_layer(codes, 0, light->outwards, e->first_blended, lift, &layers[0]);
  for (int z = 0; z < count; z++, corner[2] += step[2]) {
    take_layer(codes, z + 1, light->outwards, e->first_blended, lift, &layers[~z & 1]);
    for (int k = 0; k < SQ_LIGHTS; k++)
      sq_shadow_plane(&probes[k], corner, step, s.lights[k]);
    shade_plane(&s, &layers[z & 1], &layers[~z & 1], planes[z]);
  }
  for (int y = 0; y < SQ_BRICK; y++)
    for (int x = 0; x < SQ_BRICK; x++) {
      const int own_x = SQ_MIN(x, SQ_CORE), own_y = SQ_MIN(y, SQ_CORE);
      uint16_t *column = reader->codes + SQ_VOXEL(x, y, 0);
      for (int z = 0; z < count; z++)
        column[z] = planes[z][own_y][own_x];
      for (int z = count; z < SQ_BRICK; z++)
        column[z] = planes[count - 1][own_y][own_x];
    }
  return probes[SQ_SUN].status != SQUALL_OK ? probes[SQ_SUN].status : probes[SQ_SKY].status;
}
