/* Run-time choice of instruction set, and large allocations. */
#include "base/cpu.h"

#include "base/system.h"

#include <stdlib.h>
#include <string.h>

const char *sq_isa_name(sq_isa isa) {
#ifdef __aarch64__
  static const char *const names[] = {"portable", "neon"};
#else
  static const char *const names[] = {"portable", "avx2", "avx512"};
#endif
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
#elif defined(__aarch64__)
  return SQ_NEON;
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
  if (size >= huge_page)
    sq_prefer_huge_pages(memory, size);
  return memory;
}
