/* One case on ever finer meshes: how fast its front and its thickness settle, and to what. */
#ifndef TALUS_STUDY_CONVERGE_H
#define TALUS_STUDY_CONVERGE_H

#include "case/case.h"

enum { LEAST_LEVELS = 3, MOST_LEVELS = 16 };

/* A halving that changes the front or the thickness by less than this share leaves it settled. */
#define SETTLED 0.01

typedef struct {
    TalusSummary summary;
    double dx;
    /* Relative changes from the level before; NaN on the first. The thickness's is in L1. */
    double front_change, thickness_change;
} Level;

typedef struct {
    int count;
    Level levels[MOST_LEVELS];
    double order, thickness_order; /* observed over the last two halvings */
    double front, front_error;     /* the best estimate, and how far off it may be, in m */
    bool extrapolated;             /* else the front is the finest level's */
    bool converged;
    const char *verdict;
} Convergence;

typedef void LevelWatcher(void *context, const Convergence *so_far);

/* Collective. Runs the source's own mesh and then halves it, and tells the watcher after each run.
 * It overrides the source's domain.cells and output.front_thickness. */
TalusStatus converge(MPI_Comm comm, CaseSource *source, int levels, LevelWatcher *watcher,
                     void *context, Convergence *v, TalusError *error);

/* Fills in all that follows the levels, for a scheme of this order. `cut_short` says that the
 * finest front lies at the end of the domain. */
void converge_judge(Convergence *v, int scheme_order, bool cut_short);

#endif
