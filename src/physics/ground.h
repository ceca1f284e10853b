/* The ground under the flow, and coordinates that follow it.
 *
 * In terrain-following coordinates h is still the volume over a unit of the map, but the velocity U
 * lies along the bed and w is normal to it. With s = ∇b, γ = √(1 + |s|²) and κ = 1/γ², the
 * thickness normal to the bed is H = h/γ, the flow crosses the map at u = R U, and its surface for
 * gravity is η = z + κ h. On a profile R = 1/γ, the cosine of the slope. The other coordinates are
 * the same equations with s = 0. */
#ifndef TALUS_PHYSICS_GROUND_H
#define TALUS_PHYSICS_GROUND_H

#include "physics/scheme.h"
#include "simd/lanes.h"

/* γ: the area of ground over each unit of the model's plane. */
INLINE Real stretch(Real slope_squared)
{
    return root(1 + slope_squared);
}

/* The axes at one cell or face. */
typedef struct {
    bool follows; /* the terrain. This should be a constant, so that a plane costs nothing. */
    Real stretch, cosine, kappa; /* γ, 1/γ and κ */
} Frame;

INLINE Frame plane_frame(void)
{
    return (Frame){false, splat(1), splat(1), splat(1)};
}

INLINE Frame terrain_frame(Real gamma, Real cosine)
{
    return (Frame){true, gamma, cosine, cosine * cosine};
}

INLINE Frame frame_between(Frame l, Frame r)
{
    const Real cosine = 0.5 * (l.cosine + r.cosine);
    return (Frame){l.follows, 1 / cosine, cosine, 0.5 * (l.kappa + r.kappa)};
}

/* g′ κ: the hydrostatic pressure on a plane bed, for each unit of h. */
INLINE Real gravity_in(const Scheme *s, Frame f)
{
    return splat(s->g) * f.kappa;
}

/* That pressure on a bed that bends. `turning` is u·(∇s) u, the flow's vertical acceleration. */
INLINE Real weight_on_bed(const Scheme *s, Frame f, Real h, Real turning)
{
    return f.follows ? f.kappa * h * (splat(s->g) + turning) : splat(s->g) * h;
}

/* ρ |U|², in Pa, as hazard zoning defines it. */
INLINE Real impact_pressure(double density, Real speed)
{
    return splat(density) * (speed * speed);
}

#endif
