/* Only the branches for Linux have ever been compiled. */
#include "base/system.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/auxv.h>
#endif

int sq_cores_of(pid_t process) {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(process, sizeof cores, &cores) == 0)
    return CPU_COUNT(&cores);
#endif
  (void)process;
  const long online = sysconf(_SC_NPROCESSORS_ONLN);
  return online > 0 ? (int)online : 1;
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

void sq_prefer_huge_pages(void *memory, size_t size) {
  (void)memory, (void)size;
#ifdef MADV_HUGEPAGE
  madvise(memory, size, MADV_HUGEPAGE);
#endif
}

bool sq_has_arm_crc(void) {
#if defined(__linux__) && defined(__aarch64__)
  return getauxval(AT_HWCAP) & HWCAP_CRC32;
#else
  return false;
#endif
}

void sq_start_writeback(int descriptor) {
  (void)descriptor;
#ifdef __linux__
  sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
#endif
}

int sq_take_room(int descriptor, off_t end, off_t bytes) {
#ifdef __linux__
  return fallocate(descriptor, FALLOC_FL_KEEP_SIZE, end, bytes) == 0 ? 0 : errno;
#else
  (void)descriptor, (void)end, (void)bytes;
  return ENOTSUP;
#endif
}

int sq_lock_byte(int descriptor, off_t byte) {
  struct flock range = {.l_type = F_WRLCK, .l_start = byte, .l_len = 1};
#ifdef F_OFD_SETLK
  return fcntl(descriptor, F_OFD_SETLK, &range);
#else
  return fcntl(descriptor, F_SETLK, &range); /* This keeps out only other processes. */
#endif
}

int sq_memory_file(char path[40]) {
#ifdef __linux__
  const int file = memfd_create("squall", MFD_CLOEXEC);
  snprintf(path, 40, "/proc/self/fd/%d", file);
  if (file < 0 || access(path, R_OK) == 0)
    return file;
  close(file);
#endif
  *path = 0;
  return -1;
}

bool sq_may_have_gpu(void) {
#ifdef __linux__
  /* These are Intel's and Mesa's, NVIDIA's, AMD's, that of Windows's Linux, and Arm's. */
  static const char *const files[] = {"/dev/dri", "/dev/nvidiactl", "/dev/kfd", "/dev/dxg",
                                      "/dev/mali0"};
  for (size_t i = 0; i < sizeof files / sizeof *files; i++)
    if (access(files[i], F_OK) == 0)
      return true;
  return false;
#else
  return true;
#endif
}

bool sq_own_path(char path[PATH_MAX]) {
  static const char marker = 0;
  Dl_info own;
  if (!dladdr(&marker, &own))
    return false;
#ifdef __linux__
  /* For a program, dladdr gives only the name that it was started by. */
  Dl_info program;
  const void *headers = (void *)getauxval(AT_PHDR); /* NOLINT(performance-no-int-to-ptr) */
  if (dladdr(headers, &program) && program.dli_fbase == own.dli_fbase)
    return realpath("/proc/self/exe", path) != NULL;
#endif
  return realpath(own.dli_fname, path) != NULL;
}

const char *sq_trusted_variable(const char *name) {
#ifdef __linux__
  return secure_getenv(name);
#else
  return getuid() == geteuid() && getgid() == getegid() ? getenv(name) : NULL;
#endif
}
