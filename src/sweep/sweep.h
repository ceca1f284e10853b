/* Runs the members of one shard of a sweep into its journal. PETSc must be initialised. */
#ifndef TALUS_SWEEP_SWEEP_H
#define TALUS_SWEEP_SWEEP_H

#include "sweep/dealer.h"
#include "sweep/shards.h"

/* What to do about work that is in the folder already. */
typedef enum { EARLIER_REFUSE, EARLIER_RESUME, EARLIER_REPLACE } Earlier;

typedef struct {
    const char *path, *folder; /* which must outlive the sweep */
    Shard shard;
    int ranks_per_member;
    Earlier earlier;
    double checkpoint_seconds; /* or 0 for TALUS_CHECKPOINT_SECONDS */
    CaseHalt *halt;            /* or null */
} SweepOptions;

typedef struct {
    SweepOptions options;
    MPI_Comm comm;
    int ranks;
    Plan plan;
    Path path;
    int64_t members, finished; /* of this shard */
    FileName journal_path, checkpoints;
    bool has_checkpoints; /* when it was opened */
    int64_t saved;        /* members that were stopped, and have got further in a checkpoint */
    /* On rank 0. */
    bool has_bed; /* in its journal */
    Manifest manifest;
    Journal journal;
    bool *wanted;
    bool redone; /* its journal was of an older version, and has been set aside */
} Sweep;

/* All collective. Opening makes every check, and takes the shard's lock. Close it even if that
 * fails. Running ends early, with finished below members, if the watcher says so. */
TalusStatus sweep_open(MPI_Comm comm, SweepOptions options, Sweep *sweep, TalusError *error);
TalusStatus sweep_run(Sweep *sweep, SweepWatcher *watcher, void *context, TalusError *error);
void sweep_close(Sweep *sweep);

#endif
