/* The end of step 2: friction shortens a cell's velocity, and never turns it round. */
#ifndef TALUS_PHYSICS_BRAKING_H
#define TALUS_PHYSICS_BRAKING_H

#include "physics/damping.h"
#include "physics/friction.h"

typedef enum { HYDROSTATIC, UNDAMPED, DAMPED } Model;

typedef struct {
    Friction friction;
    double dt;
    Real impulse; /* Δt γ n μ p */
    Real per_h;
    Real area; /* γ n: of the bed, over each unit of the model's plane */
} Brake;

/* From the momenta h U and h w. Says where friction stops the cell. */
INLINE Mask brake_momenta(Brake b, Velocity momenta, Velocity *slowed)
{
    const Real left = sliding_speed(level_bed(), momenta.u) - b.impulse;
    const Real speed = after_drag(b.friction, b.dt, left * b.per_h, b.area * b.per_h);
    *slowed = (Velocity){sliding_at(level_bed(), momenta.u, speed), momenta.w * b.per_h};
    return left < 0;
}

/* Damped, friction acts on the slide alone, so a cell that it holds may still settle. */
INLINE Velocity brake_slide(Brake b, Incline bed, Slide slide)
{
    const Real left = positive_part(sliding_speed(bed, slide.along) - b.impulse * b.per_h);
    slide.along =
        sliding_at(bed, slide.along, after_drag(b.friction, b.dt, left, b.area * b.per_h));
    return velocity_of(bed, slide);
}

#endif
