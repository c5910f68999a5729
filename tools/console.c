/* Errors, warnings and the progress bar, all on standard error; and the signals to stop. */
#include "command.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool bar_is_showing;
static volatile sig_atomic_t stopped;

static void stop(int number) {
  stopped = number;
}

void stop_on_signals(void) {
  static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
  const struct sigaction action = {.sa_handler = stop,
                                   .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
  for (int i = 0; i < COUNT(numbers); i++) {
    struct sigaction old;
    /* Under nohup, a hang-up must stay ignored. */
    if (numbers[i] != SIGHUP || sigaction(SIGHUP, NULL, &old) != 0 || old.sa_handler != SIG_IGN)
      sigaction(numbers[i], &action, NULL);
  }
}

bool is_stopped(void) {
  return stopped;
}

bool pause_for(double seconds) {
  for (long left_us = (long)((seconds < 1e6 ? seconds : 1e6) * 1e6); left_us > 0 && !stopped;
       left_us -= 50000)
    usleep((useconds_t)(left_us < 50000 ? left_us : 50000));
  return !stopped;
}

void clear_progress(void) {
  if (bar_is_showing)
    fputs("\r\033[K", stderr);
  bar_is_showing = false;
}

bool show_progress(void *user, const char *stage, double fraction) {
  (void)user;
  enum { WIDTH = 30 };
  if (!isatty(STDERR_FILENO))
    return !stopped;
  char bar[WIDTH + 1] = "";
  for (int i = 0; i < WIDTH; i++)
    bar[i] = i < fraction * WIDTH ? '#' : '.';
  fprintf(stderr, "\r%-18s [%s] %3.0f%%\033[K", stage, bar, 100 * fraction);
  bar_is_showing = true;
  if (fraction >= 1)
    clear_progress();
  return !stopped;
}

/* A file's name can hold anything, and must not drive the terminal. */
static void say(const char *prefix, const char *message) {
  clear_progress();
  fputs(prefix, stderr);
  for (; *message; message++)
    fputc((unsigned char)*message < ' ' || *message == 127 ? '?' : *message, stderr);
  fputc('\n', stderr);
}

static pthread_mutex_t console = PTHREAD_MUTEX_INITIALIZER;

void lock_console(void) {
  pthread_mutex_lock(&console);
}

void unlock_console(void) {
  pthread_mutex_unlock(&console);
}

void warning(void *user, const char *message) {
  (void)user;
  const bool note = strncmp(message, SQUALL_NOTE, strlen(SQUALL_NOTE)) == 0;
  say(note ? "squall: " : "squall: warning: ", message);
}

static void say_formatted(const char *prefix, const char *format, va_list arguments) {
  char message[2000];
  vsnprintf(message, sizeof message, format, arguments);
  say(prefix, message);
}

void warn(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say_formatted("squall: warning: ", format, arguments);
  va_end(arguments);
}

int failure(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say_formatted("squall: ", format, arguments);
  va_end(arguments);
  return EXIT_BAD_INPUT;
}

int usage_error(const subcommand *command, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say_formatted("squall: ", format, arguments);
  va_end(arguments);
  fprintf(stderr, "See squall %s%s--help.\n", command ? command->name : "", command ? " " : "");
  return EXIT_USAGE;
}

void print_json(const json_t *value) {
  json_dumpf(value, stdout, JSON_INDENT(1) | JSON_REAL_PRECISION(8));
  putchar('\n');
}

squall_status out_of_memory(session *s) {
  snprintf(s->job.message, sizeof s->job.message, "out of memory");
  return SQUALL_NO_MEMORY;
}

int finish(session *s, squall_status status) {
  clear_progress();
  if (status == SQUALL_CANCELLED && stopped) {
    /* All is cleaned up. A shell stops its loop only if the command dies of the signal. */
    fflush(stdout);
    raise(stopped);
  }
  if (status == SQUALL_BAD_ARGUMENT)
    return usage_error(s->command, "%s", s->job.message);
  if (status == SQUALL_NO_SITE)
    return failure("%s Give one with --site, for example --site KLOT.", s->job.message);
  if (status == SQUALL_NO_MEMORY && s->input_count == 1 && !strstr(s->job.message, s->inputs[0]))
    return failure("%s: %s", s->inputs[0], s->job.message);
  if (status != SQUALL_OK)
    return failure("%s", s->job.message);
  if (fflush(stdout) != 0 || ferror(stdout))
    return failure("standard output: cannot write: %s", strerror(errno));
  return 0;
}
