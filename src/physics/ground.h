/* From the model's variables to what is measured on the ground. */
#ifndef TALUS_PHYSICS_GROUND_H
#define TALUS_PHYSICS_GROUND_H

#include "physics/lanes.h"

/* γ = √(1 + |∇b|²): the area of ground over each unit of the model's plane. */
INLINE Real stretch(Real slope_squared)
{
    return root(1 + slope_squared);
}

/* ρ |U|², in Pa, as hazard zoning defines it. */
INLINE Real impact_pressure(double density, Real speed)
{
    return density * (speed * speed);
}

#endif
