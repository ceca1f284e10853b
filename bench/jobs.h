/* The pieces of work that the benchmark times. Each sets itself up afresh, outside its timing. */
#ifndef TALUS_BENCH_JOBS_H
#define TALUS_BENCH_JOBS_H

#include <mpi.h>
#include <stdbool.h>

#include "talus.h"

/* A rippled sheet of the paper's grains on a slope. */
typedef struct {
    int cells;
    int order;
    bool hydrostatic;
    enum { ALL_MOVING, MOSTLY_DRY, MOSTLY_RESTING } extent; /* "mostly" is nine tenths */
    const char *solver;                                     /* cyclic if null */
} Sheet;

/* Each gives seconds for one cell, row or byte, once. */
typedef TalusStatus Job(MPI_Comm comm, const Sheet *sheet, double *seconds, TalusError *error);

Job time_steps;  /* the time loop with its diagnostics and series */
Job time_cyclic; /* the pressure solve alone */
Job time_lapack; /* dptsv */
Job time_frames; /* frames of a result file, in the working folder */
Job time_write;  /* write(2) of as many bytes */

#endif
