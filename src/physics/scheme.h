/* The constants of one time step, in SI units. */
#ifndef TALUS_PHYSICS_SCHEME_H
#define TALUS_PHYSICS_SCHEME_H

#include <stdbool.h>

#include "physics/material.h"

/* Which h friction and G(q) take: that after transport, that before it, or their mean. With the
 * mean goes the velocity of the half step, and with the others that before transport. */
typedef enum { BEARS_LATER, BEARS_EARLIER, BEARS_MEAN } Bears;

/* A stage of a Runge–Kutta method in the form of Shu and Osher (1988): a whole step of Euler's from
 * the stage before, and then a mean with the state at the start. */
typedef struct {
    double weight; /* of the new state in that mean */
    double share;  /* of this stage's fluxes in the whole step */
    bool first, last;
    Bears bears;
} Stage;

typedef struct {
    double gravity; /* g */
    double g;       /* g′, its part normal to x */
    double dx, dt;
    double dry;         /* a cell this thin keeps its mass and has no velocity */
    double thick;       /* a cell thicker than this counts as reached by the flow */
    double speed_thick; /* and one thicker than this counts for the peak speed */
    Material material;
    FrictionLaw law; /* that the kernels take: the material's, or FRICTION_IN_PATH */
    int order;
    bool quartic;   /* at order 2: five cells shape a face's values, not three */
    bool half_step; /* at order 2: they are advanced by Δt/2, so that one stage is enough */
    bool nonhydrostatic;
    bool damped;  /* see damping.h. Only if non-hydrostatic. */
    bool terrain; /* the coordinates follow the ground; see ground.h */
    bool mixed;   /* precision; see simd/scalar.h. Only on a map that follows the ground. */
} Scheme;

#endif
