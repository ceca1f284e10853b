#include "base/cgroup.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE = 4096 };

static FILE *open_in(const char *folder, const char *name)
{
    char path[4 * LINE];
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    return fopen(path, "r");
}

/* The number after `label` at the start of a line. "max", like a missing file, sets no limit. */
static double read_limit(const char *folder, const char *name, const char *label)
{
    FILE *stream = open_in(folder, name);
    if (!stream)
        return INFINITY;
    double bytes = 0;
    for (char line[LINE]; bytes == 0 && fgets(line, sizeof line, stream);)
        if (strncmp(line, label, strlen(label)) == 0)
            bytes = strtod(line + strlen(label), NULL);
    (void)fclose(stream);
    return bytes > 0 ? bytes : INFINITY;
}

/* Whether a list with commas has it. */
static bool lists_memory(const char *list)
{
    char closed[LINE + 2];
    (void)snprintf(closed, sizeof closed, ",%s,", list);
    return strstr(closed, ",memory,");
}

/* From lines such as "4:cpu,memory:/slurm/job_7" in version 1, and "0::/slurm/job_7" in 2. */
static bool find_group(const char *root, int version, char group[LINE])
{
    FILE *stream = open_in(root, "proc/self/cgroup");
    if (!stream)
        return false;
    bool found = false;
    for (char line[LINE], controllers[LINE]; !found && fgets(line, sizeof line, stream);)
        found = version == 2
                    ? sscanf(line, "0::%4095[^\n]", group) == 1
                    : sscanf(line, "%*[0-9]:%4095[^:]:%4095[^\n]", controllers, group) == 2 &&
                          lists_memory(controllers);
    (void)fclose(stream);
    return found;
}

/* A mount at `point` shows the groups from `top` down, which in a container are not all. */
static double limit_in_mount(const char *root, int version, const char *top, const char *point)
{
    char group[LINE], folder[3 * LINE];
    if (!find_group(root, version, group))
        return INFINITY;
    const size_t hidden = strcmp(top, "/") == 0 ? 0 : strlen(top);
    if (strncmp(group, top, hidden) != 0 || (group[hidden] != '/' && group[hidden] != '\0'))
        return INFINITY;
    double limit = INFINITY;
    char *below = group + hidden;
    for (char *end = strchr(below, '\0'); end; end = strrchr(below, '/')) {
        *end = '\0';
        (void)snprintf(folder, sizeof folder, "%s%s%s", root, point, below);
        limit = fmin(limit,
                     read_limit(folder, version == 2 ? "memory.max" : "memory.limit_in_bytes", ""));
        /* This one counts the hidden groups too. */
        if (version == 1)
            limit = fmin(limit, read_limit(folder, "memory.stat", "hierarchical_memory_limit "));
    }
    return limit;
}

double cgroup_memory_limit(const char *root)
{
    FILE *mounts = open_in(root, "proc/self/mountinfo");
    if (!mounts)
        return INFINITY;
    double limit = INFINITY;
    for (char line[LINE]; fgets(line, sizeof line, mounts);) {
        char top[LINE], point[LINE], type[LINE], options[LINE];
        const char *tail = strstr(line, " - ");
        if (!tail || sscanf(line, "%*s %*s %*s %4095s %4095s", top, point) != 2 ||
            sscanf(tail, " - %4095s %*s %4095s", type, options) != 2)
            continue;
        if (strcmp(type, "cgroup2") == 0)
            limit = fmin(limit, limit_in_mount(root, 2, top, point));
        else if (strcmp(type, "cgroup") == 0 && lists_memory(options))
            limit = fmin(limit, limit_in_mount(root, 1, top, point));
    }
    (void)fclose(mounts);
    return limit;
}
