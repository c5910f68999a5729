/* cmocka, and what the unit tests share. */
#ifndef SQ_SUPPORT_H
#define SQ_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/base.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TEST(name) static void name(void **state __attribute__((unused)))
#define RUN_TESTS(...)                                                                             \
  int main(void) {                                                                                 \
    const struct CMUnitTest tests[] = {__VA_ARGS__};                                               \
    return cmocka_run_group_tests(tests, NULL, NULL);                                              \
  }
#define CASE cmocka_unit_test

/* cmocka's own failures do not say that they never return, which misleads the analyser. */
#define require(condition, ...)                                                                    \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      fail_msg(__VA_ARGS__);                                                                       \
      abort();                                                                                     \
    }                                                                                              \
  } while (0)
#define assert_ok(job, call) require((call) == SQUALL_OK, "%s", (job).message)
#define assert_near(actual, expected, tolerance)                                                   \
  require(fabs((double)(actual) - (double)(expected)) <= (tolerance), "%s is %.10g, not %.10g",    \
          #actual, (double)(actual), (double)(expected))

static inline void *allocate(size_t size) {
  void *memory = calloc(size + 1, 1);
  require(memory, "out of memory");
  return memory;
}

/* From 0 to 1, and the same on every run. */
static inline double random_fraction(void) {
  static uint64_t seed = 1;
  seed = seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(seed >> 11) / 0x1p53;
}

static inline double random_between(double low, double high) {
  return low + (high - low) * random_fraction();
}

#endif
