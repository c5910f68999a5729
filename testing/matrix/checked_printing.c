/* Lets a library that was fortified for glibc load on musl. */
#include <stdarg.h>
#include <stdio.h>

int checked_fprintf(FILE *file, int level, const char *format, ...) __asm__("__fprintf_chk");
int checked_snprintf(char *text, size_t size, int level, size_t room, const char *format,
                     ...) __asm__("__snprintf_chk");

int checked_fprintf(FILE *file, int level, const char *format, ...) {
  (void)level;
  va_list arguments;
  va_start(arguments, format);
  const int length = vfprintf(file, format, arguments);
  va_end(arguments);
  return length;
}

int checked_snprintf(char *text, size_t size, int level, size_t room, const char *format, ...) {
  (void)level;
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(text, size < room ? size : room, format, arguments);
  va_end(arguments);
  return length;
}
