/* Hands out members to teams of ranks as they become free, and gathers their records in a journal.
 *
 * Rank 0 deals, and computes too: between its time steps it looks for requests. Messages are
 * two-sided, since one-sided ones may wait on a busy rank. A team's leader asks for as many members
 * as it runs in a short round, and gives back those that it has not begun when the round is over.
 */
#ifndef TALUS_SWEEP_DEALER_H
#define TALUS_SWEEP_DEALER_H

#include "sweep/member.h"

/* Called often on every rank. On rank 0, `finished` of `total` members are in the journal, of those
 * that were not at the start. If it returns true on any rank, at work or idle, all stop. */
typedef bool SweepWatcher(void *context, int64_t finished, int64_t total);

typedef struct {
    Plan *plan;
    const Path *path;
    Checkpoints checkpoints;
    int ranks_per_member;  /* divides the number of ranks */
    SweepWatcher *watcher; /* may be null */
    void *context;
    /* These two are used on rank 0 alone. */
    Journal *journal;
    bool *wanted; /* whether each member of the plan is to be run; it is overwritten */
} Deal;

/* Of members. */
typedef struct {
    int64_t finished;
    int64_t saved; /* not finished, but further on in a checkpoint */
} Dealt;

/* Collective. Returns when the members are all in the journal, or the watcher has stopped them. */
TalusStatus dealer_run(MPI_Comm comm, const Deal *deal, Dealt *dealt, TalusError *error);

#endif
