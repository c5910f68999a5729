/* Run-time choice of instruction set, and large allocations. */
#include "base/cpu.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

const char *sq_isa_name(sq_isa isa) {
  static const char *const names[] = {"portable", "avx2", "avx512"};
  return names[isa];
}

static sq_isa widest_present(void) {
#ifdef __x86_64__
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("pclmul"))
    return SQ_PORTABLE;
  if (!__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("avx512dq") ||
      !__builtin_cpu_supports("avx512vl"))
    return SQ_AVX2;
  return SQ_AVX512;
#else
  return SQ_PORTABLE;
#endif
}

sq_isa sq_choose_isa(void) {
  const char *cap = getenv("SQUALL_ISA");
  sq_isa widest = widest_present();
  for (sq_isa isa = SQ_PORTABLE; cap && isa < widest; isa++)
    if (strcmp(cap, sq_isa_name(isa)) == 0)
      return isa;
  return widest;
}

void *sq_allocate_large(size_t size) {
  const size_t huge_page = (size_t)2 << 20;
  void *memory = NULL;
  if (posix_memalign(&memory, size >= huge_page ? huge_page : 64, size) != 0)
    return NULL;
#ifdef MADV_HUGEPAGE
  if (size >= huge_page)
    madvise(memory, size, MADV_HUGEPAGE);
#endif
  return memory;
}

void sq_brief_lock_init(pthread_mutex_t *lock) {
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
#ifdef __GLIBC__
  pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_ADAPTIVE_NP);
#endif
  pthread_mutex_init(lock, &attributes);
  pthread_mutexattr_destroy(&attributes);
}
