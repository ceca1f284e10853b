/* Gives a test program a node with little memory, while `node_bytes` is not 0. */
#ifndef TALUS_TESTS_SMALL_NODE_H
#define TALUS_TESTS_SMALL_NODE_H

#include <unistd.h>

static long node_bytes;

long __sysconf(int name); // NOLINT(bugprone-reserved-identifier): the C library's own

/* The sanitizer calls this before it is ready. */
__attribute__((no_sanitize_address)) long sysconf(int name)
{
    return name == _SC_PHYS_PAGES && node_bytes ? node_bytes / __sysconf(_SC_PAGESIZE)
                                                : __sysconf(name);
}

#endif
