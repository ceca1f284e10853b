/* Step 1 at one face: the path-conservative HLL flux of
 *
 *     ∂t h + ∂x(h u) = 0,    ∂t(h u) + ∂x(h u²) + g′ h ∂x(h + z) = 0,
 *
 * with the hydrostatic reconstruction of Audusse et al. (2004). z is the bed that gravity sees. A
 * rise is the right side minus the left, and fluxes are positive towards +x. */
#ifndef TALUS_PHYSICS_FLUX_H
#define TALUS_PHYSICS_FLUX_H

#include "physics/lanes.h"
#include "physics/scheme.h"

typedef struct {
    Real h, u;
    Real c; /* √(g′ h) */
} Side;

/* The Roe average of two sides. */
INLINE Side roe_mean(const Scheme *s, Side l, Side r)
{
    const Real h = 0.5 * (l.h + r.h);
    return (Side){h, (l.c * l.u + r.c * r.u) / (l.c + r.c + TINY), root(s->g * h)};
}

/* HLL as weights: left F_L + right F_R − spread (W_R − W_L). In the paper's terms
 * right = (1 − α₁)/2, left = (1 + α₁)/2 and spread = α₀/2. */
typedef struct {
    Real left, right, spread;
} Weights;

INLINE Weights hll_weights(Side l, Side r, Side mean)
{
    const Real back = larger(larger(l.c - l.u, mean.c - mean.u), splat(TINY));
    const Real ahead = larger(larger(r.c + r.u, mean.c + mean.u), splat(TINY));
    const Real per_width = 1 / (back + ahead);
    return (Weights){ahead * per_width, back * per_width, back * ahead * per_width};
}

/* ΔC: friction as a rise of the bed, which keeps a heap from diffusing. */
INLINE Real friction_rise(const Scheme *s, Real surface_rise, Real u, Real mu)
{
    return clamp(-s->dx / (s->g * s->dt) * u - surface_rise, mu * s->dx);
}

/* The thickness on each side that stands above the higher of the two beds. */
typedef struct {
    Real left, right;
} Exposed;

INLINE Exposed exposed(Side l, Side r, Real bed_rise)
{
    return (Exposed){positive_part(l.h - positive_part(bed_rise)),
                     positive_part(r.h + smaller(splat(0), bed_rise))};
}

typedef struct {
    Real mass;
    Real from_left, into_right; /* momentum; they differ by the push of surface and bed */
} Flux;

/* `rough_rise` is the bed's rise with ΔC added. */
INLINE Flux hll_flux(const Scheme *s, Side l, Side r, Weights k, Real bed_rise, Real rough_rise)
{
    const Exposed e = exposed(l, r, bed_rise), rough = exposed(l, r, rough_rise);
    const Real from_l = k.left * (l.h * l.u), from_r = k.right * (r.h * r.u);
    const Real carried = from_l * l.u + from_r * r.u - k.spread * (e.right * r.u - e.left * l.u);
    const Real push = 0.5 * s->g * (l.h + r.h) * (e.right - e.left);
    /* Where the bed falls by more than the lower thickness, the reconstruction hides part of the
     * slope. The upper cell gets that part whole. */
    const Real drop_l = s->g * l.h * smaller(splat(0), bed_rise + r.h);
    const Real drop_r = s->g * r.h * positive_part(bed_rise - l.h);
    return (Flux){.mass = from_l + from_r - k.spread * (rough.right - rough.left),
                  .from_left = carried + k.right * push + drop_l,
                  .into_right = carried - k.left * push - drop_r};
}

/* A face is locked, and passes no mass, when each cell is dry, or all but still with a surface that
 * falls towards the other no more steeply than the grains can stand. */
INLINE Mask is_locked(const Scheme *s, Side l, Side r, Real surface_rise, Real mu_resting)
{
    const Real creep = 0.01 * s->g * s->dt * mu_resting;
    const Real steepest = (1 + 1e-9) * s->dx * mu_resting;
    return ((l.h <= s->dry) | ((magnitude(l.u) < creep) & (-surface_rise <= steepest))) &
           ((r.h <= s->dry) | ((magnitude(r.u) < creep) & (surface_rise <= steepest)));
}

/* Half a cell's rise at order 2, from the rises at its faces: generalised minmod with factor 1.5.
 */
INLINE Real half_rise(Real left, Real right)
{
    const Real low = 0.75 * smaller(splat(0), larger(left, right));
    const Real high = 0.75 * positive_part(smaller(left, right));
    return larger(low, smaller(high, 0.25 * (left + right)));
}

#endif
