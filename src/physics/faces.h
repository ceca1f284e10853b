/* Order 2: a field's values at the two faces of a cell, from its rises between the cell means. */
#ifndef TALUS_PHYSICS_FACES_H
#define TALUS_PHYSICS_FACES_H

#include "physics/lanes.h"

/* Half a cell's rise, from the rises at its faces: generalised minmod with factor 1.5. */
INLINE Real half_rise(Real left, Real right)
{
    const Real low = 0.75 * smaller(splat(0), larger(left, right));
    const Real high = 0.75 * positive_part(smaller(left, right));
    return larger(low, smaller(high, 0.25 * (left + right)));
}

#endif
