/* The macros that let one source compile for the CPU and for a GPU.
 *
 * Every header in this folder compiles on a device, and includes only its neighbours, the public
 * headers and the C library. */
#ifndef SQ_MACROS_H
#define SQ_MACROS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SQ_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SQ_MAX(a, b) ((a) > (b) ? (a) : (b))
#define SQ_CLAMP(x, low, high) SQ_MIN(SQ_MAX(x, low), high)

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
