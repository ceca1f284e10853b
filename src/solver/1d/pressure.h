/* The two solvers for the tridiagonal system of step 3, behind one interface. */
#ifndef TALUS_SOLVER_1D_PRESSURE_H
#define TALUS_SOLVER_1D_PRESSURE_H

#include "kernels/1d/kernels.h"
#include "solver/1d/grid.h"

typedef struct Pressure Pressure;

struct Pressure {
    /* Takes tile k's elements from the work rows. They stand until it is given new ones. */
    void (*take)(Pressure *p, int k, Work *work);
    /* Collective over the ranks that own tiles. */
    TalusStatus (*solve)(Pressure *p, TalusError *error);
    /* The larger magnitude of the solution at the two ends of tile k. */
    double (*at_ends)(const Pressure *p, int k);
    /* Puts the solution on all of tile k's faces in work->impulse. */
    void (*give)(const Pressure *p, int k, Work *work);
    void (*destroy)(Pressure *p);
};

/* Collective over the ranks that own tiles. Destroy the solver, if it is set, even on failure. */
TalusStatus cyclic_create(const Grid *grid, const Kernels *kernels, Pressure **created,
                          TalusError *error);
TalusStatus ksp_create(const Grid *grid, Pressure **created, TalusError *error);

#endif
