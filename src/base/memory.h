/* Refusing work that cannot fit, before the kernel ends the process without a word. */
#ifndef TALUS_BASE_MEMORY_H
#define TALUS_BASE_MEMORY_H

#include <mpi.h>

#include "talus.h"

/* Whether each rank can have `bytes`, which is the same on all, within its own limit and, with the
 * others on its node, within the node's and the job's. `purpose` begins the message. Collective,
 * or local with MPI_COMM_NULL. Small amounts pass at no cost. */
TalusStatus memory_check(MPI_Comm comm, double bytes, const char *purpose, TalusError *error);

/* Collective. What the ranks may have between them. */
TalusStatus memory_in_all(MPI_Comm comm, double *bytes, TalusError *error);

typedef struct {
    int ranks;                /* at work on this node, of all teams */
    double refused_gigabytes; /* a process, that would have fitted but for other teams; or 0 */
} MemoryShare;

/* Collective on `all`, of which `team` is a part. From now on a check on `team` supposes that every
 * rank on the node, up to `most_at_work`, needs as much. `share` must outlive the team. */
TalusStatus memory_share(MPI_Comm all, MPI_Comm team, int64_t most_at_work, MemoryShare *share,
                         TalusError *error);

/* Fails if a check was refused only because of other teams. "fewer ranks" follows the `advice`. */
TalusStatus memory_crowding(const MemoryShare *share, const char *purpose, const char *advice,
                            TalusError *error);

#endif
