/* How fast a flow takes up an erodible layer, which has the flow's density and leaves the bed as it
 * is. τ is the bed's own stress per unit density, without forest or side walls.
 *
 *     erosion energy     ∂t H = τ |U|/e_b         what is taken up comes with no momentum
 *     tangential jump    ∂t H = (τ − τ_c)₊/|U|    the bed bears only τ_c while it yields
 *
 * In the second law the stress that the bed does not bear is just what brings the new grains up to
 * speed, so U changes as it would without them. */
#ifndef TALUS_PHYSICS_ENTRAINMENT_H
#define TALUS_PHYSICS_ENTRAINMENT_H

#include "physics/damping.h"
#include "physics/friction.h"

/* ∂t H under a basal pressure p, at the velocity that friction has left. */
INLINE Real scouring(const Scheme *s, Contact at, Real p, Incline incline, Velocity slowed)
{
    const Real speed = sliding_speed(incline, slide_of(incline, slowed).along);
    const Material *m = &s->material;
    const Friction bed = bed_friction(FRICTION_IN_PATH, s, at);
    const Real stress = bed.moving * p + bed.drag * (speed * speed);
    if (m->entrainment == ENTRAINMENT_EROSION_ENERGY)
        return stress * speed / splat(m->erosion_energy + TINY);
    return only_if(speed > 0, positive_part(stress - splat(m->bed_strength / m->density)) / speed);
}

INLINE bool enters_at_speed(const Material *m)
{
    return m->entrainment == ENTRAINMENT_TANGENTIAL_JUMP;
}

#endif
