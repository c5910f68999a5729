/* The stand-in's 3D arrays and textures. Filtering follows the appendix "Texture Fetching" of the
 * CUDA programming guide. */
#include "on_host.h"
#include "stand_in.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct cudaArray {
  size_t size[3], texel_bytes, bytes;
  int textures;
  uint8_t *texels;
};

/* Texture n reads textures[n - 1]. */
static cudaArray_t textures[64];

cudaError_t cudaMalloc3DArray(cudaArray_t *array, const struct cudaChannelFormatDesc *format,
                              struct cudaExtent extent, unsigned flags) {
  cudaError_t error = stand_in_begin();
  struct cudaArray made = {{extent.width, extent.height, extent.depth},
                           .texel_bytes = (size_t)format->x / 4};
  stand_in_demand(format->x == 16 && format->y == format->x && format->z + format->w + flags == 0 &&
                      format->f == cudaChannelFormatKindUnsigned,
                  "only pairs of unsigned 16-bit channels are known here");
  made.bytes = made.texel_bytes;
  for (int axis = 0; axis < 3; axis++) {
    stand_in_demand(made.size[axis] >= 1 &&
                        made.size[axis] <= (size_t)squall_stand_in.texture_limit,
                    "a 3D array is within maxTexture3D");
    made.bytes *= made.size[axis];
  }
  if (error || !stand_in_take(made.bytes))
    return stand_in_end(error ? error : cudaErrorMemoryAllocation);
  made.texels = malloc(made.bytes);
  *array = malloc(sizeof made);
  stand_in_demand(made.texels && *array, "no host memory");
  **array = made;
  squall_stand_in.held++;
  return stand_in_end(cudaSuccess);
}

cudaError_t cudaFreeArray(cudaArray_t array) {
  cudaError_t error = stand_in_begin();
  stand_in_finish_all();
  stand_in_demand(array->textures == 0, "an array outlives its textures");
  squall_stand_in.used -= array->bytes;
  squall_stand_in.held--;
  free(array->texels);
  free(array);
  return stand_in_end(error);
}

cudaError_t cudaCreateTextureObject(cudaTextureObject_t *object,
                                    const struct cudaResourceDesc *resource,
                                    const struct cudaTextureDesc *how,
                                    const struct cudaResourceViewDesc *view) {
  cudaError_t error = stand_in_begin();
  bool known = !view && resource->resType == cudaResourceTypeArray && !how->normalizedCoords &&
               how->filterMode == cudaFilterModeLinear && !how->sRGB &&
               how->readMode == cudaReadModeNormalizedFloat;
  for (int axis = 0; axis < 3; axis++)
    known &= how->addressMode[axis] == cudaAddressModeClamp;
  stand_in_demand(known, "only clamped linear filtering, read as floats, is known here");
  if (error)
    return stand_in_end(error);
  size_t place = 0;
  while (textures[place])
    stand_in_demand(++place < sizeof textures / sizeof(cudaArray_t), "too many textures");
  textures[place] = resource->res.array.array;
  textures[place]->textures++;
  *object = place + 1;
  squall_stand_in.held++;
  return stand_in_end(cudaSuccess);
}

cudaError_t cudaDestroyTextureObject(cudaTextureObject_t object) {
  cudaError_t error = stand_in_begin();
  textures[object - 1]->textures--;
  textures[object - 1] = NULL;
  squall_stand_in.held--;
  return stand_in_end(error);
}

static uint8_t *texel_at(const struct cudaArray *a, size_t x, size_t y, size_t z) {
  return a->texels + ((z * a->size[1] + y) * a->size[0] + x) * a->texel_bytes;
}

static void run_copy(const void *argument) {
  const struct cudaMemcpy3DParms *p = argument;
  for (size_t z = 0; z < p->extent.depth; z++)
    for (size_t y = 0; y < p->extent.height; y++)
      memcpy(texel_at(p->dstArray, p->dstPos.x, p->dstPos.y + y, p->dstPos.z + z),
             (const uint8_t *)p->srcPtr.ptr + (z * p->srcPtr.ysize + y) * p->srcPtr.pitch,
             p->extent.width * p->dstArray->texel_bytes);
}

cudaError_t cudaMemcpy3DAsync(const struct cudaMemcpy3DParms *p, cudaStream_t stream) {
  cudaError_t error = stand_in_begin();
  const struct cudaArray *a = p->dstArray;
  stand_in_demand(a && !p->dstPtr.ptr && !p->srcArray && p->kind == cudaMemcpyHostToDevice &&
                      p->srcPos.x + p->srcPos.y + p->srcPos.z == 0,
                  "a 3D copy has one source and one destination");
  stand_in_demand(p->dstPos.x + p->extent.width <= a->size[0] &&
                      p->dstPos.y + p->extent.height <= a->size[1] &&
                      p->dstPos.z + p->extent.depth <= a->size[2],
                  "the destination holds the whole extent, in texels");
  stand_in_demand(
      p->srcPtr.pitch >= p->extent.width * a->texel_bytes && p->srcPtr.ysize >= p->extent.height &&
          stand_in_owns(p->srcPtr.ptr, p->srcPtr.pitch * p->srcPtr.ysize * p->extent.depth, true),
      "the source is pinned, and its pitch in bytes holds a row");
  if (!error)
    stand_in_enqueue(stream, run_copy, p, sizeof *p);
  squall_stand_in.cubes += !error;
  return stand_in_end(error);
}

/* With b = x - 0.5, the texels are floor(b) and the next, clamped to the array, and the weight is
 * the fraction of b in fixed point with 8 bits. A card may round the result to a whole texel value.
 * Rounding down is the worst way, since it errs by up to a whole one, and always to the same side.
 */
void tex3D(float2 *texel, cudaTextureObject_t texture, float x, float y, float z) {
  const struct cudaArray *a = textures[texture - 1];
  const float at[3] = {x, y, z};
  size_t offsets[3][2], stride = a->texel_bytes;
  uint64_t weights[3][2], sum[2] = {0, 0};
  for (int axis = 0; axis < 3; axis++) {
    float last = (float)(a->size[axis] - 1), b = at[axis] - 0.5F;
    size_t fixed = (size_t)((b > 0 ? b < last ? b : last : 0) * 256 + 0.5F);
    offsets[axis][0] = fixed / 256 * stride;
    offsets[axis][1] = (fixed + 255) / 256 * stride;
    weights[axis][1] = fixed % 256;
    weights[axis][0] = 256 - weights[axis][1];
    stride *= a->size[axis];
  }
  for (int k = 0; k < 8; k++) {
    const uint8_t *t = a->texels + offsets[0][k & 1] + offsets[1][k >> 1 & 1] + offsets[2][k >> 2];
    const uint64_t weight = weights[0][k & 1] * weights[1][k >> 1 & 1] * weights[2][k >> 2];
    uint16_t pair[2];
    memcpy(pair, t, sizeof pair);
    sum[0] += weight * pair[0];
    sum[1] += weight * pair[1];
  }
  *texel = (float2){(float)(sum[0] >> 3 * 8) / 65535, (float)(sum[1] >> 3 * 8) / 65535};
}
