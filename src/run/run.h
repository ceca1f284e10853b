/* Runs of a resolved case, for the public API and for studies that make many. */
#ifndef TALUS_RUN_RUN_H
#define TALUS_RUN_RUN_H

#include "case/case.h"
#include "talus.h"

struct TalusCase {
    CaseSource *source;
};

/* Collective. Runs a case to its end with no file. The summary is filled in on failure too. */
TalusStatus run_case(MPI_Comm comm, const Case *c, TalusSummary *summary, TalusError *error);

/* Collective. As talus_run_create, for a case that outlives the run. */
TalusStatus run_create(MPI_Comm comm, const Case *c, const char *path, unsigned flags,
                       TalusRun **created, TalusError *error);
/* Collective. The same with no file, in place of *run, which is null or an earlier run on the same
 * communicator, whose case may be gone. It starts sooner if the cells are as many. */
TalusStatus run_renew(MPI_Comm comm, const Case *c, TalusRun **run, TalusError *error);
/* Makes the run free its case. */
void run_adopt_case(TalusRun *run, Case *c);

#endif
