/* Order 2: a field's values at the two faces of a cell, from its rises between the cell means. */
#ifndef TALUS_PHYSICS_FACES_H
#define TALUS_PHYSICS_FACES_H

#include "simd/lanes.h"

/* At the two faces on the cell's left and the two on its right. */
typedef struct {
    Real far_left, left, right, far_right;
} Rises;

/* How far a field rises from the cell's left face to its mean, and from there to its right face. */
typedef struct {
    Real left, right;
} Halves;

/* The one nearer to zero, or zero if their signs differ. */
INLINE Real minmod(Real a, Real b)
{
    return larger(smaller(a, b), smaller(larger(a, b), splat(0)));
}

/* A straight line, by generalised minmod with factor 1.5. Turning the rises the way of their sum
 * spares half the minima and maxima, which a processor has few units for. */
INLINE Halves linear_halves(Rises r)
{
    const Real sum = r.left + r.right;
    const Real least = smaller(times_sign(r.left, sum), times_sign(r.right, sum));
    const Real half = times_sign(positive_part(smaller(0.75 * least, 0.25 * magnitude(sum))), sum);
    return (Halves){half, half};
}

#endif
