/* As much of C11's library as the kernels use, in OpenCL C 1.2. */
#ifndef SQ_PRELUDE_H
#define SQ_PRELUDE_H

#define SQ_ON_DEVICE

typedef char int8_t;
typedef uchar uint8_t;
typedef short int16_t;
typedef ushort uint16_t;
typedef int int32_t;
typedef uint uint32_t;
typedef long int64_t;
typedef ulong uint64_t;

#define INT32_MIN INT_MIN
#ifndef NULL
#define NULL 0
#endif
#define alignas(bytes)

#define ceilf ceil
#define copysignf copysign
#define fabsf fabs
#define floorf floor
#define fmaxf fmax
#define fminf fmin
#define rintf rint
#define sqrtf sqrt

/* The build fails unless the device lays a structure out in as many bytes as the host. */
#define SQ_SAME_SIZE(type) typedef char same_size_of_##type[sizeof(type) == SIZE_OF_##type ? 1 : -1]

#endif
