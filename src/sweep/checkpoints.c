#include "sweep/checkpoints.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "run/run.h"
#include "solver/checks.h"
#include "sweep/shards.h"

#define PREFIX "member-"

static FileName name_of(const Checkpoints *k, int64_t member)
{
    Words name = {""};
    words_append(&name, PREFIX "%lld.h5", (long long)member);
    return shards_file(k->folder, name.text);
}

TalusStatus checkpoints_save(MPI_Comm team, const Checkpoints *k, int64_t member, TalusRun *run,
                             TalusError *error)
{
    int rank = 0;
    TRY_MPI(MPI_Comm_rank(team, &rank));
    if (rank == 0)
        (void)mkdir(k->folder, 0777); /* if it cannot, saving says why */
    return run_save(run, name_of(k, member).text, error);
}

TalusStatus checkpoints_load(MPI_Comm team, const Checkpoints *k, int64_t member, TalusRun *run,
                             bool *loaded, TalusError *error)
{
    *loaded = false;
    if (!k->found)
        return TALUS_OK;
    const FileName name = name_of(k, member);
    *loaded = access(name.text, F_OK) == 0;
    TRY_MPI(MPI_Bcast(loaded, 1, MPI_C_BOOL, 0, team));
    return *loaded ? run_restore(run, name.text, error) : TALUS_OK;
}

void checkpoints_remove(const Checkpoints *k, int64_t member)
{
    (void)unlink(name_of(k, member).text);
}

void checkpoints_remove_all(const char *folder)
{
    DIR *list = opendir(folder);
    if (!list)
        return;
    for (const struct dirent *entry = readdir(list); entry; entry = readdir(list))
        if (strncmp(entry->d_name, PREFIX, strlen(PREFIX)) == 0)
            (void)unlinkat(dirfd(list), entry->d_name, 0);
    (void)closedir(list);
    (void)rmdir(folder);
}
