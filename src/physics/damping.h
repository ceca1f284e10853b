/* The damped non-hydrostatic model, which is an addition to the paper's: grains do not bounce.
 *
 * The velocity (U, w) is split into r, its motion off the bed, and v, its slide along the bed:
 *
 *     n² = 1 + |∇b|²,    r = w − U·∇b,    v = U + r ∇b/n².
 *
 * A normal stress F resists r and counts in the basal pressure, and friction resists v. Both only
 * remove energy, and F is zero in uniform flow and at rest. */
#ifndef TALUS_PHYSICS_DAMPING_H
#define TALUS_PHYSICS_DAMPING_H

#include "physics/scheme.h"
#include "physics/vector.h"

/* The bed against the model's axes. It is level in those that follow it. */
typedef struct {
    bool level;   /* a constant, to spare the arithmetic */
    Vector slope; /* ∇b */
    Real n, per_n;
} Incline;

INLINE Incline level_bed(void)
{
    return (Incline){.level = true, .n = splat(1), .per_n = splat(1)};
}

typedef struct {
    Vector u;
    Real w;
} Velocity;

typedef struct {
    Vector along; /* v */
    Real off;     /* r */
} Slide;

INLINE Slide slide_of(Incline bed, Velocity velocity)
{
    if (bed.level)
        return (Slide){velocity.u, velocity.w};
    const Real off = velocity.w - dot(velocity.u, bed.slope);
    return (Slide){added(velocity.u, scaled(off * (bed.per_n * bed.per_n), bed.slope)), off};
}

INLINE Velocity velocity_of(Incline bed, Slide slide)
{
    if (bed.level)
        return (Velocity){slide.along, slide.off};
    const Real lift = slide.off * (bed.per_n * bed.per_n);
    return (Velocity){added(slide.along, scaled(-lift, bed.slope)),
                      dot(slide.along, bed.slope) + lift};
}

/* The square of the true speed of a slide v. */
INLINE Real sliding_square(Incline bed, Vector v)
{
    return bed.level ? dot(v, v) : dot(v, v) + dot(v, bed.slope) * dot(v, bed.slope);
}

INLINE Real sliding_speed(Incline bed, Vector v)
{
    return DIMENSIONS == 1 ? bed.n * magnitude(v.at[0]) : root(sliding_square(bed, v));
}

/* F, per unit density, where c = √(g′ κ h). */
INLINE Real damping_stress(const Material *m, Real c, Real off)
{
    return -(splat(m->damping_linear) * c + splat(m->damping_quadratic) * magnitude(off)) * off;
}

/* r* over the r that F leaves when it is applied implicitly: r = r* + k F(r), with k = Δt γ n²/h.
 */
INLINE Real damping_divisor(const Material *m, Real c, Real k, Real off)
{
    const Real half = 0.5 + splat(0.5 * m->damping_linear) * c * k;
    return half + root(half * half + splat(m->damping_quadratic) * magnitude(off) * k);
}

#endif
