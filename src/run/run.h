/* Runs of a resolved case, for the public API and for studies that make many. */
#ifndef TALUS_RUN_RUN_H
#define TALUS_RUN_RUN_H

#include "case/case.h"
#include "solver/solver.h"
#include "talus.h"

struct TalusCase {
    CaseSource *source;
};

/* Collective. Runs a case to its end with no file. The summary is filled in on failure too. */
TalusStatus run_case(MPI_Comm comm, const Case *c, TalusSummary *summary, TalusError *error);

/* Collective. A run with no file, of a case that outlives it. */
TalusStatus run_create(MPI_Comm comm, const Case *c, TalusRun **created, TalusError *error);
/* Collective. The same, in place of *run, which is null or an earlier run on the same
 * communicator, whose case may be gone. It starts sooner if the cells are as many. */
TalusStatus run_renew(MPI_Comm comm, const Case *c, TalusRun **run, TalusError *error);
/* What the summary was last made from. */
const Peaks *run_peaks(const TalusRun *run);
const Solver *run_solver(const TalusRun *run);
/* Collective. Keeps the state of a run that has no files, whole or not at all, and puts a new run
 * of the same case in that state. The caller keeps out other writers. */
TalusStatus run_save(TalusRun *run, const char *path, TalusError *error);
TalusStatus run_restore(TalusRun *run, const char *path, TalusError *error);

#endif
