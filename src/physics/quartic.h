/* A field's values at the two faces of a cell of a profile, from a quartic through five means. */
#ifndef TALUS_PHYSICS_QUARTIC_H
#define TALUS_PHYSICS_QUARTIC_H

#include "physics/faces.h"

/* Where h doubles within three cells. No polynomial follows that, and a quartic would keep a spike
 * so sharp that it gained energy. Elsewhere a quartic's h is never negative. */
INLINE Mask is_rough(Real h_left, Real h, Real h_right)
{
    return larger(h, larger(h_left, h_right)) > 2 * smaller(h, smaller(h_left, h_right));
}

/* The quartic through five means. A face stays between the cell and its neighbour, but for half the
 * curvature on which three cells agree: a smooth crest keeps its height, and a jump makes no new
 * one. A rough cell gets a straight line, by plain minmod. */
INLINE Halves quartic_halves(Rises r, Mask rough)
{
    const Real trend = minmod(r.left, r.right);
    const Real bend = minmod(r.right - r.left, minmod(r.left - r.far_left, r.far_right - r.right));
    const Real slack = 0.5 * magnitude(bend);
    const Real low = pick(rough, 0.5 * trend, smaller(splat(0), trend) - slack);
    const Real high = pick(rough, 0.5 * trend, positive_part(trend) + slack);
    const Real left =
        (0.4 * r.left + 11.0 / 60 * r.right) - (0.05 * r.far_left + 1.0 / 30 * r.far_right);
    const Real right =
        (0.4 * r.right + 11.0 / 60 * r.left) - (0.05 * r.far_right + 1.0 / 30 * r.far_left);
    return (Halves){larger(low, smaller(high, left)), larger(low, smaller(high, right))};
}

/* ∫ h ∂x η over a cell, where η = κ h + z. The faces' own mean h, which the flux sees, weighs the
 * part of η's rise that is h's too, so that momentum is kept on a level bed. The cell's mean weighs
 * the rest, so that a sheet on a slope feels its true weight. */
INLINE Real quartic_push(Real kappa, Real h, Halves thickness, Halves surface)
{
    const Real rise = surface.left + surface.right;
    const Real shared = minmod(rise, kappa * (thickness.left + thickness.right));
    return h * rise + 0.5 * (thickness.right - thickness.left) * shared;
}

#endif
