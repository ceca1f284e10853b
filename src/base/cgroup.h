/* Linux's control groups, by which schedulers and containers ration memory. */
#ifndef TALUS_BASE_CGROUP_H
#define TALUS_BASE_CGROUP_H

/* The tightest limit in bytes of this process's group and those above it, of version 1 or 2, or
 * infinity. `root` comes before every path, and is "" for this machine. */
double cgroup_memory_limit(const char *root);

#endif
