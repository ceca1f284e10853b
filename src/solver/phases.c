#include "solver/phases.h"

#include "solver/checks.h"

static const struct {
    const char *name, *event;
} names[PHASE_COUNT] = {
    {"transport", "TalusTransport"}, {"friction", "TalusFriction"},
    {"solve", "TalusSolve"},         {"halo", "TalusHalo"},
    {"reduction", "TalusReduction"}, {"diagnostics", "TalusDiagnostics"},
    {"output", "TalusOutput"},
};

const char *phase_name(Phase phase)
{
    return names[phase].name;
}

TalusStatus phases_create(Phases *phases, TalusError *error)
{
    PetscBool logging = PETSC_FALSE;
    TRY_PETSC(PetscLogIsActive(&logging));
    *phases = (Phases){.timed = logging, .current = PHASE_NONE};
    for (int k = 0; k < PHASE_COUNT; k++) /* a name that is already there gives its event again */
        TRY_PETSC(PetscLogEventRegister(names[k].event, PETSC_OBJECT_CLASSID, &phases->events[k]));
    return TALUS_OK;
}

/* A failure to log is no reason to stop a run. */
void phases_switch(Phases *phases, Phase next)
{
    const double now = MPI_Wtime();
    if (phases->current != PHASE_NONE) {
        phases->seconds[phases->current] += now - phases->since;
        (void)PetscLogEventEnd(phases->events[phases->current], 0, 0, 0, 0);
    }
    if (next != PHASE_NONE)
        (void)PetscLogEventBegin(phases->events[next], 0, 0, 0, 0);
    phases->current = next;
    phases->since = now;
}
