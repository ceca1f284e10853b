/* Where a run's time goes. The phases are PETSc log events too, so -log_view shows them.
 *
 * They alternate for every tile, and reading the clock that often costs a few percent, so they are
 * timed only under PETSc's logging or on request. */
#ifndef TALUS_SOLVER_PHASES_H
#define TALUS_SOLVER_PHASES_H

#include <stdbool.h>

#include "talus.h"

typedef enum {
    PHASE_TRANSPORT,
    PHASE_FRICTION,
    PHASE_SOLVE, /* all of step 3 */
    PHASE_HALO,
    PHASE_REDUCTION,
    PHASE_DIAGNOSTICS,
    PHASE_OUTPUT,
    PHASE_COUNT,
    PHASE_NONE = PHASE_COUNT,
} Phase;

typedef struct {
    bool timed;                  /* may be set between steps */
    double seconds[PHASE_COUNT]; /* on this rank */
    Phase current;
    double since;
    int events[PHASE_COUNT];
} Phases;

/* In lower case: "transport". */
const char *phase_name(Phase phase);

TalusStatus phases_create(Phases *phases, TalusError *error);
void phases_switch(Phases *phases, Phase next);

/* Ends the present phase and begins the next. */
static inline void phase_enter(Phases *phases, Phase next)
{
    if (phases->timed)
        phases_switch(phases, next);
}

#endif
