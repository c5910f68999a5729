/* The macros that let one source compile for the CPU and for a GPU.
 *
 * Every header in this folder compiles as C, as CUDA and as OpenCL C 1.2. So it includes only its
 * neighbours, squall/mosaic.h and the C library, and it uses no double. A structure that is sent to
 * a device has no bool and no bit-field, whose layout OpenCL leaves open. */
#ifndef SQ_MACROS_H
#define SQ_MACROS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SQ_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SQ_MAX(a, b) ((a) > (b) ? (a) : (b))
#define SQ_CLAMP(x, low, high) SQ_MIN(SQ_MAX(x, low), high)

#define SQ_PI 3.14159265F

/* OpenCL must be told where a pointer leads: to a buffer, or to the argument of a launch. */
#ifdef __OPENCL_VERSION__
#define SQ_GLOBAL __global
#define SQ_CONSTANT __constant
#else
#define SQ_GLOBAL
#define SQ_CONSTANT const
#endif

/* This is the type of a member that is a pointer on the host. A device's addresses are not known to
 * the host, so there it holds the number of bytes from some `base`, and 0 for NULL. */
#ifdef SQ_ON_DEVICE
#define SQ_POINTER(type) uint64_t
#define SQ_FOLLOW(type, base, member)                                                              \
  ((SQ_GLOBAL const type *)((SQ_GLOBAL const uint8_t *)(base) + (member)))
#else
#define SQ_POINTER(type) type * /* NOLINT(bugprone-macro-parentheses) */
#define SQ_FOLLOW(type, base, member) ((void)(base), (const type *)(member))
#endif

/* SQ_INLINE marks a function of a kernel. SQ_UNROLLED and SQ_ROLLED say how to compile the next
 * loop.
 *
 * A device is short of registers, and two macros save some there. SQ_UNROLLED_ON_HOST unrolls a
 * loop only on the CPU. SQ_RELOAD_ON_DEVICE stops the compiler from keeping loaded values in
 * registers across that point. */
#ifdef __CUDACC__
#define SQ_INLINE static __device__ __forceinline__
#define SQ_UNROLLED _Pragma("unroll")
#define SQ_UNROLLED_ON_HOST _Pragma("unroll 1")
#define SQ_ROLLED _Pragma("unroll 1")
#define SQ_RELOAD_ON_DEVICE __asm__ volatile("" ::: "memory")
#define SQ_LOWEST_BIT(x) (__ffs((int)(x)) - 1)
#define SQ_HIGHEST_BIT(x) (31 - __clz((int)(x)))
#elif defined(__OPENCL_VERSION__)
#define SQ_INLINE static inline __attribute__((always_inline))
#define SQ_UNROLLED
#define SQ_UNROLLED_ON_HOST
#define SQ_ROLLED
#define SQ_RELOAD_ON_DEVICE ((void)0)
#define SQ_LOWEST_BIT(x) SQ_HIGHEST_BIT((x) & (0U - (x)))
#define SQ_HIGHEST_BIT(x) (31 - (int)clz((uint)(x)))
#else
#define SQ_INLINE static inline __attribute__((always_inline))
#define SQ_UNROLLED _Pragma("GCC unroll 8")
#define SQ_UNROLLED_ON_HOST SQ_UNROLLED
#define SQ_ROLLED _Pragma("GCC unroll 1")
#define SQ_RELOAD_ON_DEVICE ((void)0)
#define SQ_LOWEST_BIT(x) __builtin_ctz(x)
#define SQ_HIGHEST_BIT(x) (31 - __builtin_clz(x))
#endif

#endif
