/* One case on ever finer meshes: how fast its figures and its thickness settle, and to what. */
#ifndef TALUS_STUDY_CONVERGE_H
#define TALUS_STUDY_CONVERGE_H

#include <stddef.h>

#include "case/case.h"
#include "study/estimate.h"

enum { LEAST_LEVELS = 3, MOST_LEVELS = 16 };

typedef enum {
    JUDGED_FRONT,
    JUDGED_RUNOUT,
    JUDGED_AREA,
    JUDGED_PLACES, /* those below are peaks */
    JUDGED_SPEED = JUDGED_PLACES,
    JUDGED_THICKNESS,
    JUDGED_IMPACT_PRESSURE,
    JUDGED_COUNT,
} Judged;

typedef struct {
    const char *name, *unit; /* as in the summary */
    size_t offset;           /* in it */
} JudgedFigure;

extern const JudgedFigure JUDGED[JUDGED_COUNT];

typedef struct {
    TalusSummary summary;
    double dx;
    /* Relative changes from the level before; NaN on the first. The final thickness's is in L1. */
    double changes[JUDGED_COUNT], thickness_change;
} Level;

double level_figure(const Level *level, Judged figure);

typedef struct {
    Estimate estimate;
    bool converged;
    const char *verdict;
    /* How far the case's own mesh is from the estimate, as a share, and the largest dx from which
     * on the meshes agree with it. That is NaN unless the figure has converged. */
    double own_offset, enough_dx;
} Judgement;

typedef struct {
    bool map;
    int count;
    Level levels[MOST_LEVELS];
    double thickness_order; /* observed over the last two halvings */
    Judgement figures[JUDGED_COUNT];
} Convergence;

/* A map has no front, and a profile no area. */
bool converge_has(const Convergence *v, Judged figure);

typedef void LevelWatcher(void *context, const Convergence *so_far);

/* Collective. Runs the source's own mesh and then halves it, and tells the watcher after each run.
 * It overrides the source's domain and output.front_thickness. */
TalusStatus converge(MPI_Comm comm, CaseSource *source, int levels, LevelWatcher *watcher,
                     void *context, Convergence *v, TalusError *error);

/* Fills in the orders, estimates and verdicts, for a scheme of this order. `at_end` says which
 * places lie at the end of the finest domain. */
void converge_judge(Convergence *v, int scheme_order, const bool at_end[JUDGED_PLACES]);

#endif
