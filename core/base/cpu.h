/* The instruction sets that tuned code may use, and memory that suits it. */
#ifndef SQ_CPU_H
#define SQ_CPU_H

#include <stddef.h>

/* Each processor's are in order of width. */
#ifdef __aarch64__
typedef enum { SQ_PORTABLE, SQ_NEON } sq_isa;
#else
typedef enum { SQ_PORTABLE, SQ_AVX2, SQ_AVX512 } sq_isa;
#endif

/* The widest that the processor has and that the environment variable SQUALL_ISA allows. */
sq_isa sq_choose_isa(void);
const char *sq_isa_name(sq_isa isa);

/* Like malloc, aligned to a cache line, and on huge pages if it is large and the system has them.
 */
void *sq_allocate_large(size_t size);

#endif
