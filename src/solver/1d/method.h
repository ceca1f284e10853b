/* How a step advances in time: the stages of a Runge–Kutta method. */
#ifndef TALUS_SOLVER_1D_METHOD_H
#define TALUS_SOLVER_1D_METHOD_H

#include "physics/scheme.h"

typedef struct {
    int count;
    Stage stages[3];
} Method;

/* The method that goes with a scheme's reconstruction. */
const Method *method_of(const Scheme *scheme);

#endif
