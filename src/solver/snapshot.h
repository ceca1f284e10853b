/* Taking a run up again, on any number of ranks and with the same bits. */
#ifndef TALUS_SOLVER_SNAPSHOT_H
#define TALUS_SOLVER_SNAPSHOT_H

#include "solver/solver.h"

/* With the state's fields, all that the rest of a run depends on. */
typedef struct {
    double time, steps;
    double volume_out, volume_out_error;
    double peak_kinetic, lively_until;
} Snapshot;

Snapshot solver_snapshot(const Solver *s);

/* A field as the solver holds it, which need not be as solver_read_part reports it. */
typedef struct {
    const char *name;
    Field field;
} StateField;

/* The fields that a solver's state consists of. Each has the parts of its `field`. */
typedef struct {
    const StateField *fields;
    int count;
} StateFields;

StateFields solver_state_fields(const Solver *s);
/* Those of a profile, which format version 1 has too. */
extern const StateField PROFILE_STATE[];

/* Local. One of this rank's parts of one of them. */
void solver_read_state(const Solver *s, int index, int64_t part, double *values);

/* Gets a box of one of them. Local. */
typedef TalusStatus StateSource(void *context, int index, Box box, double *values,
                                TalusError *error);

/* Collective. `s` is newly created from the same case, though time.end may be later. Afterwards it
 * is running unless it has reached time.end, and neither a frame nor a sample is due. */
TalusStatus solver_restore(Solver *s, Snapshot snapshot, StateSource *source, void *context,
                           TalusError *error);

#endif
