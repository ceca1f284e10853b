/* The non-hydrostatic pressure q, per unit density, which lives on faces. It acts on a cell as
 *
 *     ∂t(h u) = −G(q) = −(c_r q_r − c_l q_l),    ∂t(h w) = q_l + q_r,
 *     c_l = h_l/Δx − ∂x b,    c_r = h_r/Δx + ∂x b,
 *
 * where h_l and h_r are face means. Step 3 finds the impulse Δt q̃ after which w = u ∂x b − h ∂x
 * u/2. With the divergence taken as the transpose of G, that is a symmetric positive definite
 * tridiagonal system: the sum of one 2 × 2 element for each cell.
 *
 * In terrain-following coordinates h_l and h_r are means of H, ∂x b is 0, and q lifts γ times as
 * much. */
#ifndef TALUS_PHYSICS_PROJECTION_H
#define TALUS_PHYSICS_PROJECTION_H

#include "physics/ground.h"

/* An edge of the flow, where q = 0: the thinner cell is dry, or under a tenth of the thicker. */
INLINE Mask is_edge(const Scheme *s, Real thinner, Real thicker)
{
    const Real dry = splat(s->dry), tenth = splat(0.1) * thicker;
    return (thinner <= dry) | (thinner < tenth);
}

/* The most that q may carry from one step into the next. */
INLINE Real pressure_limit(const Scheme *s, Real thinner)
{
    return splat(10 * s->g) * thinner;
}

/* A face's mean h over Δx. */
INLINE Real aspect(const Scheme *s, Real h_l, Real h_r)
{
    return splat(0.5 / s->dx) * (h_l + h_r);
}

/* c_l, c_r and γ. */
typedef struct {
    Real left, right, lift;
} Levers;

INLINE Levers levers(Frame f, Real aspect_l, Real aspect_r, Real bed_slope)
{
    return (Levers){aspect_l - bed_slope, aspect_r + bed_slope, f.stretch};
}

INLINE Real gradient(Levers c, Real q_l, Real q_r)
{
    return c.right * q_r - c.left * q_l;
}

INLINE Real uplift(Levers c, Real q_l, Real q_r)
{
    return c.lift * (q_l + q_r);
}

/* On a level bed, q_l + q_r overstates the lift on a cell by a twelfth of the change in q's rise
 * from the cell on its left to that on its right, and the constraint on w errs by as much again.
 * Taking both off the old q gives short waves their speed to order 4, and leaves the system
 * tridiagonal. */
INLINE Real excess_lift(Real rise_left, Real rise_right)
{
    return splat(1.0 / 6) * (rise_right - rise_left);
}

/* What a cell, or a run of cells, adds to the rows of the faces at its two ends. */
typedef struct {
    Real diag_l, diag_r, off, rhs_l, rhs_r;
} Element;

/* A face that is `fixed` at q = 0 gets a row of its own. per_h is 1/h, or 0 in a dry cell. */
INLINE Element cell_element(Levers c, Mask fixed_l, Mask fixed_r, Real per_h, Real u, Real w)
{
    const Real lifts = c.lift * c.lift;
    return (Element){.diag_l = pick(fixed_l, splat(1), (c.left * c.left + lifts) * per_h),
                     .diag_r = pick(fixed_r, splat(1), (c.right * c.right + lifts) * per_h),
                     .off = unless(fixed_l | fixed_r, (lifts - c.left * c.right) * per_h),
                     .rhs_l = unless(fixed_l, -(c.left * u + c.lift * w)),
                     .rhs_r = unless(fixed_r, c.right * u - c.lift * w)};
}

/* The unknown between two elements in terms of those at their far ends. */
typedef struct {
    Real own, left, right;
} Pivot;

/* Joins two neighbouring elements by eliminating the face between them. */
INLINE Element join(Element a, Element b, Pivot *pivot)
{
    const Real per_diag = 1 / (a.diag_r + b.diag_l), rhs = a.rhs_r + b.rhs_l;
    const Pivot p = {rhs * per_diag, a.off * per_diag, b.off * per_diag};
    *pivot = p;
    return (Element){.diag_l = a.diag_l - p.left * a.off,
                     .diag_r = b.diag_r - p.right * b.off,
                     .off = -p.left * b.off,
                     .rhs_l = a.rhs_l - p.left * rhs,
                     .rhs_r = b.rhs_r - p.right * rhs};
}

INLINE Real between(Pivot p, Real left, Real right)
{
    return p.own - (p.left * left + p.right * right);
}

#endif
