#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/error.h"

static const double SMALL = 16e6, GIGABYTE = 1e9;

/* The first line of a file that begins with `start`, less that beginning. */
static const char *find_line(const char *path, const char *start, char *line, int size)
{
    FILE *stream = fopen(path, "r");
    if (!stream)
        return NULL;
    const char *found = NULL;
    while (!found && fgets(line, size, stream))
        if (strncmp(line, start, strlen(start)) == 0)
            found = line + strlen(start);
    (void)fclose(stream);
    line[strcspn(line, "\n")] = '\0';
    return found;
}

/* The tightest limit of this process's control group (version 2) and those above it, which is how
 * schedulers and containers ration memory. */
static double group_limit(void)
{
    char entry[1024] = "", path[1100], line[64] = "";
    const char *group = find_line("/proc/self/cgroup", "0::", entry, sizeof entry);
    double limit = INFINITY;
    for (int length = group ? (int)strlen(group) : -1; length >= 0; length--) {
        if (group[length] != '/' && group[length] != '\0')
            continue;
        (void)snprintf(path, sizeof path, "/sys/fs/cgroup%.*s/memory.max", length, group);
        const double bytes = find_line(path, "", line, sizeof line) ? strtod(line, NULL) : 0;
        if (bytes > 0)
            limit = fmin(limit, bytes);
    }
    return limit;
}

static TalusStatus check_node(int ranks, double bytes, const char *purpose, TalusError *error)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double share = fmin(physical > 0 ? physical : INFINITY, group_limit()) / ranks;
    struct rlimit own;
    if (getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY)
        share = fmin(share, (double)own.rlim_cur);
    if (bytes <= share)
        return TALUS_OK;
    return error_input(error,
                       "%s needs %.3g GB of memory a process, and %.3g GB is at hand; make it "
                       "smaller, or run with more memory",
                       purpose, bytes / GIGABYTE, share / GIGABYTE);
}

TalusStatus memory_check(MPI_Comm comm, double bytes, const char *purpose, TalusError *error)
{
    if (bytes < SMALL)
        return TALUS_OK;
    if (comm == MPI_COMM_NULL)
        return check_node(1, bytes, purpose, error);
    MPI_Comm node = MPI_COMM_NULL;
    int ranks = 1;
    TRY(error_from_mpi(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node),
                       error));
    TRY(error_from_mpi(MPI_Comm_size(node, &ranks), error));
    TRY(error_from_mpi(MPI_Comm_free(&node), error));
    return error_agree(comm, check_node(ranks, bytes, purpose, error), error);
}
