/* The operations of lanes.h on one number. This is also their plainest definition. */
#ifndef TALUS_SIMD_LANES_SCALAR_H
#define TALUS_SIMD_LANES_SCALAR_H

#define LANES 1
typedef Scalar Real;
typedef int Mask;

INLINE Real larger(Real a, Real b)
{
    return a > b ? a : b;
}
INLINE Real smaller(Real a, Real b)
{
    return a < b ? a : b;
}
INLINE Real root(Real x)
{
    return sqrt(x);
}
INLINE Real magnitude(Real x)
{
    return fabs(x);
}
INLINE Real with_sign(Real size, Real sign)
{
    return copysign(size, sign);
}
INLINE Real times_sign(Real x, Real sign)
{
    return signbit(sign) ? -x : x;
}
INLINE Real pick(Mask mask, Real yes, Real no)
{
    return mask ? yes : no;
}
INLINE Real only_if(Mask mask, Real x)
{
    return mask ? x : 0;
}
INLINE Real unless(Mask mask, Real x)
{
    return mask ? 0 : x;
}
/* One for each lane, from the lowest. */
INLINE unsigned bits_of(Mask mask)
{
    return mask != 0;
}

/* From and to memory that holds doubles in either precision. */
INLINE Real load_wide(const double *from)
{
    return (Real)*from;
}
INLINE void store_wide(double *to, Real x)
{
    *to = x;
}

/* Of 2 LANES consecutive numbers, those in even places and those in odd places. */
INLINE void unzip(const Scalar *from, Real *even, Real *odd)
{
    *even = from[0];
    *odd = from[1];
}

INLINE void zip(Scalar *to, Real even, Real odd)
{
    to[0] = even;
    to[1] = odd;
}

#endif
