/* Taking a run up again, on any number of ranks and with the same bits. */
#ifndef TALUS_SOLVER_SNAPSHOT_H
#define TALUS_SOLVER_SNAPSHOT_H

#include "solver/solver.h"

/* With the fields, all that the rest of a run depends on. */
typedef struct {
    double time, steps;
    double volume_out, volume_out_error;
    double peak_kinetic, lively_until;
} Snapshot;

/* The fields of a state, as solver_read gives them. */
enum { SNAPSHOT_FIELD_COUNT = 8 };
extern const Field SNAPSHOT_FIELDS[SNAPSHOT_FIELD_COUNT];

Snapshot solver_snapshot(const Solver *s);

/* Gets this rank's part of one of those fields. Local. */
typedef TalusStatus FieldSource(const void *context, Field field, Span span, double *values,
                                TalusError *error);

/* Collective. `s` is newly created from the same case, though time.end may be later. Afterwards it
 * is running unless it has reached time.end, and neither a frame nor a sample is due. `scratch` has
 * room for this rank's part of a field. */
TalusStatus solver_restore(Solver *s, Snapshot snapshot, FieldSource *source, const void *context,
                           double *scratch, TalusError *error);

#endif
