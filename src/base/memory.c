#include "base/memory.h"

#include <math.h>
#include <stddef.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/cgroup.h"
#include "base/error.h"

static const double SMALL = 16e6, GIGABYTE = 1e9;

static int share_key = MPI_KEYVAL_INVALID;

/* What each of so many processes on this node may have. */
static double share_of(int ranks)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double share = fmin(physical > 0 ? physical : INFINITY, cgroup_memory_limit("")) / ranks;
    struct rlimit own;
    return getrlimit(RLIMIT_AS, &own) == 0 && own.rlim_cur != RLIM_INFINITY
               ? fmin(share, (double)own.rlim_cur)
               : share;
}

static TalusStatus check_node(int ranks, double bytes, const char *purpose, TalusError *error)
{
    const double share = share_of(ranks);
    if (bytes <= share)
        return TALUS_OK;
    return error_input(error,
                       "%s needs %.3g GB of memory a process, and %.3g GB is at hand; make it "
                       "smaller, or run with more memory",
                       purpose, bytes / GIGABYTE, share / GIGABYTE);
}

static TalusStatus count_on_node(MPI_Comm comm, int *ranks, TalusError *error)
{
    MPI_Comm node = MPI_COMM_NULL;
    TRY(error_from_mpi(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node),
                       error));
    TRY(error_from_mpi(MPI_Comm_size(node, ranks), error));
    return error_from_mpi(MPI_Comm_free(&node), error);
}

static TalusStatus check_among_teams(MPI_Comm team, double bytes, const char *purpose,
                                     TalusError *error)
{
    MemoryShare *share = NULL;
    int shared = 0;
    if (share_key != MPI_KEYVAL_INVALID)
        TRY(error_from_mpi(MPI_Comm_get_attr(team, share_key, (void *)&share, &shared), error));
    if (!shared)
        return TALUS_OK;
    const TalusStatus status =
        error_agree(team, check_node(share->ranks, bytes, purpose, error), error);
    if (status != TALUS_OK)
        share->refused_gigabytes = bytes / GIGABYTE;
    return status;
}

TalusStatus memory_check(MPI_Comm comm, double bytes, const char *purpose, TalusError *error)
{
    if (bytes < SMALL)
        return TALUS_OK;
    if (comm == MPI_COMM_NULL)
        return check_node(1, bytes, purpose, error);
    int ranks = 1;
    TRY(count_on_node(comm, &ranks, error));
    TRY(error_agree(comm, check_node(ranks, bytes, purpose, error), error));
    return check_among_teams(comm, bytes, purpose, error);
}

TalusStatus memory_in_all(MPI_Comm comm, double *bytes, TalusError *error)
{
    int ranks = 1;
    TRY(count_on_node(comm, &ranks, error));
    *bytes = share_of(ranks);
    return error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, bytes, 1, MPI_DOUBLE, MPI_SUM, comm), error);
}

TalusStatus memory_share(MPI_Comm all, MPI_Comm team, int64_t most_at_work, MemoryShare *share,
                         TalusError *error)
{
    *share = (MemoryShare){0};
    TRY(count_on_node(all, &share->ranks, error));
    if (share->ranks > most_at_work)
        share->ranks = most_at_work > 1 ? (int)most_at_work : 1;
    if (share_key == MPI_KEYVAL_INVALID)
        TRY(error_from_mpi(MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, MPI_COMM_NULL_DELETE_FN,
                                                  &share_key, NULL),
                           error));
    return error_from_mpi(MPI_Comm_set_attr(team, share_key, share), error);
}

TalusStatus memory_crowding(const MemoryShare *share, const char *purpose, const char *advice,
                            TalusError *error)
{
    if (share->refused_gigabytes == 0)
        return TALUS_OK;
    return error_failure(error,
                         "%s needs %.3g GB of memory a process, too much for %d processes on a "
                         "node; %s fewer ranks on a node, or more memory",
                         purpose, share->refused_gigabytes, share->ranks, advice);
}
