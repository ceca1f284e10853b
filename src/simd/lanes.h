/* Real is as many Scalars as one vector holds, so that each formula is written once for every
 * width.
 *
 * Arithmetic and comparisons are C's own, lane by lane; a comparison gives a Mask, and masks
 * combine with & and |. Every operation is a correctly rounded IEEE one and none is fused, so all
 * widths give the same bits. Outside the kernels, where TALUS_ISA is not defined, a Real is a plain
 * double. */
#ifndef TALUS_SIMD_LANES_H
#define TALUS_SIMD_LANES_H

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "simd/scalar.h"

#define INLINE static inline __attribute__((always_inline, unused))

#if defined(TALUS_ISA) && defined(__x86_64__)
#include "simd/lanes_x86.h"
#else
#include "simd/lanes_scalar.h"
#endif

#define NOWHERE ((Mask){0})
#define EVERYWHERE (splat(0) == 0)

INLINE Real splat(double x)
{
    return (Scalar)x - (Real){0};
}

INLINE bool any(Mask mask)
{
    return bits_of(mask) != 0;
}

INLINE Real load(const Scalar *from)
{
    Real x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE void store(Scalar *to, Real x)
{
    memcpy(to, &x, sizeof x);
}

/* larger and smaller return their second argument if either is NaN. These two rely on that to let a
 * NaN in x through, so that a broken state is reported rather than hidden. */
INLINE Real positive_part(Real x)
{
    return larger(splat(0), x);
}

INLINE Real clamp(Real x, Real limit)
{
    return larger(-limit, smaller(limit, x));
}

/* x to the given power where the mask holds, and 1 elsewhere. One call to libm a lane. */
INLINE Real power_where(Mask mask, Real x, double exponent)
{
    Scalar lanes[LANES];
    store(lanes, pick(mask, x, splat(1)));
    for (int k = 0; k < LANES; k++)
        if (lanes[k] != 1)
            lanes[k] = (Scalar)pow(lanes[k], exponent);
    return load(lanes);
}

#endif
