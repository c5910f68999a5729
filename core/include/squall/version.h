/* The release that these headers belong to, and the way in which later releases add to them. */
#ifndef SQUALL_VERSION_H
#define SQUALL_VERSION_H

#include <stdint.h>

#define SQUALL_VERSION_MAJOR 2
#define SQUALL_VERSION_MINOR 0
#define SQUALL_VERSION_PATCH 0

/* For #if. Release 1.0 defines none of these macros. */
#define SQUALL_VERSION_AT_LEAST(major, minor)                                                      \
  (SQUALL_VERSION_MAJOR * 1000 + SQUALL_VERSION_MINOR >= (major)*1000 + (minor))

/* The number in the library's soname. It rises only if older binaries would no longer work. */
#define SQUALL_ABI_VERSION 2

/* No public structure ever changes its size. One that may gain members ends in this many spare
 * 8-byte words, from which a later release takes them. A program leaves the spare words zero, and
 * zero in a new option is its default. That is the behaviour from before the option, unless that
 * gave a wrong result. */
#define SQUALL_RESERVED(words) uint64_t reserved[words]

#endif
