/* A vector in the model's plane, so that a formula is written once for profiles and for maps. A
 * source that works on maps defines DIMENSIONS as 2 first. */
#ifndef TALUS_PHYSICS_VECTOR_H
#define TALUS_PHYSICS_VECTOR_H

#include "simd/lanes.h"

#ifndef DIMENSIONS
#define DIMENSIONS 1
#endif

typedef struct {
    Real at[DIMENSIONS];
} Vector;

INLINE Real dot(Vector a, Vector b)
{
    Real sum = a.at[0] * b.at[0];
    for (int k = 1; k < DIMENSIONS; k++)
        sum += a.at[k] * b.at[k];
    return sum;
}

INLINE Vector scaled(Real factor, Vector a)
{
    for (int k = 0; k < DIMENSIONS; k++)
        a.at[k] *= factor;
    return a;
}

INLINE Vector added(Vector a, Vector b)
{
    for (int k = 0; k < DIMENSIONS; k++)
        a.at[k] += b.at[k];
    return a;
}

#endif
