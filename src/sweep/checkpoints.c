#include "sweep/checkpoints.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "run/run.h"
#include "sweep/shards.h"

#define PREFIX "member-"

static FileName name_of(const Checkpoints *k, int64_t member)
{
    Words name = {""};
    words_append(&name, PREFIX "%lld.h5", (long long)member);
    return shards_file(k->folder, name.text);
}

static TalusStatus all_see(MPI_Comm team, const char *path, bool *seen, TalusError *error)
{
    *seen = access(path, F_OK) == 0;
    return error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, seen, 1, MPI_C_BOOL, MPI_LAND, team), error);
}

TalusStatus checkpoints_save(MPI_Comm team, const Checkpoints *k, int64_t member, TalusRun *run,
                             bool *saved, TalusError *error)
{
    bool seen = false;
    TRY(all_see(team, k->journal, &seen, error));
    if (!seen)
        return TALUS_OK;
    (void)mkdir(k->folder, 0777); /* if it cannot, saving says why */
    TRY(run_save(run, name_of(k, member).text, error));
    *saved = true;
    return TALUS_OK;
}

TalusStatus checkpoints_load(MPI_Comm team, const Checkpoints *k, int64_t member, TalusRun *run,
                             bool *loaded, TalusError *error)
{
    *loaded = false;
    if (!k->found)
        return TALUS_OK;
    const FileName name = name_of(k, member);
    TRY(all_see(team, name.text, loaded, error));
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
