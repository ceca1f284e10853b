/* The constants of one time step, in SI units. */
#ifndef TALUS_PHYSICS_SCHEME_H
#define TALUS_PHYSICS_SCHEME_H

#include <stdbool.h>

#include "physics/material.h"

typedef struct {
    double gravity; /* g */
    double g;       /* g′, its part normal to x */
    double dx, dt;
    double dry;   /* a cell this thin keeps its mass and has no velocity */
    double thick; /* a cell thicker than this counts as reached by the flow */
    Material material;
    int order;
    bool nonhydrostatic;
} Scheme;

#endif
