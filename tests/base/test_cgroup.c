/* Limits on memory, in trees of files laid out as Linux does. */
#include "case/cases.h"

#include <sys/stat.h>

#include "base/cgroup.h"

#define OTHER_MOUNTS                                         \
    "27 1 254:0 / / rw,relatime shared:1 - ext4 /dev/a rw\n" \
    "37 36 0:33 / /cg/cpu rw shared:9 - cgroup cgroup rw,cpu\n"
#define NONE "9223372036854771712\n"

/* `files` holds pairs of a path and its text. The tree is gone afterwards. */
static double limit_among(const char *const *files, int count)
{
    char root[] = "/tmp/talus-XXXXXX", path[256];
    assert_non_null(mkdtemp(root));
    for (int k = 0; k < count; k += 2) {
        (void)snprintf(path, sizeof path, "%s/%s", root, files[k]);
        for (char *slash = path + sizeof root; (slash = strchr(slash, '/')); *slash++ = '/') {
            *slash = '\0';
            (void)mkdir(path, 0700);
        }
        write_bytes(path, files[k + 1], strlen(files[k + 1]));
    }
    const double limit = cgroup_memory_limit(root);
    for (int k = 0; k < count; k += 2) {
        (void)snprintf(path, sizeof path, "%s/%s", root, files[k]);
        while (strlen(path) >= strlen(root) && remove(path) == 0)
            *strrchr(path, '/') = '\0';
    }
    return limit;
}

#define LIMIT_AMONG(...) \
    limit_among((const char *[]){__VA_ARGS__}, COUNT(((const char *[]){__VA_ARGS__})))

static void version_1_limits_the_job_above_the_task(void **state)
{
    (void)state;
    static const char mounts[] =
        OTHER_MOUNTS "40 36 0:36 / /cg/m rw - cgroup cgroup rw,blkio,memory\n"
                     "46 36 0:42 / /cg/unified rw - cgroup2 cgroup2 rw\n";
    assert_true(
        4e9 ==
        LIMIT_AMONG(
            "proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/slurm/job_7/step_0/task_1\n0::/\n",
            "proc/self/mountinfo", mounts, "cg/m/slurm/job_7/step_0/task_1/memory.limit_in_bytes",
            NONE, "cg/m/slurm/job_7/step_0/memory.limit_in_bytes", "5000000000\n",
            "cg/m/slurm/job_7/memory.limit_in_bytes", "4000000000\n",
            "cg/m/other/memory.limit_in_bytes", "1000\n", "cg/m/memory.limit_in_bytes", NONE));
}

static void version_2_limits_the_job_above_the_task(void **state)
{
    (void)state;
    static const char mounts[] = OTHER_MOUNTS "46 36 0:42 / /cg rw shared:4 - cgroup2 none rw\n";
    assert_true(3e9 == LIMIT_AMONG("proc/self/cgroup", "0::/job_7/step_0/task_1\n",
                                   "proc/self/mountinfo", mounts,
                                   "cg/job_7/step_0/task_1/memory.max", "max\n",
                                   "cg/job_7/memory.max", "3000000000\n"));
}

static void a_container_sees_part_of_the_tree(void **state)
{
    (void)state;
    static const char mounts[] = "40 36 0:36 /pod/box /cg ro - cgroup cgroup rw,memory\n";
    assert_true(2e9 == LIMIT_AMONG("proc/self/cgroup", "4:memory:/pod/box/job\n",
                                   "proc/self/mountinfo", mounts, "cg/job/memory.limit_in_bytes",
                                   "2000000000\n"));
    assert_true(1e9 == LIMIT_AMONG("proc/self/cgroup", "4:memory:/pod/box\n", "proc/self/mountinfo",
                                   mounts, "cg/memory.limit_in_bytes", NONE, "cg/memory.stat",
                                   "cache 4096\nhierarchical_memory_limit 1000000000\n"));
    assert_true(INFINITY == LIMIT_AMONG("proc/self/cgroup", "4:memory:/pod/boxes\n",
                                        "proc/self/mountinfo", mounts, "cg/memory.limit_in_bytes",
                                        "1000\n"));
}

static void without_groups_there_is_no_limit(void **state)
{
    (void)state;
    assert_true(INFINITY == LIMIT_AMONG("proc/self/mountinfo", OTHER_MOUNTS));
    assert_true(INFINITY == LIMIT_AMONG("proc/self/cgroup", "0::/\n"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_1_limits_the_job_above_the_task),
        cmocka_unit_test(version_2_limits_the_job_above_the_task),
        cmocka_unit_test(a_container_sees_part_of_the_tree),
        cmocka_unit_test(without_groups_there_is_no_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
