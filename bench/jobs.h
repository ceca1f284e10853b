/* The pieces of work that the benchmark times. Each sets itself up afresh, outside its timing. */
#ifndef TALUS_BENCH_JOBS_H
#define TALUS_BENCH_JOBS_H

#include <mpi.h>
#include <stdbool.h>

#include "solver/solver.h"

/* A rippled sheet of the paper's grains on a slope. */
typedef struct {
    int cells;
    int order;
    bool hydrostatic;
    bool quartic, one_stage, damped, terrain;
    bool mixed; /* precision, of a map */
    bool wavy;  /* the bed, which is otherwise the plane */
    bool slow;  /* at a Froude number of 0.6, not 3 */
    enum { ALL_MOVING, MOSTLY_DRY, MOSTLY_RESTING } extent; /* "mostly" is nine tenths */
    const char *solver;                                     /* cyclic if null */
} Sheet;

/* Each gives seconds for one cell, row or byte, once. */
typedef TalusStatus Job(MPI_Comm comm, const Sheet *sheet, double *seconds, TalusError *error);

Job time_steps;  /* the time loop with its diagnostics and series */
Job time_map;    /* the same on a square map, with Voellmy snow on wavy ground */
Job time_cyclic; /* the pressure solve alone */
Job time_lapack; /* dptsv */
Job time_frames; /* frames of a result file, in the working folder */
Job time_write;  /* write(2) of as many bytes */

/* Sets up a solver on the sheet, for a timing to use. */
typedef TalusStatus Timing(Solver *s, double *seconds, TalusError *error);
TalusStatus with_solver(MPI_Comm comm, const Sheet *sheet, Timing *timing, double *seconds,
                        TalusError *error);

/* Prints each kernel's time beside the limits of the divider and of memory. */
TalusStatus print_limits(TalusError *error);

#endif
