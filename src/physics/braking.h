/* The end of step 2: friction shortens a cell's velocity, and never turns it round. */
#ifndef TALUS_PHYSICS_BRAKING_H
#define TALUS_PHYSICS_BRAKING_H

#include "physics/damping.h"
#include "physics/friction.h"

typedef struct {
    Friction friction;
    double dt;
    Real impulse;  /* Δt γ n μ p */
    Real per_h, h; /* only a map reads the second */
    Real area;     /* γ n: of the bed, over each unit of the model's plane */
} Brake;

/* The velocity that is left of v, a momentum or a velocity, once
 * friction has shortened it from `size` to `left`. On a map this is after_drag, with one division
 * for three. */
INLINE Vector dragged(Brake b, Incline bed, Vector v, Real size, Real left, bool momentum)
{
    if (DIMENSIONS == 1) {
        const Real speed =
            after_drag(b.friction, b.dt, momentum ? left * b.per_h : left, b.area * b.per_h);
        return (Vector){{with_sign(bed.per_n * speed, v.at[0])}};
    }
    const Real mass = momentum ? b.h : splat(1), half = 0.5 * mass;
    const Real drag = splat(b.dt) * b.friction.drag * (momentum ? b.area : b.area * b.per_h);
    const Real divisor = b.friction.drags ? half + root(half * half + drag * left) : mass;
    return scaled(left / (size * divisor + TINY), v);
}

/* From the momenta h U and h w. Says where friction stops the cell. */
INLINE Mask brake_momenta(Brake b, Velocity momenta, Velocity *slowed)
{
    const Real size = sliding_speed(level_bed(), momenta.u), left = size - b.impulse;
    *slowed = (Velocity){dragged(b, level_bed(), momenta.u, size, left, true), momenta.w * b.per_h};
    return left < 0;
}

/* Damped, friction acts on the slide alone, so a cell that it holds may still settle. */
INLINE Velocity brake_slide(Brake b, Incline bed, Slide slide)
{
    const Real size = sliding_speed(bed, slide.along);
    slide.along =
        dragged(b, bed, slide.along, size, positive_part(size - b.impulse * b.per_h), false);
    return velocity_of(bed, slide);
}

#endif
