/* Step 1 at one face: the path-conservative HLL flux of
 *
 *     ∂t h + ∂x(h u) = 0,    ∂t(h u) + ∂x(h u²) + g′ h ∂x(h + z) = 0,
 *
 * with the hydrostatic reconstruction of Audusse et al. (2004). z is the bed that gravity sees. A
 * rise is the right side minus the left, and fluxes are positive towards +x.
 *
 * In terrain-following coordinates (ground.h) the momentum is h U, gravity is g′ κ, and the bed
 * rises by Δη/κ − Δh. */
#ifndef TALUS_PHYSICS_FLUX_H
#define TALUS_PHYSICS_FLUX_H

#include "physics/ground.h"

typedef struct {
    Real h, u;
    Real c;     /* the speed of waves */
    Real along; /* U, which moves across the face at u */
} Side;

/* The square of the speed of waves across the map, for each unit of h. */
INLINE Real wave_gravity(const Scheme *s, Frame f)
{
    return gravity_in(s, f) * (f.cosine * f.cosine);
}

/* The Roe average of the velocities. That of h is the plain mean. */
INLINE Real roe_velocity(Side l, Side r)
{
    return (l.c * l.u + r.c * r.u) / (l.c + r.c + TINY);
}

/* HLL as weights: (1 − right) F_L + right F_R − spread (W_R − W_L). In the paper's terms
 * right = (1 − α₁)/2 and spread = α₀/2. */
typedef struct {
    Real right, spread;
} Weights;

INLINE Weights hll_weights(Side l, Side r, Side mean)
{
    const Real back = larger(larger(l.c - l.u, mean.c - mean.u), splat(0));
    const Real ahead = larger(larger(r.c + r.u, mean.c + mean.u), splat(TINY));
    const Real right = back / (back + ahead);
    return (Weights){right, right * ahead};
}

/* The rise of the surface plus ΔC, friction taken as a rise of the bed. Diffusion acts on this sum,
 * so that it leaves alone a heap that can stand. */
INLINE Real rise_with_friction(const Scheme *s, Real surface_rise, Real u, Real mu)
{
    const Real reach = mu * splat(s->dx);
    return larger(surface_rise - reach,
                  smaller(surface_rise + reach, splat(-s->dx / (s->g * s->dt)) * u));
}

typedef struct {
    Real mass;
    Real from_left, into_right; /* of momentum. They differ by the push of surface and bed. */
    Real carried;               /* the part of both that is not a push */
} Flux;

/* h⁻ and h⁺: what stands above the higher of the two beds. Where the bed falls by more than the
 * lower thickness they hide part of the slope, and the upper cell gets that part whole. */
typedef struct {
    Real minus, plus;
    Real push; /* of the surface, between them */
    Real drop_l, drop_r;
} Step;

/* `drops` may be false where the bed's rise is no more than either thickness. */
INLINE Step step_at(Real g, Real h_l, Real h_r, Real bed_rise, bool drops)
{
    const Real over_l = h_l - positive_part(bed_rise), over_r = h_r + smaller(splat(0), bed_rise);
    const Real minus = drops ? positive_part(over_l) : over_l;
    const Real plus = drops ? positive_part(over_r) : over_r;
    return (Step){minus, plus, 0.5 * g * (h_l + h_r) * (plus - minus), g * h_l * (over_r - plus),
                  g * h_r * (minus - over_l)};
}

INLINE Flux flux_over(Step step, bool drops, Real mass, Real carried, Real from_left)
{
    const Real into_right = from_left - step.push;
    return drops ? (Flux){mass, from_left + step.drop_l, into_right - step.drop_r, carried}
                 : (Flux){mass, from_left, into_right, carried};
}

typedef struct {
    Real mass, carried;
} Carriage;

/* `rise` is that of the surface, with ΔC at order 1. Held between −h_L and h_R, it is ĥ⁺ − ĥ⁻. */
INLINE Carriage hll_carriage(Step step, Side l, Side r, Weights k, Real rise)
{
    const Real hu_l = (1 - k.right) * (l.h * l.u), hu_r = k.right * (r.h * r.u);
    return (Carriage){hu_l + hu_r - k.spread * larger(-l.h, smaller(r.h, rise)),
                      (hu_l + k.spread * step.minus) * l.along +
                          (hu_r - k.spread * step.plus) * r.along};
}

INLINE Flux hll_flux(Real g, Side l, Side r, Weights k, Real bed_rise, Real rise, bool drops)
{
    const Step step = step_at(g, l.h, r.h, bed_rise, drops);
    const Carriage c = hll_carriage(step, l, r, k, rise);
    return flux_over(step, drops, c.mass, c.carried, c.carried + k.right * step.push);
}

/* What hll_flux gives, to the bit, where no wave runs to the left and both weights are zero. */
INLINE Flux upwind_flux(Real g, Side l, Real h_r, Real bed_rise, bool drops)
{
    const Real mass = l.h * l.u, carried = mass * l.along;
    return flux_over(step_at(g, l.h, h_r, bed_rise, drops), drops, mass, carried, carried);
}

/* Each cell feels its push along its own bed. */
INLINE Flux pushing_along(Flux f, Frame l, Frame r)
{
    return (Flux){f.mass, f.carried + l.cosine * (f.from_left - f.carried),
                  f.carried + r.cosine * (f.into_right - f.carried), f.carried};
}

#endif
