/* What a user should know before trusting a run. Every warning is one function in warnings.c. */
#ifndef TALUS_RUN_WARNINGS_H
#define TALUS_RUN_WARNINGS_H

#include <stddef.h>

#include "solver/solver.h"

/* The mass as it starts, whenever each part does. Its front and rear take in any inflow. */
typedef struct {
    Measures measures;
    double reach;
    bool at_open_end;
    /* Its tallest step from one cell to the next, in m. Zero where a step is no trouble. */
    double face;
} Release;

/* Collective. The solver has taken no step, and holds back no release. */
TalusStatus warnings_study_release(MPI_Comm comm, const Case *c, Solver *solver, Release *release,
                                   TalusError *error);

/* The largest peak thickness on top of the earthworks, or 0, and the first cell that has it. */
typedef struct {
    double thickness;
    int64_t cell;
} Crest;

/* Collective. */
TalusStatus warnings_study_crests(MPI_Comm comm, const Case *c, const Solver *solver, Crest *crest,
                                  TalusError *error);

typedef struct {
    const Case *c;
    const Progress *progress;
    const Release *release;
    const Measures *measures;
    const Peaks *peaks;
    Crest crest;
} Outcome;

/* Writes those that apply, one a line. */
void warnings_list(const Outcome *outcome, char *text, size_t size);

#endif
