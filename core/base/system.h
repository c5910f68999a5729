/* The calls that only Linux has. On another system each does what POSIX allows, or nothing. */
#ifndef SQ_SYSTEM_H
#define SQ_SYSTEM_H

#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* Returns how many cores a process may run on. 0 is this process. */
int sq_cores_of(pid_t process);

/* Makes a lock for holds of microseconds, where falling asleep costs more than waiting. */
void sq_brief_lock_init(pthread_mutex_t *lock);

void sq_prefer_huge_pages(void *memory, size_t size);

/* Returns whether an Arm processor has the CRC instructions. */
bool sq_has_arm_crc(void);

/* Starts to write a file to the disk, and does not wait. */
void sq_start_writeback(int descriptor);

/* Takes room on the disk past the end of a file, without lengthening it. Returns 0 or an errno. */
int sq_take_room(int descriptor, off_t end, off_t bytes);

/* Tries to lock one byte for an open file, against other threads too. It returns as fcntl does. */
int sq_lock_byte(int descriptor, off_t byte);

/* Opens a file that is only in memory, and gives a path to it. Returns -1 if there are none. */
int sq_memory_file(char path[40]);

/* Returns false if no driver of a GPU has a file in /dev. */
bool sq_may_have_gpu(void);

/* Finds the program or the shared library that this code is part of. */
bool sq_own_path(char path[PATH_MAX]);

/* Does what getenv does, but returns NULL in a program that runs with another user's rights. */
const char *sq_trusted_variable(const char *name);

#endif
