/* The operations of lanes_scalar.h on the widest vectors that this file is compiled for. */
#ifndef TALUS_SIMD_LANES_X86_H
#define TALUS_SIMD_LANES_X86_H

#include <immintrin.h>

#if MIXED && defined(__AVX2__)
#define LANES 8
#define INTRINSIC(name) _mm256_##name##_ps
#elif MIXED
#define LANES 4
#define INTRINSIC(name) _mm_##name##_ps
#elif defined(__AVX512F__)
#define LANES 8
#define INTRINSIC(name) _mm512_##name##_pd
#elif defined(__AVX2__)
#define LANES 4
#define INTRINSIC(name) _mm256_##name##_pd
#else
#define LANES 2
#define INTRINSIC(name) _mm_##name##_pd
#endif

typedef Scalar Real __attribute__((vector_size(LANES * sizeof(Scalar))));
typedef ScalarBits Mask __attribute__((vector_size(sizeof(Real))));

INLINE Real larger(Real a, Real b)
{
    return INTRINSIC(max)(a, b);
}
INLINE Real smaller(Real a, Real b)
{
    return INTRINSIC(min)(a, b);
}
INLINE Real root(Real x)
{
    return INTRINSIC(sqrt)(x);
}
INLINE Real magnitude(Real x)
{
    return INTRINSIC(andnot)(INTRINSIC(set1)(-0.0), x);
}

INLINE Real with_sign(Real size, Real sign)
{
    return INTRINSIC(or)(magnitude(size), INTRINSIC(and)(INTRINSIC(set1)(-0.0), sign));
}

INLINE Real times_sign(Real x, Real sign)
{
    return INTRINSIC(xor)(x, INTRINSIC(and)(INTRINSIC(set1)(-0.0), sign));
}

/* In C's own operators, which the compiler drops where the mask is a constant. */
INLINE Real only_if(Mask mask, Real x)
{
    return (Real)(mask & (Mask)x);
}
INLINE Real unless(Mask mask, Real x)
{
    return (Real)(~mask & (Mask)x);
}

INLINE Real pick(Mask mask, Real yes, Real no)
{
    return (Real)((mask & (Mask)yes) | (~mask & (Mask)no));
}

INLINE unsigned bits_of(Mask mask)
{
#ifdef __AVX512F__
    return _mm512_movepi64_mask((__m512i)mask);
#else
    return (unsigned)INTRINSIC(movemask)((Real)mask);
#endif
}

INLINE Real load_wide(const double *from)
{
#if !MIXED
    return INTRINSIC(loadu)(from);
#elif LANES == 8
    return _mm256_set_m128(_mm256_cvtpd_ps(_mm256_loadu_pd(from + 4)),
                           _mm256_cvtpd_ps(_mm256_loadu_pd(from)));
#else
    return _mm_movelh_ps(_mm_cvtpd_ps(_mm_loadu_pd(from)), _mm_cvtpd_ps(_mm_loadu_pd(from + 2)));
#endif
}

INLINE void store_wide(double *to, Real x)
{
#if !MIXED
    INTRINSIC(storeu)(to, x);
#elif LANES == 8
    _mm256_storeu_pd(to, _mm256_cvtps_pd(_mm256_castps256_ps128(x)));
    _mm256_storeu_pd(to + 4, _mm256_cvtps_pd(_mm256_extractf128_ps(x, 1)));
#else
    _mm_storeu_pd(to, _mm_cvtps_pd(x));
    _mm_storeu_pd(to + 2, _mm_cvtps_pd(_mm_movehl_ps(x, x)));
#endif
}

INLINE void unzip(const Scalar *from, Real *even, Real *odd)
{
#if MIXED
#if LANES == 8 /* shuffling works within each half, so the halves are loaded to suit */
    const Real a = _mm256_loadu2_m128(from + 8, from), b = _mm256_loadu2_m128(from + 12, from + 4);
#else
    const Real a = _mm_loadu_ps(from), b = _mm_loadu_ps(from + 4);
#endif
    *even = INTRINSIC(shuffle)(a, b, 0x88);
    *odd = INTRINSIC(shuffle)(a, b, 0xDD);
#elif LANES == 8
    const Real a = _mm512_loadu_pd(from), b = _mm512_loadu_pd(from + 8);
    *even = _mm512_permutex2var_pd(a, _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), b);
    *odd = _mm512_permutex2var_pd(a, _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15), b);
#else
#if LANES == 4 /* unpacking works within each half, so the halves are loaded to suit */
    const Real a = _mm256_insertf128_pd(_mm256_loadu_pd(from), _mm_loadu_pd(from + 4), 1);
    const Real b = _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(from + 2)),
                                        _mm_loadu_pd(from + 6), 1);
#else
    const Real a = _mm_loadu_pd(from), b = _mm_loadu_pd(from + 2);
#endif
    *even = INTRINSIC(unpacklo)(a, b);
    *odd = INTRINSIC(unpackhi)(a, b);
#endif
}

INLINE void zip(Scalar *to, Real even, Real odd)
{
    const Real a = INTRINSIC(unpacklo)(even, odd), b = INTRINSIC(unpackhi)(even, odd);
#ifdef __AVX512F__
    _mm512_storeu_pd(to, _mm512_permutex2var_pd(a, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), b));
    _mm512_storeu_pd(to + 8,
                     _mm512_permutex2var_pd(a, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15), b));
#elif defined(__AVX2__)
    INTRINSIC(storeu)(to, INTRINSIC(permute2f128)(a, b, 0x20));
    INTRINSIC(storeu)(to + LANES, INTRINSIC(permute2f128)(a, b, 0x31));
#else
    INTRINSIC(storeu)(to, a);
    INTRINSIC(storeu)(to + LANES, b);
#endif
}

#endif
