/* Saving a solver's state, and taking it up again on any number of ranks with the same bits. */
#ifndef TALUS_SOLVER_SNAPSHOT_H
#define TALUS_SOLVER_SNAPSHOT_H

#include "solver/solver.h"

/* Where a state goes to, or comes from. The functions are called on every rank with the same names
 * in the same order, and must return the same status on all. */
typedef struct {
    void *context;
    /* This rank's part of a field. Values may be infinite. */
    TalusStatus (*field)(void *context, const char *name, Span span, double *values,
                         TalusError *error);
    /* A number that is the same on every rank. */
    TalusStatus (*number)(void *context, const char *name, double *value, TalusError *error);
} StateStore;

/* Collective. Changes nothing in the solver. */
TalusStatus solver_save(const Solver *s, const StateStore *store, TalusError *error);

/* Collective. `s` is newly created from the same case, though time.end may be later. Afterwards it
 * is running unless it has reached time.end, and neither a frame nor a sample is due. */
TalusStatus solver_restore(Solver *s, const StateStore *store, TalusError *error);

#endif
