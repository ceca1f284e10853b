/* The guards of step 1: locks on resting grains, and bounds on what a cell gives and on its speed.
 */
#ifndef TALUS_PHYSICS_LIMITS_H
#define TALUS_PHYSICS_LIMITS_H

#include "physics/scheme.h"
#include "simd/lanes.h"

/* A cell that stirs less than this is all but still. */
INLINE Real creep_speed(const Scheme *s, Real mu_resting)
{
    return splat(0.01 * s->g * s->dt) * mu_resting;
}

/* How much a cell stirs: its speed. A damped cell that friction holds keeps a little speed, and
 * might never lock, so it is allowed ten times as much if w is as small. Without that condition,
 * locks brake the flank of a collapse, the more so the finer the mesh. */
INLINE Real stirring(const Scheme *s, Real speed, Real w)
{
    return s->damped ? smaller(speed, splat(0.1) * larger(speed, magnitude(w))) : speed;
}

/* The rise of the surface across a face, unless the higher cell is dry and has nothing to shed. */
INLINE Real felt_rise(const Scheme *s, Real h_l, Real h_r, Real surface_rise)
{
    return unless(pick(surface_rise > 0, h_r, h_l) <= splat(s->dry), surface_rise);
}

/* A face is locked, and passes no mass, when both cells are dry, or both are all but still under a
 * surface that grains can hold. `steepness` is the size of the felt rise over a cell's width. */
INLINE Mask is_locked(const Scheme *s, Real thicker, Real most_stirring, Real steepness,
                      Real mu_resting)
{
    return (thicker <= splat(s->dry)) | ((most_stirring < creep_speed(s, mu_resting)) &
                                         (steepness <= splat((1 + LEEWAY) * s->dx) * mu_resting));
}

/* What a cell has to give. */
INLINE Real supply(const Scheme *s, Real h)
{
    return only_if(h > splat(s->dry), h);
}

/* The part of its outflow that it can give. */
INLINE Real ration_of(Real wanted, Real held)
{
    return pick(wanted > held, held / wanted, splat(1));
}

/* The square of the speed at which a cell could spread, where `column` is κ h.
 *
 * A film can lose mass faster than momentum, and feels the push of a thick neighbour. So its new
 * speed is held to what the head of it or of a neighbour would give at its own height. */
INLINE Real head(const Scheme *s, Real column, Real speed_squared)
{
    return speed_squared + splat(4 * s->g) * column;
}

#endif
