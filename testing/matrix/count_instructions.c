/* A plugin for qemu-aarch64. It counts the instructions of a program with one thread, and prints
 * the count at each call of getppid. Debian has no header for these functions of QEMU's. */
#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>

#define EXPORTED __attribute__((visibility("default")))

enum { GETPPID = 173 };

void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*call)(uint64_t id, void *block));
void qemu_plugin_register_vcpu_tb_exec_cb(void *block, void (*call)(unsigned cpu, void *user),
                                          int flags, void *user);
void qemu_plugin_register_vcpu_syscall_ret_cb(uint64_t id,
                                              void (*call)(uint64_t id, unsigned cpu,
                                                           int64_t number, int64_t result));
size_t qemu_plugin_tb_n_insns(const void *block);

EXPORTED int qemu_plugin_version = INTERFACE_VERSION;

static uint64_t count;
/* A block's length is handed on as a place in this, which is longer than any block. */
static char ruler[1024];

static void add(unsigned cpu, void *length) {
  (void)cpu;
  count += (uint64_t)((char *)length - ruler);
}

static void translate(uint64_t id, void *block) {
  (void)id;
  qemu_plugin_register_vcpu_tb_exec_cb(block, add, 0, ruler + qemu_plugin_tb_n_insns(block));
}

static void report(uint64_t id, unsigned cpu, int64_t number, int64_t result) {
  (void)id, (void)cpu, (void)result;
  if (number == GETPPID)
    fprintf(stderr, "%" PRIu64 "\n", count);
}

EXPORTED int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv) {
  (void)info, (void)argc, (void)argv;
  qemu_plugin_register_vcpu_tb_trans_cb(id, translate);
  qemu_plugin_register_vcpu_syscall_ret_cb(id, report);
  return 0;
}
