/* The checkpoints of a shard's long members, each in a file of its own in one folder, which is
 * made when the first is needed. They save time, and no result depends on them. A team
 * that cannot see the journal, for want of a shared file system, goes without. */
#ifndef TALUS_SWEEP_CHECKPOINTS_H
#define TALUS_SWEEP_CHECKPOINTS_H

#include "talus.h"

typedef struct {
    const char *folder, *journal;
    double seconds; /* of wall time between two of one member */
    bool found;     /* the folder was there when this call began */
} Checkpoints;

/* Collective over the member's team. */
TalusStatus checkpoints_save(MPI_Comm team, const Checkpoints *k, int64_t member, TalusRun *run,
                             bool *saved, TalusError *error);
/* Likewise. Puts a new run in the state of the member's checkpoint, if it has one. After a failure
 * the run is of no use. */
TalusStatus checkpoints_load(MPI_Comm team, const Checkpoints *k, int64_t member, TalusRun *run,
                             bool *loaded, TalusError *error);

/* Local. */
void checkpoints_remove(const Checkpoints *k, int64_t member);
/* Local. With the folder. */
void checkpoints_remove_all(const char *folder);

#endif
