/* How far a run's flow went. Once it has run off an open right end, its front is either gone or
 * that of what stayed behind, and all that is known is that it got as far as the end. */
#ifndef TALUS_SWEEP_RUNOUT_H
#define TALUS_SWEEP_RUNOUT_H

#include "case/case.h"
#include "talus.h"

typedef struct {
    double front, front_world; /* as in the summary, or else those of the end */
    bool ran_off;
} Runout;

/* Collective. */
TalusStatus runout_find(MPI_Comm comm, const Case *c, const TalusRun *run, Runout *runout,
                        TalusError *error);

#endif
